//! What the code around a place gives an instruction there, and what it expects back.

use super::Instruction;
use crate::ast::{Abstract, Composite, HeapType, Idx, ValType};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::ide::place::{CursorPlace, Started, is_operand};
use crate::ide::symbols::Symbol;
use crate::language::{Keyword, Op, Space};
use crate::syntax::{Node, nodes};

/// How well an instruction suits a place, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::ide) enum Fit {
    Yes,
    Unknown,
    No,
}

/// The types that the code before and after an instruction gives and expects. In
/// `(i32.eqz (| (local.get $x)))`, the type of `$x` is given and `i32` is wanted.
#[derive(Clone, Copy, Default)]
pub(in crate::ide) struct Neighbours {
    /// The type on top of the stack before the instruction.
    given: Option<ValType>,
    /// The type that should be on top after it.
    wanted: Option<ValType>,
}

impl Neighbours {
    /// For an instruction whose name is being typed.
    pub fn of_place(document: &Document, place: &CursorPlace) -> Neighbours {
        if place.is_head {
            let own = document.tree().last_node_before(place.word.start as usize);
            return own.map_or_else(Neighbours::default, |own| Neighbours::of_form(document, own));
        }
        let later = place.form.into_iter().flat_map(Node::code_children);
        let mut later = later.skip_while(|node| node.span().start <= place.word.start);
        Neighbours {
            given: last_result(document, place),
            wanted: wanted(document, place.form, place.word.start, later.next()),
        }
    }

    /// For an instruction whose immediate is being typed.
    pub fn of(document: &Document, started: &Started) -> Neighbours {
        let Some(whole) = Started::of(started.node.keyword) else { return Neighbours::default() };
        if let Some(form) = whole.node.form {
            return Neighbours::of_form(document, form);
        }
        let (keyword, form) = (whole.node.keyword, whole.node.keyword.parent());
        Neighbours {
            given: last_result(document, &CursorPlace::of_form(keyword)),
            wanted: wanted(
                document,
                form,
                keyword.span().start,
                whole.node.after_immediates().next(),
            ),
        }
    }

    fn of_form(document: &Document, form: Node) -> Neighbours {
        let operand = form.children().filter(|&node| is_operand(node)).last();
        Neighbours {
            given: operand.and_then(|operand| result(document, &Started::of_form(operand)?)),
            wanted: wanted(
                document,
                form.parent(),
                form.span().start,
                nodes::following(form).next(),
            ),
        }
    }

    pub fn fit(&self, document: &Document, instruction: &Instruction) -> Fit {
        let (ty, types) = (instruction.ty(), &document.analysis().types);
        let judge = |found: ValType, expected: ValType| {
            let is_vague = |ty: ValType| {
                ty == ValType::Unknown || ty.as_ref().is_some_and(|it| it.heap == HeapType::Unknown)
            };
            match types.is_subtype(found, expected) {
                false => Fit::No,
                true if is_vague(found) || is_vague(expected) => Fit::Unknown,
                true => Fit::Yes,
            }
        };
        let takes = self.given.zip(ty.last_operand());
        let takes = takes.map(|(given, input)| judge(given, input));
        let gives = self
            .wanted
            .map(|wanted| ty.last_result().map_or(Fit::No, |output| judge(output, wanted)));
        let verdicts = [takes, gives, may_access(document, instruction)];
        let verdict = |fit| verdicts.contains(&Some(fit)).then_some(fit);
        let fit = verdict(Fit::No).or(verdict(Fit::Yes)).unwrap_or(Fit::Unknown);
        self.packed_read(document, instruction).map_or(fit, |at_best| fit.max(at_best))
    }

    /// How well `struct.get_s` and its kin can fit before their field is named. That they give an
    /// `i32` does not put them ahead of `struct.get`, and without a packed field they do not fit.
    fn packed_read(&self, document: &Document, instruction: &Instruction) -> Option<Fit> {
        let (name, ty) = (instruction.op.name(), instruction.ty());
        let kind = Abstract::from_keyword(name.split('.').next()?).filter(|&kind| {
            kind != Abstract::I31 && name.contains("get_") && ty.field().is_none()
        })?;
        let is_packed = |it: &Composite| {
            it.kind() == Some(kind) && it.fields().iter().any(|field| field.packed.is_some())
        };
        let types = &document.module().types;
        let given = self.given.and_then(ValType::type_index).and_then(|ty| types.get(ty.index()));
        Some(match (ty.composite(), given) {
            (Some(named), _) if is_packed(named) => Fit::Yes,
            (None, Some(given)) if is_packed(&given.composite) => Fit::Unknown,
            (None, None) if types.iter().any(|def| is_packed(&def.composite)) => Fit::Unknown,
            _ => Fit::No,
        })
    }
}

