//! After seeded edits, checking one body again gives the diagnostics of a full check.

use std::ops::Range;

use fastrand::Rng;

use super::seeds::seeded;
use crate::Diagnostic;
use crate::driver::{LastCheck, Options, check};

const FUNCTIONS: usize = 48;
const EDITS: usize = 40;

/// Text to put between two statements. `#` stands for the number of some function.
const VALID: &[&str] = &[
    " ",
    "\n",
    ";; größer\n",
    "(nop)",
    "(unreachable)",
    "(local.set $spare (local.get $n))",
    "(drop (local.get $spare))",
    "(drop (call $f# (local.get $n) (ref.null none)))",
    "(global.set $count (i32.const #))",
    "(drop (struct.new $twin (i32.const #)))",
    "(drop (ref.cast (ref $cell) (ref.i31 (i32.const #))))",
    "(data.drop $greeting)",
    "(i32.const #) (block (param i32) (result i32 i32) (i32.const 1)) (drop) (drop)",
    "(@unknown #)",
];
const WRONG: &[&str] = &[
    "(drop (i32.ad (local.get $n) (i32.const #)))",
    "(drop (local.get $m))",
    "(call $nowhere)",
    "(call $nowhere#)",
    "(i32.const #)",
    "(drop (i32.add (i32.const #)))",
    "(drop (call $f# (i64.const 1) (ref.null none)))",
    "(drop (call $f# (local.get $n)))",
    "(global.set $count (f32.const #))",
    "(drop (struct.new $cell))",
    "(drop (get_local $n))",
    "(lo $nowhere)",
    "(local $late i32)",
    "(param $late i32)",
    "(drop",
    ")",
    "\"",
];

/// Comments put most functions so far from each other that an edit of one blanks the others.
fn module(rng: &mut Rng) -> String {
    let comment = format!("  ;; {}\n", "-".repeat(8000));
    let function = |index| {
        let callee = rng.usize(..FUNCTIONS);
        let export = if index % 4 == 0 { format!(" (export \"f{index}\")") } else { String::new() };
        format!(
            "{comment}  (func $f{index}{export} (param $n i32) (param $any anyref) (result i32)
    (local $cell (ref null $cell)) (local $spare i32)
    (local.set $cell (struct.new $cell (local.get $n)))
    (if (ref.test (ref $cell) (local.get $any))
      (then
        (global.set $count (struct.get $cell $value (local.get $cell)))
        (return (call $f{callee} (i32.const {index}) (local.get $cell)))))
    (local.get $n))\n"
        )
    };
    let functions = String::from_iter((0..FUNCTIONS).map(function));
    format!(
        "(module
  (type $cell (struct (field $value i32)))
  (type $twin (struct (field $value i32)))
  (global $count (mut i32) (i32.const 0))
  (memory 1)
  (data $greeting \"hello\")
{functions})"
    )
}

/// The start of a random statement, preferably one near `previous`.
fn statement(rng: &mut Rng, text: &str, previous: usize) -> usize {
    let starts = ["(local.set $cell", "(if", "(global.set", "(return"]
        .map(|start| text.match_indices(start).map(|it| it.0));
    let mut starts = Vec::from_iter(starts.into_iter().flatten());
    starts.sort_by_key(|start| start.abs_diff(previous));
    let reach = if rng.bool() { 3 } else { starts.len() };
    starts[rng.usize(..reach)]
}

fn edit(rng: &mut Rng, text: &str, previous: usize) -> (Range<usize>, String) {
    let at = statement(rng, text, previous);
    let number = rng.usize(..FUNCTIONS).to_string();
    match rng.u8(..8) {
        ..4 => (at..at, VALID[rng.usize(..VALID.len())].replace('#', &number)),
        4..7 => (at..at, WRONG[rng.usize(..WRONG.len())].replace('#', &number)),
        _ => {
            let start = text.floor_char_boundary(at + rng.usize(..40));
            (start..text.ceil_char_boundary(start + rng.usize(1..6)), String::new())
        }
    }
}

/// In a full check, several errors share the steps of the repair search. So one of them may lack a
/// fix that the check of its body alone has found.
fn assert_only_fixes_differ(found: &[Diagnostic], expected: &[Diagnostic], place: &str) {
    let only_in = |some: &[Diagnostic], others: &[Diagnostic]| {
        let own = some.iter().filter(|it| !others.contains(it));
        Vec::from_iter(own.map(|it| Diagnostic { fixes: Vec::new(), ..it.clone() }))
    };
    assert_eq!(found.len(), expected.len(), "{place}");
    assert_eq!(only_in(found, expected), only_in(expected, found), "{place}");
}

#[test]
fn a_recheck_equals_a_full_check() {
    let options = Options::default();
    let (mut edits, mut rechecks, mut with_errors, mut with_other_fixes) = (0, 0, 0, 0);
    for (seed, mut rng) in seeded(6).enumerate() {
        let mut text = module(&mut rng);
        // Most modules have an error that stays, as text often has while it is written.
        text = text.replacen("(if", ["(if", "(call $planned) (if", "(nop)) (if"][seed % 3], 1);
        let mut last = LastCheck::new(&text, &options).unwrap().0;
        let (mut undo, mut place) = (Vec::<(Range<usize>, String)>::new(), 0);
        for step in 0..EDITS {
            let is_undo = undo.len() > rng.usize(..3);
            let undone = if is_undo { undo.pop() } else { None };
            let (range, new) = undone.unwrap_or_else(|| edit(&mut rng, &text, place));
            place = range.start;
            undo.extend((!is_undo).then(|| (place..place + new.len(), text[range.clone()].into())));
            text.replace_range(range, &new);

            let rechecked = last.after_edit(&text, &options);
            let is_recheck = rechecked.is_some();
            last = rechecked.or_else(|| LastCheck::new(&text, &options)).unwrap().0;
            let (found, expected) = (last.diagnostics(), check(&text, &options));
            if found != expected {
                assert_only_fixes_differ(&found, &expected, &format!("seed {seed}, step {step}"));
                with_other_fixes += 1;
            }
            let is_near = |it: &Diagnostic| it.span().range().start.abs_diff(place) < 500;
            edits += 1;
            rechecks += usize::from(is_recheck);
            with_errors +=
                usize::from(is_recheck && found.iter().any(|it| it.is_error() && is_near(it)));
        }
    }
    println!("{edits} edits, {rechecks} rechecks, {with_errors} with an error in the body");
    println!("{with_other_fixes} with other fixes");
    assert!(with_other_fixes <= edits / 50, "{with_other_fixes} of {edits}");
    assert!(
        rechecks > edits / 3 && with_errors > edits / 12,
        "{rechecks}, {with_errors} of {edits}"
    );
}
