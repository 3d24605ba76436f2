//! What messages and fixes may look at: the program, its token tree, and what the validator saw.

use std::cell::{Cell, OnceCell};
use std::ops::Deref;

use foldhash::HashMap;

use super::edits::Editor;
use super::migrations::Cache;
use super::usage::Usage;
use super::{Edit, Explainer};
use crate::ast::{
    Decl, Expr, Func, FuncIdx, Head, HeapType, Idx, Instr, LocalIdx, RefType, Signature, TypeDef,
    TypeIdx, ValType,
};
use crate::base::{Offset, Span};
use crate::language::{Form, Keyword, Space};
use crate::semantics::validate::{Context, Observations, Operand};
use crate::semantics::{DeclId, Program};
use crate::syntax::nodes::{self, FuncNode, InstrNode, ModuleNode, TypeNode};
use crate::syntax::{Kind, Locator, Node, Tree};

/// How many names or instructions all searches may read in total. This keeps the time linear in a
/// text with many errors.
const SEARCH_BUDGET: usize = 2_000_000;

pub(super) struct FixContext<'a> {
    program: Program<'a>,
    pub explain: Explainer<'a>,
    pub editor: Editor<'a>,
    pub locator: Locator<'a>,
    pub tree: &'a Tree<'a>,
    /// Whether the text was joined from several parts, so that no other file can complete it.
    pub is_joined: bool,
    /// The module's fields, including those with a misspelt or an old keyword.
    pub forms: Vec<Node<'a>>,
    /// The validator's [`Observations`], by the offset of the instruction.
    pub stacks: HashMap<Offset, (Instr, &'a [Operand])>,
    pub expected_types: HashMap<Offset, ValType>,
    pub returned_values: &'a [(Offset, ValType)],
    pub migrations: Cache,
    usage: OnceCell<Usage>,
    /// What it takes to validate a function again.
    pub checker_context: Context<'a>,
    /// The end of the last field, with its comment.
    end_of_fields: OnceCell<Offset>,
    budget: Cell<usize>,
}

impl<'a> Deref for FixContext<'a> {
    type Target = Program<'a>;

    fn deref(&self) -> &Program<'a> {
        &self.program
    }
}

