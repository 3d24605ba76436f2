;; expect: fix main=6
(module
  (type $pair (struct i32 (mut i64)))
  (type $triple (struct (i32) (i32) (i32)))
  (type $links (struct (optref $pair) (ref opt $pair) (ptr $triple) (field $n i32)))
  (func (export "main") (result i32) (local $l (optref $links))
    (local.set $l
      (struct.new $links (ref.null $pair) (ref.null $pair)
        (struct.new $triple (i32.const 1) (i32.const 2) (i32.const 3)) (i32.const 4)))
    (i32.add
      (struct.get $triple 1 (struct.get $links 2 (local.get $l)))
      (struct.get $links $n (local.get $l)))))
