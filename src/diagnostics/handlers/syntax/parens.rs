//! Parentheses that are missing, extra or in the wrong place.

use foldhash::HashSet;

use crate::base::{Offset, Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Code, Diagnostic, Edit, Fix};
use crate::syntax::nodes::InstrNode;

use crate::semantics::Program;
use crate::semantics::resolve::{self, NameError, NameErrorKind, Scope};
use crate::syntax::parse::{self, Settings};
use crate::syntax::{Evidence, Kind, Locator, Node, ParenError, Tree};

pub(super) fn word(text: &str, span: Span, error: ParenError) -> Diagnostic {
    let remove = vec![Edit::replace(span, "")];
    match error {
        ParenError::Unclosed { end, evidence } => {
            let opener = Locator::new(text).opening(span.start);
            let name = clip(
                text[opener.range()]
                    .rsplit(['(', ')', ' ', '\t', '\n', '\r'])
                    .next()
                    .unwrap_or_default(),
            );
            Diagnostic::new(
                Code::UnclosedParen,
                opener,
                format!("`({name}` is never closed: a `)` is missing"),
            )
            .here("opened here")
            .label(
                Span::at(end),
                match evidence {
                    Evidence::Indentation => "going by the indentation, it should end here",
                    Evidence::Contents => "it should end here: what follows is no part of it",
                },
            )
            .suggest("add the `)`", vec![Edit::insert(end, ")")])
        }
        ParenError::ExtraOpener => {
            Diagnostic::new(Code::UnclosedParen, span, "there is one `(` too many")
                .here("no `)` is left for this, and it opens no form")
                .suggest("remove the `(`", remove)
        }
        ParenError::ExtraCloser { form } => {
            let error = Diagnostic::new(Code::ExtraParen, span, "there is one `)` too many");
            match form {
                Some(form) => error
                    .here("this ends the form, yet what follows looks like a part of it")
                    .label(form, "the form starts here"),
                None => error.here("nothing is left to close here"),
            }
            .suggest("remove the `)`", remove)
        }
        ParenError::Unopened { surplus } => Diagnostic::new(
            Code::ExtraParen,
            span,
            format!("a `(` is missing before `{}`", clip(&text[span.range()])),
        )
        .label_some(surplus, "so nothing is left to close here")
        .suggest("add the `(`", vec![Edit::insert(span.start, "(")]),
        ParenError::Misplaced { to } => {
            let code = if to < span.start { Code::UnclosedParen } else { Code::ExtraParen };
            Diagnostic::new(code, span, "a `)` is in the wrong place")
                .label(Span::at(to), "it belongs here")
                .suggest("move the `)`", vec![Edit::replace(span, ""), Edit::insert(to, ")")])
        }
        ParenError::CommentEnd => {
            Diagnostic::new(Code::ExtraParen, span, "this `;)` ends no comment")
                .note("a block comment starts with `(;`, with no space between the two")
        }
        ParenError::Truncated => {
            Diagnostic::new(Code::UnclosedParen, span, "the text ends too soon: a `)` is missing")
        }
    }
}

pub(super) fn advise(cx: &FixContext, mut error: Diagnostic, paren: ParenError) -> Diagnostic {
    if let ParenError::Misplaced { to } = paren {
        return name_moved_form(cx, error, to);
    }
    if let [Fix { edits, .. }] = &error.fixes[..]
        && let [edit] = &edits[..]
        && breaks_nesting(cx, edit) == Some(true)
    {
        error.fixes.clear();
        return error.note(
            "this place is a guess, and mending it here leaves other errors: look further on too",
        );
    }
    error
}

/// Parses the field again with `edit` applied. Returns whether several forms are then out of place,
/// or a branch is outside its block. The parser guesses where a parenthesis belongs, and unusual
/// indentation can make the guess wrong.
fn breaks_nesting(cx: &FixContext, edit: &Edit) -> Option<bool> {
    let (at, fields) = (edit.span, &cx.parsed.unbalanced);
    let field = fields.get(fields.partition_point(|field| field.end < at.end))?;
    let start = cx
        .tree
        .nodes_from(field.start)
        .find(|node| matches!(node.kind(), Kind::Form | Kind::Annotation))?
        .span()
        .start;
    let before = cx.text.get(start as usize..at.start as usize)?;
    let mended = [before, &edit.text, &cx.text[at.end as usize..field.end as usize]].concat();

    let Program { features, dialect, .. } = **cx;
    let mut parsed = parse::parse(&mended, Settings { features, dialect, ..Settings::default() });
    let (_, unresolved) = resolve::resolve(&mended, &mut parsed, dialect);
    let is_label =
        |error: &&NameError| matches!(error.kind, NameErrorKind::Unknown(Scope::Labels(_)));
    let (tree, locator) = (Tree::tolerant(&mended), Locator::new(&mended));
    let instrs = tree.nodes().filter_map(InstrNode::cast);
    let declared: HashSet<_> = instrs.filter_map(InstrNode::label).map(Node::spelling).collect();
    let mut labels = unresolved.iter().filter(is_label);
    let forms = parsed.errors.iter().filter(|error| parse::is_structural(error));
    Some(forms.count() > 1 || labels.any(|it| declared.contains(&locator.name(it.at))))
}

/// Points at the form that a misplaced `)` closes too early or too late.
fn name_moved_form(cx: &FixContext, error: Diagnostic, to: Offset) -> Diagnostic {
    let from = error.span().start;
    let Some(form) = cx.tree.node_at(from.min(to) as usize).filter(|form| form.head().is_some())
    else {
        return error;
    };
    let opener = cx.locator.opening(form.span().start);
    let when = if from < to { "early" } else { "late" };
    error.label(opener, format!("this `{}` is closed too {when}", clip(&cx.text[opener.range()])))
}