/// `Some(Fit::No)` for a write to an immutable global or field, for `struct.get` of a packed field,
/// and for `struct.get_s` of one that is not packed. Arrays count as fields.
fn may_access(document: &Document, instruction: &Instruction) -> Option<Fit> {
    let name = instruction.op.name();
    let is_write = name.ends_with(".set") || name.contains(".rmw") || name.contains(".init_");
    let is_write = is_write || matches!(instruction.op, Op::ArrayFill | Op::ArrayCopy);
    let is_allowed = match (instruction.ty().field(), instruction.ty().composite()) {
        (Some(field), _) if name.contains(".get") => {
            field.packed.is_some() == name.contains("get_")
        }
        (Some(field), _) => field.mutable || !is_write,
        (None, Some(composite)) => !is_write || composite.fields().iter().any(|it| it.mutable),
        (None, None) => !is_write || !document.is_immutable(instruction.named[0]?),
    };
    (!is_allowed).then_some(Fit::No)
}

/// The type that an instruction leaves on top of the stack.
fn result(document: &Document, started: &Started) -> Option<ValType> {
    Instruction::of(document, started).ty().last_result()
}

/// What the instruction before a place leaves on top, in flat code.
fn last_result(document: &Document, place: &CursorPlace) -> Option<ValType> {
    let flat = place.instruction().filter(|it| !it.is_folded() && !it.op.opens_block());
    result(document, &flat?)
}

/// The type that is expected of an instruction at `at` in `outer`, before the node `next`.
fn wanted(
    document: &Document,
    outer: Option<Node>,
    at: Offset,
    next: Option<Node>,
) -> Option<ValType> {
    if let Some(consumer) = next.and_then(Started::of) {
        return Instruction::of(document, &consumer).ty().last_operand();
    }
    let outer = outer?;
    let is_arm = matches!(outer.keyword(), Some(Keyword::Then | Keyword::Do))
        || outer.folded_op().is_some_and(Op::starts_arm);
    let Some(started) = Started::of_form(if is_arm { outer.parent()? } else { outer }) else {
        return declared_type(document, outer).filter(|_| next.is_none());
    };
    if is_arm || started.op.opens_block() && started.op.first_arm().is_none() {
        return result(document, &started).filter(|_| next.is_none());
    }
    let instruction = Instruction::of(document, &started);
    let operand = instruction.ty().operands().nth(values_before(document, outer, at))?;
    Some(operand.ty).filter(|&ty| ty != ValType::Unknown)
}

/// What the code of a function or a global must end with.
fn declared_type(document: &Document, field: Node) -> Option<ValType> {
    let (module, Span { start, .. }) = (document.module(), field.span());
    if field.is(Keyword::Global) {
        let index = module.globals.iter().position(|global| global.head.span.start == start)?;
        return document.value_type(Symbol::Item(Space::Global, index as u32));
    }
    let (index, _) = document.func_at(start + 1).filter(|_| field.is(Keyword::Func))?;
    Some(module.signature(module.funcs[index.index()].ty.as_ref()?)?.results.last()?.ty)
}

/// How many values the operands of a folded instruction give, as far as they end before `cursor`.
pub(in crate::ide) fn values_before(document: &Document, form: Node, cursor: Offset) -> usize {
    let values = |operand: Node| {
        let call = Started::of_form(operand).filter(Started::is_call);
        call.and_then(|call| Instruction::of(document, &call).ty().result_count()).unwrap_or(1)
    };
    let is_finished = |node: &Node| node.span().end <= cursor && node.text().ends_with(')');
    let before = form.children().take_while(|node| node.span().start < cursor);
    before.filter(|&node| is_operand(node)).filter(is_finished).map(values).sum()
}
