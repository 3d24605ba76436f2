;; expect: stuck says number of elements
(type $row (array i32))
(func (result (ref $row)) (i32.const 1) (array.new_fixed $row) (return))
