;; expect: error 6 says nullable; ref.as_non_null
(module
  (type $list (struct (field $tail (ref null $list))))
  (func (param $l (ref $list)) (result (ref $list))
    local.get $l
    struct.get $list $tail))
