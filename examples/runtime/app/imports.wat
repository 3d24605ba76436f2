(import "lists" "explode" (func $explode (param (ref $bytes)) (result (ref null $list))))
(import "lists" "fold" (func $fold (param (ref $step) i32 (ref null $list)) (result i32)))
(@if $count_cells
  (@then (import "lists" "cells" (global $cells (mut i32)))))
