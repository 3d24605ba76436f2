//! `wgc extract`

use fastrand::Rng;
use wasmparser::ValType;

use crate::bodies::{bodies, validate};
use crate::sandbox::Sandbox;
use crate::{random_modules, seeds};

const PROGRAM: &str = r#"
    (import "env" "log" (func $log (param i32))) (import "env" "unused" (func))
    (rec (type $list (struct (field $next (ref null $list)))) (type $unused (array i8)))
    (table $table 1 (ref func) (ref.func $other)) (memory $heap 1) (tag $oops)
    (global $count (mut i32) (i32.const 0))
    (elem $active (table $table) (i32.const 0) func $other) (elem $few func $taken)
    (data $small "hello") (data $placed (i32.const 0) "world")
    (start $other) (@custom "note" "")
    (func $other) (func $taken)
    (func $wanted (export "entry") (param $list (ref $list))
      (call $log (global.get $count)) (call_indirect (i32.load (i32.const 0)))
      (elem.drop $active) (elem.drop $few) (data.drop $small) (data.drop $placed)
      (drop (ref.func $other)) (call $second) (throw $oops))
    (func $second (call $other))"#;

fn piece(module: &[u8], flags: &str) -> Vec<u8> {
    Sandbox::new().run_with_stdin(&format!("extract - {flags}"), module).exits(0).0.stdout
}

/// The code of each error, sorted, with the cause if the binary is malformed.
fn errors(binary: &[u8]) -> Vec<String> {
    let mut options = wgc::Options::default();
    options.features = wgc::Features::all();
    let Err(error) = wgc::check_binary(binary, &options) else { return Vec::new() };
    let errors = error.diagnostics().iter().filter(|it| it.severity() == wgc::Severity::Error);
    let mut errors = Vec::from_iter(errors.map(|error| {
        let cause = error.message().strip_prefix("malformed").and_then(|it| it.split_once(": "));
        format!("{}{}", error.code(), cause.unwrap_or_default().1)
    }));
    errors.sort();
    errors
}

#[test]
fn a_piece_imports_what_its_functions_use() {
    let piece = piece(PROGRAM.as_bytes(), "--func entry --func second --func 5");
    validate(&piece).unwrap();
    crate::assert_snapshot("extract", &wgc::disassemble(&piece, &Default::default()).unwrap());
}

