//! The formatter's style, its options and its errors. The inputs are in `samples/`.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use wgc::{FormatOptions, Indent};

use crate::formatting::{self, format_faithfully};

pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

pub fn options(width: usize, indent: Indent) -> FormatOptions {
    let mut options = FormatOptions::default();
    (options.width, options.indent) = (width, indent);
    options
}

#[track_caller]
pub fn format(text: &str) -> String {
    format_faithfully(text, &FormatOptions::default()).unwrap_or_else(|why| panic!("{why}"))
}

pub fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/format");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

#[test]
fn samples_match_their_snapshots() {
    for path in files_in("tests/format/samples") {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name != "style" {
            assert_snapshot(name, &format(&fs::read_to_string(&path).unwrap()));
        }
    }
}

#[test]
fn the_example_of_the_style_is_a_fixed_point() {
    let example = include_str!("samples/style.wat");
    assert_eq!(format(example), example);
    assert!(include_str!("../../book/src/formatting.md").replace('\r', "").contains(example));
}

#[test]
fn disassembly_keeps_its_index_comments_in_place() {
    let mut config = wasmprinter::Config::new();
    let source = r#"(module (type (func (param i32))) (import "a" "b" (func (type 0))) (memory 1)
        (global (mut i32) (i32.const 0)) (data (i32.const 8) "text")
        (func (type 0) (local i64 i64)
          (block (loop (br_if 1 (i32.eqz (local.get 0)))
            (if (local.get 0) (then (call 0 (i32.const 1))) (else (br 1)))
            (br_table 0 1 0 1 0 1 0 1 0 1 0 1 0 1 (global.get 0))))))"#;
    for (name, folded) in [("printed-flat", false), ("printed-folded", true)] {
        let mut printed = String::new();
        let mut sink = wasmprinter::PrintFmtWrite(&mut printed);
        config
            .fold_instructions(folded)
            .print(&wat::parse_str(source).unwrap(), &mut sink)
            .unwrap();
        assert_snapshot(name, &format(&printed));
    }
}

#[test]
fn the_cases_that_are_valid_or_about_formatting_are_kept() {
    let texts = files_in("tests/cases").into_iter().map(|path| fs::read_to_string(path).unwrap());
    let is_wanted = |text: &String| {
        let first_line = text.lines().next().unwrap();
        first_line.ends_with("expect: fmt") || first_line.ends_with("expect: ok")
    };
    let formatted: Vec<String> = texts.filter(is_wanted).map(|text| format(&text)).collect();
    assert!(formatted.len() >= 10);
}

#[test]
fn line_ends_and_the_byte_order_mark_are_kept() {
    for (text, expected) in [
        ("", ""),
        (" \n\n", ""),
        ("\u{feff}", "\u{feff}"),
        ("\u{feff}\n(func nop)", "\u{feff}(func\n  nop)\n"),
        ("(func ;; a\r\n\r\n\r\nnop)", "(func ;; a\r\n\r\n  nop)\r\n"),
        ("(func ;; a\r\r\rnop)", "(func ;; a\r\r  nop)\r"),
        (";; a\n;; b\r\n;; c\r\n", ";; a\r\n;; b\r\n;; c\r\n"),
        ("(; a\r\n\r\n;)\n", "(; a\r\n\r\n;)\n"),
        (";; spaces are text  \n", ";; spaces are text  \n"),
    ] {
        assert_eq!(format(text), expected, "{text:?}");
    }
}

#[test]
fn a_token_joined_to_an_annotations_name_stays_joined() {
    assert_eq!(
        format("(@char\"a\"  \"b\") (@a,b) (@a(b))"),
        "(@char\"a\" \"b\")\n(@a,b)\n(@a (b))\n"
    );
}

#[test]
fn a_scheme_comment_is_kept() {
    let format = |text| wgc::format(text, &FormatOptions::default());
    let tidy = ";*==  \"(; ==*/\n(module\n  ;* (func   */\n  ;;* plain\n  (@a ;* b))\n";
    let messy = ";*==  \"(; ==*/\n(module\n;* (func   */\n;;* plain\n(@a\n;*   b))";
    assert_eq!([messy, tidy].map(|text| format(text).unwrap()), [tidy; 2]);
    assert_eq!(format_range(messy, 0..messy.len()), tidy);
    assert!(format("(module) ;* not at the start of its line */").is_err());
}

#[test]
fn the_width_counts_closing_parentheses_and_indentation() {
    let format = |width, indent| {
        format_faithfully("(func (drop (i32.const 0)))", &options(width, indent)).unwrap()
    };
    assert_eq!(format(23, Indent::Spaces(2)), "(func\n  (drop (i32.const 0)))\n");
    assert_eq!(format(22, Indent::Spaces(2)), "(func\n  (drop\n    (i32.const 0)))\n");
    assert_eq!(format(25, Indent::Tabs), "(func\n\t(drop (i32.const 0)))\n");
    assert_eq!(format(24, Indent::Tabs), "(func\n\t(drop\n\t\t(i32.const 0)))\n");
}

#[test]
fn absurd_options_are_harmless() {
    let text = include_str!("samples/comments.wat");
    for width in [0, 1, usize::MAX] {
        for indent in [0, usize::MAX] {
            let formatted = format_faithfully(text, &options(width, Indent::Spaces(indent)));
            assert!(formatted.unwrap().len() < 4 * text.len());
        }
    }
}

