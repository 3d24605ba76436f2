;; expect: error 6,8,8,9,9 says $counter; $again; $total; $print; $point
(module
  (type $point (struct))
  (global $counter i32 (i32.const 0))
  (func $print (param i32))
  (func (param $total i32) (param (ref $piont))
    (loop $again
      (call $pirnt (global.get $countr))
      (br_if $agian (local.get $totl)))))