#[test]
fn what_cannot_be_extracted_is_refused_and_what_is_left_out_is_named() {
    let large = format!(r#"(data "{}") (func (data.drop 0))"#, "x".repeat(2000));
    let sandbox = Sandbox::with(&[("a.wat", PROGRAM), ("large.wat", &large)]);
    sandbox.run("extract a.wat --func log -o b.wasm").exits(2).says("is imported");
    sandbox.run("extract a.wat --func wantd -o b.wasm").exits(2).says("did you mean `wanted`");
    sandbox.run("extract a.wat -o b.wasm").exits(2);
    assert_eq!(sandbox.names(), ["a.wat", "large.wat"]);
    sandbox.run("extract large.wat --func 0 -o b.wasm").exits(0).says("left empty: data segment 0");
    assert!(sandbox.bytes("b.wasm").len() < 100);
}

#[test]
fn a_piece_has_the_errors_of_its_function_and_no_others() {
    let rest = r#"
        (rec (type $a (struct)) (type (array i8))) (rec (type $b (struct)) (type (array i16)))
        (func $broken (result i32) (i64.const 1)) (global $g i32 (f32.const 0))
        (func $exported (export "e")) (func $takes_a (param (ref null $a))) (func $hidden)"#;
    let of_rest = errors(&wgc::parse_str(rest).unwrap());
    for (code, count) in [
        ("(drop (call $broken)) (drop (global.get $g)) (drop (ref.func $exported))", 0),
        ("(call $takes_a (ref.null $b))", 1),
        ("(global.set $g (i32.const 0))", 1),
        ("(drop (ref.func $hidden))", 1),
        ("(drop (ref.func $f))", 1),
        ("(call 99) (drop (ref.null 99)) (drop (memory.size))", 3),
        ("(drop (ref.func $exported)) (elem.drop 0)", 1),
    ] {
        let whole = wgc::parse_str(format!("{rest} (func $f {code})")).unwrap();
        let mut all = [errors(&piece(&whole, "--func f")), of_rest.clone()].concat();
        all.sort();
        assert_eq!((all.len() - of_rest.len(), all), (count, errors(&whole)), "{code}");
    }
}

#[test]
fn any_changed_byte_of_a_body_gives_the_piece_the_same_error() {
    let text = r#"(func $other (param i32)) (memory 1)
        (func (param i32) (local i64) (if (local.get 0) (then (call $other (i32.load (i32.const 300))))))"#;
    let binary = wgc::parse_str(text).unwrap();
    let body = bodies(&binary).nth(1).unwrap().range();
    for at in body.start as usize..body.end as usize {
        for byte in [0x05, 0x0b, 0x7c, 0xff] {
            let mut changed = binary.clone();
            changed[at] = byte;
            assert_eq!(
                errors(&piece(&changed, "--func 1")),
                errors(&changed),
                "{byte:#x} at {at:#x}"
            );
            assert_eq!(errors(&piece(&changed, "--func 0")), [""; 0]);
        }
    }
}

#[test]
fn a_function_reference_stays_exact() {
    let text = "(type $t (func)) (func $g (export \"g\") (type $t))
        (func (result (ref (exact $t))) (ref.func $g))";
    assert_eq!(errors(&piece(text.as_bytes(), "--func 1")), [""; 0]);
}

#[test]
fn functions_of_random_modules_are_valid_by_themselves() {
    for mut random in seeds::seeded(60) {
        let binary = random_modules::module(&mut random, 10);
        let (Ok(types), defined @ 1..) = (validate(&binary), bodies(&binary).count() as u32) else {
            continue;
        };
        let count = types.as_ref().function_count();
        let [one, other] = [(); 2].map(|()| random.u32(count - defined..count));
        let piece = piece(&binary, &format!("--func {one} --func {other}"));
        assert_eq!(validate(&piece).err().map(|it| it.to_string()), None, "{}", random.get_seed());
    }
}

/// Groups of so few shapes that many are equal, or would be without a member. The one function has
/// locals of some of the types.
fn alike_types(random: &mut Rng) -> String {
    let (mut text, mut count) = (String::new(), 0);
    for _ in 0..12 {
        let len = random.usize(1..4);
        text += "(rec";
        for _ in 0..len {
            let field = match random.u8(..6) {
                0 => format!("(field (ref null {}))", random.usize(..count + len)),
                1 => format!("(field (ref null {count}))"),
                // The shape of the first marker.
                2 => "(field i16)".to_owned(),
                _ => String::new(),
            };
            text += &format!(" (type (struct {field}))");
        }
        (text, count) = (text + ")", count + len);
    }
    let locals = (0..count).filter(|_| random.bool()).map(|ty| format!(" (ref null {ty})"));
    format!("{text} (func (local{}))", locals.collect::<String>())
}

/// For each local of the first function, the first local whose type `wasmparser` finds equal.
fn equal_locals(binary: &[u8]) -> Vec<usize> {
    let (types, mut ids) = (validate(binary).unwrap(), Vec::new());
    for run in bodies(binary).next().unwrap().get_locals_reader().unwrap() {
        let (count, ValType::Ref(ty)) = run.unwrap() else { unreachable!() };
        let index = ty.type_index().unwrap().as_module_index().unwrap();
        ids.extend(vec![types.as_ref().core_type_at_in_module(index); count as usize]);
    }
    ids.iter().map(|id| ids.iter().position(|other| other == id).unwrap()).collect()
}

#[test]
fn types_that_differed_still_differ_and_equal_ones_stay_equal() {
    for mut random in seeds::seeded(100) {
        let text = alike_types(&mut random);
        let whole = wgc::parse_str(&text).unwrap();
        assert_eq!(equal_locals(&piece(&whole, "--func 0")), equal_locals(&whole), "{text}");
    }
}
