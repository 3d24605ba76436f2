;; expect: stuck says i32
(module
  (func (param i32) (result i32)
    (block $out (br_if $out (local.get 0)) (return (i32.const 1)))))
