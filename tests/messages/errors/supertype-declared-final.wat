;; expect: error 5 says final; $leaf
(module
  (type $node (sub (struct)))
  (type $leaf (sub final $node (struct)))
  (type $twig (sub $leaf (struct))))
