//! What advice may look at: the token tree, and what the standard phases made of the text.

use std::cell::OnceCell;
use std::iter;

use super::editor::Editor;
use super::field::{Field, is_instruction};
use super::nodes::{self, head};
use crate::ast::*;
use crate::base::{Offset, Span};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::driver::Analysis;
use crate::language::{Dialect, FIELD_KEYWORDS, Space, lex};
use crate::semantics::validate::{Context, Types};
use crate::syntax::{Kind, Node, Tree, parse};

pub(super) struct FixContext<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    pub module: &'a Module,
    pub types: &'a Types,
    pub context: Context<'a>,
    pub editor: Editor<'a>,
    pub tree: &'a Tree<'a>,
    /// The forms in the module, whether or not they are fields today.
    pub forms: Vec<Node<'a>>,
    analysis: &'a Analysis<'a>,
    /// Where the malformed tokens are, in text order.
    bad_tokens: Vec<Offset>,
    is_balanced: bool,
    /// The errors about text that the parser passed over, in text order.
    unread: Vec<Span>,
    mentions: OnceCell<Vec<Mention>>,
    /// The end of the last field, with its comment.
    end_of_fields: OnceCell<Offset>,
    /// What `gc_2020::data` has found `data` to stand for.
    pub data_type: OnceCell<Option<Abstract>>,
}

/// How many tokens after a syntax error count as the immediates that went unread with it.
const MAX_UNREAD_TOKENS: usize = 16;

