;; wgc run --invoke lesg
(func (export "legs") (param $cats i32) (result i32) (local.get $cats))
(func (export "feed"))
(memory (export "memory") 1)
