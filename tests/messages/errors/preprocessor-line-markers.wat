;; expect: error 2 says -P
# 1 "heap.wat"
(module
# 7 "heap.wat" 2
  (func (export "f")))
