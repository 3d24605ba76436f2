//! Definitions for function types that only inline signatures give. Such a type has no name, and
//! its number shifts whenever a repair adds or mends a signature before it.

use std::collections::BTreeSet;

use crate::ast::{Decl, TypeIdx};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::migrations::Advice;
use crate::syntax::nodes::FreshNames;

/// The repair that defines `types`, which the inline signatures will then pick.
pub fn define(cx: &FixContext, types: &BTreeSet<TypeIdx>) -> Advice {
    let mut fresh = FreshNames::avoiding(cx.forms.iter().copied());
    let list = |keyword: &str, decls: &[Decl]| {
        let spell = |decl: &Decl| cx.is_known(decl.ty).then(|| cx.spell(decl.ty));
        let types: Vec<String> = decls.iter().map(spell).collect::<Option<_>>()?;
        Some(if types.is_empty() {
            String::new()
        } else {
            format!(" ({keyword} {})", types.join(" "))
        })
    };
    let definitions = types.iter().filter_map(|&index| {
        let signature = cx.module.func_type(index)?;
        let (params, results) =
            (list("param", &signature.params)?, list("result", &signature.results)?);
        Some(format!("(type {} (func{params}{results}))", fresh.like("$signature")))
    });
    let definitions: Vec<String> = definitions.collect();
    let mut advice = Advice::default();
    if !definitions.is_empty() {
        let doubt = "the text uses the number of a type that has no definition, which would change";
        advice.offer(
            "define the function's type at the end of the module".to_owned(),
            cx.append_field(&definitions.join("\n")),
            cx.numbers_an_implicit_type().then_some(doubt),
        );
    }
    advice
}
