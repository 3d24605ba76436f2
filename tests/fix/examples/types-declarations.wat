;; expect: ok main=9
;; Each keyword of a type definition, as a reference page shows them.
(module
  (rec
    (type $folder (struct (field $entries (ref null $entries))))
    (type $entries (struct (field $head (ref $folder)) (field $tail (ref null $entries)))))
  (rec (type $ring (struct (field $next (mut (ref null $ring))))))
  (type $chain (struct (field (ref null $chain))))
  (type $root (sub (struct (field $tag i8) (field i16))))
  (type $leaf (sub final $root (struct (field i8 i16) (field $hits (mut i32)))))
  (type $sealed (sub final (struct)))
  (type $hook (func))
  (type $hooks (array (ref $hook)))
  (type $samples (array (mut f32)))
  (type $roots (array (mut (ref null $root))))
  (global $total (mut i32) (i32.const 5))
  (global $hook (ref null $hook) (ref.null $hook))
  (func (export "main") (result i32) (local (ref null func) (ref null $leaf))
    (local.set 0 (ref.null func))
    (drop (ref.null extern))
    (local.set 1 (struct.new $leaf (i32.const 0) (i32.const 0) (global.get $total)))
    (i32.add
      (struct.get $leaf $hits (local.get 1))
      (array.len (array.new $samples (f32.const 0) (i32.const 4))))))
