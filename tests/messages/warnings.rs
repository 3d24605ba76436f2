//! Which warnings are given, by which command, and how many.

use wgc::Options;

use crate::sandbox::Sandbox;
use crate::{assert_snapshot, files_in};

fn codes(diagnostics: &[wgc::Diagnostic]) -> Vec<&'static str> {
    diagnostics.iter().map(wgc::Diagnostic::code).collect()
}

fn check(text: &str) -> Vec<wgc::Diagnostic> {
    wgc::check(text, &Options::default())
}

/// A line of a sample that should be warned of ends in a comment with the code.
#[test]
fn samples_warn_on_the_marked_lines_only() {
    for (name, text) in files_in("messages/warnings") {
        let lines = (1..).zip(text.lines());
        let marked: Vec<(usize, String)> = lines
            .filter_map(|(line, text)| Some((line, format!("W{}", text.split_once(";; W")?.1))))
            .collect();
        let place = |warning: &wgc::Diagnostic| {
            (text[..warning.span().range().start].split('\n').count(), warning.code().to_owned())
        };
        assert_eq!(check(&text).iter().map(place).collect::<Vec<_>>(), marked, "{name}");
        let run = Sandbox::new().run_with_stdin("check -", &text).exits(0);
        assert_snapshot(&format!("warning-{name}"), run.stderr());
    }
}

/// `wasmparser` enforces the same limits, so it shows that each is exact.
#[test]
fn a_limit_warns_just_where_an_engine_refuses() {
    fn chain(depth: usize) -> String {
        let links = (0..depth).map(|parent| format!("(type (sub {parent} (struct)))"));
        "(type (sub (struct)))".to_owned() + &links.collect::<String>()
    }
    type Generator = fn(usize) -> String;
    let limits: [(usize, Generator); 6] = [
        (63, chain),
        (10_000, |count| format!("(type (struct (field {})))", "i8 ".repeat(count))),
        (1_000, |count| format!("(func (param {}))", "i32 ".repeat(count))),
        (1_000, |count| format!("(type (func (result {})))", "i32 ".repeat(count))),
        (50_000, |count| format!("(func (param i64) (local {}))", "i32 ".repeat(count - 1))),
        (100, |count| "(memory 0)".repeat(count)),
    ];
    for (max, generate) in limits {
        for (count, expected) in [(max, &[][..]), (max + 1, &["W0001"]), (max + 9, &["W0001"])] {
            let assembly = wgc::assemble(&generate(count), &Options::default()).unwrap();
            assert_eq!(codes(&assembly.warnings), expected, "{count} against {max}");
            assert_eq!(wasmparser::validate(&assembly.binary).is_ok(), expected.is_empty());
        }
    }
}

#[test]
fn a_fixed_array_has_a_limit_in_code_and_in_constants() {
    for (count, expected) in [(10_000, &[][..]), (10_001, &["W0001"; 2])] {
        let array = format!("(array.new_fixed 0 {count} {})", "(i32.const 0)".repeat(count));
        let text = format!("(type (array i8)) (global anyref {array}) (func (drop {array}))");
        assert_eq!(codes(&check(&text)), expected);
    }
}

#[test]
fn a_bidirectional_control_is_named_once_for_each_token() {
    let text = ";; a\u{202e}b\u{202c} … →\n(data \"\u{2066}x\u{2069}\" \"\\u{202e}\")";
    let assembly = wgc::assemble(text, &Options::default()).unwrap();
    assert_eq!(codes(&assembly.warnings), ["W0004"; 2]);
    let mut escaped = text.to_owned();
    for edit in assembly.warnings.iter().flat_map(|warning| &warning.fixes()[0].edits).rev() {
        escaped.replace_range(edit.span.range(), &edit.text);
    }
    let again = wgc::assemble(&escaped, &Options::default()).unwrap();
    assert_eq!((again.binary, again.warnings), (assembly.binary, Vec::new()));
    assert_eq!(codes(&check("(func \u{202e} nop)")), ["E0004"]);
}

