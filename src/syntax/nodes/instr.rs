//! Instructions, flat or folded, in today's syntax or an older one.

use super::{arguments, following, head, is_code, is_index, items, preceding};
use crate::base::{Offset, Span};
use crate::language::{CodePart, Keyword, Op, names_instruction};
use crate::syntax::typos::is_type_word;
use crate::syntax::{Kind, Node};

/// One instruction, or one arm of a folded block, such as `(then …)`.
#[derive(Clone, Copy)]
pub(crate) struct InstrNode<'t> {
    /// The text of `keyword`, except for the `end`s that [`in_stack_order`] adds.
    pub name: &'t str,
    pub keyword: Node<'t>,
    /// `None` if the instruction is flat.
    pub form: Option<Node<'t>>,
}

fn code_part(node: Node<'_>) -> CodePart<'_> {
    match (node.kind(), head(node)) {
        (Kind::Keyword, _) => CodePart::Word(node.text()),
        // `(i32 i64)` is a tuple type in Binaryen's older dialect.
        (Kind::Form, head) if !head.is_empty() && !is_type_word(head) => CodePart::Form(head),
        _ => CodePart::Other,
    }
}

/// Whether a node is a flat instruction's name, a folded instruction or an arm, and not an
/// immediate or a declaration.
pub(crate) fn is_instruction(node: Node) -> bool {
    code_part(node).starts_code()
}

/// The form that starts with the keyword `node`.
fn form_of_head(node: Node<'_>) -> Option<Node<'_>> {
    let form = node.parent().filter(|form| form.kind() == Kind::Form)?;
    // Looking back costs as many steps as the previous form is deep, so it is the last resort.
    let is_head = match form.children().next() {
        Some(first) if is_code(&first) => first == node,
        _ => preceding(node).next().is_none(),
    };
    (is_head && node.kind() == Kind::Keyword).then_some(form)
}

impl<'t> InstrNode<'t> {
    /// The instruction whose form or name `node` is.
    pub fn cast(node: Node<'t>) -> Option<InstrNode<'t>> {
        is_instruction(node).then(|| InstrNode::new(form_of_head(node).unwrap_or(node)))
    }

    /// `node` is a form, or a keyword that is not the head of a form.
    fn new(node: Node<'t>) -> InstrNode<'t> {
        let keyword = items(node).next().unwrap_or(node);
        InstrNode { name: keyword.text(), keyword, form: (keyword != node).then_some(node) }
    }

    /// `None` for a name that is not an instruction today.
    pub fn op(self) -> Option<Op> {
        Op::from_name(self.name.as_bytes())
    }

    /// Where the instruction starts. The AST has the same offset in `Instr::at`.
    pub fn at(self) -> Offset {
        self.form.unwrap_or(self.keyword).span().start
    }

    /// The tokens and forms between the name and the next instruction, operand or arm.
    pub fn immediates(self) -> impl Iterator<Item = Node<'t>> + Clone {
        following(self.keyword).take_while(move |&node| code_part(node).continues(self.name))
    }

    pub fn first_immediate(self) -> Option<Node<'t>> {
        self.immediates().next()
    }

    /// The immediates that are names or numbers.
    pub fn indices(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.immediates().filter(|&node| is_index(node))
    }

    /// The type in `block $label (result type)` or `select (result type)`.
    pub fn result_type(self) -> Option<Node<'t>> {
        arguments(self.immediates().take(2).find(|form| form.is(Keyword::Result))?).next()
    }

    /// What follows the immediates in the instruction's form or, if it is flat, in the form around
    /// it.
    pub fn after_immediates(self) -> impl Iterator<Item = Node<'t>> + Clone {
        following(self.keyword).skip_while(move |&node| code_part(node).continues(self.name))
    }

    /// The operands, arms or body inside a folded instruction.
    pub fn folded_operands(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.form.into_iter().flat_map(move |_| self.after_immediates())
    }

    /// Whether an unknown form stands where the operands do, as `(resutl i32)` does in
    /// `(select (resutl i32) …)`. Such a form may be a misspelt immediate or arm.
    pub fn has_misspelt_part(self) -> bool {
        let is_misspelt = |node: Node| {
            node.kind() == Kind::Form && is_instruction(node) && !names_instruction(head(node))
        };
        let mut rest = self.after_immediates();
        if self.form.is_some() {
            rest.any(is_misspelt)
        } else {
            rest.next().is_some_and(is_misspelt)
        }
    }

    /// The span of the name and the immediates.
    pub fn head(self) -> Span {
        self.keyword.span().to(self.immediates().last().unwrap_or(self.keyword).span())
    }

    /// [`Self::head`], with the `(` of a folded instruction.
    pub fn opening(self) -> Span {
        Span::new(self.at(), self.head().end)
    }

    /// The whole form of a folded instruction, or the head of a flat one.
    pub fn span(self) -> Span {
        self.form.map_or_else(|| self.head(), Node::span)
    }

    /// Whether an `end` matches the instruction in [`in_stack_order`]. Of a folded `if` or `try`,
    /// each arm is a block of its own.
    pub fn opens_block(self) -> bool {
        match self.name {
            "block" | "loop" | "let" | "try_table" => true,
            "if" | "try" => self.form.is_none(),
            "then" | "else" | "do" | "catch" | "catch_all" => self.form.is_some(),
            _ => false,
        }
    }

    pub fn closes_block(self) -> bool {
        self.name == "end" || self.name == "delegate" && self.form.is_none()
    }
}

