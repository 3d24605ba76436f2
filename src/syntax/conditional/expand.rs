//! The replacements that turn conditional text into standard text, for one choice of arms.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::{Branch, ConditionalError, Conditionals, Value};
use crate::base::{CompactSort, Offset, Span};
use crate::language::lex::{self, TokenKind};

/// Starts the text that stands for an annotation with an error. To the parser it is an unknown
/// word, so what it leaves unknown causes no further errors. The driver drops the parser's error.
pub(crate) const PLACEHOLDER: &str = "(unreadable-annotation";

/// Stands for nothing in a malformed text. Unlike a space, it leaves its line's indentation as it
/// is, which the parser needs to place a lost parenthesis.
const EMPTY_COMMENT: &str = "(;;)";

/// For each `(@if …)` that is reached, in text order, whether its condition holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Choice(Vec<bool>);

/// What to do with an annotation that has an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BadAnnotations {
    /// Put a placeholder there, so that the text around it can be checked.
    Replace,
    /// Leave it, or take the first arm if only the condition is wrong, so that an editor can work
    /// inside it.
    #[cfg(feature = "lsp")]
    Keep,
}

/// What one choice of arms does to a text.
pub(crate) struct Expansion<'a> {
    /// In text order, and without overlaps.
    pub replacements: Vec<(Span, Cow<'a, str>)>,
    /// The outermost arms that are off, in text order.
    pub off: Vec<Span>,
    /// The errors that depend on which arms are on.
    pub errors: Vec<ConditionalError>,
}

/// What the text of a replacement is.
pub(crate) enum Replaced {
    Nothing,
    Placeholder,
    Code,
}

impl Replaced {
    pub fn of(text: &str) -> Replaced {
        match text.trim() {
            "" | EMPTY_COMMENT => Replaced::Nothing,
            text if text.starts_with(PLACEHOLDER) => Replaced::Placeholder,
            _ => Replaced::Code,
        }
    }
}

/// Spans in text order and without overlaps, each with its new text. `None` is a placeholder.
pub(super) struct Replacements<'a>(Vec<(Span, Option<Cow<'a, str>>)>);

impl Replacements<'_> {
    pub fn covers(&self, at: Offset) -> bool {
        let next = self.0.get(self.0.partition_point(|(span, _)| span.end <= at));
        next.is_some_and(|(span, _)| span.start <= at)
    }

    /// Sorts them, and drops each that lies inside another.
    fn keep_outermost(&mut self) {
        self.0.compact_sort_by_key(|(span, text)| {
            (span.start, !span.range().is_empty(), Reverse(span.end), text.is_some())
        });
        self.0.dedup_by(|(span, _), (outer, _)| span.start < outer.end);
    }
}

impl Conditionals {
    /// The arms that are on when the variables have these values. `forced` may decide a branch
    /// whatever its condition says.
    pub fn choose<'a>(
        &'a self,
        value_of: &dyn Fn(usize) -> &'a Value,
        forced: &dyn Fn(&Branch) -> Option<bool>,
    ) -> Choice {
        let holds: Vec<bool> = self.conditions.iter().map(|it| it.holds(value_of)).collect();
        let decide = |branch: &Branch| {
            forced(branch).unwrap_or(branch.condition.is_none_or(|number| holds[number]))
        };
        Choice(self.reached(decide).into_iter().map(|(_, holds)| holds).collect())
    }

    /// The outermost arms that are off, in text order.
    pub fn off(&self, choice: &Choice) -> Vec<Span> {
        let off = |(branch, holds): (&Branch, bool)| Some(branch.arm(!holds)?.span);
        let mut off = Vec::from_iter(self.chosen(choice).into_iter().filter_map(off));
        off.compact_sort();
        off
    }

    /// `text` is the one that was read.
    pub fn expand(&self, text: &str, choice: &Choice, bad: BadAnnotations) -> Expansion<'_> {
        let nothing = if self.is_malformed() { EMPTY_COMMENT } else { " " };
        let mut removed = self.extra_indentation.clone();
        for (branch, holds) in self.chosen(choice) {
            let Span { start, end } = branch.span;
            match branch.arm(holds) {
                Some(arm) => removed
                    .extend([Span::new(start, arm.content.start), Span::new(arm.content.end, end)]),
                None => removed.push(branch.span),
            }
        }
        let placeholders = |spans: &[Span]| {
            let spans = spans.iter().filter(|_| bad == BadAnnotations::Replace);
            Vec::from_iter(spans.map(|&span| (span, None)))
        };
        let mut all = Replacements(placeholders(&self.unreadable));
        all.0.extend(removed.into_iter().map(|span| (span, Some(nothing.into()))));
        all.0.extend(self.abbreviations.iter().map(|(span, new)| (*span, Some(Cow::from(new)))));
        all.keep_outermost();

        let strings = self.strings.expand(text, &all, self.is_malformed());
        all.0.extend(strings.replacements.into_iter().map(|(span, new)| (span, Some(new.into()))));
        all.0.extend(placeholders(&strings.unreadable));
        all.keep_outermost();

        let spell = |(span, new): (Span, Option<_>)| {
            (span, new.unwrap_or_else(|| (unclosed_placeholder(&text[span.range()]) + ")").into()))
        };
        let replacements = all.0.into_iter().map(spell).collect();
        Expansion { replacements, off: self.off(choice), errors: strings.errors }
    }

    fn chosen(&self, choice: &Choice) -> Vec<(&Branch, bool)> {
        let mut choice = choice.0.iter();
        self.reached(|_| choice.next() == Some(&true))
    }

    /// Each branch that is in no arm that is off, with what `holds` says of its condition.
    fn reached(&self, mut holds: impl FnMut(&Branch) -> bool) -> Vec<(&Branch, bool)> {
        let mut reached = Vec::new();
        // The branches around the current one: where each ends, and its content that is on.
        let mut around: Vec<(Offset, Span)> = Vec::new();
        for branch in &self.branches {
            let start = branch.span.start;
            while around.pop_if(|(end, _)| *end <= start).is_some() {}
            if around.last().is_none_or(|(_, on)| on.start <= start && start < on.end) {
                let holds = holds(branch);
                let on = branch.arm(holds).map(|arm| arm.content).unwrap_or_default();
                around.push((branch.span.end, on));
                reached.push((branch, holds));
            }
        }
        reached
    }
}

/// The text that stands for `annotation`, which has an error, without its last `)`.
///
/// It repeats the annotation's names, so that the resolver does not call them unknown. If an arm
/// starts with a part of a header, as in `(func (@if $x (@then (param i32))))`, it also holds a type.
/// From that, the parser concludes that the function's signature is not known.
pub(super) fn unclosed_placeholder(annotation: &str) -> String {
    let mut text = String::from(PLACEHOLDER);
    let mut last_kinds = [TokenKind::End; 2];
    for token in lex::tokens_from(annotation, 0) {
        match (token.kind, &annotation[token.span.range()]) {
            (TokenKind::Id, name) => text.extend([" ", name]),
            (_, "param" | "result" | "local" | "type")
                if last_kinds == [TokenKind::Annotation, TokenKind::LParen] =>
            {
                text += " i32";
            }
            _ => {}
        }
        last_kinds = [last_kinds[1], token.kind];
    }
    text + " "
}
