;; expect: stuck says identity; new one each time
(module
  (type $pet (struct))
  (global $cat (rtt 1 $pet) (rtt.fresh_sub $pet (rtt.canon $pet))))
