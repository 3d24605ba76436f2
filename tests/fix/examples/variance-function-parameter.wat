;; expect: stuck says parameter
(type $wide (sub (func (param eqref))))
(type $narrow (sub $wide (func (param i31ref))))
