(module
  (tag $stop)
  (tag $retry)
  (func $work (throw $stop))
  (func (export "order")
    (block $out
      (try_table (catch $stop $out) (catch $retry $out) (catch_all $out) (call $work))
      (try_table (catch_all $out) (catch $stop $out) (call $work)) ;; W0023
      (try_table (catch $stop $out) (catch $stop $out) (call $work)))) ;; W0023
  (func (export "tail") (param $n i32)
    (block $out
      (try_table (if (local.get $n) (then (return_call $work))))
      (try_table (catch $stop $out)
        (try_table (if (local.get $n) (then (return_call $work)))))) ;; W0022
    (return_call $work)))
