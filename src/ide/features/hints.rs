//! Inlay hints: the names behind numeric indices, the names of operands, and the stack in flat code.

use foldhash::HashMap;

use crate::ast::{Func, Instr};
use crate::base::{Offset, Span, clip};
use crate::ide::document::{Document, touches};
use crate::ide::symbols::OccurrenceRole;
use crate::ide::typing::{Body, StackValue, folded_into};
use crate::language::{RunSlot, Slot};
use crate::semantics::instr_type::{InstrType, Value};
use crate::semantics::validate::Checker;
use crate::syntax::nodes::InstrNode;

/// The most values of the stack that a hint lists.
const MAX_LISTED: usize = 4;

pub(crate) struct Hint {
    pub kind: HintKind,
    /// The text that the hint is about: it stands before an operand, and after anything else.
    pub span: Span,
    pub label: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum HintKind {
    Index,
    Operand,
    Stack,
}

/// The names of values, by the offset of the flat instruction that pushes each.
type FlatNames = HashMap<Offset, String>;

impl Document<'_> {
    pub(crate) fn inlay_hints(&self, span: Span) -> Vec<Hint> {
        let mut hints = Vec::from_iter(self.index_hints(span));
        for body in self.bodies(span) {
            let names = self.name_operands(body, &mut hints);
            body.func.inspect(|func| self.add_stacks(func, span, &names, &mut hints));
        }
        hints.retain(|hint| touches(hint.span, span));
        hints
    }

    fn index_hints(&self, span: Span) -> impl Iterator<Item = Hint> {
        let all = self.occurrences().within(span).iter();
        let numbers =
            all.filter(|it| it.role != OccurrenceRole::Declares && !self.is_name(it.span));
        numbers.filter_map(|found| {
            let label = clip(self.name(found.symbol)?).into();
            Some(Hint { kind: HintKind::Index, span: found.span, label })
        })
    }

    /// Adds a hint before each folded operand that is for a named parameter or field, and returns
    /// the names of the flat ones.
    fn name_operands(&self, body: Body, hints: &mut Vec<Hint>) -> FlatNames {
        let mut flat = FlatNames::default();
        self.walk_stack(body, |instr, ty, stack| {
            let is_named = |slot| matches!(slot, Slot::Run(RunSlot::Params | RunSlot::Fields));
            if instr.op.opens_block() || !ty.inputs().any(|entry| is_named(entry.slot)) {
                return None;
            }
            let (values, count) = operands_of(instr, ty, stack);
            for (value, Value { binding, entry, .. }) in values.iter().zip(ty.operands()) {
                let name = self.analysis().explainer().name(binding);
                if name.is_empty() || !is_named(entry.slot) {
                    continue;
                } else if !self.locator().is_form(value.producer) {
                    flat.extend(value.is_last.then_some((value.producer, name)));
                } else if value.is_first && !self.mentions(value.producer, &name) {
                    let span = Span::new(value.producer, value.producer + 1);
                    hints.push(Hint { kind: HintKind::Operand, span, label: name + ":" });
                }
            }
            count
        });
        flat
    }

    /// Whether the instruction at `at` has the index `name`, as `(local.get $x)` has `$x`.
    fn mentions(&self, at: Offset, name: &str) -> bool {
        self.instr_node(at).is_some_and(|instr| instr.indices().any(|index| index.text() == name))
    }

    pub(in crate::ide) fn instr_node(&self, at: Offset) -> Option<InstrNode<'_>> {
        InstrNode::cast(self.tree().node_starting_at(at)?)
    }

    /// Adds the validator's stack after each flat instruction in `span`, except in dead code.
    fn add_stacks(&self, func: &Func, span: Span, names: &FlatNames, hints: &mut Vec<Hint>) {
        let is_wanted = |instr: &Instr| {
            span.range().contains(&(instr.at as usize))
                && self.text.as_bytes()[instr.at as usize].is_ascii_lowercase()
                && !instr.op.opens_block()
                && !instr.op.starts_arm()
        };
        let Some(last) = func.body.instrs.iter().rposition(is_wanted) else { return };
        let (context, explainer) = (self.analysis().context(), self.analysis().explainer());
        let mut checker = Checker::new(&context);
        if !checker.begin(func) {
            return;
        }
        for (position, instr) in func.body.instrs[..=last].iter().enumerate() {
            checker.step(position);
            let is_shown = is_wanted(instr) && !checker.is_unreachable();
            let Some(node) = is_shown.then(|| self.instr_node(instr.at)).flatten() else {
                continue;
            };
            let all = checker.operands();
            let (hidden, top) = all.split_at(all.len().saturating_sub(MAX_LISTED));
            let mut shown = Vec::from_iter((!hidden.is_empty()).then(|| "…".to_owned()));
            shown.extend(top.iter().map(|operand| explainer.show(operand.ty)));
            if let Some((top, name)) = shown.last_mut().zip(names.get(&instr.at)) {
                *top = format!("{name}: {top}");
            }
            let label = format!("[{}]", shown.join(", "));
            hints.push(Hint { kind: HintKind::Stack, span: node.head(), label });
        }
    }
}

/// The values that go with an instruction's operands from the first on, and how many values it pops
/// if that is not the usual number.
///
/// A folded instruction with too few operands is taken to be half typed, so in
/// `(call $f (i32.const 1))` the constant is the first argument however many `$f` has.
fn operands_of<'s>(
    instr: &Instr,
    ty: InstrType,
    stack: &'s [StackValue],
) -> (&'s [StackValue], Option<usize>) {
    let (inside, count) = (folded_into(instr, stack), ty.operands().count());
    match stack.len().checked_sub(count) {
        Some(first) if inside.is_empty() || inside.len() == count => (&stack[first..], None),
        // Valid code may leave the first operands outside, so either reading could be wrong.
        Some(_) if inside.len() < count => (&[], None),
        _ => (inside, Some(inside.len())),
    }
}
