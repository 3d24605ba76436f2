//! The types of several modules in one index space.
//!
//! The definitions are put one after another, as if they were one module's. The validator's
//! [`Types`] then decides equivalence and subtyping across modules as it does within one.

use crate::ast::{EachIndex, Indices, Module, RecGroup, TypeIdx, ValType, VisitMut};
use crate::semantics::validate::Types;

/// A module, by its position among those that a registry or a resolver was made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModuleIdx(pub usize);

pub(crate) struct TypeRegistry {
    /// Where each module's types start, and then where the last one's end.
    starts: Vec<u32>,
    /// The canonical index of a type is the first equivalent type in any of the modules.
    pub types: Types,
}

impl TypeRegistry {
    pub fn new(modules: &[&Module]) -> TypeRegistry {
        let mut registry = TypeRegistry { starts: vec![0], types: Types::default() };
        let mut all = Module::default();
        for (position, module) in modules.iter().enumerate() {
            registry.starts.push((all.types.len() + module.types.len()) as u32);
            let moved = |index| registry.index(ModuleIdx(position), index);
            for mut def in module.types.iter().cloned() {
                def.for_each_index_mut(|_, index| *index = moved(TypeIdx(*index)).0);
                all.types.push(def);
            }
            let start = registry.start(ModuleIdx(position));
            let groups = module.groups.iter();
            all.groups
                .extend(groups.map(|it| RecGroup { first: TypeIdx(start + it.first.0), ..*it }));
        }
        TypeRegistry { types: Types::new(&all), ..registry }
    }

    /// The registry's index for a module's first type.
    pub fn start(&self, module: ModuleIdx) -> u32 {
        self.starts[module.0]
    }

    /// The registry's index for a module's type. An index that is out of range stays so, and then
    /// matches any type.
    pub fn index(&self, module: ModuleIdx, index: TypeIdx) -> TypeIdx {
        let moved = self.start(module).saturating_add(index.0);
        TypeIdx(if moved < self.starts[module.0 + 1] { moved } else { u32::MAX })
    }

    /// A module's value type, with the registry's index in it.
    pub fn val_type(&self, module: ModuleIdx, mut ty: ValType) -> ValType {
        let change = |_, index: &mut u32| *index = self.index(module, TypeIdx(*index)).0;
        EachIndex(change).val_type(&mut ty, 0);
        ty
    }
}
