//! The parts of a text that are searched and checked again one at a time.
//!
//! A region is a module field. After a syntax error it is the lines that the indentation gives to a
//! field, since a wrong parenthesis may have cut the field in two.

use super::passage::lexemes;
use crate::base::{Offset, Span};
use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::syntax::balance;

/// A position in [`Regions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RegionId(usize);

/// In text order. Each starts with the indentation of its first line.
pub(super) struct Regions(Vec<Span>);

impl Regions {
    pub fn new(cx: &FixContext) -> Regions {
        let mut spans: Vec<Span> = match cx.parsed.errors.is_empty() {
            true => cx.forms.iter().map(|form| form.span()).collect(),
            false => stretches(cx),
        };
        let blank_start = |at: Offset| cx.text[..at as usize].trim_end_matches([' ', '\t']).len();
        for span in &mut spans {
            *span = Span::of(blank_start(span.start)..blank_start(span.end));
        }
        Regions(spans)
    }

    pub fn span(&self, id: RegionId) -> Span {
        self.0[id.0]
    }

    pub fn at(&self, at: Offset) -> Option<RegionId> {
        let position = self.0.partition_point(|span| span.start <= at).checked_sub(1)?;
        (at <= self.0[position].end).then_some(RegionId(position))
    }

    /// The one region that holds all of `edits`, which are in text order.
    pub fn of_edits(&self, edits: &[Edit]) -> Option<RegionId> {
        let id = self.at(edits.first()?.span.start)?;
        (edits.last()?.span.end <= self.span(id).end).then_some(id)
    }

    /// The regions that overlap `span`.
    pub fn within(&self, span: Span) -> &[Span] {
        let first = self.0.partition_point(|region| region.end <= span.start);
        let count = self.0[first..].partition_point(|region| region.start < span.end);
        &self.0[first..first + count]
    }
}

fn stretches(cx: &FixContext) -> Vec<Span> {
    let text = cx.text;
    let mut all = cx.parsed.stretches.clone().unwrap_or_else(|| balance::survey(text).stretches);
    // A last field that lacks a `)` takes the module's: `(module (func (nop))`.
    if let Some(last) = all.last_mut()
        && !last.balanced
        && balance::is_balanced(&text[last.span.range()])
        && let Some(closer) = lexemes(text, last.span).last()
    {
        last.span.end = closer.span.start;
    }
    all.iter().map(|stretch| stretch.span).collect()
}
