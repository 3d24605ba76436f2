(type $animal (sub (struct (field $legs i32))))
(type $bird (sub $animal (struct (field $legs i32) (field $span f64))))
(type $owl (sub final $bird (struct (field $legs i32) (field $span f64))))

;; Hatches an owl.
(func $hatch (export "hatch") (result (ref $animal))
  (struct.new $owl (i32.const 2) (f64.const 1)))

(func $walks (@test) (result i32)
  call $hatch
  struct.get $animal $legs)

(@if $wild (@then (memory 1)))