/// The instructions in a module field, in the order in which they run: operands come before their
/// instruction. A folded block or arm appears twice, the second time with the name `end`.
pub(crate) fn in_stack_order(field: Node<'_>) -> Vec<InstrNode<'_>> {
    let mut code = Vec::new();
    // The folded instructions that are open, each with the next instruction after its `)`.
    let mut open: Vec<(InstrNode, Option<Node>)> = Vec::new();
    let mut next = arguments(field).find(|&node| is_instruction(node));
    loop {
        if let Some(node) = next {
            let instr = InstrNode::new(node);
            next = instr.after_immediates().next();
            if let Some(form) = instr.form {
                code.extend(instr.opens_block().then_some(instr));
                open.push((instr, following(form).find(|&node| is_instruction(node))));
            } else {
                code.push(instr);
            }
        } else if let Some((mut instr, after)) = open.pop() {
            if instr.opens_block() {
                instr.name = Op::End.name();
            }
            code.push(instr);
            next = after;
        } else {
            return code;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Tree;

    /// The head of each instruction of a function with this body, in stack order.
    fn heads(body: &str) -> Vec<String> {
        let text = format!("(func (param i32) {body})");
        let tree = Tree::tolerant(&text);
        let head = |instr: InstrNode| match instr.name {
            "end" => "end".to_owned(),
            _ => text[instr.head().range()].to_owned(),
        };
        in_stack_order(tree.roots().next().unwrap()).into_iter().map(head).collect()
    }

    #[test]
    fn immediates_end_at_the_next_instruction() {
        let flat = [
            "i32.load $m offset=4 (; why ;) align=1",
            "f32.const nan",
            "ref.null func",
            "br_on_cast 0 anyref (ref null $t)",
            "get_local 0",
            "i32.ad",
            "call_indirect (@a nop) (param i32) (result i32)",
        ];
        assert_eq!(heads(&flat.join(" ")), flat);
    }

    #[test]
    fn operands_come_before_their_instruction() {
        let found = heads("(block $l (result i32) (i32.eqz (local.get 0))) drop");
        assert_eq!(found, ["block $l (result i32)", "local.get 0", "i32.eqz", "end", "drop"]);
    }

    #[test]
    fn catch_is_an_immediate_only_of_try_table() {
        assert_eq!(
            heads("try_table (catch $e 0) nop end"),
            ["try_table (catch $e 0)", "nop", "end"]
        );
        assert_eq!(
            heads("(try (do) (catch $e nop))"),
            ["do", "end", "catch $e", "nop", "end", "try"]
        );
    }

    #[test]
    fn the_name_of_a_folded_instruction_gives_its_form() {
        let tree = Tree::tolerant("(func ((; c ;) call $f) drop)");
        let at = |offset| InstrNode::cast(tree.node_at(offset).unwrap()).map(InstrNode::at);
        assert_eq!([6, 15, 20, 24].map(at), [Some(6), Some(6), None, Some(24)]);
    }
}
