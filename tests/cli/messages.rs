//! The three message formats, their bounds, and what they keep from the terminal.

use serde_json::json;

use crate::sandbox::{Run, Sandbox};
use crate::{MALFORMED, WARNED};

/// One error at 2:9, which has a certain fix.
const PASTED: &str = "(module\n  (func)\u{a0})";

#[test]
fn human_messages_show_the_source_and_end_with_where_to_read_more() {
    let run = Sandbox::with(&[("a.wat", PASTED)]).run("asm a.wat").exits(1);
    let run = run.says("┌─ a.wat:2:9\n  │\n2 │   (func)\u{a0})\n  │         ^").says("= help: ");
    assert!(run.stderr().starts_with("error[E0004]: "));
    let summary = "\n1 error. `wgc fix` repairs 1. For more, run `wgc explain E0004`.\n";
    assert!(run.stderr().ends_with(summary));
    assert_eq!(run.stdout(), "");
}

#[test]
fn short_messages_take_a_line_each() {
    let run = Sandbox::with(&[("a.wat", PASTED)]).run("--message-format short asm a.wat").exits(1);
    assert!(run.stderr().starts_with("a.wat:2:9: error[E0004]: a no-break space"));
    assert_eq!((run.stderr().lines().count(), run.stdout()), (1, ""));
}

#[test]
fn json_has_the_promised_fields() {
    let run = Sandbox::with(&[("a.wat", PASTED)]).run("asm a.wat --message-format json").exits(1);
    let error =
        &wgc::assemble(PASTED, &wgc::Options::default()).unwrap_err().diagnostics()[0].clone();
    let placed = |mut object: serde_json::Value| {
        for (key, value) in [("line", 2), ("column", 9), ("end_line", 2), ("end_column", 10)] {
            object[key] = value.into();
        }
        object["file"] = "a.wat".into();
        object
    };
    let expected = placed(json!({
        "severity": "error", "code": "E0004", "message": error.message(),
        "labels": [placed(json!({"message": error.labels()[0].message}))],
        "notes": error.notes(),
        "fixes": [{
            "message": error.fixes()[0].message, "certain": true,
            "edits": [placed(json!({"text": " "}))],
        }],
    }));
    assert_eq!((run.json(), run.stderr()), (vec![expected], ""));
}

#[test]
fn json_gives_way_to_a_binary_on_standard_output() {
    let run = Sandbox::new().run_with_stdin("asm - --message-format json", WARNED).exits(0);
    assert!(wasmparser::validate(&run.says("\"W0004\"").0.stdout).is_ok());
}

#[test]
fn colour_is_used_in_a_pipe_only_when_asked_for() {
    let dir = Sandbox::with(&[("a.wat", MALFORMED)]);
    assert!(!dir.run("check a.wat").stderr().contains('\x1b'));
    Run::of(dir.command("check a.wat --color always").env("NO_COLOR", "1")).says("\x1b[");
}

#[test]
fn errors_are_capped_and_come_before_warnings() {
    let text = format!("{}{}", "(data \"\u{202e}\")\n".repeat(5), "(func drop)\n".repeat(150));
    let dir = Sandbox::with(&[("a.wat", &text)]);
    let check = |format| {
        let run = dir.run(&format!("check a.wat --message-format {format}"));
        run.exits(1).says("a.wat: 50 more errors and ").says(" not shown\n")
    };
    assert_eq!(check("human").stderr().matches("error[").count(), 100);
    assert_eq!(check("short").stderr().matches("error[").count(), 100);
    let severities: Vec<_> =
        check("json").json().iter().map(|line| line["severity"].clone()).collect();
    assert_eq!(severities, ["error"; 100]);
}

#[test]
fn the_limit_on_errors_can_be_lifted() {
    let dir = Sandbox::with(&[("a.wat", &"(func drop)\n".repeat(150))]);
    for command in ["check a.wat", "asm a.wat", "types a.wat"] {
        dir.run(command).exits(1).says("`--max-diagnostics all` shows everything");
        for (limit, shown) in [("all", 150), ("120", 120), ("1", 1)] {
            let run = dir.run(&format!("{command} --max-diagnostics {limit}")).exits(1);
            assert_eq!(run.stderr().matches("error[").count(), shown, "{command}");
            assert_eq!(run.stderr().contains("not shown"), shown < 150);
        }
    }
    dir.run("check a.wat --max-diagnostics 0").exits(2).says("a number from 1, or `all`");
}

