//! `fold` and `unfold`.

use wgc::syntax::{Kind, Tree};
use wgc::{FormatOptions, fold, unfold};

use crate::{assert_snapshot, round_trip};

const COMMENTS: &str = include_str!("comments.wat");

fn folded(text: &str) -> String {
    fold(text, &FormatOptions::default()).unwrap()
}

fn flat(text: &str) -> String {
    unfold(text, &FormatOptions::default()).unwrap()
}

#[test]
fn comments_stay_with_their_instruction() {
    assert_snapshot("comments-folded", &folded(COMMENTS));
    assert_snapshot("comments-flat", &flat(COMMENTS));
}

#[test]
fn line_ends_are_kept() {
    let windows = COMMENTS.replace('\n', "\r\n");
    assert_eq!(folded(&windows), folded(COMMENTS).replace('\n', "\r\n"));
    assert_eq!(flat(&windows), flat(COMMENTS).replace('\n', "\r\n"));
}

#[test]
fn the_author_may_nest_more_than_we_would() {
    let text = "(func\n  (drop (br 0)))\n";
    assert_eq!(folded(text), text);
    assert_eq!(folded(&flat(text)), "(func\n  (br 0)\n  (drop))\n");
}

#[test]
fn type_errors_do_no_harm_and_other_errors_are_reported() {
    assert_eq!(folded("(func f32.const 1 i32.eqz)"), "(func\n  (i32.eqz (f32.const 1)))\n");
    let error = fold("(func call $nowhere)", &FormatOptions::default()).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "E0201");
}

#[test]
fn the_modules_of_a_script_or_a_component_are_folded() {
    let script = folded(
        r#"(module $m (func i32.const 1 drop))
        (assert_invalid (module (func i64.const 2 i32.eqz)) "type mismatch")
        (assert_malformed (module (func i32.const 3 call $nowhere)) "unknown")"#,
    );
    for part in ["(drop (i32.const 1))", "(i32.eqz (i64.const 2))", " i32.const 3\n"] {
        assert!(script.contains(part), "{script}");
    }
    let component = folded("(component (core module (func i32.const 1 drop)))");
    assert!(component.contains("(drop (i32.const 1))"), "{component}");
}

/// `fold` and `unfold` refuse their own result if it has lost a comment or changed the binary.
#[test]
fn comments_and_annotations_may_stand_anywhere() {
    let tour = include_str!("tour.wat");
    let mut random = fastrand::Rng::with_seed(1);
    for text in [tour, &flat(tour), COMMENTS] {
        let tree = Tree::parse(text).unwrap();
        let mut gaps = Vec::new();
        for node in tree.nodes().filter(|node| !node.is_comment()) {
            let range = node.span().range();
            gaps.extend([range.start, range.end]);
            gaps.extend((node.kind() == Kind::Form).then_some(range.end - 1));
        }
        gaps.sort_by(|a, b| b.cmp(a));
        for round in 0..30 {
            let mut text = text.to_owned();
            for &at in &gaps {
                let trivia =
                    [" (; a ;) ", " ;; b\n", "\n;; c\n", "\n\n", "\n;;@ d:1:1\n", " (@e (f)) "];
                if random.usize(..2 + round) == 0 {
                    text.insert_str(at, trivia[random.usize(..trivia.len())]);
                }
            }
            assert_eq!(round_trip::refolding(&text), Ok(()), "{text}");
        }
    }
}
