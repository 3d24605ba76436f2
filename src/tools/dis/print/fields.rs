//! The fields of a module.

use super::{Bodies, Printer, Style};
use crate::ast::{
    Export, Func, FuncIdx, Import, ImportLayout, ItemId, Module, NameKind, WriteTypes,
};
use crate::language::Space;
use crate::tools::dis::ids;
use crate::tools::fold::plan::Code;

/// A module field. The numbers are positions in the module's lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Group(usize),
    Import(usize),
    /// Neither a type nor an import.
    Item(ItemId),
    Export(usize),
    Start,
    Custom(usize),
}

impl Field {
    /// All of a module's fields, by kind and then in the module's order.
    pub fn all(module: &Module) -> Vec<Field> {
        let defined = |space| {
            let heads = module.heads(space).enumerate().filter(|(_, head)| !head.imported);
            heads.map(move |(index, _)| Field::Item(ItemId::new(space, index)))
        };
        (0..module.groups.len())
            .map(Field::Group)
            .chain((0..module.imports.len()).map(Field::Import))
            .chain(
                [Space::Table, Space::Memory, Space::Tag, Space::Global]
                    .into_iter()
                    .flat_map(defined),
            )
            .chain((0..module.exports.len()).map(Field::Export))
            .chain(module.starts.first().map(|_| Field::Start))
            .chain(defined(Space::Elem))
            .chain(defined(Space::Func))
            .chain(defined(Space::Data))
            .chain((0..module.customs.len()).map(Field::Custom))
            .collect()
    }

    /// Roughly how many bytes the field takes in the module's source.
    pub fn size(self, module: &Module) -> usize {
        let span = match self {
            Field::Group(index) => Some(module.groups[index].span),
            Field::Import(index) => Some(module.imports[index].span),
            Field::Item(item) => module.head(item.space, item.index as usize).map(|head| head.span),
            Field::Custom(index) => return module.customs[index].bytes.len(),
            Field::Export(_) | Field::Start => None,
        };
        span.map_or(0, |span| span.range().len()) + size_of::<u32>()
    }

    /// The items that the field declares.
    pub fn items(self, module: &Module) -> Vec<ItemId> {
        match self {
            Field::Group(index) => {
                module.groups[index].range().map(|index| ItemId::new(Space::Type, index)).collect()
            }
            Field::Import(index) => {
                module.imports[index].items.iter().map(ItemId::imported).collect()
            }
            Field::Item(item) => vec![item],
            Field::Export(_) | Field::Start | Field::Custom(..) => Vec::new(),
        }
    }

    pub fn is_func(self) -> bool {
        matches!(self, Field::Item(ItemId { space: Space::Func, .. }))
    }

    pub fn is_same_kind(self, other: Field) -> bool {
        match (self, other) {
            (Field::Item(one), Field::Item(other)) => one.space == other.space,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }
}

impl Printer<'_> {
    pub fn field(&mut self, field: Field) {
        let module = self.module;
        match field {
            Field::Group(index) => self.rec_group(module.groups[index]),
            Field::Import(index) => self.import(&module.imports[index]),
            Field::Item(item) => self.item(item),
            Field::Export(index) => self.export(&module.exports[index]),
            Field::Start => {
                self.mark(module.starts[0].at, false);
                self.form("start", |printer| printer.reference(module.starts[0]));
            }
            Field::Custom(index) => self.custom(&module.customs[index]),
        }
    }

