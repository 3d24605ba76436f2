;; expect: error 5 says does not allow null; field `$next`
(module
  (type $node (struct (field $value i32) (field $next (ref $node))))
  (func (result (ref $node))
    (struct.new $node (i32.const 1) (ref.null $node))))
