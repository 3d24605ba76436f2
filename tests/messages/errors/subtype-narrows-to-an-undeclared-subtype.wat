;; expect: error 6 says (sub $methods; covariant
(module
  (type $methods (sub (struct (field funcref))))
  (type $more (struct (field funcref) (field funcref)))
  (type $object (sub (struct (field $table (ref $methods)))))
  (type $list (sub $object (struct (field $table (ref $more))))))
