//! Types as text, with the author's names.

use super::{
    Binding, Composite, Decl, Field, HeapType, Idx, Limits, Module, Name, Packed, Ref, RefType,
    Signature, TypeDef, TypeIdx, TypeUse, ValType,
};
use crate::base::clip;
use crate::language::{Space, lex};

/// The most fields or parameters that a definition lists.
const MAX_LISTED: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct TypePrinter<'a> {
    pub text: &'a str,
    pub module: &'a Module,
}

impl TypePrinter<'_> {
    /// An identifier as the author wrote it.
    pub fn id(&self, id: Name) -> String {
        clip(&self.text[lex::token_start_at(self.text, id.offset()).range()]).into_owned()
    }

    /// How the text can refer to a type: `$name`, or its index.
    pub fn type_ref(&self, index: TypeIdx) -> String {
        let id = self.module.types.get(index.index()).and_then(|def| def.binding.id);
        id.map_or_else(|| index.0.to_string(), |id| self.id(id))
    }

    pub fn heap(&self, heap: HeapType) -> String {
        match heap {
            HeapType::Abstract { ty, shared: false } => ty.keyword().to_owned(),
            HeapType::Abstract { ty, shared: true } => format!("(shared {})", ty.keyword()),
            HeapType::Defined { index, exact: false } => self.type_ref(index),
            HeapType::Defined { index, exact: true } => format!("(exact {})", self.type_ref(index)),
            HeapType::Named { .. } | HeapType::Unknown => "_".to_owned(),
        }
    }

    /// A type as text. What is not known is `_`.
    pub fn show(&self, ty: impl Into<ValType>) -> String {
        match ty.into() {
            ValType::Ref(RefType {
                nullable: true,
                heap: HeapType::Abstract { ty, shared: false },
            }) => ty.shorthand().to_owned(),
            ValType::Ref(RefType { nullable: true, heap }) => {
                format!("(ref null {})", self.heap(heap))
            }
            ValType::Ref(RefType { nullable: false, heap }) => format!("(ref {})", self.heap(heap)),
            ty => ValType::NUMERIC
                .iter()
                .find(|(numeric, _)| *numeric == ty)
                .map_or("_", |(_, name)| name)
                .to_owned(),
        }
    }

    /// A field's type, without its `mut`.
    pub fn storage(&self, field: &Field) -> String {
        match field.packed {
            Some(Packed::I8) => "i8".to_owned(),
            Some(Packed::I16) => "i16".to_owned(),
            None => self.show(field.ty),
        }
    }

    pub fn field_type(&self, field: &Field) -> String {
        if field.mutable { format!("(mut {})", self.storage(field)) } else { self.storage(field) }
    }

    /// The type of an item, as its declaration would write it.
    pub fn item_type(&self, space: Space, index: usize) -> Option<String> {
        let module = self.module;
        Some(match space {
            Space::Type => self.definition(module.types.get(index)?),
            Space::Func => self.type_use(module.funcs.get(index)?.ty.as_ref()?),
            Space::Tag => self.type_use(module.tags.get(index)?.ty.as_ref()?),
            Space::Table => {
                let table = module.tables.get(index)?.ty?;
                words([
                    when(table.shared, "shared"),
                    limits(table.limits),
                    self.show(table.element),
                ])
            }
            Space::Memory => {
                let memory = module.memories.get(index)?.ty?;
                words([limits(memory.limits), when(memory.shared, "shared")])
            }
            Space::Global => {
                let global = module.globals.get(index)?.ty?;
                let ty = self.show(global.ty);
                match words([when(global.shared, "shared"), when(global.mutable, "mut")]) {
                    modifiers if modifiers.is_empty() => ty,
                    modifiers => form(&modifiers, [ty]),
                }
            }
            Space::Elem => self.show(module.elems.get(index)?.ty()),
            Space::Data | Space::Local | Space::Label | Space::Field => return None,
        })
    }

    fn definition(&self, def: &TypeDef) -> String {
        let named = |ty: &Ref<TypeIdx>| ty.value.map_or("_".into(), |ty| self.type_ref(ty));
        let composite = match &def.composite {
            Composite::Func(func) => form("func", [self.signature(func)]),
            Composite::Struct(fields) => {
                let field = |field: &Field| {
                    form("field", [self.name(field.binding), self.field_type(field)])
                };
                form("struct", [list(fields, field)])
            }
            Composite::Array(element) => form("array", [self.field_type(element)]),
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
            Some(_) => {
                form("sub", [when(def.is_final, "final"), list(&def.supertypes, named), body])
            }
            None => body,
        }
    }

    pub fn type_use(&self, ty: &TypeUse) -> String {
        let written = ty.written.and(ty.index).map(|index| form("type", [self.type_ref(index)]));
        let spelt_out = self.module.signature(ty).map(|found| self.signature(found));
        words(written.into_iter().chain(spelt_out))
    }

    fn signature(&self, signature: &Signature) -> String {
        let param = |param: &Decl| form("param", [self.name(param.binding), self.show(param.ty)]);
        let results = list(&signature.results, |result| self.show(result.ty));
        let results = if results.is_empty() { results } else { form("result", [results]) };
        words([list(&signature.params, param), results])
    }

    pub fn name(&self, binding: Binding) -> String {
        binding.id.map(|id| self.id(id)).unwrap_or_default()
    }
}

fn limits(limits: Limits) -> String {
    let sizes = [Some(limits.min), limits.max].into_iter().flatten().map(|size| size.to_string());
    words([when(limits.is_64, "i64")].into_iter().chain(sizes))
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
