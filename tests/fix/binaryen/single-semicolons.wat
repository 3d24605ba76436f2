;; expect: fix main=1
;*=====================*/
;*  A banner (it's "odd) */
;*=====================*/
(module
  ; a remark
  (func (export "main") (result i32) (local i32)
    (i32.eqz (get_local 0))))
