;; Each hierarchy has just got a new field. 🦀
(module
  ;; Subtypes at two depths, whose own fields are read by number.
  (type $animal (sub (struct (field $legs i32) (field $we‸ight (mut f32)))))
  (type $bird
    (sub $animal
      (struct
        (field $legs i32) ;; Two.
        ;; In metres.
        (field $span f64))))
  (type $owl (sub $bird (str‸uct (field i32 f64))))
  (type $fish (sub $animal (struct (field $legs i32) (field $weight (mut f32)))))
  (global (ref $animal) (struct.n‸ew $animal (i32.const 4)))
  (func $folded (result f64)
    (drop (struct.new $fish (i32.const 0) (f32.const 2)))
    (drop (struct.new_default $bird))
    (struct.get $bird 1
      (struct.new $owl
        (i32.const 2)
        (f64.const 1))))
  (func $flat (param $n i32) (result anyref anyref)
    local.get $n
    struct.new $animal
    block (result i32)
      i32.const 2
    end
    f64.const 3
    f64.neg
    struct.new $bird)

  ;; The types fit by chance, and only the names tell.
  (type $shape (sub (struct (field $id i32) (field $colour i32))))
  (type $ci‸rcle (sub $shape (struct (field $id i32) (field $radius i32))))
  (func (result anyref) (struct.new $circle (i32.const 1) (i32.const 9)))

  ;; Two fields, of which the first has no default.
  (type $ta‸sk (sub (struct (field $owner (ref any)) (field $next (ref null $task)) (field $due i64))))
  (type $chore (sub $task (struct (field $due i64))))
  (func (result anyref) (struct.new $chore (i64.const 1)))
  (func (result anyref) (struct.new_default $task))

  ;; No subtypes.
  (type $pair (struct (field $left i32) (field $t‸ag i8) (field $right i64)))
  (func $both (result i32 i64) unreachable)
  (func (result anyref) (struct.new $pair (call $both)))
  (func (result i64) (struct.get $pair 1 (struct.new $pair (i32.const 7) (i64.const 8))))

  ;; One allocation has the operand, so the index may be new too.
  (type $box (struct (field $v v128) (field $n f64)))
  (func (result v128) (struct.get $box 0 (struct.new $box (v128.const i64x2 1 1) (f64.const 1))))
  (func (result anyref) (struct.ne‸w $box (f64.const 1)))

  ;; The first field, in nested flat code.
  (type $link (struct (field $ra‸nk f32) (field $rest anyref)))
  (func (result anyref) ref.null any struct.new $link struct.new $link))
