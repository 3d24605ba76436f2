//! An instruction's signature and opcode, and the operand stack where it stands.

use super::{Card, MAX_LISTED};
use crate::ast::Instr;
use crate::diagnostics::Explainer;
use crate::ide::describe::StackType;
use crate::ide::document::Document;
use crate::ide::place::Started;
use crate::language::{Immediates, Op, Opcode};
use crate::semantics::validate::Checker;

pub(super) fn card(document: &Document, started: &Started) -> Card {
    let info = started.op.info();
    let syntax = format!("{} {}", info.name, info.immediates.syntax());
    let feature = info.feature.map(|feature| format!(" Feature `{}`.", feature.name()));
    let mut paragraphs = vec![
        format!("`{}`", StackType::of(document, started).show(String::new()).0),
        info.summary.to_owned(),
        format!("Opcode {}.{}", opcode(started.op), feature.unwrap_or_default()),
    ];
    paragraphs.extend(stacks(document, started).into_iter().flatten());
    (syntax.trim_end().to_owned(), paragraphs)
}

/// As the bytes of the binary.
fn opcode(op: Op) -> String {
    let bytes = |step: u32| {
        let (Opcode::Byte(first) | Opcode::Prefixed(first, _)) = op.info().opcode;
        let mut bytes = vec![first];
        if let Opcode::Prefixed(_, code) = op.info().opcode {
            wasm_encoder::Encode::encode(&(u32::from(code) + step), &mut bytes);
        }
        bytes.iter().map(|byte| format!("0x{byte:02X}")).collect::<Vec<_>>().join(" ")
    };
    match op.info().immediates {
        Immediates::Reftype => format!("`{}`, or `{}` for a nullable type", bytes(0), bytes(1)),
        Immediates::Select => format!("`{}`, or `0x1C` with a type", bytes(0)),
        _ => format!("`{}`", bytes(0)),
    }
}

/// What the validator has on the stack before and after the instruction.
fn stacks(document: &Document, started: &Started) -> Option<[String; 2]> {
    let (op, start) = (started.op, started.node.at());
    let (_, func) = document.func_at(start)?;
    let is_meant = |instr: &Instr| instr.at == start && instr.op == op;
    let position = func.body.instrs.iter().position(is_meant)?;

    let context = document.analysis().context();
    let mut checker = Checker::new(&context);
    checker.begin(func).then_some(())?;
    (0..position).for_each(|earlier| _ = checker.step(earlier));
    let before = operands(&checker, document.analysis().explainer());
    checker.step(position);
    let after = operands(&checker, document.analysis().explainer());
    let later = if op.opens_block() || op.starts_arm() { "inside" } else { "after" };
    Some([format!("Stack before: {before}"), format!("Stack {later}: {after}")])
}

/// The top of the innermost block's stack.
fn operands(checker: &Checker, explainer: Explainer) -> String {
    let all = checker.operands();
    let (hidden, top) = all.split_at(all.len().saturating_sub(MAX_LISTED));
    let omission = (!hidden.is_empty()).then(|| format!("{} more", hidden.len()));
    let shown = omission.into_iter().chain(top.iter().map(|operand| explainer.show(operand.ty)));
    let list = shown.collect::<Vec<_>>().join(", ");
    let remark = if checker.is_unreachable() { " on top of any values" } else { "" };
    format!("`[{list}]`{remark}")
}
