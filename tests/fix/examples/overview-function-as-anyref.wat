;; expect: stuck says hierarch
(module
  (type $task (func))
  (func (param (optref $task)) (result anyref) (local.get 0)))
