;; Each tag and block has a type of its own, so a wrong index makes the linked module invalid.
(module
  (tag $small (param i32))
  (tag $large (param i64))
  (func (export "catcher") (param i32) (result i32)
    (block $any
      (block $on_large (result i64)
        (return
          (block $on_small (result i32)
            (local.get 0)
            (try_table (param i32) (catch $small $on_small) (catch_all $any) (catch $large $on_large)
              (throw $small))
            (i32.const 0))))
      (drop))
    (i32.const 1)))
