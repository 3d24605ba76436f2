;; expect: fix main=1
;*=====================*/
;*  A banner (it's "odd) */
;*=====================*/
(module
  ; a remark
  (func (export "main") (result i32) (local i32)
    (set_local 0 (i32.const 0 #;FALSE))
    (i32.eqz (get_local 0 #;((1 << 0) is '\1')))))
