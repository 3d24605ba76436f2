//! Rendering with `SourceText`.

use wgc::{Message, Options, Severity, SourceText};

const TEXT: &str =
    "\u{feff}(; é🦀 ;) (func (call $nowhere))\r\n(func (result i32)\r\n  (i64.const 1))";

#[test]
fn diagnostics_look_as_their_error_prints_them() {
    let mut error = wgc::assemble(TEXT, &Options::default()).unwrap_err();
    error.set_path("a.wat");
    let source = SourceText::new("a.wat", TEXT);
    assert_eq!(source.render(error.diagnostics()).trim_end(), error.to_string());
    assert!(source.render_ansi(error.diagnostics()).contains("\x1b["));
    let regions = error.diagnostics().iter().map(|it| source.region(it.span()));
    let regions: Vec<_> =
        regions.map(|it| (it.line, it.column, it.end_line, it.end_column)).collect();
    assert_eq!(regions, [(1, 22, 1, 30), (3, 3, 3, 16)]);
}

#[test]
fn a_message_needs_no_label_and_survives_the_span_of_another_text() {
    let message = Message::new(Severity::Error, "mine\x1b", "wrong");
    let foreign = wgc::check(TEXT, &Options::default()).pop().unwrap().span();
    for text in ["", "é", "a\nb\n"] {
        let messages = [message.clone(), message.clone().label(foreign, "here")];
        let shown = SourceText::new("a.wat", text).render(messages);
        assert_eq!(shown.matches(r"error[mine\u{1b}]: wrong").count(), 2, "{shown}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn json_is_that_of_the_command_line() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, TEXT).unwrap();
    let name = file.path().to_str().unwrap();
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_wgc"));
    let printed = program.args(["check", "--message-format=json", name]).output().unwrap().stdout;
    let json = SourceText::new(name, TEXT).render_json(&wgc::check(TEXT, &Options::default()));
    assert!(json.lines().count() >= 2);
    assert_eq!(json, String::from_utf8(printed).unwrap());
}
