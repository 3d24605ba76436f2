;; expect: error 4,5 says results are covariant; 2 parameters, not 1
(module
  (type $make (sub (func (param i32) (result eqref))))
  (type $vague (sub $make (func (param i32) (result anyref))))
  (type $needy (sub $make (func (param i32 i32) (result eqref)))))
