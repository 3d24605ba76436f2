//! Names old and dialect syntax, and offers the repairs that `fix` applies.
//!
//! The parser knows only today's text. Where it has failed, the token tree is searched for old
//! constructs. Each is a [`Cause::OldConstruct`], which stands for the findings that it led to.
//! Findings about typing and declarations keep their cause, and their group gains [`Advice`]. All
//! of this happens before any finding is worded.
//!
//! A repair may wait for another: one that needs an operand's type is offered only when the code
//! before it parses. `fix` checks the text again after each round of repairs.

mod advice;
mod binaryen;
mod casts;
mod changed_meaning;
mod context;
mod declarations;
mod field;
mod gc_2020;
mod old_syntax;
mod pre_mvp;
mod version;

pub(super) use advice::Advice;
use advice::Replaces;
pub(super) use context::Cache;
use field::Field;
pub(super) use old_syntax::OldConstruct;
use old_syntax::OldSyntax;

use super::causes::{self, Cause, Group};
use super::context::FixContext;
use super::finding::Finding;
use crate::language::{Dialect, Keyword};

/// Groups `findings`, which are in text order, by their causes, with older syntax and typing rules
/// among those. The old constructs come first.
pub(super) fn group<'a>(cx: &'a FixContext<'a>, mut findings: Vec<Finding<'a>>) -> Vec<Group<'a>> {
    let exact_types = binaryen::exact::take(cx, &mut findings);
    let fields = faulty_fields(cx, &findings);
    let old_syntax = OldSyntax::find(cx, &fields);
    let mut groups = causes::group(cx, old_syntax.unexplained(findings));
    let mut constructs = old_syntax.errors;
    constructs.extend(exact_types);
    if cx.dialect == Dialect::Standard && cx.is_all_sound() {
        let is_settled = constructs.iter().all(|error| error.certain_fix().is_none());
        binaryen::repair_typing(cx, &fields, is_settled, &mut groups);
        constructs.extend(declarations::repair(cx, &fields, is_settled, &mut groups));
    }
    let cause = |error| Some(Cause::OldConstruct(OldConstruct(Box::new(error))));
    constructs.into_iter().map(|error| Group::new(cause(error), Vec::new())).chain(groups).collect()
}

/// The fields that hold one of `findings`, which are in text order. Only those can show that a
/// text is old.
fn faulty_fields<'a>(cx: &'a FixContext<'a>, findings: &[Finding]) -> Vec<Field<'a>> {
    let starts: Vec<_> = findings.iter().map(|finding| finding.at()).collect();
    // The parser reports only the first of several unknown forms in a row, so each counts as faulty.
    let is_faulty = |form: &&crate::syntax::Node| {
        context::holds_any(form.span(), &starts) || !form.keyword().is_some_and(Keyword::is_field)
    };
    cx.forms.iter().filter(is_faulty).map(|&form| Field::new(cx, form)).collect()
}

impl<'a> OldSyntax<'a> {
    fn find(cx: &'a FixContext<'a>, fields: &[Field]) -> OldSyntax<'a> {
        let mut found = OldSyntax::new(cx);
        // Only the text from before 1.0 has forms that parse today, and mean something else.
        let unparsed = if cx.parsed.errors.is_empty() { &[] } else { fields };
        let mut has_early_forms = false;
        if cx.dialect == Dialect::Standard {
            pre_mvp::advise(cx, fields, &mut found);
            has_early_forms = found.has_old_syntax();
            let rtts = gc_2020::advise(cx, unparsed, &mut found);
            casts::advise(cx, unparsed, &rtts, &mut found);
            binaryen::advise(cx, unparsed, &mut found);
        }
        // Where tokens or parentheses are broken, the tree may not be what the author meant.
        found.withhold_where(|span| !cx.is_sound(span));
        unparsed.iter().for_each(|field| version::former_names(cx, field, &mut found));
        if cx.dialect == Dialect::Standard && cx.parsed.unbalanced.is_empty() {
            changed_meaning::advise(cx, fields, has_early_forms, &mut found);
        }
        found
    }
}
