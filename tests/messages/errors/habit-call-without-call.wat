;; expect: error 5,7,10 says call $show
(module
  (func $show (param i32))
  (func (export "a")
    ($show (i32.const 1)))
  (func (export "b")
    (show (i32.const 2)))
  (func (export "c")
    i32.const 3
    $show))
