;; expect: stuck says imported type; exported type; externref
(module
  (type $Node (import "dom" "Node"))
  (import "dom" "Event" (type $Event))
  (type (export "Pair") (type (struct i32 i32)))
  (type $holder (struct (field (ref $Node))))
  (func (export "keep") (param (ref $Node)) (param (ref $Event))))
