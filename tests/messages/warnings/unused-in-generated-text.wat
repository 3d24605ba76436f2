(module
  (type $0 (func))
  (global $~lib/memory/__data_end i32 (i32.const 8))
  (table $table 1 funcref)
  (func $helper)
  (func $idle (type $0) (call $helper))) ;; W0006
