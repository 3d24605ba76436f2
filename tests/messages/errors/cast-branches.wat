;; expect: error 5,8,11,13 says second type; first type; (result; not a subtype of its source
(module
  (type $cat (struct))
  (func (param $v eqref) (result i31ref)
    (br_on_cast 0 eqref (ref $cat) (local.get $v))
    (unreachable))
  (func (param $v (ref $cat)) (result (ref $cat))
    (br_on_cast_fail 0 eqref (ref $cat) (local.get $v)))
  (func (param $v eqref)
    (block $is_cat
      (drop (br_on_cast $is_cat eqref (ref $cat) (local.get $v)))))
  (func (param $v eqref) (result eqref)
    (br_on_cast 0 (ref $cat) eqref (local.get $v))))
