;; expect: fix main=129
(module
  (event $oops (param i32))
  (export "oops" (event $oops))
  (func (export "main") (result i32)
    (i8x16.extract_lane_s 0
      (i8x16.add_saturate_s (i8x16.splat (i32.const 100)) (i8x16.splat (i32.const 100))))
    (ref.is_null func (ref.null func))
    i32.add
    ref.null extern
    ref.is_null extern
    i32.add))
