;; expect: error 5,7,9 says whatever it is given; whatever its code leaves; traps on null
(module
  (type $cell (struct (field i32)))
  (func (param $c (ref $cell)) (result (ref $cell)) (local $any anyref)
    (local.tee $any (local.get $c)))
  (func (param $c (ref $cell)) (result (ref $cell))
    (block (result eqref) (local.get $c)))
  (func (param anyref) (result (ref $cell))
    (ref.cast (ref null $cell) (local.get 0))))
