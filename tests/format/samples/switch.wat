(func $stacked_by_the_author (param $n i32) (result i32)
    block $default
    block $two ;; a comment does not matter
    block $one
    block $zero
    (br_table $zero $one $two $default (local.get $n))
    end $zero
        (return (i32.const 10))
    end $one
        local.get $n if (return (i32.const 20)) end
    end $two
        (return (i32.const 30))
    end $default
    i32.const 0)

(func $not_indented_at_all
block
block
block
nop
end
end
end)
