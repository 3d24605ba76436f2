;; expect: error 5 says (type $visit); is not final
(module
  (type $visit (sub (func (param i32))))
  (func $print (param i32))
  (global (ref $visit) (ref.func $print)))
