;; expect: fix main=4321
(module
  (type $cell (struct (field i32)))
  (func $folded (param $x i32) (result i32)
    (i32.const 20) (struct.new $cell (i32.const 300))
    (let (result i32) (local $x i32) (local $c (ref $cell)) ;; this $x hides the parameter
      (i32.add (local.get $x) (struct.get $cell 0 (local.get $c))))
    (i32.add (local.get $x)))
  (func $flat (param i32) (result i32) (local i32)
    i32.const 5000
    i32.const 7
    let $outer (param i32) (result i32) (local i32)
      i32.const 1007
      let (param i32) (result i32) (local i32)
        local.get 0 ;; 1007
        i32.sub
        local.get 1 ;; 7
        i32.add
        local.get 2 ;; the parameter
        i32.add
        br $outer
      end
    end $outer)
  (func (export "main") (result i32) (call $flat (call $folded (i32.const 1)))))
