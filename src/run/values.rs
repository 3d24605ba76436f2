//! The engine's values as plain data, and as text in the author's names.

use std::fmt::Write;
use std::sync::Arc;

use foldhash::HashMap;
use wasmtime::{
    AnyRef, ArrayRef, ExnRef, ExternRef, Func, HeapType, Result, Rooted, StoreContextMut,
    StructRef, Tag, Val,
};

use super::engine::Compiled;
use super::host::{HostState, Instantiated, JsString};
use super::names::quoted;
use crate::ast::{Abstract, ExternKind, FuncIdx, Idx, ItemId, NameKind, TypeIdx, ValType};
use crate::language::Space;
use crate::tools::dis::literal;
use crate::tools::script::Constant;

/// What the `externref` of a script's `(ref.extern 7)` holds.
pub(super) struct HostNumber(pub u32);

/// A value that the code had.
#[derive(Clone)]
pub(super) struct Observed {
    /// Such as `12`, `null` or `$cat { $legs: 4, $lives: 9 }`.
    pub text: String,
    pub kind: ObservedKind,
}

#[derive(Clone)]
pub(super) enum ObservedKind {
    /// A number, a vector or null.
    Constant(Constant),
    Reference {
        /// The least abstract type that the reference has.
        ty: Abstract,
        /// The host's number, the function's index or the array's length.
        number: Option<u32>,
        /// The defined type, if that has a name or is a function type.
        type_name: Option<String>,
    },
}

impl Observed {
    /// The value of an integer, read as unsigned.
    pub fn unsigned(&self) -> Option<u64> {
        match self.kind {
            ObservedKind::Constant(Constant::I32(value)) => Some((value as u32).into()),
            ObservedKind::Constant(Constant::I64(value)) => Some(value as u64),
            _ => None,
        }
    }

    pub fn constant(&self) -> Option<&Constant> {
        if let ObservedKind::Constant(constant) = &self.kind { Some(constant) } else { None }
    }

    pub fn is_null(&self) -> bool {
        matches!(self.kind, ObservedKind::Constant(Constant::Null))
    }
}

/// How much of a value is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    /// In a message.
    Brief,
    /// As a call's result.
    Full,
    /// As `Full`, but a string by itself is whole and has no quotes.
    Printed,
}

struct Bounds {
    /// How deep objects may nest.
    depth: usize,
    /// The most fields or elements of one object.
    members: usize,
    /// The most fields and elements of all objects in the value.
    total: usize,
    /// The most code units of a string.
    units: usize,
}

impl Detail {
    fn bounds(self) -> Bounds {
        match self {
            Detail::Brief => Bounds { depth: 2, members: 8, total: 16, units: 60 },
            Detail::Full | Detail::Printed => {
                Bounds { depth: 16, members: 100, total: 1000, units: 10_000 }
            }
        }
    }
}

/// A module, and one of its types or functions.
type Found<I> = (Arc<Compiled>, I);

pub(super) struct Observer<'a> {
    store: StoreContextMut<'a, HostState>,
    /// The module whose names are preferred.
    home: &'a Arc<Compiled>,
    detail: Detail,
    out: String,
    /// How many more members the current value may show.
    members_left: usize,
    /// The objects that the one being written is inside of.
    open: Vec<Rooted<AnyRef>>,
    /// Every function that a reference can point to, by its address. Made on first use.
    funcs: Option<HashMap<usize, Found<FuncIdx>>>,
}

impl<'a> Observer<'a> {
    pub fn new(
        store: StoreContextMut<'a, HostState>,
        home: &'a Arc<Compiled>,
        detail: Detail,
    ) -> Self {
        let (out, open) = Default::default();
        Observer { store, home, detail, out, members_left: 0, open, funcs: None }
    }

    /// `declared` has the static type of each value in the home module, as far as that is known.
    pub fn all(
        &mut self,
        values: &[Val],
        declared: impl IntoIterator<Item = ValType>,
    ) -> Vec<Observed> {
        let mut declared = declared.into_iter();
        let one = |value: &Val| {
            self.members_left = self.detail.bounds().total;
            let hint = declared.next().and_then(ValType::type_index);
            let kind = self.value(*value, hint.map(|ty| (self.home.clone(), ty)));
            self.open.clear();
            let kind = kind.unwrap_or_else(|_| reference(Abstract::Any, None));
            Observed { text: std::mem::take(&mut self.out), kind }
        };
        values.iter().map(one).collect()
    }

    /// An exception's tag, if an instance has it, and its payload.
    pub fn exception(
        &mut self,
        exception: Rooted<ExnRef>,
    ) -> Result<(Option<String>, Vec<Observed>)> {
        let payload = Vec::from_iter(exception.fields(&mut self.store)?);
        Ok((self.tag_name(exception)?, self.all(&payload, [])))
    }

