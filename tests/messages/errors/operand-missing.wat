;; expect: error 6,8 says field `$age`; parameter `$to`
(module
  (type $pet (struct (field $name externref) (field $age i32) (field $weight f32)))
  (func $move (param $by f64) (param $to i64))
  (func (param $name externref) (result (ref $pet))
    (struct.new $pet (local.get $name) (f32.const 4.5)))
  (func
    (call $move (f64.const 1))))
