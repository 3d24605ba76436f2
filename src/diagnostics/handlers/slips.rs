//! Words for what the repair search has found.
//!
//! An error keeps its handler's explanation, unless the slip is in the text's shape: a parenthesis
//! or a repetition. A rule of the language would then only distract.

use std::borrow::Cow;

use super::{MAX_LABELLED, same_goes_for, syntax};
use crate::base::{Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::repair::{Gap, Repair, Slip, Verdict, Worded};
use crate::diagnostics::{Code, Diagnostic, Fix, Label};
use crate::language::Keyword;
use crate::syntax::Node;

/// A longer form is easier to recognise by its start.
const MAX_QUOTED: usize = 48;

/// The errors that remain when each has taken in its consequences.
pub(in crate::diagnostics) fn word(
    cx: &FixContext,
    errors: Vec<Worded>,
    verdicts: Vec<Verdict>,
) -> Vec<Diagnostic> {
    let mut errors: Vec<Option<Diagnostic>> = errors.into_iter().map(|it| Some(it.error)).collect();
    for (position, verdict) in verdicts.into_iter().enumerate() {
        let others: Vec<_> =
            verdict.consequences.iter().filter_map(|&it| errors[it].take()).collect();
        let error = errors[position].take().filter(|_| !verdict.is_redundant);
        errors[position] = error.map(|it| with_verdict(cx, it, &verdict, &others));
    }
    errors.into_iter().flatten().collect()
}

fn with_verdict(
    cx: &FixContext,
    mut error: Diagnostic,
    verdict: &Verdict,
    others: &[Diagnostic],
) -> Diagnostic {
    let advised = std::mem::take(&mut error.fixes);
    let fix = |repair: &Repair| match repair.slip {
        Slip::Advised(position) => advised[position].clone(),
        _ => Fix { message: advice(cx, repair), edits: repair.edits.clone(), certain: false },
    };
    let fixes: Vec<Fix> = match &verdict.offers[..] {
        [] => {
            let is_kept = |(position, _): &(usize, &Fix)| !verdict.refuted.contains(position);
            advised.iter().enumerate().filter(is_kept).map(|(_, fix)| fix.clone()).collect()
        }
        offers => offers.iter().map(fix).collect(),
    };
    match &verdict.best {
        Some(best) => error = point_at(cx, error, best, verdict),
        None if error.is_about_parens() && !verdict.refuted.is_empty() => {
            error = error.note("this place is a guess, and mending it here leaves other errors: look further on too");
        }
        None => {}
    }
    for other in others.iter().take(MAX_LABELLED) {
        if !error.labels.iter().any(|label| label.span == other.span()) {
            error = error.label(other.span(), "the same mistake shows here");
        }
    }
    let is_found = |repair: &Repair| !matches!(repair.slip, Slip::Advised(_));
    let is_tied = verdict.is_tied && verdict.offers.iter().any(is_found);
    Diagnostic { fixes, ..error }
        .notes_from(same_goes_for(others.len().saturating_sub(MAX_LABELLED), "more place"))
        .notes_from(
            is_tied
                .then(|| "several edits fit equally well, so check which one you mean".to_owned()),
        )
}

/// Shows the place of the best repair.
fn point_at(
    cx: &FixContext,
    mut error: Diagnostic,
    best: &Repair,
    verdict: &Verdict,
) -> Diagnostic {
    let is_syntax_error = error.code.precedes_validation() && error.code != Code::UnknownName;
    let is_offered = !verdict.offers.is_empty()
        && (verdict.is_located || is_syntax_error && !verdict.is_tied || error.is_about_parens());
    if let Some(mut own) = error_of_shape(cx, &error, best).filter(|_| is_offered) {
        own.subject = error.subject;
        if error.code.stage() == own.code.stage() {
            let is_explained = !matches!(best.slip, Slip::Paren(_)) && !error.is_about_parens();
            return own.notes_from(error.notes.into_iter().filter(|_| is_explained));
        }
        // The code tells tools whether the text is malformed or invalid.
        own.code = error.code;
        return own.label(error.span(), error.message);
    }
    let span = place(cx, best);
    let is_on_its_line = |label: &Label| {
        let (start, end) = (label.span.start.min(span.start), label.span.start.max(span.start));
        !cx.text[start as usize..end as usize].contains(['\n', '\r'])
    };
    let Some(remark) = remark(cx, best).filter(|_| !error.labels.iter().any(is_on_its_line)) else {
        return error;
    };
    if verdict.offers.is_empty() && !matches!(best.slip, Slip::Unknown(_)) {
        return error;
    }
    // With one use against one declaration, either may be the mistake.
    if !(verdict.is_located && is_offered) || verdict.consequences.is_empty() && !is_syntax_error {
        return error.label(span, format!("perhaps {remark}"));
    }
    if error.labels[0].message.is_empty() {
        error = error.here("so the error shows here");
    }
    error.labels.insert(0, Label::new(span, remark));
    error
}

/// The error for a slip in the text's shape. `found` is the error that the slip has led to.
fn error_of_shape(cx: &FixContext, found: &Diagnostic, repair: &Repair) -> Option<Diagnostic> {
    let (span, written) = (place(cx, repair), quote(cx, repair.span));
    let is_syntax_error = found.code.stage() == Code::UnexpectedToken.stage();
    let code = if found.is_about_parens() || !is_syntax_error {
        Code::UnexpectedToken
    } else {
        found.code
    };
    let message = match repair.slip {
        Slip::Paren(paren) => return Some(syntax::paren_error(cx, repair.span, paren)),
        Slip::LostParens => {
            let end = Span::at(repair.edits[1].span.start);
            let error = Diagnostic::new(code, span, format!("`{written}` lacks its parentheses"));
            let is_long = cx.text[span.to(end).range()].contains(['\n', '\r']);
            return Some(error.label_some(is_long.then_some(end), "the form should end here"));
        }
        Slip::ExtraParens => format!("`{written}` has parentheses that it should not have"),
        // An error about a duplicate says that already.
        Slip::Doubled if !matches!(found.code, Code::DuplicateName | Code::DuplicateExport) => {
            format!("`{written}` is written twice")
        }
        Slip::Swapped(second) if is_syntax_error => {
            let message = format!("`{written}` and `{}` are in the wrong order", quote(cx, second));
            return Some(
                Diagnostic::new(code, span, message)
                    .label(cx.locator.excerpt(second.start), "this comes first"),
            );
        }
        _ => return None,
    };
    Some(Diagnostic::new(code, span, message))
}

/// The span that a label about the slip underlines.
fn place(cx: &FixContext, repair: &Repair) -> Span {
    match cx.text[repair.span.range()].contains(['\n', '\r']) {
        true => cx.locator.excerpt(repair.span.start),
        false => repair.span,
    }
}

/// The text of a word or a form. Of a form that spans lines, only its start.
fn quote<'a>(cx: &FixContext<'a>, span: Span) -> Cow<'a, str> {
    let text = &cx.text[span.range()];
    if !text.starts_with('(') || text.len() <= MAX_QUOTED && !text.contains(['\n', '\r']) {
        return clip(text.lines().next().unwrap_or_default());
    }
    format!("({} …)", clip(&cx.text[cx.locator.keyword(span.start).range()])).into()
}

