;; expect: error 7,13,17,19,21 says did you mean `ref`; did you mean `result`; did you mean `then`
(module
  (type $node (struct))
  (type $thunk (func))
  (func $folded (param $x anyref) (result anyref)
    (block $yes (result (ref $node))
      (br_on_cast $yes anyref (rfe $node) (local.get $x))
      (return)))
  (func $flat (param $x anyref) (result anyref)
    block $yes (result (ref $node))
      local.get $x
      br_on_cast $yes (ref null any)
        (reff $node)
      return
    end)
  (func $either (param $x anyref) (result anyref)
    (select (reslt anyref) (local.get $x) (local.get $x) (i32.const 0)))
  (func $maybe
    (if (i32.const 0) (thne (nop))))
  (func $force (param $f (ref $thunk))
    (call_ref (typ $thunk) (local.get $f))))
