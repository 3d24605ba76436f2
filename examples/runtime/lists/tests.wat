;; `wgc test` runs these, and linking leaves them out.
(@string $abc "abc")

(func $count_item (type $step) (param $count i32) (param (ref eq)) (result i32)
  (i32.add (local.get $count) (i32.const 1)))
(elem declare func $count_item)

(func $an_empty_text_is_no_list (@test) (result i32)
  (ref.is_null (call $explode (array.new_fixed $bytes 0))))

(func $the_first_byte_comes_first (@test) (result i32)
  (ref.eq (struct.get $list $head (call $explode (global.get $abc))) (ref.i31 (@char "a"))))

(func $fold_visits_every_item (@test) (result i32)
  (i32.eq
    (call $fold (ref.func $count_item) (i32.const 0) (call $explode (global.get $abc)))
    (i32.const 3)))

(@if $count_cells
  (@then
    (func $each_byte_takes_a_cell (@test) (result i32)
      (drop (call $explode (global.get $abc)))
      (i32.eq (global.get $cells) (i32.const 3)))))