/// The text that a repair writes.
fn new_text(repair: &Repair) -> Cow<'_, str> {
    clip(repair.edits[0].text.trim())
}

/// A label for the place of a slip. `None` if the handler has described the slip.
fn remark(cx: &FixContext, repair: &Repair) -> Option<String> {
    Some(match repair.slip {
        Slip::Advised(_) => return None,
        Slip::Paren(_) => "a parenthesis is wrong here".into(),
        Slip::LostParens => "this lacks its parentheses".into(),
        Slip::ExtraParens => "this should have no parentheses".into(),
        Slip::LostWrapper => format!("`{} …)` is missing around this", new_text(repair)),
        Slip::ExtraWrapper => "this form does not belong here".into(),
        Slip::InsideOut => "this belongs inside the form that it holds".into(),
        Slip::Doubled => "this is written twice".into(),
        Slip::Swapped(second) => format!("this belongs after `{}`", quote(cx, second)),
        Slip::Extra => "this does not belong here".into(),
        Slip::Lost => format!("`{}` is missing here", new_text(repair)),
        Slip::Wrong => format!("`{}` is meant here", new_text(repair)),
        Slip::Unknown(gap) => {
            let noun = match gap {
                Gap::Value => "a value",
                Gap::Number => "a number",
                Gap::String => "a string",
                Gap::Arm => "an arm",
                Gap::Field => "a field",
            };
            format!("{noun} is missing here")
        }
    })
}

