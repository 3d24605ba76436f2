;; expect: stuck says hierarch
(func (param funcref) (result anyref) (local.get 0))
