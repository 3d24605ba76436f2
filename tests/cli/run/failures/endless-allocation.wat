;; wgc run --max-memory 8
(type $list (struct (field $tail (ref null $list))))
(func (export "main") (local $list (ref null $list))
  (loop $more
    (local.set $list (struct.new $list (local.get $list)))
    (br $more)))
