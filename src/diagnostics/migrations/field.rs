//! A module field, read loosely enough for any version: its instructions in stack order, flat or
//! folded alike, and the operands that the validator had before each.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::version;
use crate::ast::{Cast, Extra, Func, Instr};
use crate::base::{Offset, Span};
use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::language::{Form, Op, Space};
use crate::semantics::validate::{Operand, Operands};
use crate::syntax::nodes::{self, head, word};
use crate::syntax::{Kind, Node, typos};

/// How many operands are remembered for one instruction.
pub(super) const MAX_OPERANDS: usize = Operands::MAX_KEPT;

pub(in crate::diagnostics) struct Field<'a> {
    pub form: Node<'a>,
    pub(super) code: Vec<Written<'a>>,
    /// The parsed function, if the field is one.
    pub func: Option<&'a Func>,
    cx: &'a FixContext<'a>,
    nodes: Vec<Node<'a>>,
    has_plain_locals: OnceCell<bool>,
}

/// An instruction as it is written. A folded block or arm stands for its opening and its `end`.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub name: &'a str,
    pub keyword: Node<'a>,
    /// `None` if it is flat.
    pub form: Option<Node<'a>>,
}

impl<'a> Field<'a> {
    pub(super) fn new(cx: &'a FixContext<'a>, form: Node<'a>) -> Field<'a> {
        let funcs = &cx.module.funcs;
        let func = funcs.binary_search_by_key(&form.span().start, |func| func.head.span.start);
        let has_code = matches!(head(form), "func" | "global" | "table" | "elem" | "data");
        let is_form_or_word = |node: &Node| matches!(node.kind(), Kind::Form | Kind::Keyword);
        Field {
            form,
            code: if has_code { in_stack_order(form) } else { Vec::new() },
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
    pub(super) fn before(&self, position: usize) -> Option<Written<'a>> {
        self.code.get(position.checked_sub(1)?).copied()
    }

    /// The top of the stack, the topmost last, before an instruction that may need a repair.
    /// Operands that were pushed before a syntax error are left out. The result is empty while the
    /// function has a `let` or a tuple local, because the parser then numbers its locals wrongly.
    pub(super) fn operands(&self, instr: Written) -> &[Operand] {
        self.trace(instr).map_or(&[], |(_, operands)| operands)
    }

    /// The types of a branch on a cast that did parse.
    pub(super) fn cast(&self, instr: Written) -> Option<Cast> {
        match self.func?.body.extra(&self.trace(instr)?.0)? {
            Extra::Cast(cast) => Some(**cast),
            _ => None,
        }
    }

    fn trace(&self, instr: Written) -> Option<(Instr, &'a [Operand])> {
        let is_readable =
            *self.has_plain_locals.get_or_init(|| !self.has_let() && !self.has_tuple_local());
        self.cx.stacks.get(&instr.at()).copied().filter(|_| is_readable && self.func.is_some())
    }

    pub(super) fn has_let(&self) -> bool {
        self.code.iter().any(|instr| instr.name == "let")
    }

    fn has_tuple_local(&self) -> bool {
        self.declarations("local").flat_map(nodes::contents).any(nodes::is_tuple)
    }

    /// The forms of a function's header that start with `keyword`.
    pub(super) fn declarations(&self, keyword: &str) -> impl Iterator<Item = Node<'a>> {
        self.header().filter(move |&form| head(form) == keyword)
    }

    /// All that stands before a function's first instruction.
    pub(super) fn header(&self) -> impl Iterator<Item = Node<'a>> {
        nodes::items(self.form).take_while(|&item| !is_instruction(item))
    }
}

impl<'a> Written<'a> {
    /// The offset that the parser gives the instruction.
    pub(super) fn at(self) -> Offset {
        self.form.unwrap_or(self.keyword).span().start
    }

