(module
  (import "env" "seed" (global $seed i32)) ;; W0019
  (global $limit i32 (i32.const 1)) ;; W0019
  (global $count (mut i32) (i32.const 0))
  (global $_spare i32 (i32.const 0))
  (memory $heap 1)
  (memory $spare 1) ;; W0019
  (table $slots 1 funcref) ;; W0019
  (tag $failure) ;; W0019
  (data $active (i32.const 0) "a")
  (data $passive "b") ;; W0019
  (elem $declared declare func $old)
  (elem $list func $listed) ;; W0019
  (func $listed) ;; W0006
  (func $old (result i32) (global.get $limit)) ;; W0006
  (func (export "next") (global.set $count (i32.load (i32.const 0)))))
