;; expect: stuck says no equivalent; passed around
(module
  (type $cell (struct))
  (global $kind (rtt $cell) (rtt.canon $cell))
  (export "kind" (global $kind)))
