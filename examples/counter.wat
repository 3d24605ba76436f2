;; `$step` is declared `mut` and never written, which the lint in lint.rs finds.
(module
  (type $counter (sub (struct (field $count (mut i32)))))
  (type $strider (sub $counter (struct (field $count (mut i32)) (field $step (mut i32)))))

  (func (export "advance") (param $it (ref $strider))
    (struct.set $strider $count
      (local.get $it)
      (i32.add
        (struct.get $strider $count (local.get $it))
        (struct.get $strider $step (local.get $it))))))