    /// Writes a value. `hint` is its declared type, which chooses among the names of equivalent types.
    fn value(&mut self, value: Val, hint: Option<Found<TypeIdx>>) -> Result<ObservedKind> {
        let constant = match value {
            Val::I32(value) => Constant::I32(value),
            Val::I64(value) => Constant::I64(value),
            Val::F32(bits) => Constant::F32(bits),
            Val::F64(bits) => Constant::F64(bits),
            Val::V128(vector) => Constant::V128(vector.as_u128()),
            Val::AnyRef(Some(any)) => return self.any(any, hint),
            Val::ExternRef(Some(external)) => return self.external(external),
            Val::FuncRef(Some(func)) => return Ok(self.func(func)),
            Val::ExnRef(Some(exception)) => {
                let tag = self.tag_name(exception)?.map(|tag| format!(" {tag}"));
                write!(self.out, "exception{}", tag.unwrap_or_default())?;
                return Ok(reference(Abstract::Exn, None));
            }
            _ => Constant::Null,
        };
        self.out += &match constant {
            Constant::I32(value) => value.to_string(),
            Constant::I64(value) => value.to_string(),
            Constant::F32(bits) => literal::f32(bits),
            Constant::F64(bits) => literal::f64(bits),
            Constant::V128(bits) => {
                let [a, b, c, d] = [0, 32, 64, 96].map(|shift| (bits >> shift) as i32);
                format!("i32x4 {a} {b} {c} {d}")
            }
            _ => "null".into(),
        };
        Ok(ObservedKind::Constant(constant))
    }

    fn any(&mut self, any: Rooted<AnyRef>, hint: Option<Found<TypeIdx>>) -> Result<ObservedKind> {
        if let Some(i31) = any.as_i31(&self.store)? {
            write!(self.out, "i31 {}", i31.get_i32())?;
            return Ok(reference(Abstract::I31, None));
        }
        let object = match (any.as_struct(&self.store)?, any.as_array(&self.store)?) {
            (Some(object), _) => Object::Struct(object),
            (_, Some(object)) => Object::Array(object),
            (None, None) => {
                let external = ExternRef::convert_any(&mut self.store, any)?;
                return Ok(reference(Abstract::Any, self.host_value(external)?));
            }
        };
        let found = self.find_type(&any.ty(&self.store)?, hint);
        let type_name =
            found.as_ref().and_then(|(owner, ty)| owner.executable.id(Space::Type, ty.0));
        let (ty, len, [opening, closing]) = match object {
            Object::Struct(it) => {
                (Abstract::Struct, it.ty(&self.store)?.fields().len(), ["{ ", " }"])
            }
            Object::Array(it) => (Abstract::Array, it.len(&self.store)? as usize, ["[", "]"]),
        };
        let name = type_name.as_deref().unwrap_or(ty.keyword());
        let is_same = |outer| Rooted::ref_eq(&self.store, outer, &any).unwrap_or(false);
        if self.open.iter().any(is_same) {
            write!(self.out, "<cycle to {name}>")?;
        } else if len == 0 {
            write!(self.out, "{name} {}{}", opening.trim(), closing.trim())?;
        } else {
            write!(self.out, "{name} {opening}")?;
            self.open.push(any);
            self.members(object, len, found)?;
            self.open.pop();
            self.out += closing;
        }
        let number = (ty == Abstract::Array).then_some(len as u32);
        Ok(ObservedKind::Reference { ty, number, type_name })
    }

    /// Writes as many of an object's `len` fields or elements as the bounds allow.
    fn members(&mut self, object: Object, len: usize, found: Option<Found<TypeIdx>>) -> Result<()> {
        let bounds = self.detail.bounds();
        for index in 0..len {
            self.out += if index > 0 { ", " } else { "" };
            if self.open.len() > bounds.depth || index == bounds.members || self.members_left == 0 {
                self.out.push('…');
                if index > 0 {
                    write!(self.out, " {} more", len - index)?;
                }
                break;
            }
            self.members_left -= 1;
            let (value, field) = match object {
                Object::Struct(it) => (it.field(&mut self.store, index)?, index),
                Object::Array(it) => (it.get(&mut self.store, index as u32)?, 0),
            };
            let mut hint = None;
            if let Some((owner, ty)) = &found {
                if let Some(name) = owner.executable.id(NameKind::Fields.of(ty.0), index as u32) {
                    write!(self.out, "{name}: ")?;
                }
                let fields = owner.executable.module.types[ty.index()].composite.fields();
                hint = fields[field].ty.type_index().map(|ty| (owner.clone(), ty));
            }
            self.value(value, hint)?;
        }
        Ok(())
    }

    fn external(&mut self, external: Rooted<ExternRef>) -> Result<ObservedKind> {
        let any = AnyRef::convert_extern(&mut self.store, external)?;
        if any.is_eqref(&self.store)? {
            self.out += "extern ";
            self.any(any, None)?;
            return Ok(reference(Abstract::Extern, None));
        }
        Ok(reference(Abstract::Extern, self.host_value(external)?))
    }

