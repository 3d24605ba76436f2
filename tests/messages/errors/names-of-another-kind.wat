;; expect: error 5,6,8 says global.get; local.get; does not enclose
(module
  (global $limit i32 (i32.const 9))
  (func (param $n i32)
    (drop (local.get $limit))
    (drop (global.get $n))
    (block $done)
    (br $done)))
