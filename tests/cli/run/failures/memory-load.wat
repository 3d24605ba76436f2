;; wgc run --invoke peek 65530
(memory $heap 1)
(func (export "peek") (param $address i32) (result i32)
  (i32.add
    (local.get $address)
    (i32.load offset=4 (local.get $address))))
