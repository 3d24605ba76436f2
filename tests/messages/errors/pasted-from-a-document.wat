;; expect: error 3,4 says curly quote; no-break space
(module
  (func (export “main”)
    (drop (i32.const 1))))
