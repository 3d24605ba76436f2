;; expect: stuck says result
(type $narrow (sub (func (result i31ref))))
(type $wide (sub $narrow (func (result eqref))))
