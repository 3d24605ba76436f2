;; A script can import from the project's modules, and call them as `$lists` and `$app`.
(module
  (type $bytes (array (mut i8)))
  (type $list (struct (field $head (ref eq)) (field $tail (ref null $list))))
  (import "lists" "explode" (func $explode (param (ref $bytes)) (result (ref null $list))))
  (func (export "first") (param $len i32) (result i32)
    (i31.get_u
      (ref.cast i31ref
        (struct.get $list $head
          (call $explode (array.new $bytes (i32.const 7) (local.get $len))))))))

(assert_return (invoke "first" (i32.const 2)) (i32.const 7))
(assert_trap (invoke "first" (i32.const 0)) "null structure reference")
