;; expect: stuck says one chain
(module
  (type $left (struct (field eqref) (field anyref)))
  (type $right (struct (field anyref) (field eqref)))
  (type $both (struct (field eqref) (field eqref)))
  (func (param (ref $both)) (result (ref $left) (ref $right))
    (local.get 0)
    (local.get 0)))
