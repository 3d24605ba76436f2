;; wgc test
(@test)
(func $adds)
