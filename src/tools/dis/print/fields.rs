//! The fields of a module.

use super::{PrintContext, Printer, Style};
use crate::ast::{Export, Func, Import, ImportLayout, Module, WriteTypes};
use crate::base::Threads;
use crate::language::Space;
use crate::tools::dis::ids::{self, Id, Item};
use crate::tools::dis::name_section::Scope;
use crate::tools::dis::read::Custom;
use crate::tools::fold::plan::Code;

/// Something that stands directly in the module. The numbers are positions in the module's lists.
#[derive(Clone, Copy)]
pub(in crate::tools::dis) enum Field<'a> {
    Group(usize),
    Import(usize),
    /// Neither a type nor an import.
    Item(Item),
    Export(usize),
    Start,
    Custom(&'a Custom<'a>),
}

impl<'a> Field<'a> {
    /// All the fields, by kind and then in the binary's order.
    pub fn all(module: &Module, customs: &'a [Custom<'a>]) -> Vec<Field<'a>> {
        let defined = |space| {
            let heads = module.heads(space).enumerate().filter(|(_, head)| !head.imported);
            heads.map(move |(index, _)| Field::Item(Item::new(space, index)))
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
            .chain([Space::Elem, Space::Func, Space::Data].into_iter().flat_map(defined))
            .chain(customs.iter().map(Field::Custom))
            .collect()
    }

    /// The items that the field declares.
    pub fn items(self, module: &Module) -> Vec<Item> {
        match self {
            Field::Group(index) => {
                module.groups[index].range().map(|index| Item::new(Space::Type, index)).collect()
            }
            Field::Import(index) => {
                module.imports[index].items.iter().map(Item::imported).collect()
            }
            Field::Item(item) => vec![item],
            Field::Export(_) | Field::Start | Field::Custom(_) => Vec::new(),
        }
    }

    pub fn is_same_kind(self, other: Field) -> bool {
        match (self, other) {
            (Field::Item(one), Field::Item(other)) => one.space == other.space,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }
}

impl PrintContext<'_> {
    /// The whole text. `remark` ends its first line.
    pub fn module(&self, fields: &[Field], remark: &str) -> String {
        let batches = Threads::for_text(self.listing).batches(fields, |first, batch| {
            let mut printer = self.printer();
            for (number, &field) in (first..).zip(batch) {
                printer.separate(number.checked_sub(1).map(|previous| fields[previous]), field);
                printer.field(field);
            }
            printer.out
        });
        let mut printer = self.printer();
        printer.open("module");
        printer.declare(self.names.module.map(Id::new).as_ref());
        let end = if self.style == Style::Stable { "\n)\n" } else { ")" };
        let parts =
            [printer.out.as_str(), remark].into_iter().chain(batches.iter().map(String::as_str));
        parts.chain([end]).collect::<Vec<_>>().concat()
    }
}

impl<'a> Printer<'a> {
    fn separate(&mut self, previous: Option<Field>, next: Field) {
        if self.cx.style == Style::Stable {
            return self.line();
        }
        let is_func = matches!(next, Field::Item(Item { space: Space::Func, .. }));
        let is_apart = previous.is_some_and(|previous| is_func || !previous.is_same_kind(next));
        self.out.push_str(if is_apart { "\n\n" } else { "\n" });
    }

    fn field(&mut self, field: Field) {
        let module = self.cx.module;
        match field {
            Field::Group(index) => self.rec_group(module.groups[index]),
            Field::Import(index) => self.import(&module.imports[index]),
            Field::Item(item) => self.item(item),
            Field::Export(index) => self.export(&module.exports[index]),
            Field::Start => self.form("start", |printer| printer.reference(module.starts[0])),
            Field::Custom(custom) => self.custom(custom),
        }
    }

    pub fn item(&mut self, item: Item) {
        let (module, index) = (self.cx.module, item.index as usize);
        if item.space == Space::Type {
            return self.type_def(index);
        }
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
                global.ty.into_iter().for_each(|ty| self.global_type(ty));
                self.constant(&global.init, None);
            }
            Space::Tag => {
                let ty = module.tags[index].ty.as_ref();
                self.type_use(
                    ty,
                    &self.param_ids(Scope::TagParams(item.index), self.signature_of(ty)),
                );
            }
            Space::Elem => self.elem(&module.elems[index]),
            _ => self.data(&module.datas[index]),
        }
        self.close();
    }

    fn import(&mut self, import: &Import) {
        // Imports that share their type have no place for a name.
        let shares_type = import.layout == ImportLayout::SharedType
            && import.items.iter().all(|imported| self.id_of(Item::imported(imported)).is_none());
        self.open("import");
        self.name(import.module);
        for imported in &import.items {
            self.form_if(import.layout != ImportLayout::Single, "item", |printer| {
                printer.name(imported.name);
                if !shares_type {
                    printer.item(Item::imported(imported));
                }
            });
        }
        if let Some(first) = import.items.first().filter(|_| shares_type) {
            self.item(Item::imported(first));
        }
        self.close();
    }

    fn export(&mut self, export: &Export) {
        let Some(item) = Item::exported(export) else { return };
        self.open("export");
        self.name(export.name);
        self.form(keyword(item.space), |printer| printer.refer_to_item(item));
        self.close();
    }

    fn func(&mut self, index: u32, func: &'a Func) {
        let (ty, scope) = (func.ty.as_ref(), Scope::Locals(index));
        let signature = self.signature_of(ty);
        if func.head.imported {
            let ids = self.param_ids(scope, signature);
            return self.form_if(func.exact, "exact", |printer| printer.type_use(ty, &ids));
        }
        // If the type is no function type, nothing tells which number a local has.
        let param_count = signature.map_or(0, |signature| signature.params.len());
        let count = signature.map_or(0, |_| param_count + func.locals.len());
        let style = self.cx.style;
        let ids = ids::unique(&self.cx.names.of(scope, count), |local| {
            match local.checked_sub(param_count) {
                None => style.default_name('p', local),
                Some(local) => style.default_name('l', local),
            }
        });
        self.type_use(ty, &ids[..param_count]);
        self.indented(|printer| {
            printer.decls("local", &func.locals, &ids[param_count..]);
            printer.local_ids = ids;
            printer.code(Code::Body(func), Some(Scope::Labels(index)));
            printer.local_ids.clear();
        });
    }
}

/// The keyword that declares an item of one of the module's spaces.
pub(in crate::tools::dis) fn keyword(space: Space) -> &'static str {
    ["type", "func", "table", "memory", "global", "tag", "elem", "data"][space as usize]
}
