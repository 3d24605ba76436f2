//! The official scripts: `check` passes them, and `asm` writes what `json-from-wast` does.

use std::fs;
use std::path::Path;

use libtest_mimic::Trial;
use serde_json::Value;
use wgc::syntax::{Kind, Node, Tree};

use crate::inputs::{assert_none, files, with_suites};
use crate::sandbox::Sandbox;
use crate::script::{SPEC_FOLDERS, buffer, parts};
use crate::sections::in_conventional_order;
use crate::spec::has_lone_func_in_rec;

pub fn trials() -> Vec<Trial> {
    vec![
        with_suites("scripts::pass", pass),
        with_suites("scripts::fail_once_untrue", fail_once_untrue),
        with_suites("scripts::json", json),
    ]
}

/// Each script's name and text, and the features that it assumes.
pub fn scripts(suites: &Path) -> Vec<(String, String, String)> {
    let mut scripts = Vec::new();
    for (folder, features) in SPEC_FOLDERS {
        let path = suites.join("spec").join(folder);
        for script in files(&path, &[".wast"]).iter().filter(|it| it.parent() == Some(&path)) {
            let name = format!("{folder}/{}", script.file_name().unwrap().display());
            // These are older than the features, and assert that they are not there.
            let is_old = matches!(
                &*name,
                "proposals/threads/imports.wast" | "proposals/threads/memory.wast"
            );
            let off = if is_old { ",-multi-memory,-reference-types,-memory64" } else { "" };
            scripts.push((name, fs::read_to_string(script).unwrap(), format!("{features}{off}")));
        }
    }
    scripts
}

/// The lines that have an error.
fn check(text: &str, features: &str) -> Vec<Value> {
    let run = Sandbox::with(&[("a.wast", text)])
        .run(&format!("check a.wast --features {features} --message-format json"));
    let errors = Vec::from_iter(run.json().into_iter().filter(|it| it["severity"] == "error"));
    run.exits(i32::from(!errors.is_empty()));
    errors
}

fn pass(suites: &Path) {
    let (scripts, mut failures) = (scripts(suites), Vec::new());
    for (name, text, features) in &scripts {
        let errors = check(text, features).into_iter();
        failures.extend(errors.map(|it| format!("{name}:{}: {}", it["line"], it["message"])));
    }
    assert_none(&failures);
    println!("{} scripts pass", scripts.len());
}

/// A text for an assertion that is false, and has as many lines.
fn untrue(assertion: Node, random: &mut fastrand::Rng) -> Option<String> {
    let (head, text) = (assertion.head()?, assertion.text());
    let subject = *parts(assertion).get(1)?;
    let with_subject = |new: &str| {
        text.replacen(
            subject.text(),
            &format!("{new}{}", "\n".repeat(subject.text().matches('\n').count())),
            1,
        )
    };
    let export = parts(subject).into_iter().find(|part| part.kind() == Kind::String);
    Some(match (head, random.bool()) {
        ("assert_invalid" | "assert_malformed" | "assert_unlinkable", true) => {
            with_subject("(module)")
        }
        ("assert_invalid", _) => text.replacen(head, "assert_malformed", 1),
        ("assert_malformed" | "assert_unlinkable", _) => text.replacen(head, "assert_invalid", 1),
        ("assert_return", true) => format!("{} (i32.const 0))", text.strip_suffix(')')?),
        ("assert_return" | "assert_trap", _) if subject.head() != Some("module") => {
            text.replacen(export?.text(), "\"no such export\"", 1)
        }
        _ => return None,
    })
}

/// Makes some assertions of each script untrue. Each of those gets an error, and nothing else does.
fn fail_once_untrue(suites: &Path) {
    let (mut random, mut count, mut failures) = (fastrand::Rng::with_seed(0), 0, Vec::new());
    for (name, text, features) in scripts(suites) {
        let tree = Tree::parse(&text).unwrap();
        let mut edits = Vec::from_iter(
            tree.roots().filter_map(|root| Some((root.span().range(), untrue(root, &mut random)?))),
        );
        random.shuffle(&mut edits);
        edits.truncate(20);
        edits.sort_by_key(|(range, _)| range.start);
        let line = |offset| text[..offset].matches('\n').count() as u64 + 1;
        let mut edited = text.clone();
        edits.iter().rev().for_each(|(range, new)| edited.replace_range(range.clone(), new));
        let errors = check(&edited, &features);
        let is_each_found = errors.len() == edits.len()
            && errors.iter().zip(&edits).all(|(error, (range, _))| {
                (line(range.start)..=line(range.end)).contains(&error["line"].as_u64().unwrap())
            });
        if !is_each_found {
            failures.push(format!("{name}: {} errors for {} edits", errors.len(), edits.len()));
        }
        count += edits.len();
    }
    assert_none(&failures);
    println!("{count} untrue assertions are found");
}

fn json(suites: &Path) {
    let (mut count, mut failures) = (0, Vec::new());
    for (name, text, features) in scripts(suites) {
        let sandbox = Sandbox::with(&[("a.wast", &text)]);
        sandbox.run(&format!("asm a.wast -o a.json --no-validate --features {features}")).exits(0);
        let buffer = buffer(&text);
        let parsed = wast::parser::parse::<wast::Wast>(&buffer).ok();
        let Some(theirs) =
            parsed.and_then(|it| json_from_wast::Wast::from_ast("a.wast", &text, it).ok())
        else {
            println!("json-from-wast cannot convert {name}");
            continue;
        };
        let ours: Value = serde_json::from_str(&sandbox.text("a.json")).unwrap();
        let expected = serde_json::to_value(&theirs).unwrap();
        if ours != expected {
            let commands = [&ours, &expected].map(|json| json["commands"].as_array().unwrap());
            failures.push(format!(
                "{name}: {:?}",
                commands[0]
                    .iter()
                    .zip(commands[1])
                    .find(|(a, b)| a != b)
                    .map(|(a, b)| format!("{a} {b}"))
            ));
        }
        assert_eq!(sandbox.names().len(), theirs.wasms.len() + 2, "{name}");
        for (file, bytes) in theirs.wasms {
            let ours = sandbox.bytes(&file);
            // There `wat` departs from the specification, and adds a type.
            let has_added_type = || bytes.len() > ours.len() && has_lone_func_in_rec(&ours);
            if ours != bytes && !has_added_type() && ours != in_conventional_order(bytes) {
                failures.push(format!("{name}: {file} differs"));
            }
        }
        count += 1;
    }
    assert_none(&failures);
    assert!(count > 0);
    println!("{count} scripts are written as json-from-wast writes them");
}
