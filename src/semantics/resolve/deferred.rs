//! Resolves code that was parsed after the module's declarations were resolved.

use std::sync::OnceLock;

use super::signatures::{ReusableTypes, reuse_types};
use super::{NameResolver, Names};
use crate::ast::{Func, Module};

pub(crate) struct CodeResolver<'a> {
    text: &'a str,
    module: &'a Module,
    names: &'a Names<'a>,
    /// The types that an inline signature can reuse. Built on first use, because few instructions
    /// have a signature without `(type …)`.
    reusable: OnceLock<ReusableTypes>,
}

impl<'a> CodeResolver<'a> {
    pub fn new(text: &'a str, module: &'a Module, names: &'a Names<'a>) -> CodeResolver<'a> {
        CodeResolver { text, module, names, reusable: OnceLock::new() }
    }

    /// Resolves the code of `funcs`. `None` if a name has an error, or if the code would add or
    /// reorder an implicit type.
    pub fn resolve(&self, funcs: &mut [Func]) -> Option<()> {
        let CodeResolver { text, module, names, .. } = *self;
        let mut resolver = NameResolver::new(text, names, &module.types);
        for func in funcs {
            if func.body.adds_types {
                reuse_types(&mut func.body, module, &self.reusable, &mut resolver)?;
            }
            resolver.code(func);
        }
        resolver.errors.is_empty().then_some(())
    }
}
