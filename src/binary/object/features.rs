//! The `target_features` section. `wasm-ld` needs it to import or export a mutable global and to
//! share the memory, and Binaryen reads it from the linked module.

use std::collections::BTreeSet;

use wasm_encoder::Encode;

use crate::ast::{Abstract, Composite, ExternKind, Extra, Instr, Module, Ref, ValType, Visit};
use crate::base::Offset;
use crate::language::{Feature, Space};

/// The section's content, unless the module uses no feature.
pub(super) fn section(module: &Module) -> Option<Vec<u8>> {
    let mut used = Used(BTreeSet::new());
    used.module(module);
    used.declarations(module);
    let mut bytes = Vec::new();
    used.0.len().encode(&mut bytes);
    for name in &used.0 {
        bytes.push(b'+');
        name.encode(&mut bytes);
    }
    (!used.0.is_empty()).then_some(bytes)
}

fn llvm_name(feature: Feature) -> Option<&'static str> {
    Some(match feature {
        Feature::BulkMemory | Feature::BulkMemoryOpt => "bulk-memory",
        Feature::Exceptions | Feature::LegacyExceptions => "exception-handling",
        Feature::Memory64 => "memory64",
        Feature::MultiValue => "multivalue",
        Feature::MutableGlobal => "mutable-globals",
        Feature::ReferenceTypes => "reference-types",
        Feature::RelaxedSimd => "relaxed-simd",
        Feature::SaturatingFloatToInt => "nontrapping-fptoint",
        Feature::SignExtension => "sign-ext",
        Feature::Simd => "simd128",
        Feature::TailCall => "tail-call",
        Feature::Threads => "atomics",
        Feature::WideArithmetic => "wide-arithmetic",
        _ => return None,
    })
}

struct Used(BTreeSet<&'static str>);

impl Used {
    fn add(&mut self, feature: Feature) {
        self.0.extend(llvm_name(feature));
    }

    fn add_if(&mut self, is_used: bool, feature: Feature) {
        if is_used {
            self.add(feature);
        }
    }

    fn declarations(&mut self, module: &Module) {
        for def in &module.types {
            let has_many = matches!(&def.composite, Composite::Func(it) if it.results.len() > 1);
            self.add_if(has_many, Feature::MultiValue);
        }
        for memory in module.memories.iter().filter_map(|memory| memory.ty) {
            self.add_if(memory.limits.is_64, Feature::Memory64);
            // The linker initialises a shared memory with `memory.init`.
            self.add_if(memory.shared, Feature::BulkMemory);
            self.add_if(memory.shared, Feature::Threads);
        }
        for table in module.tables.iter().filter_map(|table| table.ty) {
            self.add_if(table.limits.is_64, Feature::Memory64);
            self.val_type(&table.element.into(), table.element_at);
        }
        self.add_if(!module.tags.is_empty(), Feature::Exceptions);
        // `wasm-ld` asks for this feature to export any global, even an immutable one.
        let exports_global = module.exports.iter().any(|export| export.kind == ExternKind::Global);
        self.add_if(exports_global, Feature::MutableGlobal);
        for global in module.globals.iter().filter(|global| global.head.imported) {
            self.add_if(global.ty.is_some_and(|ty| ty.mutable), Feature::MutableGlobal);
        }
    }
}

impl Visit for Used {
    fn index(&mut self, _: Space, _: &Ref<u32>) {}

    fn val_type(&mut self, ty: &ValType, _: Offset) {
        self.add_if(*ty == ValType::V128, Feature::Simd);
        if let Some(ty) = ty.as_ref() {
            self.add(Feature::ReferenceTypes);
            self.add_if(ty.heap == Abstract::Exn.heap(), Feature::Exceptions);
        }
    }

    fn instr(&mut self, instr: &Instr, extras: &[Extra]) {
        instr.op.info().feature.inspect(|&feature| self.add(feature));
        let Some(extra) = instr.extra_index().map(|position| &extras[position]) else { return };
        let has_type_index = matches!(extra, Extra::Block(block) if block.ty.is_some());
        self.add_if(has_type_index, Feature::MultiValue);
        self.add_if(matches!(extra, Extra::Results(_)), Feature::ReferenceTypes);
        self.extra(extra, instr.at);
    }
}
