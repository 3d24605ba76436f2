//! Whether an import has the type that a standard host gives it.

use crate::ast::{
    Abstract, Composite, Decl, Field, GlobalType, Idx, Module, Packed, TypeIdx, ValType,
};
use crate::language::hosts::{HostFunc, HostValue};

/// Whether the function type at `ty` has the parameters and the result of `func`.
pub(crate) fn has_signature_of(module: &Module, ty: TypeIdx, func: &HostFunc) -> bool {
    let are = |decls: &[Decl], values: &[HostValue]| {
        decls.len() == values.len()
            && decls.iter().zip(values).all(|(decl, &value)| is_type_of(module, decl.ty, value))
    };
    let params = Vec::from_iter(func.params.iter().map(|&(_, value)| value));
    module.func_type(ty).is_some_and(|signature| {
        are(&signature.params, &params) && are(&signature.results, func.result.as_slice())
    })
}

/// Whether a global of this type can be imported as a string constant.
pub(crate) fn holds_string_constant(ty: GlobalType) -> bool {
    !ty.mutable && ty.ty.as_ref().is_some_and(|it| it.heap == Abstract::Extern.heap())
}

pub(crate) fn is_type_of(module: &Module, ty: ValType, value: HostValue) -> bool {
    match value {
        HostValue::I32 => ty == ValType::I32,
        HostValue::I64 => ty == ValType::I64,
        HostValue::ExternRef => ty == Abstract::Extern.heap().nullable().into(),
        HostValue::String => ty == Abstract::Extern.heap().non_null().into(),
        HostValue::CodeUnits => {
            ty.as_ref().is_some_and(|it| it.nullable)
                && ty.type_index().is_some_and(|index| is_array_of_code_units(module, index))
        }
    }
}

fn is_array_of_code_units(module: &Module, index: TypeIdx) -> bool {
    let is_alone = module.group_of(index).is_some_and(|group| group.len == 1);
    module.types.get(index.index()).is_some_and(|def| {
        let has_units = matches!(
            def.composite,
            Composite::Array(Field { packed: Some(Packed::I16), mutable: true, .. })
        );
        has_units && is_alone && def.is_final && def.supertypes.is_empty() && !def.shared
    })
}
