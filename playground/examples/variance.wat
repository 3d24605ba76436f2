;; What may a subtype change? Two of these four are refused, on purpose.
(module
  (type $fruit (sub (struct)))
  (type $apple (sub $fruit (struct (field $pips i32))))

  ;; A field that is only read may narrow: it is covariant.
  (type $photo (sub (struct (field $of (ref $fruit)))))
  (type $apple_photo (sub $photo (struct (field $of (ref $apple)))))

  ;; A field that is written too may not change: it is invariant.
  (type $bowl (sub (struct (field $held (mut (ref $fruit))))))
  (type $apple_bowl (sub $bowl (struct (field $held (mut (ref $apple))))))

  ;; A parameter may widen: it is contravariant.
  (type $peel (sub (func (param (ref $apple)))))
  (type $peel_any (sub $peel (func (param (ref $fruit)))))

  ;; So it may not narrow.
  (type $eat (sub (func (param (ref $fruit)))))
  (type $eat_apple (sub $eat (func (param (ref $apple)))))

  (func (export "serve")
    (param (ref $apple_photo) (ref $apple_bowl)) ;; the structs
    (param (ref $peel_any) (ref $eat_apple))))
