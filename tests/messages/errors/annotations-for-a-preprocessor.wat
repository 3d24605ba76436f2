;; expect: error 4,6 says preprocessor; 1 other name; 1 other place
(module
  (@ifdef $web (func $alert) (func $confirm))
  (func (call $alert) (call $confirm))
  (func (param i32) (result i32)
    (drop (i32.eq (local.get 0) (@byte "a")))
    (i32.eq (local.get 0) (@byte "b"))))
