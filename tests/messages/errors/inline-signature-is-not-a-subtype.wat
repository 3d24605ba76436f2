;; expect: error 5 says (type $visit); shape fits
(module
  (type $visit (sub (func (param i31ref))))
  (func $print (param anyref))
  (global (ref $visit) (ref.func $print)))
