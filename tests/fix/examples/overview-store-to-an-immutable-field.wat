;; expect: stuck says immutable
(module
  (type $date (struct (field $day i32)))
  (func (param (ref $date)) (struct.set $date $day (local.get 0) (i32.const 1))))
