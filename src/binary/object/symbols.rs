//! The symbol table. An import is an undefined symbol, an export is a global symbol, and every
//! other function, global, tag and table is a local symbol.

use wasm_encoder::{Encode, SymbolTable};

use super::{FUNCTION_TABLE, LINKED_MODULE};
use crate::ast::{ItemId, Module, PerItem, TableIdx};
use crate::language::Space;

const LINKING_VERSION: u8 = 2;
const SYMBOL_TABLE_SUBSECTION: u8 = 8;

/// The spaces whose items have symbols, each with the code for its kind of symbol.
const KINDS: [(Space, u8); 4] =
    [(Space::Func, 0), (Space::Global, 2), (Space::Tag, 4), (Space::Table, 5)];

pub(super) struct Symbols(Vec<ObjectSymbol>);

struct ObjectSymbol {
    item: ItemId,
    name: String,
    binding: SymbolBinding,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SymbolBinding {
    /// Imported from `env`. The link fails unless another object defines the symbol.
    Undefined,
    /// Imported from another module. It stays an import unless another object defines the symbol.
    Imported,
    Global,
    Local,
}

impl Symbols {
    pub fn of(module: &Module) -> Symbols {
        let mut symbols = Symbols(Vec::new());
        for import in &module.imports {
            for item in &import.items {
                symbols.add_import(ItemId::imported(item), &import.module.text, &item.name.text);
            }
        }
        for export in &module.exports {
            if let Some(item) = ItemId::exported(export) {
                symbols.add(item, export.name.as_str().into(), SymbolBinding::Global);
            }
        }
        let named = symbols.positions(module);
        for (item, _) in named.iter().filter(|(_, position)| position.is_none()) {
            let ItemId { space, index } = item;
            let name = module.debug_names.get(space, index).filter(|name| !name.is_empty());
            let name = name.map_or_else(|| format!("{}.{index}", space.noun()), str::to_owned);
            symbols.add(item, name, SymbolBinding::Local);
        }
        symbols
    }

    pub fn add_import(&mut self, item: ItemId, module: &str, field: &str) {
        let binding = if module == LINKED_MODULE {
            SymbolBinding::Undefined
        } else {
            SymbolBinding::Imported
        };
        self.add(item, field.into(), binding);
    }

    /// Adds a symbol, if items of this kind have them.
    fn add(&mut self, item: ItemId, name: String, binding: SymbolBinding) {
        if KINDS.iter().any(|&(space, _)| space == item.space) {
            self.0.push(ObjectSymbol { item, name, binding });
        }
    }

    pub fn renumber(&mut self, change: impl Fn(Space, &mut u32)) {
        self.0.iter_mut().for_each(|symbol| change(symbol.item.space, &mut symbol.item.index));
    }

    /// The index of the linker's function table, if the module imports it.
    pub fn function_table(&self) -> Option<TableIdx> {
        self.0.iter().find(|it| it.is_function_table()).map(|it| TableIdx(it.item.index))
    }

    /// The position of each item's first symbol.
    pub fn positions(&self, module: &Module) -> PerItem<Option<u32>> {
        let mut positions = PerItem::filled(module, None);
        for (position, symbol) in (0..).zip(&self.0) {
            positions[symbol.item].get_or_insert(position);
        }
        positions
    }

    /// The content of the `linking` section. `wasm_encoder::SymbolTable` cannot write tags.
    pub fn linking_section(&self) -> Vec<u8> {
        let mut table = Vec::new();
        self.0.as_slice().encode(&mut table);
        let mut section = vec![LINKING_VERSION, SYMBOL_TABLE_SUBSECTION];
        table.as_slice().encode(&mut section);
        section
    }
}

impl ObjectSymbol {
    fn is_function_table(&self) -> bool {
        (self.item.space, self.binding, &*self.name)
            == (Space::Table, SymbolBinding::Undefined, FUNCTION_TABLE)
    }
}

impl Encode for ObjectSymbol {
    fn encode(&self, bytes: &mut Vec<u8>) {
        const UNDEFINED: u32 = SymbolTable::WASM_SYM_UNDEFINED;
        let flags = match self.binding {
            // A relocation to a slot of this table does not name the table, so it would not keep it.
            _ if self.is_function_table() => UNDEFINED | SymbolTable::WASM_SYM_NO_STRIP,
            SymbolBinding::Undefined => UNDEFINED,
            SymbolBinding::Imported => UNDEFINED | SymbolTable::WASM_SYM_EXPLICIT_NAME,
            SymbolBinding::Global => 0,
            SymbolBinding::Local => SymbolTable::WASM_SYM_BINDING_LOCAL,
        };
        bytes.extend(KINDS.iter().find(|kind| kind.0 == self.item.space).map(|kind| kind.1));
        flags.encode(bytes);
        self.item.index.encode(bytes);
        if self.binding != SymbolBinding::Undefined {
            self.name.as_str().encode(bytes);
        }
    }
}
