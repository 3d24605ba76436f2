;; expect: fix main=2
(module
  (type $vehicle (struct (field $wheels i32)))
  (type $car (sub $vehicle (struct (field $wheels i32) (field $doors i32))))
  (type $coupe (sub final $car (struct (field $wheels i32) (field $doors i32))))
  (func (export "main") (result i32)
    (struct.get $car $doors (struct.new $coupe (i32.const 4) (i32.const 2)))))
