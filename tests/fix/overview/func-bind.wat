;; expect: stuck says no equivalent; struct
(module
  (type $thunk (func))
  (func $print (export "print") (param i32))
  (func (result (ref $thunk)) (func.bind (type $thunk) (i32.const 1) (ref.func $print))))
