(func $visit (export "visit")
  (drop (call $hatch)))
