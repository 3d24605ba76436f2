;; expect: fix main=7
(module
  (type $make (func (result anyref)))
  (type $make_small (sub $make (func (result i31ref))))
  (table funcref (elem $seven))
  (func $seven (result anyref) (i31.new (i32.const 7)))
  (func (export "main") (result i32)
    (drop (call_indirect (result anyref) (i32.const 0)))
    (i31.get_s (ref.cast i31 (call_indirect (type $make) (i32.const 0))))))