impl<'a> FixContext<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        tree: &'a Tree<'a>,
        errors: &[Diagnostic],
    ) -> FixContext<'a> {
        let forms = match tree.roots().find(|&root| head(root) == "module") {
            Some(module) => module.children().filter(|node| node.kind() == Kind::Form).collect(),
            None => tree.roots().filter(|&root| is_field(root)).collect(),
        };
        let unbalancing =
            [Code::UnclosedParen, Code::ExtraParen, Code::UnclosedString, Code::UnclosedComment];
        let lexical = errors.iter().filter(|error| error.code < Code::UnexpectedToken);
        let unreadable = [Code::UnexpectedToken, Code::UnknownInstruction];
        let unread = errors.iter().filter(|error| unreadable.contains(&error.code));
        FixContext {
            text: analysis.text,
            dialect: analysis.dialect,
            module: analysis.module(),
            types: &analysis.types,
            context: analysis.context(),
            editor: Editor::new(analysis.text),
            tree,
            forms,
            analysis,
            bad_tokens: lexical.map(|error| error.span().start).collect(),
            is_balanced: !errors.iter().any(|error| unbalancing.contains(&error.code)),
            unread: unread.map(Diagnostic::span).collect(),
            mentions: OnceCell::new(),
            end_of_fields: OnceCell::new(),
            data_type: OnceCell::new(),
        }
    }

    /// The fields that hold one of `errors`, which are in text order. Old syntax is in no other.
    pub fn faulty_fields(&'a self, errors: &[Diagnostic]) -> Vec<Field<'a>> {
        let mut starts: Vec<Offset> = errors.iter().map(|error| error.span().start).collect();
        // The parser passes over the neighbours of a form that is no field.
        starts.extend(
            self.forms.iter().filter(|&&form| !is_field(form)).map(|form| form.span().start),
        );
        starts.sort_unstable();
        let faulty = self.forms.iter().filter(|form| holds_any(form.span(), &starts));
        faulty.map(|&form| Field::new(self, form)).collect()
    }

    /// Whether the field around `span` has good tokens, and surely ends where the tree says.
    pub fn is_sound(&self, span: Span) -> bool {
        let field = self.field_at(span);
        self.is_balanced && field.is_some_and(|field| !holds_any(field.span(), &self.bad_tokens))
    }

    fn field_at(&self, span: Span) -> Option<Node<'a>> {
        self.forms.get(self.forms.partition_point(|form| form.span().end <= span.start)).copied()
    }

    /// Whether some type definition did not parse, so that nobody can tell which types are equal.
    pub fn has_unread_types(&self) -> bool {
        self.unread.iter().any(|&span| self.field_at(span).is_some_and(nodes::defines_types))
    }

    /// The numbers that the parser passed over. Each may be an index into any space.
    pub fn unread_numbers(&self) -> impl Iterator<Item = usize> {
        let numbers_from = |span: &Span| {
            let first = self.node_at(span.start)?;
            let first = nodes::items(first).next().unwrap_or(first);
            let rest = nodes::following(first).take_while(|&node| !is_instruction(node));
            let tokens = iter::once(first).chain(rest).flat_map(nodes::descendants);
            Some(tokens.take(MAX_UNREAD_TOKENS).filter_map(nodes::number))
        };
        self.unread.iter().filter_map(numbers_from).flatten()
    }

    pub fn is_all_sound(&self) -> bool {
        self.is_balanced && self.bad_tokens.is_empty()
    }

    /// Whether an annotation in `span` that the parser passed over holds a form.
    pub fn has_annotated_code(&self, span: Span) -> bool {
        let all = &self.analysis.parsed.unknown_annotations;
        let inside = all[all.partition_point(|&at| at < span.start)..]
            .iter()
            .take_while(|&&at| at < span.end);
        inside
            .filter_map(|&at| self.node_at(at))
            .flat_map(Node::children)
            .any(|child| !child.is_comment() && child.text().starts_with('('))
    }

    /// Every use of an index or a name, in text order. `assemble` does not record them.
    pub fn mentions(&self) -> &[Mention] {
        self.mentions.get_or_init(|| {
            let Analysis { features, dialect, .. } = *self.analysis;
            parse::parse(self.text, parse::Settings { features, dialect, mentions: true }).mentions
        })
    }

    /// The uses of `space` that are written as numbers, which change if its items move.
    pub fn numbers_in(&self, space: Space) -> impl Iterator<Item = (Span, usize)> {
        let in_space = self.mentions().iter().filter(move |mention| mention.space == space);
        in_space.filter_map(|mention| {
            Some((mention.span, nodes::number(self.node_at(mention.span.start)?)?))
        })
    }

    /// Whether the text refers to a type that only an inline signature gives.
    pub fn numbers_an_implicit_type(&self) -> bool {
        let mut types =
            self.numbers_in(Space::Type).filter_map(|(_, at)| self.module.types.get(at));
        types.any(TypeDef::is_implicit)
    }

    /// The token or form that starts at `at`.
    pub fn node_at(&self, at: Offset) -> Option<Node<'a>> {
        self.tree.last_node_before(at as usize + 1).filter(|node| node.span().start == at)
    }

    /// The item of `space` that a name or a number means.
    pub fn index(&self, space: Space, node: Node) -> Option<usize> {
        let index = match node.kind() {
            Kind::Id => {
                self.analysis.names.get(space, &lex::name_at(self.text, node.span().start))?
                    as usize
            }
            _ => nodes::number(node)?,
        };
        (index < self.module.len(space)).then_some(index)
    }

    pub fn has_item(&self, space: Space, name: &str) -> bool {
        self.analysis.names.get(space, name).is_some()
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

    /// How code refers to a type. Unlike a message, it is never cut short.
    pub fn type_ref(&self, index: TypeIdx) -> String {
        match self.def(index).binding.id {
            Some(id) => self.text[id.span(self.text).range()].to_owned(),
            None => index.0.to_string(),
        }
    }

    /// A known type as code.
    pub fn spell(&self, ty: impl Into<ValType>) -> String {
        match ty.into() {
            ValType::Ref(RefType { nullable, heap: HeapType::Defined { index, .. } }) => {
                format!("(ref {}{})", if nullable { "null " } else { "" }, self.type_ref(index))
            }
            ty => self.context.explainer().show(ty),
        }
    }

    /// Adds a field after all others, where it changes no index.
    pub fn append_field(&self, field: &str) -> Vec<Edit> {
        let append = |&last: &Node| {
            let line_break = self.editor.line_break(last.span().start);
            let lines = format!("\n{field}").replace('\n', &line_break);
            let end = self.end_of_fields.get_or_init(|| self.editor.commented(last).whole.end);
            Edit::insert(*end, lines)
        };
        self.forms.last().map(append).into_iter().collect()
    }
}

fn is_field(node: Node) -> bool {
    FIELD_KEYWORDS.contains(&head(node))
}

fn holds_any(span: Span, sorted: &[Offset]) -> bool {
    sorted.get(sorted.partition_point(|&at| at < span.start)).is_some_and(|&at| at < span.end)
}
