;; expect: stuck says equi-recursive; no equivalent; keep one
(module
  (type $even (struct (field i32) (field (optref $odd))))
  (type $odd (struct (field i32) (field (optref $even))))
  (type $any (struct (field i32) (field (optref $any))))
  (func (param (ref $even)) (result (ref $any)) (local.get 0)))
