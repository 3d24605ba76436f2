//! Finding one's way in a binary: parts, offsets, sizes and damage.

use crate::sandbox::Sandbox;

const TOUR: &str = include_str!("tour.wat");
const PROGRAM: &str = r#"(import "env" "log" (func $log (param i32)))
    (memory 1) (data (i32.const 0) "hello")
    (func $small (export "entry") (call $large (i32.const 300)))
    (func $large (param $n i32) (call $log (i32.div_u (i32.const 100000) (local.get $n))))"#;

fn with_binary(text: &str) -> (Sandbox, Vec<u8>) {
    let (sandbox, binary) = (Sandbox::new(), wgc::parse_str(text).unwrap());
    sandbox.write("a.wasm", &binary);
    (sandbox, binary)
}

/// Where `wasmparser` finds the instructions of each body, without the last `end`.
fn instruction_offsets(binary: &[u8]) -> Vec<Vec<u64>> {
    let bodies = crate::bodies::bodies(binary).map(|body| body.get_operators_reader().unwrap());
    let offsets = bodies.map(|body| {
        let mut offsets = Vec::from_iter(body.into_iter_with_offsets().map(|it| it.unwrap().1));
        offsets.pop();
        offsets
    });
    offsets.collect()
}

#[test]
fn every_instruction_has_its_offset_and_the_text_still_assembles() {
    let (sandbox, binary) = with_binary(TOUR);
    let flat = sandbox.run("dis a.wasm --offsets").exits(0);
    for offset in instruction_offsets(&binary).concat() {
        assert!(flat.stdout().contains(&format!("(;{offset:#x};)")), "{offset:#x}");
    }
    for text in [&flat, &sandbox.run("dis a.wasm --print-offsets --fold").exits(0)] {
        assert_eq!(wgc::parse_str(text.stdout()).unwrap(), binary);
    }
}

#[test]
fn one_function_is_found_by_name_export_or_index() {
    let (sandbox, _) = with_binary(PROGRAM);
    for name in ["small", "$small", "entry", "1"] {
        let run = sandbox.run(&format!("dis a.wasm --func {name}")).exits(0);
        assert!(run.stdout().contains("(func $small") && !run.stdout().contains("div_u"), "{name}");
    }
    assert!(sandbox.run("dis a.wasm --func log").exits(0).stdout().contains("(import \"env\""));
    sandbox.run("dis a.wasm --func smal").exits(2).says("did you mean `small`");
    sandbox.run("dis a.wasm --func 3").exits(2).says("3 functions");
}

#[test]
fn several_functions_are_printed_once_each() {
    let (sandbox, _) = with_binary(PROGRAM);
    let run = sandbox.run("dis a.wasm --func large --func entry --func 2").exits(0);
    assert_eq!(["(func $small", "(func $large"].map(|it| run.stdout().matches(it).count()), [1, 1]);
}

#[test]
fn of_a_long_function_the_lines_around_an_offset_are_printed() {
    let code: String = (0..500).map(|number| format!("i32.const {number} drop ")).collect();
    let (sandbox, binary) = with_binary(&format!("(func {code})"));
    let at = instruction_offsets(&binary)[0][400];
    let text =
        |flags| sandbox.run(&format!("dis a.wasm --at {at} {flags}")).exits(0).stdout().to_owned();
    crate::assert_snapshot("at_context", &text("-C 1"));
    assert_eq!(["", "--context all"].map(|flags| text(flags).lines().count()), [45, 1002]);
}

#[test]
fn the_operand_stack_is_shown_in_comments() {
    let (sandbox, binary) = with_binary(
        "(type $t (struct (field i64))) (global $g f32 (f32.const 0))
        (func $f (param i32) (result i64) (global.get $g) (drop)
          (block (result (ref $t)) (struct.new $t (i64.const 1)) (br_if 0 (local.get 0)))
          (struct.get $t 0) (return))",
    );
    let whole = sandbox.run("dis a.wasm --print-operand-stack").exits(0);
    assert_eq!(wgc::parse_str(whole.stdout()).unwrap(), binary);
    crate::assert_snapshot("stack", sandbox.run("dis a.wasm --stack --func f").exits(0).stdout());
}

