;; expect: stuck says order
(module
  (type $row (array (mut f64)))
  (func (result (ref $row)) (array.new $row (i32.const 8) (f64.const 0.5))))