#[test]
fn output_stays_proportional_to_deep_or_long_input() {
    const COUNT: usize = 50_000;
    for text in [
        format!("(func {}{})", "(block ".repeat(COUNT), ")".repeat(COUNT)),
        format!("(func {}{})", "(drop ".repeat(COUNT), ") ;; c\n".repeat(COUNT)),
        format!("(func {}{})", "block ".repeat(COUNT), "end ".repeat(COUNT)),
        format!("(func\n{})", "block\n".repeat(COUNT)),
        format!("(func\n{}{})", " (block\n".repeat(COUNT), " nop\n ) ;; c\n".repeat(COUNT)),
        format!("(func {})", "(br_table\n0 0\n0 0)".repeat(COUNT)),
        format!("{}(func {})", " ".repeat(COUNT), "unreachable ".repeat(COUNT)),
        format!("(func {} nop)", "(; c ;)".repeat(COUNT)),
        format!("(func {})", "(local i32)  ;; c\n".repeat(COUNT)),
        format!("(func\n{};; c\n)", "(param i32)".repeat(COUNT)),
    ] {
        let formatted = wgc::format(&text, &FormatOptions::default()).unwrap();
        assert!(formatted.len() < 16 * text.len());
        assert!(wgc::format(&formatted, &FormatOptions::default()).unwrap() == formatted);
    }
}

/// A long module is laid out in pieces, and the seams must not show.
#[test]
fn a_field_looks_the_same_anywhere_in_a_long_module() {
    let fields = "(type (func)) ;; a\n\n(; b ;) (rec (type (func)) (type (func)))\n(func nop)\n";
    let body_of = |count| {
        let formatted = format(&format!("(module\n{};; end\n)", fields.repeat(count)));
        formatted.strip_prefix("(module\n").unwrap().replace("  ;; end\n)\n", "")
    };
    assert!(body_of(3000) == body_of(1).repeat(3000));
}

#[test]
fn bad_text_gets_located_errors() {
    let too_deep = "(".repeat(600_000);
    for (text, expected) in [
        ("(module\n  (func)", vec![("E0101", 0)]),
        ("(module\n  (func\n    (drop (nop)\n    (nop))\n  (func))", vec![("E0101", 20)]),
        ("(module\n  (func (nop)))\n  (func))", vec![("E0102", 22)]),
        ("(data \"open)\n(data \"\\q\")", vec![("E0005", 6), ("E0007", 20)]),
        ("(module (; open)", vec![("E0006", 8)]),
        ("(func é)", vec![("E0004", 6)]),
        ("(@a {}) (func ; One, for the line\n{})", vec![("E0008", 14), ("E0008", 34)]),
        (&too_deep, vec![("E0003", 500_000)]),
    ] {
        let error = wgc::format(text, &FormatOptions::default()).unwrap_err();
        let found = error.diagnostics().iter().map(|one| (one.code(), one.span().range().start));
        assert_eq!(found.collect::<Vec<_>>(), expected, "{text:.60}");
    }
}

fn format_range(text: &str, range: Range<usize>) -> String {
    let edits = wgc::format_range(text, range.clone(), &FormatOptions::default()).unwrap();
    let mut result = text.to_owned();
    for edit in edits.iter().rev() {
        let Range { start, end } = edit.span.range();
        assert!(range.start <= start && end <= range.end, "{edit:?} leaves {range:?}");
        assert!(text[start..end].trim().is_empty() && edit.text.trim().is_empty());
        let splits_crlf = |at| text[..at].ends_with('\r') && text[at..].starts_with('\n');
        assert!(!splits_crlf(start) && !splits_crlf(end));
        result.replace_range(start..end, &edit.text);
    }
    result
}

#[test]
fn a_range_of_lines_is_formatted_alone() {
    let text = "(func  $f\n\n\nnop   nop  \nnop   nop)";
    assert_eq!(format_range(text, 12..24), "(func  $f\n\n\n  nop\n  nop\nnop   nop)");
    assert_eq!(format_range(text, 3..3), text);
    assert_eq!(format_range(text, 900..usize::MAX), text);
}

#[test]
fn any_range_keeps_the_tokens_and_the_whole_range_formats_all() {
    let mut random = fastrand::Rng::with_seed(1);
    for path in files_in("tests/format/samples") {
        let plain = fs::read_to_string(path).unwrap();
        for text in [plain.replace('\n', "\r\n"), format!("\u{feff} {plain}"), plain] {
            assert_eq!(format_range(&text, 0..text.len()), format(&text));
            assert!(
                wgc::format_range(&format(&text), 0..usize::MAX, &<_>::default())
                    .unwrap()
                    .is_empty()
            );
            for _ in 0..20 {
                let start = random.usize(..text.len());
                let partly = format_range(&text, start..random.usize(start..text.len()));
                assert_eq!(formatting::tokens(&partly), formatting::tokens(&text));
            }
        }
    }
}

#[test]
fn a_test_mark_stays_on_its_line() {
    let long = format!("(func ${} (@test)\n  (result i32)\n  (i32.const 1))\n", "x".repeat(100));
    for text in [
        "(func $adds (@test) (result i32)\n  (i32.const 1))\n",
        "(func (@test))\n",
        "(func $adds\n  (@test)\n  (result i32)\n  (i32.const 1))\n",
        &long,
    ] {
        assert_eq!(format(text), text);
    }
}
