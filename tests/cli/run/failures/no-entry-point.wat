;; wgc run
(func (export "legs") (param $cats i32) (result i32) (local.get $cats))
