(module
  (rec
    (type $animal (sub (struct (field $legs i32) (field $feed (ref null $feeder)))))
    (type $feeder (sub (func (param (ref $animal)) (result i32)))))
  (type $pet (sub $animal (struct (field $legs i32) (field $feed (ref $feeder)) (field $tag i64))))
  (type $cat
    (sub final $pet
      (struct (field $legs i32) (field $feed (ref $feeder)) (field $tag i64) (field $lives (mut i8)))))
  (type $wolf (sub $animal (struct (field $legs i32) (field $feed (ref null $feeder)) (field $pack i32))))
  (type $stray (struct (field $legs i32) (field $feed (ref null $feeder)) (field $fleas i32)))
  (type $chair (struct (field $legs (mut i32)) (field $feed (ref null $feeder))))
  (type $point (struct (field $x f32) (field $y f32)))
  (type $size (struct (field $width f32) (field $height f32)))
  (type $voxel (struct (field f32 f32 f32)))
  (type $cage (sub (array (mut (ref null $animal)))))
  (type $basket (array (mut (ref null $cat))))
  (type $cat_feeder (func (param (ref $cat)) (result i32)))
  (func (export "count") (param (ref $cage)) (result i32)
    (array.len (local.get 0))))
