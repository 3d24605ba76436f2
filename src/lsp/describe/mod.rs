//! Symbols and instructions as short text, with the author's names for types.

mod stack_type;

pub(super) use stack_type::StackType;

use super::document::Document;
use super::place::Started;
use super::symbols::Symbol;
use crate::ast::*;
use crate::diagnostic::clip;
use crate::grammar::Space;
use crate::validate::Explainer;

/// The most fields or parameters that a description lists.
const MAX_LISTED: usize = 64;

impl Document<'_> {
    /// A symbol's declaration without any body, such as `(local $x i32)`.
    pub(super) fn summary(&self, symbol: Symbol) -> String {
        let name = self.name(symbol).map(clip).unwrap_or_default();
        form(self.keyword(symbol), [name.into_owned(), self.detail(symbol)])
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
            Symbol::Label(func, Some(opener)) => {
                self.module().funcs[func.index()].body.instrs[opener as usize].op.name()
            }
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
            Symbol::Item(space, index) => item_type(explainer, space, index as usize),
            Symbol::Local(func, local) => {
                self.local(func, local).map(|(decl, _)| explainer.show(decl.ty))
            }
            Symbol::Field(ty, field) => {
                self.field(ty, field).map(|field| explainer.field_type(field))
            }
            Symbol::Label(func, None) => item_type(explainer, Space::Func, func.index()),
            Symbol::Label(func, Some(opener)) => {
                let body = &self.module().funcs[func.index()].body;
                match body.block_type(&body.instrs[opener as usize]) {
                    BlockType::Empty => None,
                    BlockType::Result(ty) => Some(form("result", [explainer.show(ty)])),
                    BlockType::Use(ty) => Some(type_use(explainer, ty)),
                }
            }
        };
        detail.unwrap_or_default()
    }
}

/// An instruction's name and immediates, on one short line.
pub(super) fn as_written(instruction: &Started) -> String {
    let nodes = [&instruction.keyword].into_iter().chain(&instruction.immediates);
    let parts = nodes.flat_map(|node| node.text().split_whitespace()).take(MAX_LISTED);
    clip(&words(parts.map(str::to_owned))).into_owned()
}

fn item_type(explainer: Explainer, space: Space, index: usize) -> Option<String> {
    let module = explainer.module;
    Some(match space {
        Space::Type => definition(explainer, module.types.get(index)?),
        Space::Func => type_use(explainer, module.funcs.get(index)?.ty.as_ref()?),
        Space::Tag => type_use(explainer, module.tags.get(index)?.ty.as_ref()?),
        Space::Table => {
            let table = module.tables.get(index)?.ty?;
            words([
                when(table.shared, "shared"),
                limits(table.limits),
                explainer.show(table.element),
            ])
        }
        Space::Memory => {
            let memory = module.memories.get(index)?.ty?;
            words([limits(memory.limits), when(memory.shared, "shared")])
        }
        Space::Global => {
            let global = module.globals.get(index)?.ty?;
            let ty = explainer.show(global.ty);
            match words([when(global.shared, "shared"), when(global.mutable, "mut")]) {
                modifiers if modifiers.is_empty() => ty,
                modifiers => form(&modifiers, [ty]),
            }
        }
        Space::Elem => explainer.show(module.elems.get(index)?.ty()),
        Space::Data | Space::Local | Space::Label | Space::Field => return None,
    })
}

fn definition(explainer: Explainer, def: &TypeDef) -> String {
    let named = |ty: &Ref<TypeIdx>| ty.value.map_or("_".into(), |ty| explainer.type_ref(ty));
    let composite = match &def.composite {
        Composite::Func(func) => form("func", [signature(explainer, func)]),
        Composite::Struct(fields) => {
            let field = |field: &Field| {
                form("field", [name(explainer, field.binding), explainer.field_type(field)])
            };
            form("struct", [list(fields, field)])
        }
        Composite::Array(element) => form("array", [explainer.field_type(element)]),
        Composite::Cont(func) => form("cont", [named(func)]),
        Composite::Unknown => return String::new(),
    };
    let clause = |keyword, ty: Option<Ref<TypeIdx>>| {
        ty.map(|ty| form(keyword, [named(&ty)])).unwrap_or_default()
    };
    let body = words([
        clause("describes", def.describes),
        clause("descriptor", def.descriptor),
        composite,
    ]);
    let body = if def.shared { form("shared", [body]) } else { body };
    match def.sub_at {
        Some(_) => form("sub", [when(def.is_final, "final"), list(&def.supertypes, named), body]),
        None => body,
    }
}

fn type_use(explainer: Explainer, ty: &TypeUse) -> String {
    let written = ty.written.and(ty.index).map(|index| form("type", [explainer.type_ref(index)]));
    let spelt_out = explainer.module.signature(ty).map(|found| signature(explainer, found));
    words(written.into_iter().chain(spelt_out))
}

fn signature(explainer: Explainer, signature: &Signature) -> String {
    let param =
        |param: &Decl| form("param", [name(explainer, param.binding), explainer.show(param.ty)]);
    let results = list(&signature.results, |result| explainer.show(result.ty));
    let results = if results.is_empty() { results } else { form("result", [results]) };
    words([list(&signature.params, param), results])
}

fn limits(limits: Limits) -> String {
    let sizes = [Some(limits.min), limits.max].into_iter().flatten().map(|size| size.to_string());
    words([when(limits.is_64, "i64")].into_iter().chain(sizes))
}

fn name(explainer: Explainer, binding: Binding) -> String {
    binding.id.map(|id| explainer.id(id)).unwrap_or_default()
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let more = items.len().saturating_sub(MAX_LISTED);
    let omission = when(more > 0, &format!("(; {more} more ;)"));
    words(items.iter().take(MAX_LISTED).map(show).chain([omission]))
}

fn when(condition: bool, word: &str) -> String {
    if condition { word.to_owned() } else { String::new() }
}

/// The parts that are not empty, with spaces between.
fn words(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

fn form(head: &str, parts: impl IntoIterator<Item = String>) -> String {
    format!("({})", words([head.to_owned()].into_iter().chain(parts)))
}
