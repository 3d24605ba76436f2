(module (type $t (func)) (memory 1) (table 1 funcref) (tag $e)
(global i32 i32.const 1)
(global i32 i32.const 1 i32.const 2 i32.add)
(func $f (param $n i32) (result i32) (local v128) block $out (result i32) loop local.get $n
if nop else i32.const 0 i32.load offset=4 align=2 drop end end i32.const 0 end $out
ref.null func ref.test (ref null $t) f64.const inf f32.const nan:0x20_0000 drop drop
v128.const i32x4 1 2 3 4 local.set 1 i32.const 0 select (result i32)
i32.const 0 call_indirect (type $t)
block $h try_table (catch $e $h) (catch_all $h) (throw $e) end end
try nop catch $e nop catch_all nop end try nop delegate 0
(i32.eqz (local.get $n)) if (nop) end
block $near block $far local.get $n br_table $near $far $near $far $near $far $near $far $near $far $near $far $near $far $near $far $near $far end end))
