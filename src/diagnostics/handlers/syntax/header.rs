//! The parameters, results and locals of a function or block.

use crate::ast::Instr;
use crate::base::{Offset, Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Form, Keyword};
use crate::syntax::{Kind, Locator, nodes};

pub(super) const ORDER: &str = "a function's header runs: name, `export`, `import`, `type`, `param`, `result`, `local`; a block's runs: label, `type`, `param`, `result`";

pub(super) fn out_of_order(text: &str, span: Span, before: Offset) -> Diagnostic {
    let locator = Locator::new(text);
    let [late, early] = [span.start, before].map(|at| locator.word(locator.token(at).end));
    let message = match [late, early].map(Keyword::from_word) {
        [Some(Keyword::Param), Some(Keyword::Result)] => {
            "parameters must come before results".to_owned()
        }
        _ => format!("`({} …)` must come before `({} …)`", clip(late), clip(early)),
    };
    Diagnostic::new(Code::UnexpectedToken, locator.excerpt(span.start), message)
        .label(locator.excerpt(before), "it belongs before this")
        .note(ORDER)
}

pub(super) fn late_local(text: &str, span: Span, first: Option<Instr>) -> Diagnostic {
    Diagnostic::new(
        Code::UnexpectedToken,
        span,
        "locals must be declared before the function's first instruction",
    )
    .label_some(first.map(|first| Locator::new(text).keyword(first.at)), "the body has begun here")
    .note("a local belongs to the whole function, not to a block")
}

pub(super) fn offer_earlier_local(cx: &FixContext, error: Diagnostic) -> Diagnostic {
    let at = error.span().start;
    let edits = || {
        let first = cx.node_at(at)?;
        let last = nodes::following(first)
            .take_while(|next| next.is(Keyword::Local))
            .last()
            .unwrap_or(first);
        let locals = first.span().to(last.span());
        Some(vec![
            cx.add_to_header(cx.func_at(at)?, &cx.text[locals.range()])?,
            cx.editor.cut(locals),
        ])
    };
    error.suggest_some("declare it in the function's header", edits())
}

/// Offers to split `(param $a $b i32)` or `(param $a i32 $b i32)` into one form for each name.
pub(super) fn offer_own_forms(
    cx: &FixContext,
    error: Diagnostic,
    form: Form,
    start: Offset,
) -> Diagnostic {
    let Some(node) = cx.node_at(start) else { return error };
    let (mut names, mut forms) = (Vec::new(), Vec::new());
    for item in nodes::arguments(node) {
        match item.kind() {
            Kind::Id => names.push(item.text()),
            _ if names.is_empty() => forms.push(format!("({} {})", form.keyword(), item.text())),
            _ => forms.extend(
                names.drain(..).map(|name| format!("({} {name} {})", form.keyword(), item.text())),
            ),
        }
    }
    let forms = forms.join(" ");
    let advice = format!("give each name a form of its own: `{}`", clip(&forms));
    error
        .suggest_some(advice, names.is_empty().then(|| vec![cx.editor.replace(node.span(), forms)]))
}

/// Offers to move the value in `(local $a i32 (i32.const 1))` to a `local.set` at the start of the
/// body.
pub(super) fn offer_set(cx: &FixContext, error: Diagnostic, local: Offset) -> Diagnostic {
    let repair = || {
        let form = cx.node_at(local)?;
        let [name, ty, value] = nodes::arguments(form).take(4).collect::<Vec<_>>()[..] else {
            return None;
        };
        let code = match value.kind() {
            Kind::Form => value.text().to_owned(),
            _ => format!("({}.const {})", ty.text(), value.text()),
        };
        let set = format!("(local.set {} {code})", name.text());
        let func = cx.func_at(local).filter(|func| {
            form.parent().is_some_and(|it| it.span().start == func.head.span.start)
        })?;
        Some((vec![cx.editor.remove(value.span()), cx.add_to_header(func, &set)?], set))
    };
    match repair() {
        Some((edits, set)) => {
            error.suggest(format!("set it after the declarations: `{}`", clip(&set)), edits)
        }
        None => error,
    }
}
