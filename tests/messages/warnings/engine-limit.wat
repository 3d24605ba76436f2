(module
  (table 10_000_000 funcref)
  (table 10_000_001 funcref) ;; W0001
  (memory i64 1 0x1f_ffff_ffff)
  (memory i64 1 0x20_0000_0000)) ;; W0001
