;; expect: fix main=5
(module
  (type $base (struct (field i32)))
  (type $more (struct (field i32) (field i32)))
  (func $extra (param $v (ref $base)) (result i32)
    (struct.get $more 1
      (block $yes (result (ref $more))
        (br_on_cast $yes (local.get $v) (rtt.canon $more))
        (return (i32.const -1)))))
  (func (export "main") (result i32)
    (call $extra (struct.new_with_rtt $more (i32.const 0) (i32.const 5) (rtt.canon $more)))))
