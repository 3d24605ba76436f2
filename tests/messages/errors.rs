//! Mistakes, and what is said of them.
//!
//! A file's first line reads `;; expect: error 5,8-10 says a; b`: there is exactly one error on
//! each line or range of lines, and between them they say `a` and `b`, in any letter case. The
//! whole of what is printed is a snapshot. With `repair` for `error`, one of the fixes also makes the
//! file assemble; with `warning`, there are just those warnings; and with `quiet`, nothing.

use wgc::{Diagnostic, Fix, Options, Severity};

use crate::sandbox::Sandbox;
use crate::{assert_snapshot, files_in};

/// Everything that a diagnostic says.
fn words(error: &Diagnostic) -> String {
    let labels = error.labels().iter().map(|label| &label.message);
    let fixes = error
        .fixes()
        .iter()
        .flat_map(|fix| [&fix.message].into_iter().chain(fix.edits.iter().map(|edit| &edit.text)));
    let parts: Vec<&str> = labels.chain(error.notes()).chain(fixes).map(String::as_str).collect();
    format!("{}\n{}\n", error.message(), parts.join("\n"))
}

fn applied(text: &str, fix: &Fix) -> String {
    let mut text = text.to_owned();
    for edit in fix.edits.iter().rev() {
        text.replace_range(edit.span.range(), &edit.text);
    }
    text
}

fn errors_in(text: &str) -> Vec<Diagnostic> {
    let mut errors = wgc::check(text, &Options::default());
    errors.retain(|found| found.severity() == Severity::Error);
    errors
}

fn judge(text: &str, outcome: &str, expectation: &str) -> Result<(), String> {
    let (places, phrases) = expectation.split_once(" says ").ok_or("no `says`")?;
    let errors =
        if outcome == "warning" { wgc::check(text, &Options::default()) } else { errors_in(text) };
    let fixes = errors.iter().flat_map(Diagnostic::fixes);
    let left: Vec<usize> = fixes.map(|fix| errors_in(&applied(text, fix)).len()).collect();
    if outcome == "repair" && !left.contains(&0) {
        return Err("no fix makes it assemble".into());
    }
    if left.iter().any(|&count| count > errors_in(text).len()) {
        return Err("a fix leaves more errors than it found".into());
    }
    let line_of = |error: &Diagnostic| text[..error.span().range().start].split('\n').count();
    let lines: Vec<usize> = errors.iter().map(line_of).collect();
    let holds = |(place, line): (&str, &usize)| {
        let (first, last) = place.split_once('-').unwrap_or((place, place));
        (first.parse().unwrap()..=last.parse().unwrap()).contains(line)
    };
    if places.split(',').count() != lines.len() || !places.split(',').zip(&lines).all(holds) {
        return Err(format!("errors on the lines {lines:?}, not {places}"));
    }
    let said = errors.iter().map(words).collect::<String>().to_lowercase();
    match phrases.split("; ").find(|phrase| !said.contains(&phrase.to_lowercase())) {
        Some(phrase) => Err(format!("nothing says `{phrase}` in:\n{said}")),
        None => Ok(()),
    }
}

fn run_folder(folder: &str) {
    let (mut failures, mut count) = (Vec::new(), 0);
    let sandbox = Sandbox::new();
    for (name, text) in files_in(folder) {
        let first_line = text.lines().next().unwrap();
        let expectation = first_line.strip_prefix(";; expect: ").unwrap_or_default();
        let (outcome, expectation) = expectation.split_once(' ').unwrap_or((expectation, ""));
        let (command, status) = match outcome {
            "error" | "repair" => ("asm case.wat", 1),
            "warning" => ("check case.wat", 0),
            "quiet" => {
                assert_eq!(wgc::check(&text, &Options::default()), [], "{name}");
                continue;
            }
            // Other tests take the rest of this folder.
            _ if folder == "cases" => continue,
            _ => panic!("{name} does not say what it expects"),
        };
        count += 1;
        failures
            .extend(judge(&text, outcome, expectation).err().map(|why| format!("{name}: {why}")));
        sandbox.write("case.wat", &text);
        assert_snapshot(&name, sandbox.run(command).exits(status).stderr());
    }
    assert!(count > 0 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn cases() {
    run_folder("cases");
}

#[test]
fn other_mistakes() {
    run_folder("messages/errors");
}