#[test]
fn a_source_comment_is_the_origin_of_one_field_only() {
    let origins = |first: &str, second: &str| {
        let dir = Sandbox::with(&[("a.wat", first), ("b.wat", second)]);
        let found = dir.run("check --join a.wat b.wat --message-format json").json();
        for diagnostic in &found {
            let has_note = diagnostic["notes"].to_string().contains("compiled from");
            assert_eq!(has_note, diagnostic.get("origin").is_some());
        }
        serde_json::Value::from_iter(found.iter().map(|it| it["origin"].clone()))
    };
    let origin = serde_json::json!({"file": "C:/a.ml", "line": 3, "column": 0, "symbol": "f"});
    let comment = ";;@ C:/a.ml:3:0:f\n";
    for (open, close) in [("", ""), ("(module\n", ")")] {
        // The field has a wrong type, a warning, a lost `)`, or one `)` too many.
        for field in ["(func drop)", "(func (local $x i32))", "(func\n  (nop)", "(func\n  (nop)))"]
        {
            let first = format!("{open}{comment}{field}\n(func drop)\n");
            let found = origins(&first, &format!("(func drop)\n{comment}(func drop){close}"));
            let first = if field.ends_with("nop)))") { &found[0] } else { &origin };
            assert_eq!(found, serde_json::json!([first, null, null, origin]), "{open}{field}");
        }
    }
    assert_eq!(origins(";;@param x\n(func drop)", ""), serde_json::json!([null]));
}

#[test]
fn a_long_line_is_clipped_and_its_column_stays_true() {
    let padding = format!("(;{};)", "é".repeat(5000));
    let run = Sandbox::new().run_with_stdin("fmt -", format!("{padding}\u{a0}{padding}")).exits(1);
    let lines: Vec<&str> = run.stderr().lines().collect();
    assert!(lines[1].ends_with("<stdin>:1:5005"));
    assert!(lines[3].starts_with("1 │ …é") && lines[3].ends_with("é…") && lines[3].len() < 200);
    let column = |line: &str, wanted| line.chars().position(|char| char == wanted).unwrap();
    assert_eq!(column(lines[3], '\u{a0}'), column(lines[4], '^'));
}

#[test]
fn a_span_of_many_lines_shows_its_ends() {
    let config = format!("fmt = [\n{}]", "1,\n".repeat(10_000));
    let run = Sandbox::with(&[("wgc.toml", &config)]).run("fmt -").exits(2);
    let run = run.says("    1 │").says("10002 │");
    assert!(run.stderr().lines().count() < 15, "{}", run.stderr());
}

#[cfg(unix)]
#[test]
fn neither_source_nor_file_names_can_steer_a_terminal() {
    let hazards = ['\x1b', '\x07', '\x7f', '\u{9b}', '\u{202e}', '\u{2066}', '\u{2028}'];
    let raw = String::from_iter(hazards);
    let name = format!("\"{raw}\n.wat");
    let text = format!("(func (call $\"\\1b[2J\\0a\\u{{202e}}\")) (;{raw};) \"{raw}\"");
    let dir = Sandbox::with(&[(&name, &text)]);
    let (missing, flag) = (format!("no{name}"), format!("--{name}"));
    for format in ["human", "short", "json"] {
        for extra in [&name, &missing, &flag] {
            let run = Run::of(dir.command("check --message-format").args([format, &name, extra]));
            let printed = [run.stdout(), run.stderr()].concat();
            assert!(!run.0.status.success() && !printed.contains(hazards), "{printed:?}");
            assert!(!printed.contains("\n.wat") || extra == &flag, "{printed:?}");
            assert!(run.json().iter().all(|line| line["file"] == name.as_str()));
        }
    }
}

#[test]
fn the_librarys_error_prints_the_same_and_outlives_its_text() {
    let mut error = wgc::assemble(&String::from(PASTED), &wgc::Options::default()).unwrap_err();
    error.set_path("a.wat");
    let error: Box<dyn std::error::Error + Send + Sync> = error.into();
    let run = Sandbox::with(&[("a.wat", PASTED)]).run("asm a.wat");
    assert!(run.stderr().starts_with(&format!("{error}\n\n1 error.")));
    assert_eq!(format!("{error:?}").trim_start(), error.to_string());
}
