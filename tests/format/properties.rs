//! Comments, blank lines and annotations in every gap: the formatter keeps them and the meaning,
//! and a second pass changes nothing.

use std::fs;

use fastrand::Rng;
use wast::lexer::TokenKind;
use wgc::{FormatOptions, Indent};

use crate::formatting::{format_faithfully, tokens};
use crate::seeds::seeded;

const SAMPLES: [&str; 11] = [
    include_str!("samples/comments.wat"),
    include_str!("samples/component.wat"),
    include_str!("samples/data.wat"),
    include_str!("samples/dialects.wat"),
    include_str!("samples/flat.wat"),
    include_str!("samples/folded.wat"),
    include_str!("samples/switch.wat"),
    include_str!("samples/script.wast"),
    include_str!("samples/style.wat"),
    include_str!("samples/off-and-on.wat"),
    include_str!("samples/table.wat"),
];

const FILLERS: [&str; 19] = [
    "\n",
    "\n\n\n",
    "\t \n\t",
    " ;; trailing\n",
    " ;; ) \" (;\n\n",
    "\n;; alone\n",
    "\n  ;;@ source.c:1:2\n",
    "\n\t\t;; in a column\n",
    "(;0;)",
    " (; a remark (; nested ;) é ;) ",
    "\n(; leading ;) ",
    "\n(; alone ;)\n",
    " (; trailing ;)\n",
    " (; two\n\tlines ;) ",
    " (@note) ",
    "\n(@note \"text\" (x [y]) ;; inside\n)\n",
    " (;;)(;;) ",
    "\n;; wgc-fmt: off\n",
    " ;; wgc-fmt: on\n",
];

const WIDTHS: [usize; 6] = [0, 20, 40, 60, 100, 10_000];

/// What becomes of a sample's own white space.
#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    Kept,
    Squeezed,
}

/// `sample` with `filler(position)` before each of its tokens.
fn filled(sample: &str, spacing: Spacing, mut filler: impl FnMut(usize) -> String) -> String {
    let (mut text, mut rest) = (String::new(), sample);
    for (position, (kind, spelling)) in tokens(sample).unwrap().into_iter().enumerate() {
        let (gap, after) = rest.split_once(spelling).unwrap();
        rest = after;
        // To `wast`, the start of an annotation is two tokens.
        if kind != TokenKind::Annotation {
            text += &filler(position);
            text += if spacing == Spacing::Kept && !gap.is_empty() { gap } else { " " };
        }
        text += spelling;
        if kind == TokenKind::LineComment {
            text.push('\n');
            rest = rest.strip_prefix('\n').unwrap_or(rest);
        }
    }
    text
}

fn check(text: &str, random: &mut Rng) {
    let mut options = FormatOptions::default();
    options.width = random.choice(WIDTHS).unwrap();
    options.indent = match random.usize(..10) {
        9 => Indent::Tabs,
        count => Indent::Spaces(count),
    };
    let text = if random.u8(..8) == 0 { &text.replace('\n', "\r\n") } else { text };
    if let Err(why) = format_faithfully(text, &options) {
        let saved = concat!(env!("CARGO_TARGET_TMPDIR"), "/format-failure.wat");
        fs::write(saved, text).unwrap();
        panic!("{saved} with {options:?}: {why}");
    }
}

#[test]
fn each_filler_in_all_gaps() {
    let mut random = Rng::with_seed(1);
    for sample in SAMPLES {
        for filler in FILLERS {
            check(&filled(sample, Spacing::Squeezed, |_| format!(" {filler}")), &mut random);
        }
    }
}

#[test]
fn one_filler_in_each_gap() {
    let mut random = Rng::with_seed(2);
    let sample = include_str!("samples/style.wat");
    for chosen in 0..tokens(sample).unwrap().len() {
        let filler = random.choice(FILLERS).unwrap();
        let text = filled(sample, Spacing::Kept, |at| {
            format!(" {}", if at == chosen { filler } else { "" })
        });
        check(&text, &mut random);
    }
}

#[test]
fn random_fillers_in_random_gaps() {
    for mut random in seeded(1000) {
        let sample = random.choice(SAMPLES).unwrap();
        let one_in = random.choice([2, 5, 20, 60]).unwrap();
        // Half of the texts leave out the last two fillers, which would hide the others.
        let fillers = &FILLERS[..FILLERS.len() - 2 * usize::from(random.bool())];
        let spacing = random.choice([Spacing::Kept, Spacing::Squeezed]).unwrap();
        let text = filled(sample, spacing, |_| {
            let mut gap = String::new();
            while random.u8(..one_in) == 0 {
                gap += " ";
                gap += random.choice(fillers).unwrap();
            }
            gap
        });
        check(&text, &mut random);
    }
}

/// Text that is still being typed follows no grammar.
#[test]
fn tokens_in_any_order() {
    let heads = "module rec func block loop if then else try do catch try_table global elem data \
        param result local type export ref call br_table core array.new_fixed";
    let atoms = "block block if else end end nop br_table ref.null any get_local offset=4 $name 0 \
        module \"text\" \"a_rather_long_string_of_text\"";
    let [heads, atoms] = [heads, atoms].map(|list| list.split(' ').collect::<Vec<_>>());
    for mut random in seeded(10_000) {
        let (mut text, mut depth) = (String::new(), 0);
        for _ in 0..random.usize(..40) {
            let (piece, change) = match random.u8(..18) {
                0..3 => (format!(" ({}", random.choice(&heads).unwrap()), 1),
                3 => (random.choice([" ( ", " (@if", " (@then"]).unwrap().to_owned(), 1),
                4..8 if depth > 0 => (")".to_owned(), -1),
                8..10 => (random.choice(FILLERS).unwrap().to_owned(), 0),
                10 => (format!("\n{}", " ".repeat(random.usize(..4))), 0),
                11 => ("\n block".repeat(random.usize(..5)), 0),
                12 => ("\n (block".repeat(3), 3),
                13 => ("\n$a $b".repeat(random.usize(..4)), 0),
                _ => (format!(" {}", random.choice(&atoms).unwrap()), 0),
            };
            text += &piece;
            depth += change;
        }
        text.extend((0..depth).map(|_| ')'));
        check(&text, &mut random);
    }
}
