//! Locals, functions and types that nothing uses.
//!
//! Only what has a name is reported: a name shows that a person meant to use it. One that starts
//! with `_` says that they did not.

use super::{Lint, LintKind};
use crate::ast::{Binding, ElemMode, ExternKind, Extra, Func, Mention, Module, Name, TypeUse};
use crate::base::Span;
use crate::language::lex::{self, integer};
use crate::language::{Op, Space};
use crate::semantics::Program;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    Written,
    Read,
}

fn reportable(text: &str, binding: Binding) -> Option<Name> {
    binding.id.filter(|id| !id.spelling(text).starts_with('_'))
}

/// Parameters are left alone, since a signature is often not the function's to choose.
pub(super) fn locals(program: Program, func: &Func, lints: &mut Vec<Lint>) {
    if func.locals.iter().all(|local| local.binding.id.is_none()) {
        return;
    }
    for (local, used) in func.locals.iter().zip(uses_of_locals(program.module, func)) {
        if used != Use::Read
            && let Some(id) = reportable(program.text, local.binding)
        {
            lints.push(Lint {
                at: id.offset(),
                kind: LintKind::Unused { space: Space::Local, is_set: used == Use::Written },
            });
        }
    }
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
pub(super) fn items(program: Program, space: Space, lints: &mut Vec<Lint>) {
    let module = program.module;
    let mut is_used = vec![false; module.len(space)];
    let mut mark = |index: u32| {
        if let Some(used) = is_used.get_mut(index as usize) {
            *used = true;
        }
    };
    mentioned(program, space).for_each(&mut mark);
    if space == Space::Func {
        let exported = module.exports.iter().filter(|export| export.kind == ExternKind::Func);
        exported.filter_map(|export| export.item.value).for_each(mark);
    } else {
        type_uses(module).filter_map(|ty| ty.index).for_each(|index| mark(index.0));
    }
    for (head, is_used) in module.heads(space).zip(is_used) {
        if !is_used && let Some(id) = reportable(program.text, head.binding) {
            lints.push(Lint { at: id.offset(), kind: LintKind::Unused { space, is_set: false } });
        }
    }
}

/// The items that the text names or numbers, outside themselves and outside `(elem declare …)`.
fn mentioned(program: Program, space: Space) -> impl Iterator<Item = u32> {
    let (text, module) = (program.text, program.module);
    let is_within = |inner: Span, outer: Span| outer.start <= inner.start && inner.end <= outer.end;
    let declared = module.elems.iter().filter(|elem| matches!(elem.mode, ElemMode::Declared));
    let mut declared = declared.map(|elem| elem.head.span).peekable();
    let mentions = program.parsed.mentions.iter().filter(move |mention| mention.space == space);
    mentions.filter_map(move |&Mention { span, .. }| {
        let index = match text[span.range()].as_bytes() {
            [b'$', ..] => program.names.get(space, &lex::name_at(text, span.start))?,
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