#[test]
fn only_a_terminal_folds_many_warnings() {
    let funcs = |range: std::ops::Range<_>| range.map(|n| format!("(func $f{n})\n")).collect();
    let [few, first, second]: [String; 3] = [0..10, 0..4, 4..500].map(funcs);
    assert_eq!(codes(&check(&second)), ["W0006"; 496]);
    let sandbox = Sandbox::with(&[("few.wat", &few), ("a.wat", &first), ("b.wat", &second)]);
    let shown = |flags: &str| {
        let run = sandbox.run(&format!("check {flags}"));
        run.stderr().matches("[W0006]").count()
    };
    assert_eq!(shown("few.wat"), 10);
    for (files, count) in [("b.wat", 496), ("--join a.wat b.wat", 500)] {
        for level in ["", "--deny warnings"] {
            assert_eq!(shown(&format!("{files} {level}")), 1);
            assert_eq!(shown(&format!("{files} {level} --max-diagnostics all")), count);
            assert_eq!(shown(&format!("{files} {level} --message-format short")), count);
            let json = sandbox.run(&format!("check {files} {level} --message-format json"));
            assert_eq!(json.json().len(), count);
        }
        let advice = format!("first of {count} such warnings: `--max-diagnostics all` lists them");
        sandbox.run(&format!("check {files}")).says(&advice).says(&format!("{count} warnings."));
    }
    assert_eq!(shown("b.wat --max-diagnostics 20 --message-format short"), 20);
}

