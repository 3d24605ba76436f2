;; expect: stuck says may be read before it is set
(module
  (func (param $skip i32) (result i32)
    (local $small (ref i31))
    (block (br_if 0 (local.get $skip)) (local.set $small (ref.i31 (i32.const 7))))
    (if (local.get $skip) (then (block (local.set $small (ref.i31 (i32.const 8))))))
    (i31.get_s (local.get $small))))
