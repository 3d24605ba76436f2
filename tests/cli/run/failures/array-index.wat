;; wgc run
(type $ints (array (mut i32)))
(func $at (param $all (ref $ints)) (param $index i32) (result i32)
  local.get $all
  local.get $index
  array.get $ints)
(func (export "main") (result i32)
  (call $at (array.new_default $ints (i32.const 321)) (i32.const 654)))
