;; expect: stuck says null
(type $dot (struct))
(func (param (ref null $dot)) (result (ref $dot)) (local.get 0))
