;; expect: error 5,6,7 says struct.new; i32.lt_s; local.get
(module
  (type $t (struct))
  (func (param i32)
    (drop (struct.nwe $t))
    (drop (i32.lt (local.get 0) (i32.const 1)))
    local_get 0
    drop))
