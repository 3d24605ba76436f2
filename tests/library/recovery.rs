//! One slip in conditional text hides no other error, and brings no false warning.

use wgc::{Options, Project, Value};

use crate::seeds::seeded;

/// One module in two layouts: nested, and with the annotations at the margin, as in wasm_of_ocaml.
/// Each line that ends with `;; error` has an error, in a field without annotations.
const LAYOUTS: [&str; 2] =
    [include_str!("recovery/nested.wat"), include_str!("recovery/margin.wat")];

/// Another module lists this part too, and uses nothing of it.
const SHARED: &str = "(func $helper (result i32)\n  (i32.const 1))\n";
const LAST: &str = "(func (export \"last\") (result i32)\n  (i64.const 1)) ;; error\n";

/// The diagnostics of `text` that are not on a marked line, as `LINE: error[CODE]: …`. A marked line
/// that lacks its error gives `LINE: hidden`.
fn surprises(text: &str) -> Vec<String> {
    let indent = &text[..text.len() - text.trim_start().len()];
    let indented = |part: &str| part.lines().flat_map(|line| [indent, line, "\n"]).collect();
    let parts =
        [("shared", indented(SHARED)), ("main", String::from(text)), ("last", indented(LAST))];
    let mut project = Project::new();
    let [shared, main, last] = parts.map(|(name, text)| project.add_file(name, text));
    project.add_module("m", &[shared, main, last]);
    project.add_module("other", &[shared]);
    project.define("a", [false, true].map(Value::Bool));
    project.define("b", [true, false].map(Value::Bool));
    let found = project.check(&Options::default());

    let mut expected = Vec::new();
    for file in [main, last] {
        let lines = project.text(file).lines().zip(1..);
        expected.extend(lines.filter(|it| it.0.ends_with(";; error")).map(|it| (file, it.1)));
    }
    let mut surprises = Vec::new();
    for diagnostic in &found {
        let file = diagnostic.file();
        let line = project.text(file)[..diagnostic.span().range().start].split('\n').count();
        if expected.extract_if(.., |place| *place == (file, line)).count() == 0 {
            surprises.push(format!("{line}: {diagnostic}"));
        }
    }
    surprises.extend(expected.iter().map(|(_, line)| format!("{line}: hidden")));
    surprises
}

/// What is wrong with the diagnostics of `text` after `old` at `at` is replaced by `new`, unless the
/// change brings only a number of errors that is in `counts`.
fn complaint(text: &str, at: usize, [old, new]: [&str; 2], counts: &[usize]) -> Option<String> {
    let found = surprises(&[&text[..at], new, &text[at + old.len()..]].concat());
    let is_right = counts.contains(&found.len()) && found.iter().all(|it| it.contains(": error["));
    let line = text[..at].split('\n').count();
    (!is_right).then(|| format!("`{new}` for `{old}` on line {line}: {found:?}"))
}

/// Each place in `text` where `wanted` stands, outside the fields that have a marked line.
fn places<'a>(text: &'a str, wanted: &'a str) -> impl Iterator<Item = usize> + 'a {
    text.match_indices(wanted).map(|it| it.0).filter(|&at| {
        let rest = text[at..].lines().next().unwrap_or_default();
        !rest.ends_with(";; error")
    })
}

