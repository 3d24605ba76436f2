;; expect: fix main=3
(module
  (type $base (sub (struct (field i32))))
  (type $more (sub $base (struct (field i32 i32))))
  (func (export "main") (result i32)
    (struct.get $base 0
      (block $no (result (ref $base))
        (br_on_cast_fail $no anyref (ref $more) (struct.new $base (i32.const 3)))
        (unreachable)))))
