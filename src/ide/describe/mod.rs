//! Symbols and instructions as short text, with the author's names for types.

mod import_type;
mod stack_type;
mod type_writer;

pub(super) use import_type::{ImportType, ImportTypes};
pub(super) use stack_type::StackType;
use type_writer::TypeWriter;

use super::document::Document;
use super::place::Started;
use super::symbols::Symbol;
use crate::ast::{BlockType, Idx};
use crate::base::clip;
use crate::language::Space;

/// The most words of an instruction that a description repeats.
const MAX_LISTED: usize = 64;

impl Document<'_> {
    /// A symbol's declaration without any body, such as `(local $x i32)`.
    pub(super) fn summary(&self, symbol: Symbol) -> String {
        let name = self.name(symbol).map(clip).unwrap_or_default();
        let parts = [self.keyword(symbol).to_owned(), name.into(), self.detail(symbol)];
        let parts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        format!("({})", parts.join(" "))
    }

    /// The name, or else the keyword and the number, such as `func 3`.
    pub(super) fn title(&self, symbol: Symbol) -> String {
        match (self.name(symbol), symbol.number()) {
            (Some(name), _) => clip(name).into_owned(),
            (None, Some(number)) => format!("{} {number}", self.keyword(symbol)),
            (None, None) => self.keyword(symbol).to_owned(),
        }
    }

    /// The keyword that declares a symbol.
    pub(super) fn keyword(&self, symbol: Symbol) -> &'static str {
        match symbol {
            Symbol::Local(func, local) if matches!(self.local(func, local), Some((_, true))) => {
                "param"
            }
            Symbol::Label(func, Some(opener)) => self.opener(func, opener).op.name(),
            Symbol::Item(Space::Func, _) | Symbol::Label(_, None) => "func",
            Symbol::Item(Space::Elem, _) => "elem",
            Symbol::Item(Space::Data, _) => "data",
            _ => symbol.space().noun(),
        }
    }

    /// A symbol's type, as its declaration would write it. Empty if that is not known.
    pub(super) fn detail(&self, symbol: Symbol) -> String {
        let explainer = self.analysis().explainer();
        let detail = match symbol {
            Symbol::Item(space, index) => explainer.item_type(space, index as usize),
            Symbol::Local(func, local) => {
                self.local(func, local).map(|(decl, _)| explainer.show(decl.ty))
            }
            Symbol::Field(ty, field) => {
                self.field(ty, field).map(|field| explainer.field_type(field))
            }
            Symbol::Label(func, None) => explainer.item_type(Space::Func, func.index()),
            Symbol::Label(func, Some(opener)) => {
                let body = &self.module().funcs[func.index()].body;
                match body.block_type(&body.instrs[opener as usize]) {
                    BlockType::Empty => None,
                    BlockType::Result(ty) => Some(format!("(result {})", explainer.show(ty))),
                    BlockType::Use(ty) => Some(explainer.type_use(ty)),
                }
            }
        };
        detail.unwrap_or_default()
    }
}

/// An instruction's name and immediates, on one short line.
pub(super) fn as_written(instruction: &Started) -> String {
    let nodes = [&instruction.node.keyword].into_iter().chain(&instruction.immediates);
    let parts = nodes.flat_map(|node| node.text().split_whitespace()).take(MAX_LISTED);
    clip(&parts.collect::<Vec<_>>().join(" ")).into_owned()
}