/// V8 refuses the larger module of each pair, and takes the smaller.
#[test]
fn v8_has_limits_of_its_own() {
    for (excess, expected) in [(0, &[][..]), (1, &["W0001"])] {
        let (pages, targets) = (262_144 + excess, "0 ".repeat(65_520 + excess));
        for text in [
            format!("(memory i64 {pages})"),
            format!("(memory i64 1 {pages})"),
            format!(r#"(import "" "" (memory i64 {pages}))"#),
            format!("(func (br_table {targets} 0 (i32.const 0)))"),
        ] {
            let assembly = wgc::assemble(&text, &Options::default()).unwrap();
            assert_eq!(codes(&assembly.warnings), expected);
            assert_eq!(codes(&check(&text)), expected);
        }
    }
}

#[test]
fn an_error_hides_the_warnings_that_it_could_cause() {
    let text = "(type $t (struct)) (func $helper (local $idle i32))
                (func (local $count i32) (call $helpr (local.get $cuont)))";
    assert_eq!(codes(&check(text)), ["W0005", "E0201", "E0201"]);
}

#[test]
fn asm_gives_hazards_only_and_writes_the_same_bytes() {
    let text = "(func $idle (local $x i32)) (@if (memory 1))";
    let sandbox = Sandbox::with(&[("a.wat", text)]);
    let run = sandbox.run("asm a.wat --message-format json").exits(0);
    assert_eq!(run.json().iter().map(|found| &found["code"]).collect::<Vec<_>>(), ["W0002"]);
    assert_eq!(sandbox.bytes("a.wasm"), wat::parse_str(text).unwrap());
    sandbox.run("asm a.wat -o denied.wasm --deny W0002").exits(1).says("error[W0002]");
    assert!(!sandbox.path("denied.wasm").exists());
}

#[test]
fn allow_and_deny_work_as_flags_and_in_the_configuration() {
    let sandbox = Sandbox::with(&[("a.wat", "(func $idle (local $x i32))")]);
    let levels = |flags: &str, status| {
        let run = sandbox.run(&format!("check a.wat --message-format json {flags}")).exits(status);
        let level = |found: &serde_json::Value| format!("{} {}", found["severity"], found["code"]);
        run.json().iter().map(level).collect::<Vec<_>>().join(", ").replace('"', "")
    };
    assert_eq!(levels("", 0), "warning W0006, warning W0005");
    assert_eq!(levels("--allow w0006", 0), "warning W0005");
    assert_eq!(levels("--allow warnings", 0), "");
    assert_eq!(levels("--deny W0005", 1), "warning W0006, error W0005");
    assert_eq!(levels("--deny warnings --allow W0005", 1), "error W0006");
    sandbox.write("wgc.toml", "allow = ['W0006']\ndeny = ['warnings']");
    assert_eq!(levels("", 1), "error W0005");
    assert_eq!(levels("--allow warnings", 0), "");
    assert_eq!(levels("--deny W0006 --allow W0005", 1), "error W0006");
    sandbox.run("check a.wat --allow E0401").exits(2).says("only warnings can be allowed");
}

#[test]
fn a_body_has_a_limit_in_bytes() {
    // Each `v128.const` with its `drop` takes 19 bytes, and the body has two more.
    let vectors = "v128.const i64x2 0 0 drop ".repeat(402_858);
    for (nops, expected) in [(17, &[][..]), (18, &["W0001"])] {
        let text = format!("(func {vectors} {})", "nop ".repeat(nops));
        let assembly = wgc::assemble(&text, &Options::default()).unwrap();
        assert_eq!(codes(&assembly.warnings), expected);
        assert_eq!(wasmparser::validate(&assembly.binary).is_ok(), expected.is_empty());
    }
}

#[test]
fn rec_groups_have_a_limit_and_imports_are_no_definitions() {
    let warnings =
        |text: String| codes(&wgc::assemble(&text, &Options::default()).unwrap().warnings);
    assert_eq!(warnings("(rec)".repeat(1_000_001)), ["W0001"]);
    let tags = "(tag)".repeat(1_000_000);
    assert_eq!(warnings(format!("(tag (import \"\" \"\")) {tags}")), [""; 0]);
}

#[test]
fn the_rec_that_is_offered_parts_equivalent_types() {
    let mut text = include_str!("../cases/test-cannot-tell-equal-types-apart.wat").to_owned();
    for edit in check(&text)[0].fixes()[0].edits.iter().rev() {
        text.replace_range(edit.span.range(), &edit.text);
    }
    assert_eq!(check(&text), []);
}

fn with_all_features(text: &str) -> Vec<wgc::Diagnostic> {
    let mut options = Options::default();
    options.features = wgc::Features::all();
    wgc::check(text, &options)
}

#[test]
fn handlers_of_proposals_are_checked_too() {
    let legacy = |code: &str| codes(&with_all_features(&format!("(tag) (func {code})")));
    assert_eq!(legacy("try return_call 0 catch 0 end"), ["W0022"]);
    assert_eq!(legacy("try catch 0 return_call 0 end"), [""; 0]);
    assert_eq!(legacy("try catch 0 catch 0 catch_all end"), ["W0023"]);

    let resume = |tag: &str, handlers: &str| {
        with_all_features(&format!(
            "(type $f (func)) (type $k (cont $f)) (tag $yield {tag})
             (func (result (ref $k)) (resume $k {handlers} (ref.null $k)) unreachable)"
        ))
    };
    assert_eq!(codes(&resume("", "(on $yield 0) (on $yield switch)")), [""; 0]);
    assert_eq!(codes(&resume("", "(on $yield 0) (on $yield 0)")), ["W0023"]);
    let misfit = resume("(param i32)", "(on $yield 0)");
    assert!(misfit[0].message().contains("the handler for tag `$yield`"), "{misfit:?}");
}

#[test]
fn the_configuration_names_the_module_of_string_constants() {
    let sandbox = Sandbox::with(&[("a.wat", r#"(import "S" "a" (func)) (import "'" "b" (func))"#)]);
    sandbox.run("check a.wat").exits(0).says(r#"the import "b" cannot"#).says("1 warning.");
    sandbox.write("wgc.toml", "string-constants = 'S'");
    sandbox.run("check a.wat").exits(0).says(r#"the import "a" cannot"#).says("1 warning.");
}
