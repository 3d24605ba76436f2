//! Definitions for function types that only inline signatures give. Such a type has no name, and
//! its number shifts whenever a repair adds or mends a signature before it.

use std::collections::BTreeSet;

use crate::advice::nodes::FreshNames;
use crate::advice::scene::Scene;
use crate::ast::{Decl, TypeIdx};
use crate::diagnostic::Diagnostic;

/// Gives `error` a repair that defines `types`, which the inline signatures will then pick.
pub fn define(scene: &Scene, types: &BTreeSet<TypeIdx>, error: &mut Diagnostic) {
    let mut fresh = FreshNames::avoiding(scene.forms.iter().copied());
    let list = |keyword: &str, decls: &[Decl]| {
        let spell = |decl: &Decl| scene.is_known(decl.ty).then(|| scene.spell(decl.ty));
        let types: Vec<String> = decls.iter().map(spell).collect::<Option<_>>()?;
        Some(if types.is_empty() {
            String::new()
        } else {
            format!(" ({keyword} {})", types.join(" "))
        })
    };
    let definitions = types.iter().filter_map(|&index| {
        let signature = scene.module.func_type(index)?;
        let (params, results) =
            (list("param", &signature.params)?, list("result", &signature.results)?);
        Some(format!("(type {} (func{params}{results}))", fresh.like("$signature")))
    });
    let definitions: Vec<String> = definitions.collect();
    if !definitions.is_empty() {
        let doubt = "the text uses the number of a type that has no definition, which would change";
        super::offer(
            error,
            "define the function's type at the end of the module".to_owned(),
            scene.append_field(&definitions.join("\n")),
            scene.numbers_an_implicit_type().then_some(doubt),
        );
    }
}
