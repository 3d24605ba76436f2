//! Locals, functions and types that nothing uses.
//!
//! Only what has a name is reported: a name shows that a person meant to use it. One that starts
//! with `_` says that they did not.

use super::sparingly;
use crate::ast::*;
use crate::base::{Span, clip};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::Analysis;
use crate::language::lex::{self, integer};
use crate::language::{Op, Space};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    Written,
    Read,
}

fn reportable(text: &str, binding: Binding) -> Option<Name> {
    binding.id.filter(|id| !id.spelling(text).starts_with('_'))
}

fn unused(text: &str, code: Code, space: Space, id: Name, how: &str) -> Diagnostic {
    let span = id.span(text);
    let name = clip(&text[span.range()]);
    Diagnostic::new(code, span, format!("unused {}: `{name}` is {how}", space.noun()))
}

const HOW_TO_KEEP: &str = "if it is here on purpose, start its name with `$_`";

/// Parameters are left alone, since a signature is often not the function's to choose.
pub(super) fn locals(analysis: &Analysis, funcs: &[&Func]) -> Vec<Diagnostic> {
    let text = analysis.text;
    let named = funcs.iter().filter(|func| func.locals.iter().any(|it| it.binding.id.is_some()));
    let found = named.flat_map(|func| {
        let uses = func.locals.iter().zip(uses_of_locals(analysis.module(), func));
        uses.filter(|(_, used)| *used != Use::Read)
            .filter_map(|(local, used)| Some((reportable(text, local.binding)?, used)))
    });
    sparingly(found, |(id, used)| {
        let how = if used == Use::None { "never used" } else { "set, but never read" };
        unused(text, Code::UnusedLocal, Space::Local, id, how).note(HOW_TO_KEEP)
    })
}

fn uses_of_locals(module: &Module, func: &Func) -> Vec<Use> {
    let Some(signature) = func.ty.as_ref().and_then(|ty| module.signature(ty)) else {
        return Vec::new();
    };
    let mut uses = vec![Use::None; func.locals.len()];
    for instr in &func.body.instrs {
        let used = match instr.op {
            Op::LocalGet => Use::Read,
            Op::LocalSet | Op::LocalTee => Use::Written,
            _ => continue,
        };
        let position = (instr.args[0] as usize).checked_sub(signature.params.len());
        if let Some(most) = position.and_then(|position| uses.get_mut(position)) {
            *most = used.max(*most);
        }
    }
    uses
}

/// The functions or types that nothing but themselves refers to.
pub(super) fn items(analysis: &Analysis, space: Space) -> Vec<Diagnostic> {
    let (text, module) = (analysis.text, analysis.module());
    let mut is_used = vec![false; module.len(space)];
    let mut mark = |index: u32| is_used.get_mut(index as usize).map(|used| *used = true);
    mentioned(analysis, space).for_each(|index| _ = mark(index));
    let (code, note) = if space == Space::Func {
        let exported = module.exports.iter().filter(|export| export.kind == ExternKind::Func);
        exported.filter_map(|export| export.item.value).for_each(|index| _ = mark(index));
        (Code::UnusedFunc, "nothing else calls it, refers to it or exports it")
    } else {
        type_uses(module).filter_map(|ty| ty.index).for_each(|index| _ = mark(index.0));
        (Code::UnusedType, "nothing else names it, and no inline signature picks it")
    };
    let heads = module.heads(space).zip(is_used).filter(|(_, is_used)| !is_used);
    sparingly(heads.filter_map(|(head, _)| reportable(text, head.binding)), |id| {
        unused(text, code, space, id, "never used").here(note).note(HOW_TO_KEEP)
    })
}

/// The items that the text names or numbers, outside themselves and outside `(elem declare …)`.
fn mentioned(analysis: &Analysis, space: Space) -> impl Iterator<Item = u32> {
    let (text, module) = (analysis.text, analysis.module());
    let is_within = |inner: Span, outer: Span| outer.start <= inner.start && inner.end <= outer.end;
    let declared = module.elems.iter().filter(|elem| matches!(elem.mode, ElemMode::Declared));
    let mut declared = declared.map(|elem| elem.head.span).peekable();
    let mentions = analysis.parsed.mentions.iter().filter(move |mention| mention.space == space);
    mentions.filter_map(move |&Mention { span, .. }| {
        let index = match text[span.range()].as_bytes() {
            [b'$', ..] => analysis.names.get(space, &lex::name_at(text, span.start))?,
            digits => integer::unsigned(digits, 32).ok()? as u32,
        };
        while declared.next_if(|elem| elem.end <= span.start).is_some() {}
        let only_declares =
            space == Space::Func && declared.peek().is_some_and(|&elem| is_within(span, elem));
        let is_own = is_within(span, module.head(space, index as usize)?.span);
        (!only_declares && !is_own).then_some(index)
    })
}

/// The type uses that may pick a type without naming it.
fn type_uses(module: &Module) -> impl Iterator<Item = &TypeUse> {
    let bodies = module.funcs.iter().map(|func| &func.body).filter(|body| body.adds_types);
    let in_code = bodies.flat_map(|body| &body.extras).filter_map(|extra| match extra {
        Extra::Signature(ty) => Some(&**ty),
        Extra::Block(block) => block.ty.as_ref(),
        _ => None,
    });
    let of_funcs = module.funcs.iter().filter_map(|func| func.ty.as_ref());
    of_funcs.chain(module.tags.iter().filter_map(|tag| tag.ty.as_ref())).chain(in_code)
}
