;; expect: stuck says no equivalent; pass a function
(module
  (type $cell (struct))
  (func $make (param $kind (rtt $cell)) (result (ref $cell))
    (struct.new_with_rtt $cell (local.get $kind))))
