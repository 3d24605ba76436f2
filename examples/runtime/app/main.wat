(@string $answer "42")

(func $add_digit (type $step) (param $sum i32) (param $digit (ref eq)) (result i32)
  (i32.add
    (i32.mul (local.get $sum) (i32.const 10))
    (i32.sub (i31.get_u (ref.cast (ref i31) (local.get $digit))) (@char "0"))))
(elem declare func $add_digit)

;; Reads the number, and adds the cells that this took if they are counted.
(func (export "main") (result i32)
  (call $fold (ref.func $add_digit) (i32.const 0) (call $explode (global.get $answer)))
  (@if $count_cells
    (@then (i32.add (global.get $cells)))))

(func $a_digit_goes_last (@test) (result i32)
  (i32.eq (call $add_digit (i32.const 4) (ref.i31 (@char "2"))) (i32.const 42)))
