;; expect: error 6 says ref.func
(module
  (type $h (func (param i32)))
  (func $f (param i32))
  (table 1 (ref null $h))
  (elem (i32.const 0) $f))
