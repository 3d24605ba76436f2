(func (export "main") (result i32)
  (call $answer))
