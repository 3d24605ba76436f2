//! A number or a name where an instruction belongs: `(i32.add $x 1)`.

use std::iter;

use crate::ast::ValType;
use crate::base::{Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::handlers::names::variable_kind;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::lex::integer;
use crate::language::{Op, Space};
use crate::syntax::Node;
use crate::syntax::nodes;

/// Adds advice on a bare operand. `owner` is the instruction that contains or precedes the token.
pub(super) fn advise(cx: &FixContext, error: Diagnostic, owner: Option<Op>) -> Diagnostic {
    let token = error.span();
    let error = offer_operand(cx, error, token, cx.expected_types.get(&token.start).copied());
    let name = clip(&cx.text[token.range()]);
    match owner {
        _ if !error.fixes.is_empty() => error,
        Some(op) => {
            let written = format!("{} {}", op.name(), op.info().immediates.syntax());
            error.note(format!("`{}` is all that this instruction takes; an operand is an instruction, such as `(local.get $x)` or `(i32.const 1)`", written.trim_end()))
        }
        None => error.note(format!("an item's own name comes right after its keyword, before any `(export …)`; a function's type is given as `(type {name})`")),
    }
}

/// Offers an instruction in place of `token`: `(local.get $x)` for `$x`, or `(i32.const 1)` for
/// `1`.
pub(in crate::diagnostics::handlers) fn offer_operand(
    cx: &FixContext,
    error: Diagnostic,
    token: Span,
    expected: Option<ValType>,
) -> Diagnostic {
    let written = &cx.text[token.range()];
    let keyword = if written.starts_with('$') {
        reader(cx, token, expected)
    } else {
        Some(constant(written, expected))
    };
    let Some(keyword) = keyword else { return error };
    let code = in_style(cx, token, &format!("{keyword} {written}"));
    error.suggest(
        format!("an operand is an instruction: write `{}`", clip(&code)),
        vec![Edit::replace(token, code)],
    )
}

/// Offers an operand in place of an unknown memory or table, such as `$p` in `(i32.load $p)` or `4`
/// in `(i32.store 4 …)`.
pub(in crate::diagnostics::handlers) fn offer_operand_for_memory(
    cx: &FixContext,
    error: Diagnostic,
    space: Space,
) -> Diagnostic {
    let token = error.span();
    let is_first = |node: Node| {
        node.parent().is_some_and(|form| {
            form.folded_op().is_some() && nodes::arguments(form).next() == Some(node)
        })
    };
    let has_one = matches!(space, Space::Memory | Space::Table) && cx.module.len(space) > 0;
    if !has_one
        || !cx.node_at(token.start).is_some_and(|node| is_first(node) && nodes::is_index(node))
    {
        return error;
    }
    let is_64 =
        space == Space::Memory && cx.module.memories[0].ty.is_some_and(|ty| ty.limits.is_64);
    offer_operand(cx, error, token, Some(if is_64 { ValType::I64 } else { ValType::I32 }))
}

/// The instruction that gets a value from the item `name`: `local.get`, `global.get`, `call`, or
/// `ref.func` where a reference is expected.
pub(super) fn reader(
    cx: &FixContext,
    name: Span,
    expected: Option<ValType>,
) -> Option<&'static str> {
    let spelling = cx.locator.name(name.start);
    let op = match variable_kind(cx, &spelling, name.start) {
        Some(Space::Local) => Op::LocalGet,
        Some(_) => Op::GlobalGet,
        None if !cx.has_item(Space::Func, &spelling) => return None,
        None if expected.is_some_and(|ty| ty.as_ref().is_some()) => Op::RefFunc,
        None => Op::Call,
    };
    Some(op.name())
}

fn constant(number: &str, expected: Option<ValType>) -> &'static str {
    let fits = |bits| integer::wrapping(number.as_bytes(), bits).is_ok();
    let op = match expected {
        Some(ValType::F32) => Op::F32Const,
        Some(ValType::F64) => Op::F64Const,
        _ if !fits(64) => Op::F64Const,
        Some(ValType::I64) => Op::I64Const,
        _ if !fits(32) => Op::I64Const,
        _ => Op::I32Const,
    };
    op.name()
}

/// An instruction to put in the place of `token`: flat among flat code, and otherwise folded.
pub(super) fn in_style(cx: &FixContext, token: Span, instruction: &str) -> String {
    /// How many tokens on either side are looked at.
    const NEAR: usize = 4;
    let is_flat = cx.node_at(token.start).is_some_and(|node| {
        let keyword = node.parent().and_then(|form| nodes::items(form).next());
        let before = iter::successors(node.previous_sibling(), |node| node.previous_sibling());
        let mut near = before.take(NEAR).chain(nodes::following(node).take(NEAR));
        near.any(|other| Some(other) != keyword && other.flat_op().is_some())
    });
    if is_flat { instruction.to_owned() } else { format!("({instruction})") }
}
