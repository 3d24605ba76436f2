//! Questions about a module's types, and pictures of them.

mod graph;
mod query;
mod tree;
mod why;

use std::fmt;
use std::ops::Range;

use foldhash::HashMap;
pub use why::Answer;

use crate::ast::{HeapType, Idx, Module, RecGroup, TypeDef, TypeIdx};
use crate::diagnostics::render::escape;
use crate::diagnostics::{Code, Diagnostic, Error, Explainer, Result};
use crate::driver::{Analysis, Mentions, Options};
use crate::semantics::validate::Types;
use crate::syntax::parse::Opaque;

/// A module's types, and the subtyping between them.
///
/// ```
/// let text = "(type $animal (sub (struct)))
///             (type $cat (sub final $animal (struct (field $lives i32))))";
/// let hierarchy = wgc::Hierarchy::parse(text, &wgc::Options::default())?;
/// assert_eq!(hierarchy.types().count(), 2);
/// assert!(hierarchy.is_subtype("$cat", "(ref null $animal)")?);
/// assert!(!hierarchy.is_subtype("eqref", "$animal")?);
/// assert!(hierarchy.render(wgc::HierarchyFormat::Dot).contains("t1 -> t0"));
/// assert!(!hierarchy.render_under("$cat", wgc::HierarchyFormat::Tree)?.contains("$animal"));
/// # Ok::<(), wgc::Error>(())
/// ```
pub struct Hierarchy {
    text: String,
    module: Module,
    types: Types,
    /// Each type's identifier, without its `$`, quotes and escapes.
    names: HashMap<String, TypeIdx>,
}

/// How [`Hierarchy::render`] draws the types. See [`Hierarchy`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HierarchyFormat {
    /// An indented tree, for a terminal.
    #[default]
    Tree,
    /// A graph for Graphviz.
    Dot,
    /// A Mermaid flowchart.
    Mermaid,
}

/// What is known of one defined type. Types are given by their index in the module.
///
/// ```
/// let text = "(rec (type $list (sub (struct (field (ref null $list))))) (type (array i8)))
///             (type $long (sub $list (struct (field (ref null $list)) (field i32))))
///             (type $point (struct (field f32 f32)))
///             (type $size (struct (field f32 f32)))";
/// let hierarchy = wgc::Hierarchy::parse(text, &wgc::Options::default())?;
/// let types: Vec<wgc::DefinedType> = hierarchy.types().collect();
/// assert_eq!((types[0].name.as_deref(), &types[0].group), (Some("list"), &(0..2)));
/// assert_eq!((types[2].supertype, types[2].depth, types[2].is_final), (Some(0), 1, false));
/// assert_eq!((types[4].index, types[4].canonical), (4, 3));
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DefinedType {
    /// Its index. The types that inline signatures add come last.
    pub index: u32,
    /// Its identifier, without the `$`.
    pub name: Option<String>,
    /// The type that it is declared to extend.
    pub supertype: Option<u32>,
    /// How many supertypes are above it.
    pub depth: u32,
    /// Whether no type may extend it.
    pub is_final: bool,
    /// The members of its recursion group, itself among them.
    pub group: Range<u32>,
    /// The first type that is equivalent to it, which may be itself.
    pub canonical: u32,
}

/// The example on [`Hierarchy`] uses these.
impl Hierarchy {
    /// Reads the types of a module's text.
    ///
    /// # Errors
    /// If the text has any error.
    pub fn parse(text: &str, options: &Options) -> Result<Hierarchy> {
        match Hierarchy::despite_errors(text, options) {
            (Some(hierarchy), errors) if errors.is_empty() => Ok(hierarchy),
            (_, errors) => Err(Error::new(text, errors)),
        }
    }

    /// The text's errors, and its types too unless an error makes one of them unknown. People
    /// ask about types most when their code is invalid.
    pub(crate) fn despite_errors(
        text: &str,
        options: &Options,
    ) -> (Option<Hierarchy>, Vec<Diagnostic>) {
        let options = Options { validate: true, ..options.clone() };
        let analysis = Analysis::new(text, &options, Mentions::Skip);
        if let Some(opaque) = &analysis.parsed.opaque {
            return (None, vec![no_fields(opaque)]);
        }
        let is_clear =
            !analysis.diagnostics.iter().any(|error| leaves_types_unknown(&analysis, error));

        let Analysis { parsed, types, mut diagnostics, .. } = analysis;
        diagnostics.retain(Diagnostic::is_error);
        (is_clear.then(|| Hierarchy::new(text, parsed.module, types)), diagnostics)
    }

    fn new(text: &str, module: Module, types: Types) -> Hierarchy {
        let ids = (0..).map(TypeIdx).zip(&module.types);
        let names =
            ids.filter_map(|(index, def)| Some((def.binding.id?.spelling(text).into(), index)));
        Hierarchy { text: text.to_owned(), names: names.collect(), module, types }
    }