    /// Writes a string or a script's host value, and gives the latter's number.
    fn host_value(&mut self, external: Rooted<ExternRef>) -> Result<Option<u32>> {
        let data = external.data(&self.store)?;
        let number = data.and_then(|data| data.downcast_ref::<HostNumber>()).map(|it| it.0);
        self.out += &match data.and_then(|data| data.downcast_ref::<JsString>()) {
            Some(string) if self.detail == Detail::Printed && self.open.is_empty() => {
                String::from_utf16_lossy(&string.units)
            }
            Some(string) => string_literal(&string.units, self.detail.bounds().units),
            None => number.map_or("extern".into(), |number| format!("extern {number}")),
        };
        Ok(number)
    }

    fn func(&mut self, func: Func) -> ObservedKind {
        let funcs = self.funcs.take().unwrap_or_else(|| {
            let mut funcs = HashMap::default();
            for (compiled, item, found) in self.exports(ExternKind::Func) {
                let address = found.into_func().map(|func| func.to_raw(&mut self.store).addr());
                funcs.entry(address.unwrap_or(0)).or_insert((compiled, FuncIdx(item.index)));
            }
            funcs
        });
        let found = funcs.get(&func.to_raw(&mut self.store).addr()).cloned();
        self.funcs = Some(funcs);
        let Some((owner, index)) = found else {
            self.out += "func";
            return reference(Abstract::Func, None);
        };
        let (names, name) = (&owner.executable, owner.executable.func_name(index));
        self.out += &format!("func {}", name.trim_start_matches("function "));
        let ty = names.module.funcs[index.index()].ty.as_ref().and_then(|ty| ty.index);
        let type_name = ty.map(|ty| names.show_func_type(ty));
        ObservedKind::Reference { ty: Abstract::Func, number: Some(index.0), type_name }
    }

    fn tag_name(&mut self, exception: Rooted<ExnRef>) -> Result<Option<String>> {
        let (thrown, tags) = (exception.tag(&mut self.store)?, self.exports(ExternKind::Tag));
        let is_thrown = |found: wasmtime::Extern| {
            found.into_tag().is_some_and(|tag| Tag::eq(&tag, &thrown, &self.store))
        };
        let found = tags.into_iter().find(|(.., found)| is_thrown(found.clone()));
        Ok(found.map(|(owner, item, _)| owner.executable.name(item)))
    }

    /// Every instance's exports of one kind.
    fn exports(&mut self, kind: ExternKind) -> Vec<(Arc<Compiled>, ItemId, wasmtime::Extern)> {
        let mut all = Vec::new();
        for Instantiated { compiled, instance } in self.store.data().instances.clone() {
            for export in compiled.executable.module.exports.iter().filter(|it| it.kind == kind) {
                let found =
                    instance.and_then(|it| it.get_export(&mut self.store, export.name.as_str()));
                let item = ItemId::exported(export);
                all.extend(item.zip(found).map(|(item, found)| (compiled.clone(), item, found)));
            }
        }
        all
    }

    /// A definition of the engine's type `ty`: the hinted one, or else the first that has a name.
    fn find_type(&self, ty: &HeapType, hint: Option<Found<TypeIdx>>) -> Option<Found<TypeIdx>> {
        let is_named =
            |owner: &Compiled, index: TypeIdx| owner.executable.id(Space::Type, index.0).is_some();
        if let Some((owner, hinted)) = &hint
            && is_named(owner, *hinted)
            && owner.types_equal_to(ty).any(|index| index == *hinted)
        {
            return hint;
        }
        let others = self.store.data().instances.iter().rev().map(|it| &it.compiled);
        [self.home].into_iter().chain(others).find_map(|owner| {
            let best = owner.types_equal_to(ty).min_by_key(|&index| !is_named(owner, index))?;
            Some((owner.clone(), best))
        })
    }
}

#[derive(Clone, Copy)]
enum Object {
    Struct(Rooted<StructRef>),
    Array(Rooted<ArrayRef>),
}

fn reference(ty: Abstract, number: Option<u32>) -> ObservedKind {
    ObservedKind::Reference { ty, number, type_name: None }
}

/// At most `max` code units as a string. A lone surrogate is written as `\u{d800}`.
fn string_literal(units: &[u16], max: usize) -> String {
    let mut text = String::new();
    for decoded in char::decode_utf16(units.iter().copied().take(max)) {
        text += &match decoded {
            Ok(char) => {
                let literal = quoted(char.encode_utf8(&mut [0; 4]));
                literal[1..literal.len() - 1].to_owned()
            }
            Err(error) => format!("\\u{{{:x}}}", error.unpaired_surrogate()),
        };
    }
    format!("\"{text}\"{}", if units.len() > max { "…" } else { "" })
}
