;; wgc test
(func $adds (@test) (param i32))
