//! Finds equivalent types.
//!
//! Equivalence is iso-recursive: two types are equal if their `rec` groups have the same structure
//! and they have the same position in them. Each group is serialised to a key, in which references
//! into the group are relative and other references are canonical indices. Equal keys are found by
//! hashing.

use foldhash::{HashMap, HashMapExt};

use crate::ast::{Composite, HeapType, Idx, Module, RecGroup, RefType, TypeDef, TypeIdx, ValType};

/// For each type, the first type that is equivalent to it.
pub(super) fn canonical_indices(module: &Module) -> Vec<TypeIdx> {
    let mut canonical = Vec::with_capacity(module.types.len());
    let mut seen: HashMap<Vec<u32>, TypeIdx> = HashMap::with_capacity(module.groups.len());
    let mut key = Vec::new();
    let mut groups_by_len = HashMap::<u32, usize>::new();
    module.groups.iter().for_each(|group| *groups_by_len.entry(group.len).or_default() += 1);
    for &group in &module.groups {
        // A group that holds most of a program's types has no other of its length to be equal to.
        if groups_by_len[&group.len] == 1 {
            canonical.extend((group.first.0..group.first.0 + group.len).map(TypeIdx));
            continue;
        }
        key.clear();
        let mut writer = KeyWriter { key: &mut key, group, canonical: &canonical };
        module.types[group.range()].iter().for_each(|def| writer.def(def));
        let first = seen
            .get(&key)
            .copied()
            .unwrap_or_else(|| *seen.entry(key.clone()).or_insert(group.first));
        canonical.extend((first.0..first.0 + group.len).map(TypeIdx));
    }
    canonical
}

struct KeyWriter<'a> {
    key: &'a mut Vec<u32>,
    group: RecGroup,
    canonical: &'a [TypeIdx],
}

impl KeyWriter<'_> {
    fn flags<const N: usize>(&mut self, values: [u8; N]) {
        self.key.push(values.iter().fold(0, |word, &value| word << 8 | u32::from(value)));
    }

    fn def(&mut self, def: &TypeDef) {
        let kind = def.composite.kind().map_or(u8::MAX, |kind| kind as u8);
        let clauses = u8::from(def.describes.is_some()) << 1 | u8::from(def.descriptor.is_some());
        self.flags([kind, def.is_final.into(), def.shared.into(), clauses]);
        self.key.push(def.supertypes.len() as u32);
        def.type_refs().for_each(|ty| self.index(ty.value));
        if let Composite::Func(signature) = &def.composite {
            for decls in [&signature.params, &signature.results] {
                self.key.push(decls.len() as u32);
                decls.iter().for_each(|decl| self.val_type(decl.ty, 0));
            }
        }
        self.key.push(def.composite.fields().len() as u32);
        for field in def.composite.fields() {
            self.val_type(
                field.ty,
                field.packed.map_or(0, |packed| packed as u8 + 1) << 1 | u8::from(field.mutable),
            );
        }
    }

    fn val_type(&mut self, ty: ValType, storage: u8) {
        let ValType::Ref(RefType { nullable, heap }) = ty else {
            let numeric = ValType::NUMERIC.iter().position(|(numeric, _)| *numeric == ty);
            return self.flags([0, storage, numeric.map_or(u8::MAX, |position| position as u8), 0]);
        };
        match heap {
            HeapType::Abstract { ty, shared } => {
                self.flags([1 + u8::from(nullable), storage, ty as u8, shared.into()])
            }
            _ => {
                self.flags([
                    3 + u8::from(nullable),
                    storage,
                    0,
                    matches!(heap, HeapType::Defined { exact: true, .. }).into(),
                ]);
                self.index(heap.type_index());
            }
        }
    }

    fn index(&mut self, index: Option<TypeIdx>) {
        self.key.extend(match index {
            Some(index) if self.group.contains(index) => [0, index.0 - self.group.first.0],
            // A reference to a later group is an error, and has no canonical index yet.
            Some(index) => [1, self.canonical.get(index.index()).unwrap_or(&index).0],
            None => [2, 0],
        });
    }
}
