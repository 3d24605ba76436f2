;; expect: fix main=21
(module
  (func (export "main") (result i32)
    (local $a (ref i31)) (local $b (ref i31)) (local $c (ref i31))
    (block (result i32)
      (block ;; two deep
        (block
          (local.set $a (ref.i31 (i32.const 1)))
          (drop (br_if 2 (i32.const -1) (i32.const 0)))
          (block (br 0))))
      (block (nop))
      block
        (local.set $b (ref.i31 (i32.const 4)))
        (drop (br_if 2 (i32.const -2) (i32.const 0)))
      end
      (i32.add
        (block (result i32) (local.set $c (ref.i31 (i32.const 8))) (i32.const 8))
        (i32.add (i31.get_s (local.get $a)) (i31.get_s (local.get $b))))
      (br 0 (i32.add (i31.get_s (local.get $c)))))))
