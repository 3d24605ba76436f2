//! Module fields inside an unknown annotation: they look like part of the module, and are not.

use foldhash::{HashMap, HashMapExt};

use super::sparingly;
use crate::base::{Offset, Span, clip, counted};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::Analysis;
use crate::language::FIELD_KEYWORDS;
use crate::language::lex::{self, TokenKind};

/// What the annotations of one name hold.
struct Swallowed {
    /// The first of them that holds a field, and that field.
    annotation: Span,
    field: Offset,
    count: usize,
}

pub(super) fn check(analysis: &Analysis) -> Vec<Diagnostic> {
    let text = analysis.text;
    let mut found: Vec<Swallowed> = Vec::new();
    let mut positions = HashMap::new();
    for at in outside_functions(analysis) {
        let mut fields = fields_in(text, at);
        let Some(field) = fields.next() else { continue };
        let annotation = lex::token_at(text, at);
        let position = *positions.entry(&text[annotation.range()]).or_insert_with(|| {
            found.push(Swallowed { annotation, field, count: 0 });
            found.len() - 1
        });
        found[position].count += 1 + fields.count();
    }
    sparingly(found, |Swallowed { annotation, field, count }| {
        let name = clip(&text[annotation.range()]["(".len()..]);
        let message =
            format!("the unknown annotation `{name}` swallows {}", counted(count, "module field"));
        Diagnostic::new(Code::SwallowedFields, annotation, message)
            .here("everything in here is ignored")
            .label(lex::form_at(text, field), "this is not in the binary")
            .note("if the annotation is meant for a preprocessor, run that first")
    })
}

/// Where the unknown annotations start, but for those in code, which a compiler may put on every
/// instruction.
fn outside_functions(analysis: &Analysis) -> Vec<Offset> {
    let mut funcs = analysis.module().funcs.iter().map(|func| func.head.span).peekable();
    let is_outside = |&at: &Offset| {
        while funcs.next_if(|func| func.end <= at).is_some() {}
        funcs.peek().is_none_or(|func| at < func.start)
    };
    let mut starts: Vec<Offset> =
        analysis.parsed.unknown_annotations.iter().copied().filter(is_outside).collect();
    // Looking ahead, the parser passes some annotations twice.
    starts.sort_unstable();
    starts.dedup();
    starts
}

/// Where the outermost module fields start in the annotation at `at`.
fn fields_in(text: &str, at: Offset) -> impl Iterator<Item = Offset> {
    let mut depth = 0_usize;
    let mut field_depth = None;
    let inside = lex::tokens_from(text, at).map_while(move |token| {
        depth += usize::from(token.kind.opens());
        depth -= usize::from(token.kind == TokenKind::RParen);
        (depth > 0).then_some((token, depth))
    });
    inside.filter_map(move |(token, depth)| {
        field_depth = field_depth.filter(|&field| depth >= field);
        let opens_field = token.kind == TokenKind::LParen
            && field_depth.is_none()
            && FIELD_KEYWORDS.contains(&&text[lex::token_at(text, token.span.end).range()]);
        opens_field.then(|| {
            field_depth = Some(depth);
            token.span.start
        })
    })
}
