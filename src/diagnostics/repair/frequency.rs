//! How likely a run of words is, judging by the rest of the text.
//!
//! Each word is predicted from the three before it. So if the text often has
//! `(i32.add (local.get $i) (i32.const 1))`, then `$i` is the likeliest name for the gap in
//! `(i32.add (local.get) (i32.const 1))`.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use super::bits::{self, Bits};
use super::passage::{Lexeme, Passage, lexemes};
use super::splice::Spliced;
use crate::base::Span;
use crate::diagnostics::Edit;
use crate::language::{Keyword, Op};
use crate::syntax::typos::is_number_type;

/// How many earlier words a prediction looks at.
const CONTEXT: usize = 3;

/// The probability of a word in a text that has no words.
const UNSEEN: f32 = 1.0 / 300.0;

/// For each length of context: how many observations the prediction from the next shorter context
/// is worth.
const SMOOTHING: [f32; CONTEXT + 1] = [40.0, 4.0, 3.0, 3.0];

/// A longer change gets no judgement, since most of its words only move.
const MAX_CHANGED: usize = 60;

const MAX_REF_TYPES: usize = 40;

/// A hash of a lexeme.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Symbol(u64);

impl Symbol {
    pub fn of(lexeme: &Lexeme) -> Symbol {
        Symbol::new(lexeme.word, lexeme.opens())
    }

    pub fn new(word: &str, is_head: bool) -> Symbol {
        Symbol(FixedState::default().hash_one((word, is_head)))
    }
}

#[derive(Default)]
pub(super) struct Frequencies<'a> {
    /// What precedes the `.` in the text's instructions, and the text's number types.
    pub families: HashSet<&'a str>,
    /// The text's first few different types of the form `(ref …)`.
    pub ref_types: Vec<&'a str>,
    /// For each instruction, whether the text has it.
    ops: Vec<bool>,
    /// By the hash of a context, and by the hash of a context with the word after it.
    counts: HashMap<u64, i32>,
    /// Words of the text that are left out of `counts` for now, after their [`CONTEXT`].
    left_out: Vec<Symbol>,
    /// The cost of `left_out`.
    left_out_cost: Bits,
}

/// The keys into `counts` for the last symbol of `window`: for each length of context, that of the
/// context and that of the context with the symbol.
fn keys(window: &[Symbol; CONTEXT + 1]) -> [(u64, u64); CONTEXT + 1] {
    let mix =
        |hash: u64, Symbol(word)| (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4b);
    let mut context = 1;
    std::array::from_fn(|len| {
        if len > 0 {
            context = mix(context, window[CONTEXT - len]);
        }
        (context, mix(!context, window[CONTEXT]))
    })
}

