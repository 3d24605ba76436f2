;; expect: ok main=4
;; Bottom types, nullability, width, and depth in an immutable field.
(module
  (type $text (sub (array i8)))
  (type $word (sub $text (array i8)))
  (type $sign (sub (struct (field (ref $text)))))
  (type $badge (sub $sign (struct (field (ref $word)) (field f64))))
  (func $bottoms (result eqref funcref externref exnref)
    (ref.null none) (ref.null nofunc) (ref.null noextern) (ref.null noexn))
  (func $widen (param (ref i31) (ref $sign) (ref $text)) (result anyref structref arrayref)
    (local.get 0) (local.get 1) (local.get 2))
  (func $length (param (ref null $sign)) (result i32) (array.len (struct.get $sign 0 (local.get 0))))
  (func (export "main") (result i32)
    (call $length (struct.new $badge (array.new_default $word (i32.const 4)) (f64.const 0)))))
