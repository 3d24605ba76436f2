;; expect: error 4 says ref.null $node; separate hierarchies
(module
  (type $node (struct))
  (global $head (ref null $node) (ref.null func)))
