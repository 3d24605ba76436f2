;; expect: fix main=1
(module
  (type $child (sub $parent (struct (field (ref null $leaf)) (field i32))))
  (type $parent (struct (field (ref null $leaf))))
  (type $leaf (struct))
  (type $twin (struct)) ;; equal to $leaf, which one large group would end
  (func (export "main") (result i32) (ref.test (ref $twin) (struct.new $leaf))))
