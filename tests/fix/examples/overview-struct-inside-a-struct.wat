;; expect: stuck says no equivalent; repeat
(module
  (type $size (struct f32 f32))
  (type $window (struct (type $size) (ptr $window))))