    pub fn item(&mut self, item: ItemId) {
        let (module, index) = (self.module, item.index as usize);
        if item.space == Space::Type {
            return self.type_def(index);
        }
        self.mark(module.head(item.space, index).map_or(0, |head| head.span.start), false);
        self.open(keyword(item.space));
        self.declare_item(item);
        match item.space {
            Space::Func => self.func(item.index, &module.funcs[index]),
            Space::Table => {
                let table = &module.tables[index];
                table.ty.into_iter().for_each(|ty| self.table_type(ty));
                table.init.iter().for_each(|init| self.constant(init, None));
            }
            Space::Memory => {
                module.memories[index].ty.into_iter().for_each(|ty| self.memory_type(ty))
            }
            Space::Global => {
                let global = &module.globals[index];
                self.needs_formatter |= global.ty.is_some_and(|ty| ty.shared);
                global.ty.into_iter().for_each(|ty| self.global_type(ty));
                match self.cx.bodies.decoder() {
                    Some(decoder) => self.constant(&decoder.initial_value(global), None),
                    None => self.constant(&global.init, None),
                }
            }
            Space::Tag => {
                let ty = module.tags[index].ty.as_ref();
                self.type_use(
                    ty,
                    &self.param_ids(NameKind::TagParams.of(item.index), self.signature_of(ty)),
                );
            }
            Space::Elem => self.elem(&module.elems[index]),
            _ => self.data(&module.datas[index]),
        }
        self.close();
    }

    fn import(&mut self, import: &Import) {
        // A compact import with a shared type cannot give identifiers to its items.
        let shares_type = import.layout == ImportLayout::SharedType
            && import.items.iter().all(|imported| self.id_of(ItemId::imported(imported)).is_none());
        self.mark(import.span.start, false);
        self.open("import");
        self.string(import.module.as_str());
        for imported in &import.items {
            self.form_if(import.layout != ImportLayout::Single, "item", |printer| {
                printer.string(imported.name.as_str());
                if !shares_type {
                    printer.item(ItemId::imported(imported));
                }
            });
        }
        if let Some(first) = import.items.first().filter(|_| shares_type) {
            self.item(ItemId::imported(first));
        }
        self.close();
    }

    fn export(&mut self, export: &Export) {
        let Some(item) = ItemId::exported(export) else { return };
        self.mark(export.item.at, false);
        self.open("export");
        self.string(export.name.as_str());
        self.form(keyword(item.space), |printer| printer.refer_to_item(item));
        self.close();
    }

    fn func(&mut self, index: u32, func: &Func) {
        if func.head.imported || self.cx.bodies.are_omitted() {
            let ty = func.ty.as_ref();
            let ids = self.param_ids(NameKind::Locals.of(index), self.signature_of(ty));
            self.form_if(func.exact, "exact", |printer| printer.type_use(ty, &ids));
        } else if let Bodies::DecodedOnDemand(decoder) = self.cx.bodies {
            let body = decoder.body(FuncIdx(index));
            self.error = body.error;
            self.has_lost_hints |= body.has_lost_hints;
            self.defined_func(index, &body.func);
        } else {
            self.defined_func(index, func);
        }
    }

    fn defined_func(&mut self, index: u32, func: &Func) {
        let (ty, scope, style) = (func.ty.as_ref(), NameKind::Locals.of(index), self.cx.style);
        let signature = self.signature_of(ty);
        let param_count = signature.map_or(0, |signature| signature.params.len());
        let mut ids = Vec::new();
        // If the function's type is not a function type, the indices of its locals are unknown.
        if signature.is_some() && (style == Style::Stable || self.cx.names.has(scope)) {
            let names = self.cx.names.list(scope, param_count + func.locals.len());
            ids = ids::unique(&names, |local| match local.checked_sub(param_count) {
                None => style.default_name('p', local),
                Some(local) => style.default_name('l', local),
            });
        }
        self.type_use(ty, &ids);
        self.indented(|printer| {
            printer.decls("local", &func.locals, ids.get(param_count..).unwrap_or_default());
            printer.local_ids = ids;
            printer.code(Code::Body(func), Some(NameKind::Labels.of(index)));
            printer.local_ids.clear();
        });
        if self.error.is_none() {
            self.mark(func.head.span.end - 1, false);
        }
    }
}

/// The keyword that declares an item of one of the module's spaces.
pub(crate) fn keyword(space: Space) -> &'static str {
    ["type", "func", "table", "memory", "global", "tag", "elem", "data"][space as usize]
}
