//! Finds what `wasm-ld` cannot read, or would link with another meaning.

use foldhash::HashMap;

use crate::ast::{
    Abstract, Composite, DebugFormat, Elem, ElemMode, ExternKind, ExternName, Extra, Global,
    HeapType, Instr, ItemId, MemoryType, Module, NAME_SECTION, Ref, Table, TypeDef, ValType, Visit,
};
use crate::base::Offset;
use crate::language::{Feature, Op, Space};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Refusal {
    pub at: Offset,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Reason {
    /// A GC type, a typed reference or a continuation, or an instruction for one.
    GcType,
    SharedItem,
    ActiveData,
    PassiveData,
    /// An active or passive element segment, or an instruction that names a declarative one.
    Elements,
    TableInit,
    GlobalInit,
    Start,
    SecondMemory,
    PageSize,
    /// The memory is exported under another name than the linker's.
    MemoryExport,
    ExportedImport,
    EmptyModuleName,
    /// The name of an import or export is already the symbol of the import at `first`.
    SameSymbol {
        first: Offset,
    },
    BranchHint,
    /// A custom section that holds indices or offsets, or that the linker interprets.
    CustomSection,
}

pub(super) fn of(module: &Module) -> Vec<Refusal> {
    let mut finder = RefusalFinder { module, found: Vec::new() };
    finder.module(module);
    finder.declarations();
    finder.symbols();
    // An inline signature is also visited as the type that it adds.
    finder.found.sort_unstable();
    finder.found.dedup();
    finder.found
}

struct RefusalFinder<'a> {
    module: &'a Module,
    found: Vec<Refusal>,
}

impl RefusalFinder<'_> {
    fn refuse(&mut self, at: Offset, reason: Reason) {
        self.found.push(Refusal { at, reason });
    }

    fn refuse_if(&mut self, is_refused: bool, at: Offset, reason: Reason) {
        if is_refused {
            self.refuse(at, reason);
        }
    }

    fn declarations(&mut self) {
        let module = self.module;
        for group in &module.groups {
            self.refuse_if(group.len > 1, group.span.start, Reason::GcType);
        }
        for func in &module.funcs {
            self.refuse_if(func.exact, func.head.span.start, Reason::GcType);
        }
        for (index, memory) in module.memories.iter().enumerate() {
            let (at, size) = (memory.head.span.start, memory.ty.and_then(|ty| ty.page_size_log2));
            self.refuse_if(index > 0, at, Reason::SecondMemory);
            let is_custom = size.is_some_and(|size| size != MemoryType::DEFAULT_PAGE_SIZE_LOG2);
            self.refuse_if(is_custom, at, Reason::PageSize);
        }
        for data in &module.datas {
            let is_active = data.placement.is_some();
            let reason = if is_active { Reason::ActiveData } else { Reason::PassiveData };
            self.refuse(data.head.span.start, reason);
        }
        module.starts.iter().for_each(|start| self.refuse(start.at, Reason::Start));
        for custom in &module.customs {
            let name = custom.name.as_str();
            let is_refused = matches!(name, NAME_SECTION | "linking" | "dylink" | "dylink.0")
                || name.starts_with("reloc.")
                || name.starts_with("metadata.code.")
                || DebugFormat::of(name).is_some();
            self.refuse_if(is_refused, custom.at, Reason::CustomSection);
        }
    }

    /// Checks that each import and export can be a symbol of its own.
    fn symbols(&mut self) {
        let module = self.module;
        let mut imported: HashMap<&str, Offset> = HashMap::default();
        for import in &module.imports {
            for item in import.items.iter().filter(|item| item.kind != ExternKind::Memory) {
                let ExternName { at, text } = &import.module;
                self.refuse_if(text.is_empty(), *at, Reason::EmptyModuleName);
                let first = *imported.entry(item.name.as_str()).or_insert(item.name.at);
                self.refuse_if(first != item.name.at, item.name.at, Reason::SameSymbol { first });
            }
        }
        for export in &module.exports {
            let (at, name) = (export.name.at, export.name.as_str());
            let head = ItemId::exported(export).and_then(|it| module.head(it.space, it.index as _));
            if export.kind == ExternKind::Memory {
                self.refuse_if(name != "memory", at, Reason::MemoryExport);
            } else if head.is_some_and(|head| head.imported) {
                self.refuse(at, Reason::ExportedImport);
            } else if let Some(&first) = imported.get(name) {
                self.refuse(at, Reason::SameSymbol { first });
            }
        }
    }
}