fn assert_none(complaints: Vec<String>) {
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn a_lost_or_extra_parenthesis_is_one_error() {
    let mut complaints = Vec::new();
    for text in LAYOUTS {
        assert_none(surprises(text));
        for at in places(text, ")") {
            complaints.extend(
                ["", "))"].into_iter().filter_map(|new| complaint(text, at, [")", new], &[1])),
            );
        }
    }
    assert_none(complaints);
}

#[test]
fn a_bad_annotation_is_one_error() {
    let mut complaints = Vec::new();
    for text in LAYOUTS {
        // The arms of an `(@if …)` that has an error are not checked.
        let text = &text.replace("(func drop) ;; in an arm ;; error", "(func)");
        for change in [
            ["@if $a", "@if $c"],
            ["@if $a", "@if"],
            ["@if $a", "@if (xor $a)"],
            ["@if $b", r#"@if (= $b "")"#],
            ["@then", "@thn"],
            ["@else", "else"],
            [r#"@char "x""#, r#"@char "xy""#],
            [r#"@char "x""#, r#"@char "\q""#],
            [r#""hello""#, "hello"],
            [r#""hello""#, r#""hello"#],
        ] {
            assert!(text.contains(change[0]));
            complaints
                .extend(places(text, change[0]).filter_map(|at| complaint(text, at, change, &[1])));
        }
    }
    assert_none(complaints);
}

/// Types each of some lines, a character at a time, where a line says `;; code` or `;; field`.
#[test]
fn a_half_typed_line_hides_nothing() {
    let code = [
        r#"(drop (i32.add (@char "y") (i32.const 1)))"#,
        r#"(drop (@string "yes"))"#,
        "(@if (not $a) (@then (nop)) (@else (drop (i32.const 2))))",
    ];
    let fields =
        [r#"(@string $t "yes")"#, "(@if $b (@then (memory 1)))", "(global i32 (i32.const 1))"];
    let mut complaints = Vec::new();
    for text in LAYOUTS {
        for (mark, lines) in [(";; code", code), (";; field", fields)] {
            for (at, line) in places(text, mark).flat_map(|at| lines.map(|line| (at, line))) {
                complaints.extend(complaint(text, at, [mark, line], &[0]));
                let typed = (1..line.len()).map(|len| &line[..len]);
                complaints
                    .extend(typed.filter_map(|typed| complaint(text, at, [mark, typed], &[1, 2])));
            }
        }
    }
    assert_none(complaints);
}

#[test]
fn a_slip_in_an_arm_that_is_never_on_is_reported_there() {
    for (slip, code) in
        [("(drop (i32.const 1)", "E0101"), ("(nop))", "E0102"), (r#"(nop "\q")"#, "E0007")]
    {
        let text = format!(
            "(@if false\n  (@then\n    (func\n      {slip}\n      (nop))\n    (func)))\n(start $start)\n(func $start (drop (call $helper)))\n"
        );
        let found = surprises(&text);
        assert!(
            matches!(&found[..], [only] if only.starts_with(&format!("4: error[{code}]"))),
            "{found:?}"
        );
    }
}

/// A text of one file, with the variables `a` and `b` false.
fn alone(text: &str) -> (Project<'_>, wgc::ModuleId) {
    let mut project = Project::new();
    let file = project.add_file("main", text);
    let module = project.add_module("m", &[file]);
    ["a", "b"].into_iter().for_each(|name| project.define(name, [Value::Bool(false)]));
    (project, module)
}

#[test]
fn no_repair_is_made_beside_text_that_was_not_read() {
    let text = "(func (param i32) (drop (get_local 0)))\n(@if $c (@then (func (call 0))))";
    let fixed = alone(text).0.fix(&Options::default()).remove(0);
    assert_eq!((&*fixed.text, fixed.errors.len()), (text, 2));
}

#[test]
fn a_text_without_a_token_tree_is_never_assembled() {
    let pieces =
        ["", "(", ")", "))", "\"", "\n", "(@then", "(@else", "(@if ", "(@string ", "(;", ","];
    for mut random in seeded(400) {
        let mut text = random.choice(LAYOUTS).unwrap().replace("(func drop)", "(func)");
        text.insert_str(0, SHARED);
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            let end = text.len().min(at + random.usize(..4));
            text.replace_range(at..end, random.choice(pieces).unwrap());
        }
        let (project, module) = alone(&text);
        if let Err(error) = project.assemble(module, &Options::default()) {
            let shown = error.to_string();
            assert!(shown.contains("error[") && !shown.contains("unreadable"), "{text}\n{shown}");
        } else {
            assert!(wgc::syntax::Tree::parse(&text).is_ok(), "{text}");
        }
    }
}
