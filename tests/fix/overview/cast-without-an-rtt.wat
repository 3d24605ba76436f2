;; expect: stuck says has no `rtt` operand
(module
  (type $base (struct (field i32)))
  (type $pair (struct (field i32) (field i32)))
  (func $make (result anyref) (struct.new_default_with_rtt $pair (rtt.sub $pair (rtt.canon $base))))
  (func (export "main") (result i32) (ref.test (ref $pair) (call $make))))
