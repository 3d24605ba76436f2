//! Turns a text's identifiers and `(@name …)` annotations into the module's debug names.

use crate::ast::{
    Binding, DebugNames, Expr, Extra, Func, Instr, Module, NameKind, NameMap, Naming, Signature,
    TypeIdx,
};
use crate::syntax::parse::Code;

/// The debug names of a resolved module. With [`Code::Skip`], the names of parameters, locals and
/// labels are left to [`of_code`].
pub(crate) fn of_module(text: &str, module: &Module, code: Code) -> DebugNames {
    let funcs = if code == Code::Parse { &module.funcs[..] } else { &[] };
    let source = NamedModule { text, module, first_func: 0, funcs };
    let maps = module.threads.map(NameKind::ALL, |kind| source.names(kind));
    let mut names = DebugNames::default();
    NameKind::ALL.into_iter().zip(maps).for_each(|(kind, map)| *names.map_mut(kind) = map);
    names
}

/// The debug names inside `funcs`, the first of which has the index `first_func`.
pub(crate) fn of_code(
    text: &str,
    module: &Module,
    first_func: usize,
    funcs: &[Func],
) -> DebugNames {
    let source = NamedModule { text, module, first_func: first_func as u32, funcs };
    let mut names = DebugNames::default();
    for kind in [NameKind::Locals, NameKind::Labels] {
        *names.map_mut(kind) = source.names(kind);
    }
    names
}

struct NamedModule<'a> {
    text: &'a str,
    module: &'a Module,
    first_func: u32,
    funcs: &'a [Func],
}

impl NamedModule<'_> {
    fn names(&self, kind: NameKind) -> NameMap {
        let (module, funcs) = (self.module, (self.first_func..).zip(self.funcs));
        match kind {
            NameKind::Module => self.map([(0, [(0, module.binding)].into_iter())]),
            NameKind::Items(space) => {
                self.map([(0, (0..).zip(module.heads(space).map(|head| head.binding)))])
            }
            NameKind::Locals => self.map(funcs.map(|(index, func)| (index, locals(module, func)))),
            NameKind::Labels => self.map(funcs.map(|(index, func)| (index, labels(&func.body)))),
            NameKind::Fields => self.map((0..).zip(&module.types).map(|(index, def)| {
                (index, (0..).zip(def.composite.fields().iter().map(|field| field.binding)))
            })),
            NameKind::TypeParams => {
                let indices = 0..module.types.len() as u32;
                self.map(indices.map(|index| (index, params(module.func_type(TypeIdx(index))))))
            }
            // As in the `wat` crate, the parameters of an imported tag get no names.
            NameKind::TagParams => self.map((0..).zip(&module.tags).map(|(index, tag)| {
                let ty = tag.ty.as_ref().filter(|_| !tag.head.imported);
                (index, params(ty.map(|ty| &ty.inline)))
            })),
        }
    }

    /// Builds a name map. `lists` gives each owner's index, such as a function's, with the index
    /// and binding of each of its members, such as locals.
    fn map<L: Iterator<Item = (u32, Binding)>>(
        &self,
        lists: impl IntoIterator<Item = (u32, L)>,
    ) -> NameMap {
        let mut map = NameMap::default();
        for (owner, list) in lists {
            for (index, name) in list.filter_map(|(index, it)| Some((index, it.debug_name()?))) {
                map.push(Naming { owner, index, name: &name.spelling(self.text) });
            }
        }
        map
    }
}

fn params(signature: Option<&Signature>) -> impl Iterator<Item = (u32, Binding)> {
    let params = signature.into_iter().flat_map(|signature| &signature.params);
    (0..).zip(params.map(|param| param.binding))
}

fn locals<'a>(module: &'a Module, func: &'a Func) -> impl Iterator<Item = (u32, Binding)> {
    // If the function's type is not a function type, its locals have no indices.
    let signature = func.ty.as_ref().and_then(|ty| module.signature(ty));
    let locals = signature.into_iter().flat_map(|signature| {
        (signature.params.len() as u32..).zip(func.locals.iter().map(|local| local.binding))
    });
    params(func.ty.as_ref().map(|ty| &ty.inline)).chain(locals)
}

fn labels(body: &Expr) -> impl Iterator<Item = (u32, Binding)> {
    let binding = |instr: &Instr| Binding {
        id: instr.label(),
        alias: if let Some(Extra::Block(block)) = body.extra(instr) { block.alias } else { None },
    };
    let instrs = if body.is_unlabelled { &[] } else { &body.instrs[..] };
    (0..).zip(instrs.iter().filter(|instr| instr.op.opens_block()).map(binding))
}
