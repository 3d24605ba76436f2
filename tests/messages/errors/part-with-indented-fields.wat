;; expect: error 2 says looks like a part; --join; wgc.toml
  (func $bump (param $cell (ref $cell)) (result i32)
    (i32.add (i32.load (i32.const 0)) (global.get $step)))
)
