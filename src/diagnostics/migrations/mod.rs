//! Names old and dialect syntax in errors, and attaches the repairs that `fix` applies.
//!
//! The parser knows only today's text. Once it has failed, advice reads the faulty fields again
//! as a tree of tokens, and puts one error of its own in place of those that an old construct
//! caused. Then it adds repairs to the validator's errors about typing and declarations.
//!
//! A repair may wait for another: one that needs an operand's type is attached only when the
//! code before it parses. `fix` checks again after each round, and so finds it.

mod binaryen;
mod casts;
mod comments;
mod context;
mod declarations;
mod editor;
mod field;
mod findings;
mod gc_2020;
mod misread;
mod nodes;
mod pre_mvp;
mod slips;
mod version;

use context::FixContext;
use field::Field;
use findings::Findings;

use crate::diagnostics::{self, Code, Diagnostic};
use crate::driver::Analysis;
use crate::language::Dialect;
use crate::syntax::Tree;

/// Runs only on text with errors.
pub(crate) fn advise(analysis: &mut Analysis) {
    if analysis.diagnostics.iter().any(|error| error.code == Code::TooLarge) {
        return;
    }
    match comments::advise(analysis) {
        Some(errors) => analysis.diagnostics = errors,
        None => advise_on_code(analysis),
    }
    misread::settle(analysis);
}

fn advise_on_code(analysis: &mut Analysis) {
    let mut errors = std::mem::take(&mut analysis.diagnostics);
    diagnostics::sort(&mut errors);
    pre_mvp::excuse_signed_infinity(analysis.text, &mut errors);
    comments::repair_datum_comments(analysis.text, &mut errors);
    let tree = Tree::tolerant(analysis.text);
    let cx = FixContext::new(analysis, &tree, &errors);
    let fields = cx.faulty_fields(&errors);

    let mut findings = Findings::new(analysis.text);
    // Only the early text has forms that parse today, and mean something else.
    let has_syntax_error = errors.iter().any(|error| error.code < Code::UnknownName);
    let unparsed = if has_syntax_error { &fields[..] } else { &[] };
    if analysis.dialect == Dialect::Standard {
        fields.iter().for_each(|field| pre_mvp::advise(&cx, field, &mut findings));
        old_constructs(&cx, unparsed, &mut findings);
    }
    // Where tokens or parentheses are broken, the tree may not be what the author meant.
    findings.withhold_where(|span| !cx.is_sound(span));
    unparsed.iter().for_each(|field| version::former_names(&cx, field, &mut findings));
    let is_settled = !findings.has_certain_fix();
    findings.merge_into(&mut errors);

    if analysis.dialect == Dialect::Standard && cx.is_all_sound() {
        pre_mvp::offer_else(&cx, &mut errors);
        binaryen::repair_typing(&cx, &fields, &mut errors);
        declarations::repair(&cx, &fields, is_settled, &mut errors);
    }
    errors.iter_mut().flat_map(|error| &mut error.fixes).for_each(editor::trim_overlaps);
    analysis.diagnostics = errors;
}

fn old_constructs(cx: &FixContext, fields: &[Field], findings: &mut Findings) {
    let rtts = gc_2020::advise(cx, fields, findings);
    casts::advise(cx, fields, &rtts, findings);
    fields.iter().for_each(|field| binaryen::advise(cx, field, findings));
    binaryen::split_tuple_globals(cx, fields, findings);
}

/// The errors that have `code`, for a repair to be added.
fn with_code(errors: &mut [Diagnostic], code: Code) -> impl Iterator<Item = &mut Diagnostic> {
    errors.iter_mut().filter(move |error| error.code == code)
}
