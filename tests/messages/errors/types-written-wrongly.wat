;; expect: error 4,5,7,8,9,10 says `(ref null $t)`; in parentheses; did you mean `any`; did you mean `f64`; a named `field`; closed too early
(module
  (type $node (sub (struct)))
  (func (param (ref $node null)))
  (func (param $n ref $node))
  (type $loose (struct
    (field (ref anyref))
    (field double)))
  (type $point (struct (field $x i32 $y i32)))
  (type $leaf (sub $node) (struct)))
