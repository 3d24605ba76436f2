;; A part of both modules, so that their types cannot drift apart.
(type $bytes (array (mut i8)))
(type $list (struct (field $head (ref eq)) (field $tail (ref null $list))))
(type $step (func (param $sum i32) (param $item (ref eq)) (result i32)))