impl Visit for RefusalFinder<'_> {
    fn index(&mut self, space: Space, index: &Ref<u32>) {
        // A segment of any other mode is refused where it is defined.
        let elem = index.value.filter(|_| space == Space::Elem);
        let mode = elem.map(|elem| &self.module.elems[elem as usize].mode);
        self.refuse_if(matches!(mode, Some(ElemMode::Declared)), index.at, Reason::Elements);
    }

    fn val_type(&mut self, ty: &ValType, at: Offset) {
        let Some(ty) = ty.as_ref() else { return };
        let known =
            [Abstract::Func, Abstract::Extern, Abstract::Exn].map(|it| it.heap().nullable());
        match ty.heap {
            HeapType::Abstract { shared: true, .. } => self.refuse(at, Reason::SharedItem),
            _ => self.refuse_if(!known.contains(&ty), at, Reason::GcType),
        }
    }

    fn type_def(&mut self, def: &TypeDef) {
        self.refuse_if(def.shared, def.span.start, Reason::SharedItem);
        match &def.composite {
            Composite::Func(signature) if def.is_final && def.supertypes.is_empty() => {
                self.signature(signature);
            }
            _ => self.refuse(def.span.start, Reason::GcType),
        }
    }

    fn table(&mut self, table: &Table) {
        let (Some(ty), at) = (table.ty, table.head.span.start) else { return };
        self.val_type(&ty.element.into(), ty.element_at);
        self.refuse_if(ty.shared, at, Reason::SharedItem);
        self.refuse_if(table.init.is_some(), at, Reason::TableInit);
    }

    fn global(&mut self, global: &Global) {
        let Some(ty) = global.ty else { return };
        self.val_type(&ty.ty, ty.at);
        self.refuse_if(ty.shared, ty.at, Reason::SharedItem);
        let is_constant = |instr: &Instr| match instr.op {
            Op::I32Const | Op::I64Const | Op::F32Const | Op::F64Const => true,
            // The linker writes every `ref.null` as `ref.null extern`.
            Op::RefNull => global.init.ref_type(instr).heap == Abstract::Extern.heap(),
            _ => false,
        };
        match &global.init.instrs[..] {
            [] => {}
            [only] if is_constant(only) => {}
            [.., last] => self.refuse(last.at, Reason::GlobalInit),
        }
    }

    fn elem(&mut self, elem: &Elem) {
        let is_declarative = matches!(elem.mode, ElemMode::Declared);
        self.refuse_if(!is_declarative, elem.head.span.start, Reason::Elements);
    }

    fn instr(&mut self, instr: &Instr, extras: &[Extra]) {
        use Feature::{
            CustomDescriptors, FunctionReferences, Gc, SharedEverythingThreads, StackSwitching,
        };
        let (at, info) = (instr.at, instr.op.info());
        self.refuse_if(instr.hint().is_some(), at, Reason::BranchHint);
        match info.feature {
            Some(Gc | FunctionReferences | CustomDescriptors | StackSwitching) => {
                self.refuse(at, Reason::GcType);
            }
            Some(SharedEverythingThreads) => self.refuse(at, Reason::SharedItem),
            _ => {
                for (slot, space) in info.spaces.into_iter().enumerate() {
                    space.inspect(|&space| self.slot(instr, slot, space));
                }
                instr.extra_index().inspect(|&position| self.extra(&extras[position], at));
            }
        }
    }
}