#[test]
fn an_offset_inside_an_instruction_marks_it() {
    let (sandbox, binary) = with_binary(PROGRAM);
    let constant = instruction_offsets(&binary)[1][0];
    for at in [format!("{constant:#x}"), (constant + 2).to_string()] {
        let run = sandbox.run(&format!("dis a.wasm --at {at}")).exits(0);
        let marked: Vec<_> = run.stdout().lines().filter(|line| line.contains("<--")).collect();
        assert_eq!(marked, [format!("    i32.const 100000 ;; <-- {constant:#x}")]);
    }
    sandbox.run("dis a.wasm --at 0xa").exits(2).says("in the type section");
    sandbox.run("dis a.wasm --at 99999").exits(2).says("past the end");
}

#[test]
fn a_part_is_printed_although_another_function_is_damaged() {
    let (sandbox, mut binary) = with_binary(PROGRAM);
    let division = instruction_offsets(&binary)[1][2];
    binary[division as usize] = 0xff;
    sandbox.write("a.wasm", &binary);
    sandbox.run("dis a.wasm --func small").exits(0);
    let skeleton = sandbox.run("dis a.wasm --skeleton").exits(0);
    assert!(skeleton.stdout().contains("(func $large (;2;) (type 0) (param $n i32))"));
    assert!(!skeleton.stdout().contains("call") && !skeleton.stdout().contains("hello"));
    let whole =
        sandbox.run("dis a.wasm").exits(1).says("function 2 (`$large`)").says("opcode 0xff");
    assert!(whole.stdout().contains("call $large") && whole.stdout().contains("local.get $n"));
}

#[test]
fn nothing_is_printed_after_a_damaged_type() {
    let (sandbox, mut binary) = with_binary(PROGRAM);
    let second_type = binary.windows(3).position(|bytes| bytes == [0x60, 0, 0]).unwrap();
    binary[second_type] = 0x01;
    sandbox.write("a.wasm", &binary);
    let printed = sandbox.run("dis a.wasm").exits(1).says("type section");
    assert_eq!(printed.stdout(), "(module\n  (type (;0;) (func (param i32)))\n");
}