impl<'a> Frequencies<'a> {
    pub fn of(text: &'a str, regions: impl Iterator<Item = Span>) -> Frequencies<'a> {
        let mut frequencies =
            Frequencies { ops: vec![false; Op::all().len() + 1], ..Frequencies::default() };
        for region in regions {
            let (mut symbols, mut reference) = (vec![Symbol::default(); CONTEXT], None);
            for lexeme in lexemes(text, region) {
                symbols.push(Symbol::of(&lexeme));
                if let Some(op) = Op::from_name(lexeme.word.as_bytes()) {
                    frequencies.ops[op as usize] = true;
                }
                let family = lexeme.word.split_once('.').map(|it| it.0);
                frequencies
                    .families
                    .extend(family.or(Some(lexeme.word).filter(|it| is_number_type(it))));
                if lexeme.opens() {
                    reference = (lexeme.word == Keyword::Ref.word()).then_some(lexeme.span);
                } else if let Some(start) = reference.take_if(|_| lexeme.closes()) {
                    frequencies.add_ref_type(&text[start.to(lexeme.span).range()]);
                }
            }
            frequencies.add(&symbols, 1);
        }
        frequencies
    }

    fn add_ref_type(&mut self, ty: &'a str) {
        if self.ref_types.len() < MAX_REF_TYPES && !self.ref_types.contains(&ty) {
            self.ref_types.push(ty);
        }
    }

    fn add(&mut self, symbols: &[Symbol], amount: i32) {
        for (context, whole) in symbols.array_windows().flat_map(keys) {
            *self.counts.entry(context).or_default() += amount;
            *self.counts.entry(whole).or_default() += amount;
        }
    }

    fn get(&self, key: u64) -> f32 {
        self.counts.get(&key).map_or(0.0, |&count| count.max(0) as f32)
    }

    fn cost(&self, symbols: &[Symbol]) -> Bits {
        let of_last = |window| {
            let orders = keys(window).into_iter().zip(SMOOTHING);
            bits::of_probability(orders.fold(UNSEEN, |shorter, ((context, whole), weight)| {
                (self.get(whole) + weight * shorter) / (self.get(context) + weight)
            }))
        };
        symbols.array_windows().map(of_last).sum()
    }

    pub fn has_op(&self, op: Op) -> bool {
        self.ops[op as usize]
    }

    /// How often the text has the symbol.
    pub fn count(&self, symbol: Symbol) -> usize {
        let left_out = self.left_out.iter().skip(CONTEXT).filter(|&&it| it == symbol).count();
        self.get(keys(&[symbol; _])[0].1) as usize + left_out
    }

    /// The cost of a slip that writes this very word, when any other of the text's words would do.
    pub fn cost_of_choosing(&self, symbol: Symbol) -> Bits {
        /// The count that stands for a word that the text has nowhere else.
        const NEVER: f32 = 0.01;
        let others = (self.count(symbol) as f32 - 1.0).max(NEVER);
        bits::of_probability(others / (self.get(keys(&[symbol; _])[0].0) + 1.0))
    }

    /// How much less likely `passage` is after `edits`. Negative if they make it more usual.
    pub fn cost_of_change(&mut self, text: &str, passage: &Passage, edits: &[Edit]) -> Bits {
        let touched = |edit: &Edit| {
            let first = passage.all.partition_point(|it| it.span.end < edit.span.start);
            first..passage.all.partition_point(|it| it.span.start <= edit.span.end).max(first)
        };
        let are_close = |a: &Edit, b: &Edit| touched(b).start < touched(a).end + CONTEXT;
        let of_cluster = |edits: &[Edit]| {
            let (first, last) = (&edits[0], &edits[edits.len() - 1]);
            let range = touched(first).start..touched(last).end;
            if range.len() > MAX_CHANGED {
                return 0.0;
            }
            let spans = passage.all[range.clone()].iter().map(|it| it.span);
            let span = spans.fold(first.span.to(last.span), |all, it| {
                Span::new(all.start.min(it.start), all.end.max(it.end))
            });
            let new = Spliced::new(text, span, edits);
            let new = lexemes(&new.text, new.whole()).map(|it| Symbol::of(&it));
            self.cost_of_replacing(&passage.symbols, range, new)
        };
        edits.chunk_by(are_close).map(of_cluster).sum()
    }

    /// The old words do not count as evidence for themselves, so they are left out of the counts.
    fn cost_of_replacing(
        &mut self,
        symbols: &[Symbol],
        range: Range<usize>,
        new: impl Iterator<Item = Symbol>,
    ) -> Bits {
        let mut before = vec![Symbol::default(); CONTEXT.saturating_sub(range.start)];
        before.extend(&symbols[range.start.saturating_sub(CONTEXT)..range.start]);
        let after = &symbols[range.end..symbols.len().min(range.end + CONTEXT)];
        let old = [&before, &symbols[range], after].concat();
        if old != self.left_out {
            let earlier = std::mem::take(&mut self.left_out);
            self.add(&earlier, 1);
            self.add(&old, -1);
            (self.left_out_cost, self.left_out) = (self.cost(&old), old);
        }
        before.extend(new.chain(after.iter().copied()));
        self.cost(&before) - self.left_out_cost
    }
}
