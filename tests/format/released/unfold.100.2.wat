(func $stacked_by_the_author (param $n i32) (result i32)
  block $default
    block $two ;; a comment does not matter
      block $one
        block $zero
          local.get $n
          br_table $zero $one $two $default
        end
        i32.const 10
        return
      end
      local.get $n
      if
        i32.const 20
        return
      end
    end
    i32.const 30
    return
  end
  i32.const 0)

(func $not_indented_at_all
  block
    block
      block
        nop
      end
    end
  end)

(func $flat_with_cases_in_the_same_column (param $n i32)
  block $two
    block $one
      block $zero
        local.get $n
        br_table $zero $one $two
      end ;; zero
      return
    end   ;; one
    return
  end)

(func $folded (param $n i32) (result i32)
  block $default
    block $two ;; a comment does not matter
      block $one
        block $zero
          local.get $n
          br_table $zero $one $two $default
        end ;; zero
        i32.const 10
        return

      end (; one ;)
      local.get $n
      if
        i32.const 20
        return
      end
    end
    i32.const 30
    return
  end
  i32.const 0)

(func $blocks_on_shared_lines (param $n i32) (result i32)
  block $default
    block $two
      block $one
        block $zero
          local.get $n
          br_table $zero $one $two $default
        end
        i32.const 10
        return
      end
      i32.const 20
      return ;; about the twenty
    end
    i32.const 30
    return
  end
  i32.const 0)

(func $nested_by_the_author (param $n i32) (result i32)
  block $default
    block $one
      block $zero
        local.get $n
        br_table $zero $one $default
      end ;; zero
      i32.const 10
      return
    end
    i32.const 20
    return
  end ;; default
  i32.const 0)

(func $all_on_one_line
  block
    block
      block
        i32.const 0
        br_table 0 1 2
      end
    end
  end)
