//! Blames the inner instruction that has too many or too few operands, where the validator has
//! stopped at an outer one that is right as it is written.

use super::counts::{offer_count, operand_names};
use super::site::{ErrorSite, SEARCH_LIMIT};
use crate::base::counted;
use crate::diagnostics::folding::{Misfold, folding};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Op;
use crate::semantics::validate::CodeErrorKind as Kind;

pub(super) fn word(at: ErrorSite, kind: &Kind) -> Option<Diagnostic> {
    let (outer, code) = match kind {
        Kind::ExtraValues(values) => {
            (at.enclosing_form(values.extra[0].origin as usize)?, Code::ExtraValues)
        }
        _ if at.is_at_end() => return None,
        Kind::MissingOperands(operands) if operands.deprived.is_none() => {
            (at.instr, Code::MissingOperand)
        }
        Kind::OperandMismatch(..) => (at.instr, Code::TypeMismatch),
        _ => return None,
    };
    let instrs = &at.expr.instrs;
    let func =
        at.func.filter(|_| at.locator.is_form(outer.at) && at.cx.may_search(instrs.len()))?;
    let end =
        instrs[..=at.position.min(instrs.len() - 1)].iter().rposition(|it| it.at == outer.at)?;
    let inside = instrs[..end].iter().rev().take(SEARCH_LIMIT).take_while(|it| it.at > outer.at);
    let start = end - inside.count();
    let all = folding(&at.cx.checker_context, at.locator, func).misfolds;
    // Code in a nested block has a stack of its own.
    let outer_site = at.at_position(end);
    let shares_stack =
        |it: &Misfold| outer_site.earlier().any(|(position, _)| position == it.position);
    let is_cause = |it: &&Misfold| match code {
        Code::ExtraValues => it.given > it.pops,
        Code::MissingOperand => it.given < it.pops,
        _ => it.given != it.pops,
    };
    let mut own = all.iter().filter(|it| (start..end).contains(&it.position) && it.strays == 0);
    let inner = *own.find(|it| is_cause(it) && shares_stack(it))?;
    if all.iter().any(|it| it.position == end) {
        return None;
    }

    let site = at.at_position(inner.position);
    let verb = if inner.given < inner.pops { "needs" } else { "takes" };
    let has = if inner.given == 0 { "none".to_owned() } else { inner.given.to_string() };
    let message = format!(
        "type mismatch: {} {verb} {}, but has {has}",
        site.title(),
        counted(inner.pops, "operand")
    );
    let last = inner.last_child.filter(|_| inner.given > inner.pops);
    let error = Diagnostic::new(code, at.locator.keyword(site.instr.at), message)
        .label_some(last.map(|last| at.locator.excerpt(last)), format!("this is operand {has}"))
        .label_some(site.distant_closer().filter(|_| last.is_none()), "its operands end here")
        .label(at.locator.keyword(outer.at), "so this gets the wrong operands")
        .notes_from(operand_names(site.instr.op));
    Some(match site.instr.op {
        Op::ArrayNewFixed => offer_count(at, error, site.instr, inner.given),
        _ => error,
    })
}