    pub(super) fn immediates(self) -> impl Iterator<Item = Node<'a>> + Clone {
        nodes::following(self.keyword).take_while(|&node| !is_instruction(node))
    }

    pub(super) fn first_immediate(self) -> Option<Node<'a>> {
        self.immediates().next()
    }

    /// The instructions that are folded into this one.
    pub(super) fn folded_operands(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.form.into_iter().flat_map(nodes::arguments).skip_while(|&node| !is_instruction(node))
    }

    /// Whether a form that is no instruction stands where its operands do. It may be a misspelt
    /// `then` or `result`, so the instruction must not be taken for old syntax.
    pub(super) fn has_misspelt_part(self) -> bool {
        let is_misspelt = |node: Node| {
            node.kind() == Kind::Form && is_instruction(node) && !names_instruction(head(node))
        };
        match self.form {
            Some(_) => self.folded_operands().any(is_misspelt),
            None => nodes::following(self.keyword)
                .find(|&node| is_instruction(node))
                .is_some_and(is_misspelt),
        }
    }

    /// Its name and immediates.
    pub(super) fn head(self) -> Span {
        self.keyword.span().to(self.immediates().last().unwrap_or(self.keyword).span())
    }

    /// The span in which the parser's errors about this instruction start.
    pub(super) fn opening(self) -> Span {
        Span::new(self.at(), self.head().end)
    }

    /// All its text, folded operands included.
    pub(super) fn span(self) -> Span {
        self.form.map_or_else(|| self.head(), Node::span)
    }

    /// Prints `instructions` flat or folded, as this one is, each after a space.
    pub(super) fn in_style(self, instructions: impl IntoIterator<Item = String>) -> String {
        let (open, close) = if self.form.is_some() { ("(", ")") } else { ("", "") };
        instructions.into_iter().map(|text| format!(" {open}{text}{close}")).collect()
    }

    /// Puts the first of `instructions` in its place, and the others after it.
    pub(super) fn expand(self, cx: &FixContext, instructions: &[String]) -> Vec<Edit> {
        let Some((first, others)) = instructions.split_first() else { return Vec::new() };
        let mut edits = vec![cx.editor.replace(self.head(), first)];
        if !others.is_empty() {
            edits.push(Edit::insert(self.span().end, self.in_style(others.iter().cloned())));
        }
        edits
    }

    /// Takes the instruction out and keeps its operands. `after` comes in its place.
    pub(super) fn dissolve(self, cx: &FixContext, after: &str) -> Vec<Edit> {
        match (self.form, self.folded_operands().next()) {
            (Some(form), Some(first)) => cx.editor.unwrap(form, first, after),
            _ if after.is_empty() => vec![cx.editor.remove(self.span())],
            _ => vec![cx.editor.replace(self.span(), after.trim_start())],
        }
    }

    /// Whether an `end` will match it. A folded `if` or `try` leaves that to its arms.
    pub(super) fn opens_block(self) -> bool {
        match self.name {
            "block" | "loop" | "let" | "try_table" => true,
            "if" | "try" => self.form.is_none(),
            "then" | "else" | "do" | "catch" | "catch_all" => self.form.is_some(),
            _ => false,
        }
    }

    pub(super) fn closes_block(self) -> bool {
        self.name == "end" || self.name == "delegate" && self.form.is_none()
    }
}

/// Each global that is named by its number, also under a former name or in code that did not parse.
pub(super) fn global_numbers(cx: &FixContext) -> BTreeMap<Span, usize> {
    let mut numbers: BTreeMap<Span, usize> = cx.numbers_in(Space::Global).collect();
    for instr in Field::all(cx).iter().flat_map(|field| &field.code) {
        let index =
            instr.first_immediate().filter(|_| version::today(instr.name).starts_with("global."));
        numbers.extend(index.and_then(|index| Some((index.span(), nodes::number(index)?))));
    }
    numbers
}

/// Tells instructions from immediates and declarations, without knowing every version's instructions.
pub(super) fn is_instruction(node: Node) -> bool {
    if node.kind() == Kind::Form {
        let head = head(node);
        let is_old_type = matches!(head, "optref" | "rtt" | "tuple") || typos::is_type_word(head);
        let is_declaration = Form::is_keyword(head)
            && !typos::is_instruction(head)
            && !matches!(head, "then" | "do" | "offset" | "item");
        return !(head.is_empty() || is_old_type || is_declaration && !head.starts_with("catch"));
    }
    names_instruction(word(node))
}

/// Whether `word` is an instruction in some version, or is spelt like one.
fn names_instruction(word: &str) -> bool {
    Op::from_name(word.as_bytes()).is_some()
        || word.contains('.')
        || word.starts_with("br_on_")
        || matches!(word, "let" | "pop" | "call_import" | "unwind")
        || version::renamed(word).is_some() && !typos::is_type_word(word)
}

fn in_stack_order(field: Node<'_>) -> Vec<Written<'_>> {
    let mut code = Vec::new();
    // The folded instructions that are open, each with what is left of the form around it.
    let mut open = Vec::new();
    let mut rest = nodes::arguments(field);
    loop {
        match rest.find(|&node| is_instruction(node)) {
            Some(keyword) if keyword.kind() == Kind::Keyword => {
                code.push(Written { name: keyword.text(), keyword, form: None });
            }
            Some(form) => {
                let keyword = nodes::items(form).next().unwrap_or(form);
                let instr = Written { name: keyword.text(), keyword, form: Some(form) };
                code.extend(instr.opens_block().then_some(instr));
                open.push((instr, std::mem::replace(&mut rest, nodes::arguments(form))));
            }
            None => {
                let Some((instr, outer)) = open.pop() else { return code };
                code.push(if instr.opens_block() {
                    Written { name: "end", ..instr }
                } else {
                    instr
                });
                rest = outer;
            }
        }
    }
}
