;; expect: error 10 says `$edge2` differs from `$edge1`; rec
(module
  (rec
    (type $node1 (struct (field (ref null $edge1))))
    (type $edge1 (struct (field (ref $node1)) (field f32))))
  (rec
    (type $node2 (struct (field (ref null $edge2))))
    (type $edge2 (struct (field (ref $node2)) (field f64))))
  (func (param (ref $node2)) (result (ref $node1))
    (local.get 0)))
