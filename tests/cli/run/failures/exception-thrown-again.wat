;; wgc run
(type $error (struct (field $code i32)))
(tag $failed (param (ref $error) f32))
(func $work
  (throw $failed (struct.new $error (i32.const 404)) (f32.const 0.1)))
(func (export "main")
  (throw_ref
    (block $cleanup (result exnref)
      (try_table (catch_all_ref $cleanup) (call $work))
      (return))))
