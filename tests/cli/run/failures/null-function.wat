;; wgc run
(type $step (func (param anyref)))
(global $next (ref null $step) (ref.null nofunc))
(func (export "main")
  (call_ref $step (ref.null any) (global.get $next)))
