;; expect: ok main=1
;; `i31` below `eq` stands for a narrow number type below a wide one: in an option, a record, a
;; variant, an immutable array, a function, an object, and two lists of one shape.
(module
  (type $record (sub (struct (field eqref))))
  (type $longer (sub $record (struct (field i31ref) (field i32))))
  (type $variant (sub (struct)))
  (type $case (sub final $variant (struct (field i32))))
  (type $wide_row (sub (array eqref)))
  (type $narrow_row (sub $wide_row (array i31ref)))
  (type $function (sub (func (param i31ref) (result eqref))))
  (type $better (sub $function (func (param eqref) (result i31ref))))
  (type $object (sub (struct (field (ref $function)))))
  (type $richer (sub $object (struct (field (ref $better)) (field (ref $function)))))
  (type $list (struct (field i32) (field (ref null $list))))
  (type $other_list (struct (field i32) (field (ref null $other_list))))
  (func
    (param i31ref (ref $longer) (ref $case) (ref $narrow_row) (ref $better) (ref $richer))
    (result eqref (ref $record) (ref $variant) (ref $wide_row) (ref $function) (ref $object))
    local.get 0 local.get 1 local.get 2 local.get 3 local.get 4 local.get 5)
  (func (export "main") (result i32) (ref.test (ref $other_list) (struct.new_default $list))))