    /// Every defined type, in the order of their indices.
    pub fn types(&self) -> impl Iterator<Item = DefinedType> {
        self.groups().flat_map(move |group| {
            members(group).map(move |index| DefinedType {
                index: index.0,
                name: self.def(index).binding.id.map(|id| id.spelling(&self.text).into()),
                supertype: self.def(index).supertype().map(Idx::raw),
                depth: self.types.depth(index),
                is_final: self.def(index).is_final,
                group: group.first.0..group.first.0 + group.len,
                canonical: self.types.canonical(index).0,
            })
        })
    }

    /// Whether a value of type `sub` may stand where `sup` is wanted.
    ///
    /// Each is a value type such as `(ref null $cat)` or `eqref`, or a heap type such as `$cat`,
    /// `3` or `eq`, which stands for the reference to it that cannot be null.
    ///
    /// # Errors
    /// If either is no type of this module.
    pub fn is_subtype(&self, sub: &str, sup: &str) -> Result<bool> {
        Ok(self.types.is_subtype(self.query(sub)?, self.query(sup)?))
    }

    /// Draws every type under its supertype, with recursion groups, finality and equivalent
    /// types marked.
    pub fn render(&self, format: HierarchyFormat) -> String {
        self.draw(format, &vec![true; self.module.types.len()])
    }

    /// As [`Hierarchy::render`], with only the subtypes of `root`, which is written as for
    /// [`Hierarchy::is_subtype`].
    ///
    /// # Errors
    /// If `root` is no type of this module.
    pub fn render_under(&self, root: &str, format: HierarchyFormat) -> Result<String> {
        let root = self.query(root)?;
        let is_under = |index| self.types.is_subtype(HeapType::defined(index).non_null(), root);
        Ok(self.draw(format, &self.indices().map(is_under).collect::<Vec<_>>()))
    }
}

impl Hierarchy {
    /// `is_shown` has an entry for each type.
    fn draw(&self, format: HierarchyFormat, is_shown: &[bool]) -> String {
        match format {
            HierarchyFormat::Tree => tree::render(self, is_shown),
            HierarchyFormat::Dot => graph::dot(self, is_shown),
            HierarchyFormat::Mermaid => graph::mermaid(self, is_shown),
        }
    }

    #[cfg(feature = "lsp")]
    pub(crate) fn printer(&self) -> crate::ast::TypePrinter<'_> {
        crate::ast::TypePrinter { text: &self.text, module: &self.module }
    }

    fn explainer(&self) -> Explainer<'_> {
        Explainer::new(&self.text, &self.module, &self.types)
    }

    fn def(&self, index: TypeIdx) -> &TypeDef {
        &self.module.types[index.index()]
    }

    fn indices(&self) -> impl DoubleEndedIterator<Item = TypeIdx> {
        (0..self.module.types.len() as u32).map(TypeIdx)
    }

    fn groups(&self) -> impl Iterator<Item = RecGroup> {
        self.module.groups.iter().copied()
    }

    /// The groups of several types, each with the number that pictures give it.
    fn recursive_groups(&self) -> impl Iterator<Item = (usize, RecGroup)> {
        (1..).zip(self.groups().filter(|group| group.len > 1))
    }

    /// The whole of a type's name, safe to print.
    fn label(&self, index: TypeIdx) -> String {
        match self.def(index).binding.id {
            Some(id) => escape(&self.text[id.span(&self.text).range()]).into_owned(),
            None => format!("type {}", index.0),
        }
    }

    /// The earlier type that this one is equivalent to, if any.
    fn first_equivalent(&self, index: TypeIdx) -> Option<TypeIdx> {
        Some(self.types.canonical(index)).filter(|&first| first != index)
    }
}

impl fmt::Debug for Hierarchy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.types()).finish()
    }
}

fn members(group: RecGroup) -> impl Iterator<Item = TypeIdx> {
    (group.first.0..group.first.0 + group.len).map(TypeIdx)
}

/// Whether an error leaves open which types there are, or what they refer to.
fn leaves_types_unknown(analysis: &Analysis, error: &Diagnostic) -> bool {
    let (funcs, at) = (&analysis.module().funcs, error.span().start);
    let func = funcs.get(funcs.partition_point(|func| func.head.span.end <= at));
    let is_in_func = func.is_some_and(|func| func.head.span.start <= at);
    let is_unresolved = error.code.precedes_validation()
        || matches!(error.code, Code::UnknownIndex | Code::BadSupertype);
    is_unresolved && (!is_in_func || error.code == Code::UnclosedComment)
}

fn no_fields(opaque: &Opaque) -> Diagnostic {
    match *opaque {
        Opaque::Component(head) => {
            Diagnostic::new(Code::Component, head, "a component has no one hierarchy of types")
                .note("give one of its core modules")
        }
        Opaque::Binary(head, _) => {
            Diagnostic::new(Code::BinaryInput, head, "this module is written as bytes")
                .note("assemble it with `wgc asm`, and give the binary")
        }
    }
}
