;; expect: fix main=2
(module
  (type $queue (struct (field i64) (field (optref $queue))))
  (type $room (struct (field i32) (field (optref $doors))))
  (type $doors (struct (field (ref $room)) (field (optref $doors))))
  (func (export "main") (result i32)
    (struct.get $room 0 (struct.new $room (i32.const 2) (ref.null $doors)))))
