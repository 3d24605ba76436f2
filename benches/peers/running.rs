//! `wgc test` on many small tests, and `wgc run` beside Wasmtime alone.

use std::fs;
use std::path::Path;

use wasmtime::{Config, Engine, Instance, Module, Store};

use crate::measure::medians;
use crate::{Bench, Result, child, table};

const TESTS: usize = 100;
const STEPS: usize = 300_000_000;

const LIST: &str = "
(type $list (struct (field $head i32) (field $tail (ref null $list))))
(func $up_to (param $n i32) (result (ref null $list)) (local $list (ref null $list))
  (loop $next
    (local.set $list (struct.new $list (local.get $n) (local.get $list)))
    (br_if $next (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
  (local.get $list))
(func $sum (param $list (ref null $list)) (result i32) (local $sum i32)
  (loop $next
    (if (ref.is_null (local.get $list)) (then (return (local.get $sum))))
    (local.set $sum (i32.add (local.get $sum) (struct.get $list $head (local.get $list))))
    (local.set $list (struct.get $list $tail (local.get $list)))
    (br $next))
  (unreachable))";

pub fn run(bench: &Bench) -> Result<()> {
    let test = |n: usize| {
        let sum = format!("(call $sum (call $up_to (i32.const {n})))");
        format!(
            "\n(func $sum_{n} (@test) (result i32) (i32.eq {sum} (i32.const {})))",
            n * (n + 1) / 2
        )
    };
    let tests =
        bench.save("tests.wat", &(LIST.to_owned() + &String::from_iter((1..=TESTS).map(test))))?;
    table::start("Testing", "input", &["`wgc test`"]);
    let [cost] = medians([bench.wgc("test").arg(tests)], bench.runs)?;
    table::row(&format!("{TESTS} tests of one module"), &[cost.to_string()]);

    table::start("Running", "loop", &["`wgc run`", "Wasmtime", "time"]);
    let mix = "(i32.mul (i32.xor (local.get $x) (local.get $n)) (i32.const 16777619))";
    let lists = "(i32.add (local.get $x) (call $sum (call $up_to (i32.const 100))))";
    for (label, step, count) in
        [("arithmetic", mix, STEPS), ("lists of structs", lists, STEPS / 500)]
    {
        let text = format!(
            "{LIST} (func (export \"main\") (result i32) (local $x i32) (local $n i32)
               (local.set $n (i32.const {}))
               (loop $next
                 (local.set $x {step})
                 (if (i32.eq (local.get $n) (i32.const -1)) (then (unreachable)))
                 (br_if $next (local.tee $n (i32.sub (local.get $n) (i32.const 1)))))
               (local.get $x))",
            count / bench.shrink
        );
        let binary = bench.path("loop.wasm");
        fs::write(&binary, wgc::parse_str(&text)?)?;
        let peer = child::process(child::WASMTIME)?.arg(binary);
        let [ours, theirs] =
            medians([bench.wgc("run").arg(bench.save("loop.wat", &text)?), peer], bench.runs)?;
        table::row(
            label,
            &[
                ours.to_string(),
                theirs.to_string(),
                table::times(ours.milliseconds / theirs.milliseconds),
            ],
        );
    }
    Ok(())
}

pub fn call_main(binary: &Path) -> Result<()> {
    let engine = Engine::new(Config::new().wasm_gc(true).wasm_function_references(true))?;
    let (module, mut store) = (Module::new(&engine, fs::read(binary)?)?, Store::new(&engine, ()));
    let main =
        Instance::new(&mut store, &module, &[])?.get_typed_func::<(), i32>(&mut store, "main")?;
    println!("{}", main.call(&mut store, ())?);
    Ok(())
}
