//! A module field in any version of the syntax: its instructions in stack order, and the operands
//! that the validator had before each one.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::version;
use crate::ast::{Cast, Extra, Func, Instr};
use crate::base::Span;
use crate::diagnostics::context::FixContext;
use crate::language::{Atom, Form, Keyword, Space};
use crate::semantics::validate::{Operand, Operands};
use crate::syntax::nodes::{self, DeclNode, FuncNode, InstrNode};
use crate::syntax::{Kind, Node};

/// How many operands are remembered for one instruction.
pub(super) const MAX_OPERANDS: usize = Operands::MAX_KEPT;

pub(in crate::diagnostics) struct Field<'a> {
    pub form: Node<'a>,
    pub(super) code: Vec<InstrNode<'a>>,
    /// The parsed function, if the field is one.
    pub func: Option<&'a Func>,
    cx: &'a FixContext<'a>,
    nodes: Vec<Node<'a>>,
    has_plain_locals: OnceCell<bool>,
}

impl<'a> Field<'a> {
    pub(super) fn new(cx: &'a FixContext<'a>, form: Node<'a>) -> Field<'a> {
        let funcs = &cx.module.funcs;
        let func = funcs.binary_search_by_key(&form.span().start, |func| func.head.span.start);
        let kind = form.keyword().and_then(|keyword| Form::Module.child(keyword.word()));
        let has_code = kind.is_some_and(|kind| kind.atoms().contains(&Atom::Code));
        let is_form_or_word = |node: &Node| matches!(node.kind(), Kind::Form | Kind::Keyword);
        Field {
            form,
            code: if has_code { nodes::in_stack_order(form) } else { Vec::new() },
            func: func.ok().map(|index| &funcs[index]),
            cx,
            nodes: nodes::descendants(form).filter(is_form_or_word).collect(),
            has_plain_locals: OnceCell::new(),
        }
    }

    /// Every field, for a repair that also depends on code without errors.
    pub(super) fn all(cx: &'a FixContext<'a>) -> Vec<Field<'a>> {
        cx.forms.iter().map(|&form| Field::new(cx, form)).collect()
    }

    /// The field's forms and keywords, in text order. Each version's migrations search this list.
    pub(super) fn nodes(&self) -> impl Iterator<Item = Node<'a>> {
        self.nodes.iter().copied()
    }

    /// The instruction that runs just before the one at `position`.
    pub(super) fn before(&self, position: usize) -> Option<InstrNode<'a>> {
        self.code.get(position.checked_sub(1)?).copied()
    }

    /// The top of the stack, the topmost last, before an instruction that may need a repair.
    /// Operands that were pushed before a syntax error are left out. The result is empty while the
    /// function has a `let` or a tuple local, because the parser then numbers its locals wrongly.
    pub(super) fn operands(&self, instr: InstrNode) -> &[Operand] {
        self.trace(instr).map_or(&[], |(_, operands)| operands)
    }

    /// The source and target types of a `br_on_cast` or `br_on_cast_fail` that parsed.
    pub(super) fn cast(&self, instr: InstrNode) -> Option<Cast> {
        match self.func?.body.extra(&self.trace(instr)?.0)? {
            Extra::Cast(cast) => Some(**cast),
            _ => None,
        }
    }

    fn trace(&self, instr: InstrNode) -> Option<(Instr, &'a [Operand])> {
        let is_readable =
            *self.has_plain_locals.get_or_init(|| !self.has_let() && !self.has_tuple_local());
        self.cx.stacks.get(&instr.at()).copied().filter(|_| is_readable && self.func.is_some())
    }

    pub(super) fn has_let(&self) -> bool {
        self.code.iter().any(|instr| instr.name == "let")
    }

    fn has_tuple_local(&self) -> bool {
        self.declarations(Keyword::Local).flat_map(DeclNode::types).any(nodes::is_tuple)
    }

    /// The function's `(param …)` or `(local …)` forms.
    pub(super) fn declarations(&self, keyword: Keyword) -> impl Iterator<Item = DeclNode<'a>> {
        FuncNode { form: self.form }.declarations(keyword)
    }
}

/// The span and value of each numeric global index, including those in `get_global 0` and in other
/// code that did not parse.
pub(super) fn global_numbers(cx: &FixContext) -> BTreeMap<Span, usize> {
    let mut numbers: BTreeMap<Span, usize> = cx.numbers_in(Space::Global).collect();
    for instr in Field::all(cx).iter().flat_map(|field| &field.code) {
        let index =
            instr.first_immediate().filter(|_| version::today(instr.name).starts_with("global."));
        numbers.extend(index.and_then(|index| Some((index.span(), nodes::number(index)?))));
    }
    numbers
}