impl<'a> FixContext<'a> {
    pub fn new(
        program: Program<'a>,
        tree: &'a Tree<'a>,
        seen: &'a Observations,
        is_joined: bool,
    ) -> FixContext<'a> {
        FixContext {
            program,
            explain: Explainer::new(program.text, program.module, program.types),
            editor: Editor::new(program.text),
            locator: Locator::new(program.text),
            tree,
            is_joined,
            forms: ModuleNode::of(tree).fields(),
            stacks: seen
                .stacks
                .iter()
                .rev()
                .map(|(instr, top)| (instr.at, (*instr, &top[..])))
                .collect(),
            expected_types: seen.expected_types.iter().copied().collect(),
            returned_values: &seen.returned_values,
            migrations: Cache::new(&program.parsed.errors),
            usage: OnceCell::new(),
            checker_context: Context::new(program.module, program.types, program.features),
            end_of_fields: OnceCell::new(),
            budget: Cell::new(SEARCH_BUDGET),
        }
    }

    /// Takes `steps` from the budget for searches. Returns false if the budget was already used up.
    pub fn may_search(&self, steps: usize) -> bool {
        self.budget.replace(self.budget.get().saturating_sub(steps)) > 0
    }

    pub fn usage(&self) -> &Usage {
        self.usage.get_or_init(|| Usage::of(self.module))
    }

    /// The token or form that starts at `at`.
    pub fn node_at(&self, at: Offset) -> Option<Node<'a>> {
        self.tree.node_starting_at(at)
    }

    /// The syntax node of an instruction. `None` for the implicit `end` of a folded block.
    pub fn instr_node(&self, instr: &Instr) -> Option<InstrNode<'a>> {
        InstrNode::cast(self.node_at(instr.at)?)
    }

    /// The syntax node of a function. The keyword is not checked, since it may be misspelt.
    pub fn func_node(&self, func: &Func) -> Option<FuncNode<'a>> {
        Some(FuncNode { form: self.node_at(func.head.span.start)? })
    }

    /// The syntax node of a type definition. `None` for a type that an inline signature added.
    pub fn type_node(&self, def: &TypeDef) -> Option<TypeNode<'a>> {
        Some(TypeNode { form: self.node_at(def.span.start).filter(|_| !def.is_implicit())? })
    }

    /// The type that a declaration is written with. For a variable, that includes `(mut …)`.
    pub fn declared_type(&self, id: DeclId) -> Option<Node<'a>> {
        let node = self.node_at(id.0)?;
        Some(InstrNode::cast(node).and_then(InstrNode::result_type).unwrap_or(node))
    }

    /// The span that a label about a declaration underlines.
    pub fn declaration_span(&self, id: DeclId) -> Span {
        self.locator.excerpt(self.declared_type(id).map_or(id.0, |ty| ty.span().start))
    }

    /// The index in `space` that a name or a number refers to, if that item exists.
    pub fn index(&self, space: Space, node: Node) -> Option<usize> {
        let index = match node.kind() {
            Kind::Id => self.names.get(space, &node.spelling())? as usize,
            _ => nodes::number(node)?,
        };
        (index < self.module.len(space)).then_some(index)
    }

    pub fn has_item(&self, space: Space, name: &str) -> bool {
        self.names.get(space, name).is_some()
    }

    pub fn type_index(&self, node: Node) -> Option<TypeIdx> {
        self.index(Space::Type, node).map(|index| TypeIdx(index as u32))
    }

    pub fn def(&self, index: TypeIdx) -> &'a TypeDef {
        &self.module.types[index.index()]
    }

    /// Whether the validator could tell what a type is.
    pub fn is_known(&self, ty: ValType) -> bool {
        ty.as_ref().map_or(ty != ValType::Unknown, |ty| self.types.classify(ty.heap).is_some())
    }

    /// The type's name or index, for use in an edit. Unlike in messages, a long name is kept whole.
    pub fn type_ref(&self, index: TypeIdx) -> String {
        match self.def(index).binding.id {
            Some(id) => self.text[id.span(self.text).range()].to_owned(),
            None => index.0.to_string(),
        }
    }

    /// The edit that adds a field at the end of the module, where it shifts no index.
    pub fn append_field(&self, field: &str) -> Vec<Edit> {
        let append = |&last: &Node| {
            let line_break = self.editor.line_break(last.span().start);
            let lines = format!("\n{field}").replace('\n', &line_break);
            let end = self.end_of_fields.get_or_init(|| self.editor.commented(last).whole.end);
            Edit::insert(*end, lines)
        };
        self.forms.last().map(append).into_iter().collect()
    }

    /// The text of a type, for use in an edit. The type must be [known](Self::is_known).
    pub fn spell(&self, ty: impl Into<ValType>) -> String {
        match ty.into() {
            ValType::Ref(RefType { nullable, heap: heap @ HeapType::Defined { .. } }) => {
                format!("(ref {}{})", if nullable { "null " } else { "" }, self.spell_heap(heap))
            }
            ty => self.explain.show(ty),
        }
    }

    pub fn spell_heap(&self, heap: HeapType) -> String {
        heap.type_index().map_or_else(|| self.explain.heap(heap), |index| self.type_ref(index))
    }

    /// An item's name, or else the start of its form.
    pub fn name_span(&self, head: Head) -> Span {
        head.binding
            .id
            .map_or_else(|| self.locator.token(head.span.start + 1), |id| id.span(self.text))
    }

    /// The function that an instruction names.
    pub fn callee(&self, instr: &Instr) -> Option<&'a Func> {
        let index: FuncIdx =
            instr.index(0).filter(|_| instr.op.info().spaces[0] == Some(Space::Func))?;
        self.module.funcs.get(index.index())
    }

    pub fn signature_of(&self, func: &'a Func) -> Option<&'a Signature> {
        self.module.signature(func.ty.as_ref()?)
    }

    /// The parameter or local of `func` that an instruction names.
    pub fn local(&self, func: &'a Func, instr: &Instr) -> Option<&'a Decl> {
        let (index, params) =
            (instr.index::<LocalIdx>(0)?.index(), &self.signature_of(func)?.params);
        params.get(index).or_else(|| func.locals.get(index - params.len()))
    }

    /// Whether a supertype or a subtype of `ty` repeats the field that is written at `at`.
    pub fn is_in_hierarchy(&self, ty: TypeIdx, at: Offset) -> bool {
        let position = self.def(ty).composite.fields().partition_point(|field| field.at < at);
        let parent =
            self.def(ty).supertype().and_then(|parent| self.module.types.get(parent.index()));
        self.usage().extended.contains(&ty)
            || parent.is_some_and(|parent| position < parent.composite.fields().len())
    }

    /// The position of the instruction that closes the block at `opener`.
    pub fn block_end(&self, expr: &Expr, opener: usize) -> Option<usize> {
        let mut depth = 0_usize;
        let mut instrs = expr.instrs[opener..].iter().take_while(|_| self.may_search(1));
        let len = instrs.position(|instr| {
            depth =
                depth + usize::from(instr.op.opens_block()) - usize::from(instr.op.closes_block());
            depth == 0
        })?;
        Some(opener + len)
    }

    /// All the text of an instruction: its immediates, its folded operands, and a block's body.
    pub fn whole_span(&self, expr: &Expr, position: usize) -> Option<Span> {
        let instr = expr.instrs.get(position)?;
        let node = self.instr_node(instr)?;
        if node.form.is_some() || !instr.op.opens_block() {
            return Some(node.span());
        }
        let end = self.instr_node(&expr.instrs[self.block_end(expr, position)?])?;
        Some(node.span().to(end.span()))
    }

    /// The edit that adds a local, or a first instruction, after the last part of a function's
    /// header.
    pub fn add_to_header(&self, func: &Func, code: &str) -> Option<Edit> {
        let last = self.func_node(func)?.last_up_to(Form::Local)?;
        let next = nodes::following(last).next().unwrap_or(last);
        let gap = self.editor.gap(if last.is(Keyword::Local) { last } else { next }.span().start);
        // A comment at the end of the line stays with the declaration that it is about.
        let end = if gap == " " { last.span().end } else { self.editor.commented(last).whole.end };
        Some(Edit::insert(end, gap + code))
    }

    /// Where a function's `(result …)` would go. `None` if that is on the line of its name.
    pub fn place_of_results(&self, func: &Func) -> Option<Span> {
        let end = self.func_node(func)?.last_up_to(Form::Param)?.span().end;
        self.text
            .get(self.name_span(func.head).end as usize..end as usize)?
            .contains(['\n', '\r'])
            .then_some(Span::at(end))
    }

    /// The edit that gives results to a function which has none, and no `(type …)`.
    pub fn add_results(&self, func: &Func, types: &[ValType]) -> Option<Edit> {
        let last = self
            .func_node(func)?
            .last_up_to(Form::Param)
            .filter(|_| func.ty.as_ref().is_some_and(|ty| ty.written.is_none()))?;
        let types: Vec<String> = types.iter().map(|&ty| self.spell(ty)).collect();
        Some(Edit::insert(last.span().end, format!(" (result {})", types.join(" "))))
    }

    /// Finds a supertype of all of `stored` that is a subtype of all of `expected`, to declare a
    /// variable with. If `needs_default`, a reference type must be nullable.
    pub fn type_between(
        &self,
        stored: &[ValType],
        expected: &[ValType],
        needs_default: bool,
    ) -> Option<ValType> {
        /// How many candidates are taken from each list. Each is compared with every type in both.
        const MAX_TRIED: usize = 16;
        let is_bottom = |ty: &&ValType| {
            ty.as_ref()
                .and_then(|ty| self.types.classify(ty.heap))
                .is_some_and(|(kind, _)| kind.is_bottom())
        };
        let lower = stored.iter().filter(|ty| !is_bottom(ty)).take(MAX_TRIED).map(|&ty| match ty {
            ValType::Ref(RefType { nullable, heap: HeapType::Defined { index, .. } }) => {
                RefType { nullable, heap: HeapType::defined(index) }.into()
            }
            ty => ty,
        });
        let nullable =
            lower.clone().map(|ty| ty.as_ref().map_or(ty, |ty| ty.heap.nullable().into()));
        let mut candidates = lower
            .filter(|_| !needs_default)
            .chain(nullable)
            .chain(expected.iter().take(MAX_TRIED).copied())
            .chain(stored.first().copied());
        candidates.find(|&ty| {
            self.is_known(ty)
                && (!needs_default || ty.as_ref().is_none_or(|ty| ty.nullable))
                && ty.type_index().is_none_or(|index| !self.def(index).is_implicit())
                && stored.iter().all(|&value| self.types.is_subtype(value, ty))
                && expected.iter().all(|&wanted| self.types.is_subtype(ty, wanted))
        })
    }
}
