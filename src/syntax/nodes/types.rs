//! Type definitions, and the forms that declare values of some type.

use super::{arguments, contents, is_index, name, word};
use crate::language::Keyword;
use crate::syntax::Node;

/// `(type $name (sub final $supertype (struct …)))`
#[derive(Clone, Copy)]
pub(crate) struct TypeNode<'t> {
    pub form: Node<'t>,
}

impl<'t> TypeNode<'t> {
    pub fn sub(self) -> Option<Node<'t>> {
        self.form.child(Keyword::Sub)
    }

    /// The word `final` in `(sub final …)`.
    pub fn final_keyword(self) -> Option<Node<'t>> {
        arguments(self.sub()?).next().filter(|&first| word(first) == "final")
    }

    /// The name or index in `(sub $supertype …)`.
    pub fn supertype(self) -> Option<Node<'t>> {
        arguments(self.sub()?).find(|&node| is_index(node))
    }

    /// The `(struct …)`, `(array …)` or `(func …)`, which is the last part of a definition.
    pub fn composite(self) -> Option<Node<'t>> {
        contents(self.sub().unwrap_or(self.form)).last()
    }

    /// The `(struct …)`, if this is a struct type.
    pub fn struct_form(self) -> Option<Node<'t>> {
        self.sub().unwrap_or(self.form).child(Keyword::Struct)
    }
}

/// A `(param …)`, `(result …)`, `(local …)` or `(field …)`: a name and one type, or several types.
#[derive(Clone, Copy)]
pub(crate) struct DeclNode<'t> {
    pub form: Node<'t>,
    pub keyword: Keyword,
}

impl<'t> DeclNode<'t> {
    pub fn cast(form: Node<'t>) -> Option<DeclNode<'t>> {
        let keyword = form.keyword()?;
        matches!(keyword, Keyword::Param | Keyword::Result | Keyword::Local | Keyword::Field)
            .then_some(DeclNode { form, keyword })
    }

    pub fn name(self) -> Option<Node<'t>> {
        name(self.form)
    }

    pub fn types(self) -> impl Iterator<Item = Node<'t>> + Clone {
        contents(self.form)
    }
}
