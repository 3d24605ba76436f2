//! Projects from texts in memory: parts, conditions and links.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use fastrand::Rng;
use wgc::{Diagnostic, ModuleId, Options, Project, Severity, SourceText, Value};

use crate::seeds::seeded;

/// A project with one module for each name. Its files are `NAME0`, `NAME1` and so on.
fn project_of<'a>(modules: &[(&str, &[&'a str])]) -> (Project<'a>, ModuleId) {
    let mut project = Project::new();
    for (name, parts) in modules {
        let add =
            |(number, part): (usize, &&'a str)| project.add_file(format!("{name}{number}"), *part);
        let files: Vec<_> = parts.iter().enumerate().map(add).collect();
        project.add_module(*name, &files);
    }
    let first = project.modules().next().unwrap();
    (project, first)
}

/// `text` as the one module of a project with a few variables.
fn conditional(text: &str) -> (Project<'_>, ModuleId) {
    let (mut project, module) = project_of(&[("m", &[text])]);
    let variables = [("a", "false true"), ("b", "true false"), ("v", "5.10.0"), ("mode", "x y z")];
    for (name, values) in variables {
        project.define(name, values.split(' ').map(Value::parse));
    }
    (project, module)
}

fn check(project: &Project) -> Vec<Diagnostic> {
    let mut options = Options::default();
    options.features = wgc::Features::all();
    project.check(&options)
}

/// The texts of the examples, and of the tests of messages and fixes.
fn samples() -> Vec<String> {
    let folders = [
        "examples",
        "tests/cases",
        "tests/messages/errors",
        "tests/messages/warnings",
        "tests/fix/examples",
        "tests/fix/declarations",
    ];
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries = folders.iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let texts = paths.iter().filter_map(|path| fs::read_to_string(path).ok());
    texts.filter(|text| text.ends_with('\n') && !text.contains(['\r', '\u{feff}'])).collect()
}

/// `text` cut between some of its lines, with the number of lines before each part.
fn cut(text: &str, random: &mut Rng) -> Vec<(usize, String)> {
    let mut parts: Vec<(usize, String)> = Vec::new();
    for (number, line) in text.split_inclusive('\n').enumerate() {
        match parts.last_mut() {
            Some((_, part)) if random.usize(..3) > 0 => *part += line,
            _ => parts.push((number, line.into())),
        }
    }
    parts
}

#[test]
fn parts_give_the_bytes_and_the_diagnostics_of_their_concatenation() {
    let (samples, options) = (samples(), Options::default());
    let (mut valid, mut compared) = (0, 0);
    for (mut random, text) in seeded(2 * samples.len() as u64).zip(samples.iter().cycle()) {
        // Two errors are for a single text only: that it looks like a part, and an import after a
        // definition, which a later part may have.
        let of_single_text = |it: &Diagnostic| {
            it.message().contains("a part of") || it.to_string().contains("E0110")
        };
        let alone = wgc::check(text, &options);
        if alone.iter().any(of_single_text) {
            continue;
        }
        let (binary, mut parts) = (wgc::assemble(text, &options).ok(), cut(text, &mut random));
        if binary.is_some() {
            for (_, part) in &mut parts {
                match random.usize(..4) {
                    0 if !part.ends_with("\n\n") && part.len() > 1 => _ = part.pop(),
                    1 => *part = part.replace('\n', "\r\n"),
                    2 => part.insert(0, '\u{feff}'),
                    _ => {}
                }
            }
        }
        let texts: Vec<&str> = parts.iter().map(|(_, part)| part.as_str()).collect();
        let (project, module) = project_of(&[("m", &texts)]);
        let ours = project.assemble(module, &options).ok();
        valid += usize::from(ours.is_some());
        assert_eq!(ours.map(|it| it.binary), binary.map(|it| it.binary), "{texts:?}");

        let summary = |all: Vec<Diagnostic>, parts: &[(usize, String)]| -> Vec<_> {
            let place = |label: &wgc::Label| {
                let (before, text) = &parts[label.file.index()];
                let region = SourceText::new("", text).region(label.span);
                (before + region.line, region.column, label.message.clone())
            };
            all.iter()
                .map(|it| {
                    (
                        it.to_string(),
                        Vec::from_iter(it.labels().iter().map(place)),
                        it.fixes().len(),
                    )
                })
                .collect()
        };
        let whole = summary(alone, &[(0, text.clone())]);
        assert_eq!(summary(project.check(&options), &parts), whole, "{texts:?}");
        compared += whole.len();
        if texts.concat() == *text {
            let fixed: String = project.fix(&options).into_iter().map(|file| file.text).collect();
            let tokens = |text: &str| text.split_whitespace().collect::<String>();
            assert_eq!(tokens(&fixed), tokens(&wgc::fix(text, &options).text), "{texts:?}");
        }
    }
    assert!(valid > 50 && compared > 500, "{valid} valid texts, {compared} diagnostics");
}

#[test]
fn annotations_stand_for_their_expansion() {
    let bytes = "(type $bytes (array i8))";
    for (text, expected) in [
        ("(@if $a (@then (memory 1)))", "(module)"),
        ("(@if b (@then (memory 1)) (@else (memory 2)))", "(memory 1)"),
        ("(memory(@if $a(@then 1)(@else 2))3)", "(memory 2 3)"),
        (
            "(@if $b (@then (@if $a (@then (tag)) (@else (func) ;; )\n)) (memory 1)) (@else (@if $b (@then (tag)))))",
            "(func) (memory 1)",
        ),
        (
            r#"(global i32 (@char"é")) (global i32 (@char "\n"))"#,
            "(global i32 (i32.const 233)) (global i32 (i32.const 10))",
        ),
        (
            &format!(
                r#"(module {bytes} (@if $b (@then (@string $s "a\ff"))) (func (drop (@string ""))))"#
            ),
            &format!(
                "{bytes} (global $s (ref $bytes) (array.new_fixed $bytes 2 (i32.const 97) (i32.const 255))) (func (drop (array.new_fixed $bytes 0)))"
            ),
        ),
        (r#"(data "(@if $b (@then))") (; (@char) ;)"#, r#"(data "(@if $b (@then))")"#),
    ] {
        let (project, module) = conditional(text);
        let binary = project.assemble(module, &Options::default()).unwrap().binary;
        assert_eq!(binary, wat::parse_str(expected).unwrap(), "{text}");
    }
}

#[test]
fn a_string_takes_the_type_that_it_names_or_finds() {
    let array = |ty: &str, elements: &[u16]| {
        let operands: String = elements.iter().map(|it| format!("(i32.const {it})")).collect();
        format!("(array.new_fixed {ty} {} {operands})", elements.len())
    };
    let (utf8, utf16) = ([0xc3, 0xa9, 0xf0, 0x9f, 0xa6, 0x80], [0xe9, 0xd83e, 0xdd80]);
    let added = "(type $<string> (array (mut i8)))";
    // The module's types, what is added after them, the type that is written and the one meant.
    for (types, new, written, meant, elements) in [
        ("(type $t (array (mut i16)))", "", "$t", "$t", &utf16[..]),
        ("(rec (type (struct)) (type (sub (array i16))))", "", "1", "1", &utf16),
        ("(type $t (array i8)) (type $bytes (array i16))", "", "$t", "$t", &utf8),
        ("(type $t (array (@if $a (@then i8) (@else i16))))", "", "$t", "$t", &utf16),
        ("(@if $a (@then (type (array i8)))) (type (array i16))", "", "0", "0", &utf16),
        ("(type $bytes (array i8)) (type (array (mut i8)))", "", "", "$bytes", &utf8),
        ("(type $t (array (mut i8))) (type (array (mut i8)))", "", "", "1", &utf8),
        ("(type $t (sub (array (mut i8))))", added, "", "$<string>", &utf8),
        ("(rec (type (array (mut i8))) (type (struct)))", added, "", "$<string>", &utf8),
        ("(@if $a (@then (type $bytes (array i8))))", added, "", "$<string>", &utf8),
        ("", added, "", "$<string>", &utf8),
    ] {
        let (string, array) = (format!(r#"{written} "é" "🦀""#), array(meant, elements));
        let text =
            format!("(module {types} (@string $g {string}) (func (drop (@string {string}))))");
        let expected =
            format!("{types} {new} (global $g (ref {meant}) {array}) (func (drop {array}))");
        let [actual, expected] = [&text, &expected].map(|text| {
            let (project, module) = conditional(text);
            project.assemble(module, &Options::default()).unwrap().binary
        });
        assert_eq!(actual, expected, "{text}");
    }
}

#[test]
fn conditions_hold_as_they_read() {
    let deep = format!("{}$b{}", "(not ".repeat(100_000), ")".repeat(100_000));
    let hold = [
        "(and)",
        "(or $a $b)",
        "(> $v (5 9 0))",
        "(<= v (5 10 0))",
        "(>= (6 0 0) $v)",
        r#"(= $mode "x")"#,
        r#"(< "a" $mode)"#,
        "(<> $a $b)",
        "(= $a false)",
        &deep,
    ];
    let fail = [
        "(or)",
        "(and $b $a)",
        "(< $v (5 9 0))",
        "(< $v (5 10 0))",
        r#"(<> $mode "x")"#,
        "(not $b)",
    ];
    for (condition, holds) in
        hold.map(|it| (it, true)).into_iter().chain(fail.map(|it| (it, false)))
    {
        let text = format!("(@if {condition} (@then (memory 1)))");
        let (project, module) = conditional(&text);
        let binary = project.assemble(module, &Options::default()).unwrap().binary;
        assert_eq!(binary.len() > 8, holds, "{condition}");
    }
}

#[test]
fn an_error_says_under_which_values_it_occurs() {
    for (condition, expected) in [
        ("(or $a (not $a))", None),
        ("$a", Some("`a` is true")),
        (r#"(and $b (<> $mode "y"))"#, Some(r#"`b` is true and `mode` is "x" or "z""#)),
        ("(or $a $b)", Some("`b` is true; or when `a` is true")),
    ] {
        let text = format!(
            "(@if {condition} (@then (start $none))) (@if (= $mode \"z\") (@then (memory 1)))"
        );
        let [error] = &check(&conditional(&text).0)[..] else { panic!("{text}") };
        let when =
            error.notes().iter().find_map(|note| note.strip_prefix("this occurs only when "));
        assert_eq!(when, expected);
    }
}

#[test]
fn what_another_arm_uses_is_not_unused() {
    for (text, expected) in [
        ("(func $f) (@if $a (@then (start $f)))", &[][..]),
        ("(func $f) (@if (< $v (1 0 0)) (@then (start $f)))", &[]),
        ("(func $f) (@if $a (@then (start 0)))", &[]),
        ("(func (local $x i32) (@if (< $v (1 0 0)) (@then (drop (local.get $x)))))", &[]),
        ("(func (@if $a (@then return)) (drop (i32.const 1)))", &[]),
        ("(func return (@if $a (@then (drop (i32.const 1)))))", &["W0008"]),
        ("(@if $a (@then (func $f nop)) (@else (func $f nop)))", &["W0006", "W0006"]),
        (
            "(func (local $x i32)) (func (param $x i32) (@if $a (@then (drop (local.get $x)))))",
            &["W0005"],
        ),
    ] {
        let warnings = check(&conditional(text).0);
        assert_eq!(Vec::from_iter(warnings.iter().map(Diagnostic::code)), expected, "{text}");
    }
}

#[test]
fn a_fix_suits_every_variant() {
    for (text, expected) in [
        (
            "(func (param i32) (@if $a (@then get_local 0 drop) (@else (drop (get_local 0)))))",
            "(func (param i32) (@if $a (@then local.get 0 drop) (@else (drop (local.get 0)))))",
        ),
        (
            "(@if $a (@then) (@else (func $f (drop (ref.func $f))))) ;; last",
            "(@if $a (@then) (@else (func $f (drop (ref.func $f))))) ;; last\n(@if (not $a) (@then (elem declare func $f)))",
        ),
        // Moving the import would lose its condition, or its other arm.
        (r#"(func) (@if (> $v (1 0 0)) (@then (import "m" "f" (func))))"#, ""),
        (r#"(func) (import "m" "f" (func (param (@if $a (@then i32) (@else i64)))))"#, ""),
    ] {
        let fixed = conditional(text).0.fix(&Options::default()).remove(0);
        assert_eq!(fixed.errors.is_empty(), !expected.is_empty(), "{text}");
        assert_eq!(fixed.text, if expected.is_empty() { text } else { expected });
    }
}

#[test]
fn only_the_variables_that_a_module_tests_are_combined() {
    let texts: Vec<String> =
        (0..40).map(|number| format!("(@if v{number} (@then (memory 1)))")).collect();
    let parts: Vec<&str> = texts.iter().map(String::as_str).collect();
    let apart: Vec<_> = parts.chunks(1).map(|part| (part[0], part)).collect();
    for (modules, expected) in [(&apart[..], &[][..]), (&[("m", &parts[..])], &["E0706"])] {
        let (mut project, first) = project_of(modules);
        (0..40).for_each(|number| {
            project.define(&format!("v{number}"), [false, true].map(Value::Bool))
        });
        assert_eq!(Vec::from_iter(check(&project).iter().map(Diagnostic::code)), expected);
        assert!(project.assemble(first, &Options::default()).is_ok());
    }
}

#[test]
fn damaged_annotations_cause_no_panic() {
    let text = r#"(module (type $bytes (array i8)) (@string $s "é") (@if (and $b (>= v (5 1 0))) (@then (func (drop (@char "é"))) (@if $a (@then (tag)))) (@else (import "o" "f" (func)))))"#;
    for mut random in seeded(400) {
        let mut damaged = text.to_owned();
        for _ in 0..random.usize(1..3) {
            let at = damaged.floor_char_boundary(random.usize(..damaged.len()));
            let end = damaged.ceil_char_boundary(at + random.usize(..4));
            damaged.replace_range(
                at..end,
                random.choice(["", "(", ")", "\"", " ", "é", "(@then", "(@if "]).unwrap(),
            );
        }
        let parts =
            <[&str; 2]>::from(damaged.split_at(damaged.floor_char_boundary(random.usize(..400))));
        let (mut project, _) = project_of(&[("m", &parts), ("o", &[text])]);
        for (name, value) in [("a", "false"), ("b", "true"), ("v", "5.1.0")] {
            project.define(name, [Value::parse(value)]);
        }
        let diagnostics = check(&project);
        for label in diagnostics.iter().flat_map(Diagnostic::labels) {
            assert!(project.text(label.file).get(label.span.range()).is_some(), "{parts:?}");
        }
        project.render(&diagnostics);
        project.fix(&Options::default());
    }
}

fn errors_shown(project: &Project) -> String {
    let mut errors = check(project);
    errors.retain(|error| error.severity() == Severity::Error);
    project.render(&errors)
}

#[test]
fn messages_for_bad_annotations() {
    let mut shown = String::new();
    for text in include_str!("project/annotations.txt").lines() {
        shown += &errors_shown(&conditional(text).0);
    }
    snapshot("annotations", &shown);
}

/// Each case has a title, the importer `app`, and then the modules `lib` and perhaps `base`.
#[test]
fn messages_for_links() {
    let mut shown = String::new();
    for case in include_str!("project/links.txt").replace('\r', "").split("\n\n") {
        let (title, modules) = case.split_once('\n').unwrap();
        let texts: Vec<&str> = modules.split("\n--\n").collect();
        let modules: Vec<_> = ["app", "lib", "base"].into_iter().zip(texts.chunks(1)).collect();
        let errors = errors_shown(&project_of(&modules).0);
        assert_eq!(!errors.contains("[E07"), title.starts_with(";; Fine"), "{title}\n{errors}");
        write!(shown, "{title}\n{errors}").unwrap();
    }
    snapshot("links", &shown);
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "../../snapshots/projects", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}