/// The short form that a repair is made in, as it reads afterwards: ": `(param (ref null $t))`".
fn in_context(cx: &FixContext, repair: &Repair) -> Option<String> {
    let edit = repair.edits[0].span;
    let outward =
        std::iter::successors(cx.tree.last_node_before(edit.start as usize + 1), |it| it.parent());
    let is_around = |form: &Node| form.span().start < edit.start && edit.end < form.span().end;
    let form =
        outward.filter(is_around).find(|form| !form.is(Keyword::Ref) && !form.is(Keyword::Mut))?;
    let is_short = form.text().len() <= MAX_QUOTED && !form.text().contains(['\n', '\r']);
    (is_short && !form.is(Keyword::Func))
        .then(|| format!(": `{}`", repair.result(cx.text, form.span())))
}

/// What a repair does.
fn advice(cx: &FixContext, repair: &Repair) -> String {
    let written = quote(cx, repair.span);
    // The word before a place tells it from the places of the other offers.
    let after = |at| {
        let before = cx.tree.last_node_before(at as usize)?;
        let outermost = std::iter::successors(Some(before), |it| it.parent());
        let item = outermost.take_while(|it| it.span().end <= at).last()?;
        Some(format!(" after `{}`", quote(cx, item.span())))
    };
    let after = |at| after(at).unwrap_or_default();
    match repair.slip {
        Slip::Paren(paren) => {
            let error = syntax::paren_error(cx, repair.span, paren);
            let advice = error.fixes.into_iter().next().map(|fix| fix.message).unwrap_or_default();
            match paren.place_of_closer() {
                Some(end) => advice.replace("move the `)`", "move the `)` to") + &after(end),
                None => advice,
            }
        }
        Slip::LostParens => {
            let whole = repair.span.to(repair.edits[1].span);
            match &cx.text[whole.range()] {
                text if text.contains(['\n', '\r']) => {
                    format!("write `({written}`, and a `)`{}", after(whole.end))
                }
                text => format!("write `({})`", clip(text)),
            }
        }
        Slip::ExtraParens => format!("remove the parentheses of `{written}`"),
        Slip::LostWrapper => format!("enclose `{written}` in `{} …)`", new_text(repair)),
        Slip::ExtraWrapper | Slip::InsideOut => {
            let text = repair.result(cx.text, repair.span);
            let is_short = !text.contains(['\n', '\r']);
            if is_short {
                format!("write `{}`", clip(text.trim()))
            } else {
                format!("take `{written}` away from around its contents")
            }
        }
        Slip::Doubled => format!("remove the second `{written}`"),
        Slip::Swapped(second) => format!("swap `{written}` and `{}`", quote(cx, second)),
        Slip::Extra => format!("remove `{written}`{}", in_context(cx, repair).unwrap_or_default()),
        Slip::Lost => {
            let place = in_context(cx, repair).unwrap_or_else(|| after(repair.span.start));
            format!("add `{}`{place}", new_text(repair))
        }
        Slip::Wrong => format!(
            "write `{}` in place of `{written}`{}",
            new_text(repair),
            in_context(cx, repair).unwrap_or_default()
        ),
        Slip::Advised(_) | Slip::Unknown(_) => String::new(),
    }
}
