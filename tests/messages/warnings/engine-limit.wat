(module
  (table 10_000_000 funcref)
  (table 10_000_001 funcref) ;; W0001
  (memory i64 1 262_144)
  (memory i64 1 262_145)) ;; W0001
