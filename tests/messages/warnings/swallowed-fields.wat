(module
  (@if wasi ;; W0002
    (@then
      (import "wasi" "exit" (func (param i32)))
      (memory 1)))
  (@if debug (@then (func (export "dump"))))
  (@note "holds" (no fields))
  (func (@hint (type 0))))
