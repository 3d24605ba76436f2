//! What the formatter keeps of the author's layout, and of the layout of earlier releases.

use std::fs;

use wgc::Indent;

use crate::formatting::format_faithfully;
use crate::style::{assert_snapshot, files_in, format, options};

/// Each file is what version 0.1.0 wrote, and is named `COMMAND.WIDTH.INDENT.wat`. Never renew
/// them: people run `fmt --check` on such text.
#[test]
fn released_output_stays_as_it_is() {
    let paths = files_in("tests/format/released");
    assert!(paths.len() >= 6);
    for path in paths {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let [command, width, indent] = name.split('.').collect::<Vec<_>>()[..] else {
            panic!("{name} does not give its options");
        };
        let indent = indent.parse().map_or(Indent::Tabs, Indent::Spaces);
        let options = options(width.parse().unwrap(), indent);
        let text = fs::read_to_string(&path).unwrap();
        assert_eq!(wgc::format(&text, &options).unwrap(), text, "{name}");
        match command {
            "fold" => assert_eq!(wgc::fold(&text, &options).unwrap(), text),
            "unfold" => assert_eq!(wgc::unfold(&text, &options).unwrap(), text),
            _ => {}
        }
    }
}

#[test]
fn rows_switches_and_parts_stay_as_written() {
    for text in [
        include_str!("cases/commented-branch-table.wat"),
        include_str!("cases/folded-switch.wat"),
        include_str!("cases/table-in-rows.wat"),
        include_str!("parts/10-cell.wat"),
        include_str!("parts/20-main.wat"),
    ] {
        assert_eq!(format(text), text);
    }
}

#[test]
fn a_heading_stays_above_its_statement() {
    let text = include_str!("cases/heading-above-a-statement.wat");
    let folded = wgc::fold(text, &<_>::default()).unwrap();
    assert!(folded.contains("\n  ;; Add the word at p to n.\n  (local.set $n"), "{folded}");
    let flat = wgc::unfold(&folded, &<_>::default()).unwrap();
    assert!(flat.contains("\n  ;; Add the word at p to n.\n  local.get $p"), "{flat}");
}

#[test]
fn a_switch_stays_one_when_folded_or_unfolded() {
    let sample = include_str!("samples/switch.wat");
    assert_snapshot("switch-folded", &wgc::fold(sample, &<_>::default()).unwrap());
    assert_snapshot("switch-flat", &wgc::unfold(sample, &<_>::default()).unwrap());

    let text = include_str!("cases/folded-switch.wat");
    let flat = wgc::unfold(text, &<_>::default()).unwrap();
    assert_eq!(wgc::fold(&flat, &<_>::default()).unwrap(), text);
}

#[test]
fn a_column_of_blocks_may_go_on_in_rows() {
    let text = "(func\n (block\n (block\n (block (block\n (block (block\n (br_table 0))))))))";
    let (blocks, closers) = ("  (block\n".repeat(6), "\n  )".repeat(6));
    assert_eq!(format(text), format!("(func\n{blocks}    (br_table 0){closers})\n"));
}

#[test]
fn a_switch_of_any_size_takes_one_level() {
    let cases = ") ;; case\n    (return)\n  ".repeat(20_000);
    let blocks = "  (block\n".repeat(20_000);
    let text = format!("(func\n{blocks}    (br_table 0 (i32.const 0))\n  {cases}  (nop))\n");
    let formatted = wgc::format(&text, &<_>::default()).unwrap();
    assert!(formatted.lines().all(|line| !line.starts_with("     ")));
    assert_eq!(formatted.lines().count(), text.lines().count());
}

#[test]
fn a_filled_list_is_filled_again_for_a_narrower_page() {
    let text = format!("(elem declare func{})", " $name".repeat(100));
    let narrow = |text| format_faithfully(text, &options(40, Indent::default())).unwrap();
    assert_eq!(narrow(&format(&text)), narrow(&text));
}

#[test]
fn indented_fields_keep_their_indentation() {
    for (text, expected) in [
        (";; top\n    (func nop) (tag)", "    ;; top\n    (func\n      nop)\n    (tag)\n"),
        ("\u{feff}  (tag)\r\n\r\n  (@a)", "\u{feff}  (tag)\r\n\r\n  (@a)\r\n"),
        ("\t(func\n\t\tnop)", "  (func\n    nop)\n"),
        ("  (tag)\n(tag $stray)\n  (tag)", "  (tag)\n  (tag $stray)\n  (tag)\n"),
        (" (tag $stray)\n(tag)", "(tag $stray)\n(tag)\n"),
        ("(tag)\n  (tag)\n  (tag)", "(tag)\n(tag)\n(tag)\n"),
        ("  (module)", "(module)\n"),
        ("  (func)\n    (nop)", "  (func)\n  (nop)\n"),
        ("  (nop)\n  (tag)", "(nop)\n(tag)\n"),
    ] {
        assert_eq!(format(text), expected, "{text:?}");
    }
    let format = |text, width, indent| format_faithfully(text, &options(width, indent)).unwrap();
    assert_eq!(format("  (func nop)", 100, Indent::Tabs), "\t(func\n\t\tnop)\n");
    let global = "  (global i32 (i32.const 0))\n";
    assert_eq!(format(global, 28, Indent::default()), global);
    assert_eq!(format(global, 27, Indent::default()), "  (global i32\n    (i32.const 0))\n");
}
