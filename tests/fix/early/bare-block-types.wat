;; expect: fix main=15
(module
  (func (export "main") (result i32)
    (i32.add
      (block $out i32 (br $out (i32.const 1)))
      (if i32 (i32.const 1) (loop i32 (i32.const 2)) (i32.const 0)))
    block i32
      i32.const 1
      if $choice i32 i32.const 12 else i32.const 0 end
    end
    i32.add))
