;; expect: error 5 says parameter 0; (func (param i64))
(module
  (type $visit (func (param i32)))
  (func $print (param i64))
  (global (ref $visit) (ref.func $print)))
