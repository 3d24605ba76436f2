;; expect: stuck says $named; $aged
(type $named (sub (struct (field eqref))))
(type $aged (sub $named (struct (field eqref) (field i32))))
(func (param (ref $named)) (result (ref $aged)) (local.get 0))
