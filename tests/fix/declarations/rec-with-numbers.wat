;; expect: fix main=5
(module
  ;; A tree holds a forest.
  (type $tree (struct (field i32) (field (ref null 2))))
  (type $unrelated (array i8)) ;; stays outside
  (type $forest (array (ref 0)))
  (func (export "main") (result i32)
    (i32.add
      (array.len (array.new_default 1 (i32.const 2)))
      (struct.get 0 0 (struct.new 0 (i32.const 3) (array.new_fixed 2 0))))))
