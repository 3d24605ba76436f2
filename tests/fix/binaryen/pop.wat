;; expect: fix
(module
  (tag $one (param i32))
  (tag $two (param i32 i64))
  (func $folded (result i32) (local $both (tuple i32 i64))
    (try (result i32)
      (do (throw $one (i32.const 1)))
      (catch $one (i32.add (pop i32) (i32.const 1)))
      (catch $two
        (local.set $both (pop (tuple i32 i64)))
        (tuple.extract 2 0 (local.get $both)))))
  (func $flat (result i32)
    try (result i32)
      call $folded
    catch $one
      pop i32
    end))
