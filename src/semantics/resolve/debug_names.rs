//! Turns a text's identifiers and `(@name …)` annotations into the module's debug names.

use crate::ast::{
    Binding, Expr, Extra, Func, Instr, Module, NameKind, NameSource, Naming, Signature, TypeIdx,
};

/// The debug names of a resolved module, or of a part of it. They are read from the text on request.
pub(crate) struct TextNames<'a> {
    text: &'a str,
    module: &'a Module,
    /// Whether to give the names that are declared outside functions.
    has_declarations: bool,
    /// The functions whose parameters, locals and labels to give, and the index of the first.
    funcs: &'a [Func],
    first_func: u32,
}

impl<'a> TextNames<'a> {
    pub fn all(text: &'a str, module: &'a Module) -> TextNames<'a> {
        TextNames { funcs: &module.funcs, ..TextNames::of_declarations(text, module) }
    }

    /// All but the names inside functions.
    pub fn of_declarations(text: &'a str, module: &'a Module) -> TextNames<'a> {
        TextNames { text, module, has_declarations: true, funcs: &[], first_func: 0 }
    }

    /// The names inside `funcs`, the first of which has the index `first`.
    pub fn of_code(
        text: &'a str,
        module: &'a Module,
        first: usize,
        funcs: &'a [Func],
    ) -> TextNames<'a> {
        TextNames { text, module, has_declarations: false, funcs, first_func: first as u32 }
    }

    /// `lists` gives each owner's index, such as a function's, with the index and binding of each of
    /// its members, such as locals.
    fn spell<L: Iterator<Item = (u32, Binding)>>(
        &self,
        lists: impl IntoIterator<Item = (u32, L)>,
        mut visit: impl FnMut(Naming),
    ) {
        for (owner, list) in lists {
            list.for_each(|(index, binding)| {
                if let Some(name) = binding.debug_name() {
                    visit(Naming { owner, index, name: &name.spelling(self.text) });
                }
            });
        }
    }
}

impl NameSource for TextNames<'_> {
    fn for_each(&self, kind: NameKind, visit: impl FnMut(Naming)) {
        let (module, funcs) = (self.module, (self.first_func..).zip(self.funcs));
        match kind {
            NameKind::Locals => {
                self.spell(funcs.map(|(index, func)| (index, locals(module, func))), visit);
            }
            NameKind::Labels => {
                self.spell(funcs.map(|(index, func)| (index, labels(&func.body))), visit);
            }
            _ if !self.has_declarations => {}
            NameKind::Module => self.spell([(0, [(0, module.binding)].into_iter())], visit),
            NameKind::Items(space) => {
                self.spell([(0, (0..).zip(module.heads(space).map(|head| head.binding)))], visit);
            }
            NameKind::Fields => {
                let lists = (0..).zip(&module.types).map(|(index, def)| {
                    (index, (0..).zip(def.composite.fields().iter().map(|field| field.binding)))
                });
                self.spell(lists, visit);
            }
            NameKind::TypeParams => {
                let indices = 0..module.types.len() as u32;
                let lists = indices.map(|index| (index, params(module.func_type(TypeIdx(index)))));
                self.spell(lists, visit);
            }
            // As in the `wat` crate, the parameters of an imported tag get no names.
            NameKind::TagParams => {
                let lists = (0..).zip(&module.tags).map(|(index, tag)| {
                    let ty = tag.ty.as_ref().filter(|_| !tag.head.imported);
                    (index, params(ty.map(|ty| &ty.inline)))
                });
                self.spell(lists, visit);
            }
        }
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
