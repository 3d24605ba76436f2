;; Each string builtin behind an export that takes and gives only numbers. A string or an array is
;; passed as its number in `$value` or `$array`, and a string comes back as a hash.
(type $units (array (mut i16)))
(import "wasm:js-string" "cast" (func $cast (param externref) (result (ref extern))))
(import "wasm:js-string" "test" (func $test (param externref) (result i32)))
(import "wasm:js-string" "length" (func $length (param externref) (result i32)))
(import "wasm:js-string" "fromCharCode" (func $fromCharCode (param i32) (result (ref extern))))
(import "wasm:js-string" "fromCodePoint" (func $fromCodePoint (param i32) (result (ref extern))))
(import "wasm:js-string" "charCodeAt" (func $charCodeAt (param externref i32) (result i32)))
(import "wasm:js-string" "codePointAt" (func $codePointAt (param externref i32) (result i32)))
(import "wasm:js-string" "concat" (func $concat (param externref externref) (result (ref extern))))
(import "wasm:js-string" "equals" (func $equals (param externref externref) (result i32)))
(import "wasm:js-string" "compare" (func $compare (param externref externref) (result i32)))
(import "wasm:js-string" "substring"
  (func $substring (param externref i32 i32) (result (ref extern))))
(import "wasm:js-string" "fromCharCodeArray"
  (func $fromCharCodeArray (param (ref null $units) i32 i32) (result (ref extern))))
(import "wasm:js-string" "intoCharCodeArray"
  (func $intoCharCodeArray (param externref (ref null $units) i32) (result i32)))
;; "ab", a surrogate pair, the two surrogates in the wrong order, and U+FFFF.
(data $text "a\00b\00\3d\d8\08\dc\08\dc\3d\d8\ff\ff")
(func $text (param $start i32) (param $end i32) (result externref)
  (call $fromCharCodeArray
    (array.new_data $units $text (i32.const 0) (i32.const 7))
    (local.get $start)
    (local.get $end)))
(table $values 10 externref)
(func $fill
  (table.set $values (i32.const 0) (call $text (i32.const 0) (i32.const 0)))
  (table.set $values (i32.const 1) (call $text (i32.const 0) (i32.const 1)))
  (table.set $values (i32.const 2) (call $text (i32.const 0) (i32.const 2)))
  (table.set $values (i32.const 3) (call $text (i32.const 0) (i32.const 4)))
  (table.set $values (i32.const 4) (call $text (i32.const 2) (i32.const 3)))
  (table.set $values (i32.const 5) (call $text (i32.const 3) (i32.const 4)))
  (table.set $values (i32.const 6) (call $text (i32.const 4) (i32.const 6)))
  (table.set $values (i32.const 7) (call $text (i32.const 6) (i32.const 7)))
  ;; No string. The last entry stays null.
  (table.set $values (i32.const 8) (extern.convert_any (array.new_fixed $units 0))))
(start $fill)
(func $value (param $number i32) (result externref)
  (table.get $values (local.get $number)))
;; Null, an empty array, or four code units.
(func $array (param $number i32) (result (ref null $units))
  (if (i32.eqz (local.get $number))
    (then (return (ref.null none))))
  (array.new_data $units $text
    (i32.const 0)
    (i32.shl (i32.sub (local.get $number) (i32.const 1)) (i32.const 2))))
(func $hash (param $string externref) (result i32)
  (local $at i32) (local $hash i32)
  (local.set $hash (local.tee $at (call $length (local.get $string))))
  (loop $next
    (if (local.get $at)
      (then
        (local.set $at (i32.sub (local.get $at) (i32.const 1)))
        (local.set $hash
          (i32.add
            (i32.mul (local.get $hash) (i32.const 31))
            (call $charCodeAt (local.get $string) (local.get $at))))
        (br $next))))
  (local.get $hash))
(func (export "cast") (param i32) (result i32)
  (call $hash (call $cast (call $value (local.get 0)))))
(func (export "test") (param i32) (result i32)
  (call $test (call $value (local.get 0))))
(func (export "length") (param i32) (result i32)
  (call $length (call $value (local.get 0))))
(func (export "fromCharCode") (param i32) (result i32)
  (call $hash (call $fromCharCode (local.get 0))))
(func (export "fromCodePoint") (param i32) (result i32)
  (call $hash (call $fromCodePoint (local.get 0))))
(func (export "charCodeAt") (param i32 i32) (result i32)
  (call $charCodeAt (call $value (local.get 0)) (local.get 1)))
(func (export "codePointAt") (param i32 i32) (result i32)
  (call $codePointAt (call $value (local.get 0)) (local.get 1)))
(func (export "concat") (param i32 i32) (result i32)
  (call $hash (call $concat (call $value (local.get 0)) (call $value (local.get 1)))))
(func (export "equals") (param i32 i32) (result i32)
  (call $equals (call $value (local.get 0)) (call $value (local.get 1))))
(func (export "compare") (param i32 i32) (result i32)
  (call $compare (call $value (local.get 0)) (call $value (local.get 1))))
(func (export "substring") (param i32 i32 i32) (result i32)
  (call $hash (call $substring (call $value (local.get 0)) (local.get 1) (local.get 2))))
(func (export "fromCharCodeArray") (param i32 i32 i32) (result i32)
  (call $hash (call $fromCharCodeArray (call $array (local.get 0)) (local.get 1) (local.get 2))))
(func (export "intoCharCodeArray") (param i32 i32 i32) (result i32)
  (local $array (ref null $units))
  (i32.add
    (call $intoCharCodeArray
      (call $value (local.get 0))
      (local.tee $array (call $array (local.get 1)))
      (local.get 2))
    (call $hash
      (call $fromCharCodeArray (local.get $array) (i32.const 0) (array.len (local.get $array))))))
