//! The module, and the fields that are not types.

use super::{DeclNode, arguments, contents, head, is_instruction, items, name};
use crate::language::{Form, Keyword, Space};
use crate::syntax::{Kind, Node, Tree};

/// A `(module …)`, or a text that has only the fields.
#[derive(Clone, Copy)]
pub(crate) struct ModuleNode<'t> {
    tree: &'t Tree<'t>,
    /// `None` if the text leaves out `(module …)`.
    pub form: Option<Node<'t>>,
}

impl<'t> ModuleNode<'t> {
    /// The first module of a text.
    pub fn of(tree: &'t Tree<'t>) -> ModuleNode<'t> {
        ModuleNode { tree, form: tree.roots().find(|root| root.is(Keyword::Module)) }
    }

    /// Every form inside `(module …)`, so that misspelt and former fields are included. Without
    /// `(module …)`, only today's fields.
    pub fn fields(self) -> Vec<Node<'t>> {
        match self.form {
            Some(module) => module.children().filter(|node| node.kind() == Kind::Form).collect(),
            None => {
                let is_field = |root: &Node| root.keyword().is_some_and(Keyword::is_field);
                self.tree.roots().filter(is_field).collect()
            }
        }
    }
}

/// `(func $name (export …) (type …) (param …) (result …) (local …) instructions)`
#[derive(Clone, Copy)]
pub(crate) struct FuncNode<'t> {
    pub form: Node<'t>,
}

impl<'t> FuncNode<'t> {
    pub fn cast(form: Node<'t>) -> Option<FuncNode<'t>> {
        form.is(Keyword::Func).then_some(FuncNode { form })
    }

    /// Everything before the first instruction, from the keyword `func` on.
    pub fn header(self) -> impl Iterator<Item = Node<'t>> {
        items(self.form).take_while(|&item| !is_instruction(item))
    }

    /// The header's `(param …)`, `(result …)` or `(local …)` forms.
    pub fn declarations(self, keyword: Keyword) -> impl Iterator<Item = DeclNode<'t>> {
        self.header().filter(move |form| form.is(keyword)).filter_map(DeclNode::cast)
    }

    /// The node after which a new `part` of the header belongs. For a parameter in
    /// `(func $f (export "f") (result i32))`, that is `(export "f")`.
    pub fn last_up_to(self, part: Form) -> Option<Node<'t>> {
        let parts = Form::Func.children().iter().take_while(|&&it| it != part).chain([&part]);
        let is_no_later =
            |item: &Node| item.kind() == Kind::Id || parts.clone().any(|part| item.is(part.head()));
        arguments(self.form).take_while(is_no_later).last().or(items(self.form).next())
    }
}

/// `(global $name (export …) (mut type) instructions)`
#[derive(Clone, Copy)]
pub(crate) struct GlobalNode<'t> {
    pub form: Node<'t>,
}

impl<'t> GlobalNode<'t> {
    pub fn cast(form: Node<'t>) -> Option<GlobalNode<'t>> {
        form.is(Keyword::Global).then_some(GlobalNode { form })
    }

    /// The type, with its `(mut …)` if it has one.
    fn global_type(self) -> Option<Node<'t>> {
        contents(self.form).find(|node| !node.is(Keyword::Export) && !node.is(Keyword::Import))
    }

    pub fn is_mutable(self) -> bool {
        self.global_type().is_some_and(|ty| ty.is(Keyword::Mut))
    }

    /// The type, without `(mut …)`.
    pub fn value_type(self) -> Option<Node<'t>> {
        let ty = self.global_type()?;
        if ty.is(Keyword::Mut) { arguments(ty).next() } else { Some(ty) }
    }
}

/// `(data $name (memory …) offset strings)` or `(elem $name (table …) offset elements)`
#[derive(Clone, Copy)]
pub(crate) struct SegmentNode<'t> {
    pub form: Node<'t>,
    /// [`Space::Data`] or [`Space::Elem`].
    pub space: Space,
    /// [`Space::Memory`] or [`Space::Table`].
    pub target_space: Space,
}

impl<'t> SegmentNode<'t> {
    pub fn cast(form: Node<'t>) -> Option<SegmentNode<'t>> {
        let (space, target_space) = match form.keyword()? {
            Keyword::Data => (Space::Data, Space::Memory),
            Keyword::Elem => (Space::Elem, Space::Table),
            _ => return None,
        };
        Some(SegmentNode { form, space, target_space })
    }

    pub fn name(self) -> Option<Node<'t>> {
        name(self.form)
    }

    /// The offset of an active segment that has no `(memory …)` or `(table …)`.
    pub fn offset_without_target(self) -> Option<Node<'t>> {
        contents(self.form).next().filter(|&first| {
            !head(first).is_empty()
                && !matches!(first.keyword(), Some(Keyword::Ref | Keyword::Table | Keyword::Memory))
        })
    }
}