#[test]
fn an_object_file_has_the_names_of_its_symbols() {
    let (sandbox, _) = with_binary(r#"(func) (@custom "linking" "\02\08\09\01\00\00\00\04main")"#);
    assert!(sandbox.run("dis a.wasm --func main").exits(0).stdout().contains("(func $main"));
}

#[test]
fn a_file_that_is_no_module_is_called_what_it_is() {
    let mut draft = wgc::Options::default();
    draft.encoding = wgc::Dialect::GcDraft;
    let text = "(type $t (sub (struct (field i8)))) (func (drop (struct.new $t (i32.const 1))))";
    let sandbox = Sandbox::new();
    for (bytes, words) in [
        (&b"\n<!DOCTYPE html>"[..], "HTML"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"\x89PNG\r\n", r#"starts with "\89PNG"#),
        (b"", "empty"),
        (&wgc::assemble(text, &draft).unwrap().binary, "GC draft"),
    ] {
        sandbox.write("a.wasm", bytes);
        for command in ["dis", "size", "check", "info", "extract --func 0"] {
            sandbox.run(&format!("{command} a.wasm")).exits(1).says(words);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_count_that_the_bytes_cannot_hold_is_an_error_under_a_memory_cap() {
    const HUGE: &[u8] = b"\xff\xff\xff\xff\x0f";
    let section = |id: u8, content: &[&[u8]]| {
        [vec![id, content.concat().len() as u8], content.concat()].concat()
    };
    let func = [section(1, &[b"\x01\x60\0\0"]), section(3, &[b"\x01\0"])].concat();
    let body = |code: &[&[u8]]| [func.clone(), section(10, &[&section(1, code)])].concat();
    let mut modules: Vec<Vec<u8>> =
        (1..=13).filter(|&id| id != 8).map(|id| section(id, &[HUGE])).collect();
    modules.extend([
        [b"\x01", HUGE].concat(),
        section(1, &[b"\x01\x4e", HUGE]),
        section(1, &[b"\x01\x5f", HUGE]),
        section(11, &[b"\x01\x01", HUGE]),
        body(&[b"\x01", HUGE, b"\x7f\x0b"]),
        body(&[b"\0\x0e", HUGE, b"\x0b"]),
    ]);
    let sandbox = Sandbox::new();
    for module in modules {
        sandbox.write("a.wasm", [b"\0asm\x01\0\0\0", &module[..]].concat());
        for command in ["dis", "diff a.wasm", "types", "check"] {
            let script = format!("ulimit -v 2097152 -t 10; \"$WGC\" {command} a.wasm");
            sandbox.shell(&script).exits(1).says("malformed binary at offset");
        }
    }
}

#[test]
fn the_sizes_add_up_to_the_file() {
    let (sandbox, binary) = with_binary(PROGRAM);
    let json = &sandbox.run("size a.wasm --top 1 --message-format json").exits(0).json()[0];
    let sections = json["sections"].as_array().unwrap();
    let sum: u64 = sections.iter().map(|section| section["size"].as_u64().unwrap()).sum();
    assert_eq!((sum + 8, &json["size"]), (binary.len() as u64, &binary.len().into()));
    let offset = instruction_offsets(&binary)[1][0] - 1;
    let largest = serde_json::json!([{"index": 2, "name": "large", "offset": offset, "size": 11}]);
    assert_eq!((&json["functions"], &json["function_count"]), (&largest, &2.into()));
    crate::assert_snapshot("size", sandbox.run("size a.wasm").exits(0).stdout());
}

#[test]
fn types_draws_one_subtree() {
    let (sandbox, _) = with_binary(
        "(type $animal (sub (struct))) (type $cat (sub $animal (struct (field i8))))
         (type $lion (sub $cat (struct (field i8 i8)))) (type $dog (sub $animal (struct (field f32))))",
    );
    for format in ["tree", "dot", "mermaid"] {
        let run = sandbox.run(&format!("types a.wasm --under $cat --format {format}")).exits(0);
        assert!(
            run.stdout().contains("$lion") && !run.stdout().contains("$dog"),
            "{}",
            run.stdout()
        );
    }
    sandbox.run("types a.wasm --under $cta").exits(2).says("$cat");
}

#[test]
fn check_gives_a_binary_the_errors_of_its_text() {
    let (sandbox, binary) = with_binary(
        "(type $animal (sub (struct))) (type $cat (sub $animal (struct (field $lives i32))))
         (func $unused (local $idle i32))
         (func $lives (param $pet (ref $animal)) (result i32) (struct.get $cat $lives (local.get $pet)))",
    );
    crate::assert_snapshot("check", sandbox.run("check a.wasm").exits(1).stderr());
    sandbox.run("dis a.wasm -o a.wat").exits(0);
    let of_text = sandbox.run("check a.wat --message-format json").exits(1).json().pop().unwrap();
    let [found] = &sandbox.run("check a.wasm --message-format json").exits(1).json()[..] else {
        panic!()
    };
    for key in ["line", "column", "code", "message"] {
        assert_eq!(found[key], of_text[key]);
    }
    assert_eq!(
        (&found["offset"], of_text.get("offset")),
        (&instruction_offsets(&binary)[1][0].into(), None)
    );
}

#[test]
fn check_warns_of_limits_in_a_binary_and_not_of_what_is_unused() {
    let (sandbox, binary) = with_binary(
        r#"(type (struct)) (func (local i32) unreachable nop) (@custom "linking" "\02")"#,
    );
    sandbox.run_with_stdin("check - --deny warnings", &binary).exits(0).is_silent();
    sandbox.write(
        "wide.wasm",
        wgc::parse_str(format!("(func (local{}))", " i32".repeat(50_001))).unwrap(),
    );
    sandbox.run("check wide.wasm").exits(0).says("W0001");
    sandbox.run("check a.wasm --features wasm2").exits(1).says("E0501");
    sandbox.write("cut.wasm", &binary[..11]);
    assert_eq!(sandbox.run("check cut.wasm --message-format json").exits(1).json()[0]["offset"], 9);
    sandbox.run("check .").exits(0).says("no .wat files");
}

#[test]
fn a_misplaced_branch_hint_does_not_make_a_binary_invalid() {
    let hinted = r#"(func (@metadata.code.branch_hint "\01") nop)"#;
    let (sandbox, _) = with_binary(hinted);
    sandbox.run("check a.wasm --deny warnings").exits(0).is_silent();
    sandbox.run("link a.wasm -o b.wasm").exits(0).says("W0010");

    let (sandbox, _) = with_binary(&format!("{hinted} (func i32.const 1)"));
    let errors = sandbox.run("check a.wasm --message-format json").exits(1).json();
    assert_eq!(errors.len(), 1, "{errors:?}");
}

#[test]
fn the_type_of_a_run_of_zero_locals_is_checked() {
    let with_run = |ty: &[u8]| {
        let body = [&[1, 0], ty, &[0x0b]].concat();
        let sizes = [0x0a, body.len() as u8 + 2, 1, body.len() as u8];
        [b"\0asm\x01\0\0\0\x01\x04\x01\x60\0\0\x03\x02\x01\0", &sizes[..], &body].concat()
    };
    for (ty, is_valid) in [(&[0x7f][..], true), (&[0x63, 0], true), (&[0x63, 9], false)] {
        let binary = with_run(ty);
        assert_eq!(wasmparser::validate(&binary).is_ok(), is_valid);
        let outcome = wgc::check_binary(&binary, &wgc::Options::default());
        let offsets = outcome.err().map(|error| error.diagnostics()[0].offset());
        assert_eq!(offsets, (!is_valid).then_some(Some(0x18)));
    }
}

#[test]
fn a_listing_stays_proportional_to_its_binary() {
    let name = "n".repeat(50_000);
    let repeats = |text: &str| text.repeat(20_000);
    for module in [
        format!(r#"(func (@name "{name}") {} i32.const 1)"#, repeats("call 0 ")),
        format!(
            r#"(func (local (@name "{name}") i32) {} i32.const 1)"#,
            repeats("local.get 0 drop ")
        ),
        format!(
            r#"(func block (@name "{name}") i32.const 0 br_table {} end i32.const 1)"#,
            repeats("0 ")
        ),
        format!(
            "(type (func (param {}))) (func i32.const 1) {}",
            "i32 ".repeat(1000),
            repeats("(func (type 0))")
        ),
    ] {
        let binary = wgc::parse_str(module).unwrap();
        let error = wgc::check_binary(&binary, &wgc::Options::default()).unwrap_err();
        let [only] = error.diagnostics() else { panic!("{error}") };
        assert!(only.span().range().end < 2_000_000 && only.offset().is_some(), "{error}");
    }
}

#[cfg(feature = "components")]
#[test]
fn check_validates_a_component() {
    with_binary("(component (core module (func)))").0.run("check a.wasm --features all").exits(0);
    let (sandbox, _) = with_binary("(component (core module (func i32.add)))");
    sandbox.run("check a.wasm --features all").exits(1).says("invalid component");
}

#[test]
fn a_dropped_annotation_gets_a_warning_from_every_command_that_takes_text() {
    let sandbox = Sandbox::with(&[("a.wat", r#"(func (@metadata.code.trace_inst "\01") nop)"#)]);
    for command in ["dis a.wat", "diff a.wat a.wat", "size a.wat"] {
        sandbox.run(command).exits(0).says("W0010").says("a.wat:1:7");
    }
    let text = sandbox.text("a.wat");
    assert_eq!(wgc::diff(text, "(func nop)").unwrap().warnings().count(), 1);
}
