;; A class hierarchy with a method table: `main` adds the areas of two shapes.
(module
  (rec
    (type $area (func (param (ref $shape)) (result i32)))
    (type $methods (struct (field $area (ref $area))))
    (type $shape (sub (struct (field $methods (ref $methods))))))
  (type $square (sub final $shape (struct (field $methods (ref $methods)) (field $side i32))))
  (type $rectangle
    (sub final $shape
      (struct (field $methods (ref $methods)) (field $width i32) (field $height i32))))

  (global $square_methods (ref $methods) (struct.new $methods (ref.func $square_area)))
  (global $rectangle_methods (ref $methods) (struct.new $methods (ref.func $rectangle_area)))

  (func $square_area (type $area) (param $this (ref $shape)) (result i32)
    (local $side i32)
    (local.set $side (struct.get $square $side (ref.cast (ref $square) (local.get $this))))
    (i32.mul (local.get $side) (local.get $side)))

  (func $rectangle_area (type $area) (param $this (ref $shape)) (result i32)
    (local $it (ref $rectangle))
    (local.set $it (ref.cast (ref $rectangle) (local.get $this)))
    (i32.mul
      (struct.get $rectangle $width (local.get $it))
      (struct.get $rectangle $height (local.get $it))))

  (func $area_of (param $shape (ref $shape)) (result i32)
    (call_ref $area
      (local.get $shape)
      (struct.get $methods $area (struct.get $shape $methods (local.get $shape)))))

  (func (export "main") (result i32)
    (i32.add
      (call $area_of (struct.new $square (global.get $square_methods) (i32.const 6)))
      (call $area_of
        (struct.new $rectangle (global.get $rectangle_methods) (i32.const 2) (i32.const 3))))))
