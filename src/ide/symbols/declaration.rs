//! Where a symbol is declared.

use super::Symbol;
use crate::ast::{Head, Idx, Name};
use crate::base::{Offset, Span};
use crate::ide::document::{Document, touches};

#[derive(Clone, Copy)]
pub(in crate::ide) struct Declaration {
    pub name: Option<Span>,
    /// The token to point at: the name, or else the keyword or type that stands for it. Empty for
    /// a type that only an inline signature declares.
    pub anchor: Span,
    /// For an item, its form. For a local or a field, the text from its anchor to its type.
    pub whole: Span,
}

impl Declaration {
    /// False for a type that is only implied by an inline signature.
    pub fn is_written(&self) -> bool {
        self.anchor.start < self.anchor.end
    }
}

impl Document<'_> {
    pub(in crate::ide) fn declaration(&self, symbol: Symbol) -> Option<Declaration> {
        let module = self.module();
        match symbol {
            Symbol::Item(space, index) => {
                let Head { span, binding, .. } = module.head(space, index as usize)?;
                if span.start == span.end {
                    return Some(Declaration { name: None, anchor: span, whole: span });
                }
                Some(Declaration { whole: span, ..self.declared(binding.id, span.start) })
            }
            Symbol::Local(func, local) => {
                let (decl, _) = self.local(func, local)?;
                // A parameter's name in a `(type …)` definition cannot be used in the function.
                let is_own = touches(module.funcs[func.index()].head.span, Span::at(decl.at));
                Some(self.typed(decl.binding.id.filter(|_| is_own), decl.at))
            }
            Symbol::Field(ty, field) => {
                self.field(ty, field).map(|field| self.typed(field.binding.id, field.at))
            }
            Symbol::Label(func, opener) => {
                let func = module.funcs.get(func.index())?;
                let Some(opener) = opener else {
                    return Some(self.declared(None, func.head.span.start));
                };
                let instr = func.body.instrs.get(opener as usize)?;
                Some(self.declared(instr.label(), instr.at))
            }
        }
    }

    /// The name as the author wrote it.
    pub(in crate::ide) fn name(&self, symbol: Symbol) -> Option<&str> {
        Some(self.source(self.declaration(symbol)?.name?))
    }

    /// A declaration whose keyword or `(` stands at `at`.
    fn declared(&self, id: Option<Name>, at: Offset) -> Declaration {
        let name = id.map(|id| self.locator().token(id.offset()));
        let anchor = name.unwrap_or_else(|| self.locator().keyword(at));
        Declaration { name, anchor, whole: anchor }
    }

    /// A declaration whose type stands at `at`.
    fn typed(&self, id: Option<Name>, at: Offset) -> Declaration {
        let declaration = self.declared(id, at);
        let Declaration { anchor, .. } = declaration;
        let ty = self.locator().excerpt(at);
        let whole = Span::new(anchor.start.min(ty.start), anchor.end.max(ty.end));
        Declaration { whole, ..declaration }
    }
}
