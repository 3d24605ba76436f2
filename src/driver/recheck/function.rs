//! What is remembered of one function between two checks.

use super::change::Change;
use crate::ast::{Func, ItemId};
use crate::base::{Offset, Span};
use crate::driver::Analysis;
use crate::language::{Form, Op, Space};
use crate::syntax::nodes::FuncNode;
use crate::syntax::{Tree, balance};

pub(super) struct Function {
    pub span: Span,
    /// From the function's first local or instruction up to, but without, its closing `)`.
    pub code: Span,
    /// Whether the function is not imported, and its extent and signature are certain.
    pub is_separable: bool,
    /// Whether the module has the same findings without this function's code.
    pub can_be_blanked: bool,
    /// Each item that the code refers to, with the referring instruction, sorted and without repeats.
    /// A local's type has no instruction. The warnings about a whole module read no more of the code.
    pub references: Vec<(ItemId, Option<Op>)>,
}

impl Function {
    pub fn all(analysis: &Analysis) -> Vec<Function> {
        let module = analysis.module();
        let of_batch = |_, funcs: &[Func]| {
            Vec::from_iter(funcs.iter().map(|func| Function::new(analysis, func)))
        };
        module.threads.batches(&module.funcs, of_batch).into_iter().flatten().collect()
    }

    pub fn new(analysis: &Analysis, func: &Func) -> Function {
        let (span, parsed) = (func.head.span, &analysis.parsed);
        let has_any = |sorted: &[Offset]| {
            let next = sorted.get(sorted.partition_point(|&at| at < span.start));
            next.is_some_and(|&at| at < span.end)
        };
        let is_separable = !func.head.imported
            && func.ty.as_ref().is_some_and(|ty| !ty.is_poisoned)
            && !parsed.is_unbalanced_at(span.start);
        Function {
            span,
            code: code_of(analysis.text, func),
            is_separable,
            can_be_blanked: is_separable
                && !func.body.adds_types
                && !has_any(&analysis.findings)
                && !has_any(&parsed.uses_of_skipped_names),
            references: references(func),
        }
    }

    /// All that follows the signature, with the `)`. `None` if the function has an annotation,
    /// because a warning about annotations counts those of the whole text.
    pub fn body_in(&self, text: &str) -> Option<Span> {
        let own =
            text.get(self.span.range()).filter(|own| self.is_separable && !own.contains("(@"))?;
        let tree = balance::is_balanced(own).then(|| Tree::tolerant(own))?;
        let signature = FuncNode::cast(tree.roots().next()?)?.last_up_to(Form::Result)?;
        Some(Span::new(self.span.start + signature.span().end, self.span.end))
    }

    pub fn apply(&mut self, change: Change) {
        (self.span, self.code) = (change.moved_span(self.span), change.moved_span(self.code));
    }
}

fn code_of(text: &str, func: &Func) -> Span {
    let Span { start, end } = func.head.span;
    let closer = end.saturating_sub(1).max(start);
    let first_local = func.locals.first().and_then(|local| {
        let header = text.get(start as usize..local.at as usize)?;
        // In a comment, `(local` may be anything.
        let form = header.rfind("(local").filter(|&form| !header[form..].contains(';'))?;
        Some(start + form as Offset)
    });
    let first_instr = func.body.instrs.iter().map(|instr| instr.at).min();
    // A branch hint comes before its instruction, and cannot stay without it.
    let has_hints = func.body.instrs.iter().any(|instr| instr.hint().is_some());
    let first = first_local.or(first_instr.filter(|_| !has_hints));
    Span::new(first.unwrap_or(closer).min(closer), closer)
}

fn references(func: &Func) -> Vec<(ItemId, Option<Op>)> {
    let types = func.locals.iter().filter_map(|local| local.ty.type_index());
    let mut all =
        Vec::from_iter(types.map(|ty| (ItemId { space: Space::Type, index: ty.0 }, None)));
    for instr in &func.body.instrs {
        func.body.for_each_index_of(instr, |space, index| {
            if !matches!(space, Space::Local | Space::Label | Space::Field) {
                all.push((ItemId { space, index }, Some(instr.op)));
            }
        });
    }
    all.sort_unstable_by_key(|&(item, op)| (item.space as u8, item.index, op.map(|op| op as u16)));
    all.dedup();
    all
}
