//! Warnings about imports from the standard hosts: WASI, and JavaScript's strings.

use crate::ast::ExternKind;
use crate::base::{Span, clip, nearest};
use crate::diagnostics::frontend::advice;
use crate::diagnostics::{Code, Diagnostic, Edit, Explainer};
use crate::language::Space;
use crate::language::hosts::{HostFunc, StandardHost, WASI_MEMORY};
use crate::syntax::Locator;

pub(super) fn unknown_func(token: Span, name: &str, host: StandardHost) -> Diagnostic {
    let message =
        format!("`{}` has no function `{}`", host.module_name(), clip(name).escape_debug());
    let warning = Diagnostic::new(Code::StandardImport, token, message)
        .here("a standard host does not provide this");
    match nearest(name, host.funcs().map(|func| func.name)) {
        Some(meant) => warning.suggest(
            format!("did you mean `{meant}`?"),
            vec![Edit::replace(token, format!("\"{meant}\""))],
        ),
        None => warning,
    }
}

/// `kind` and `index` are those of the item that is imported as `func`.
pub(super) fn signature(
    explain: Explainer,
    token: Span,
    func: &HostFunc,
    kind: ExternKind,
    index: u32,
) -> Diagnostic {
    let module = explain.module;
    let written = || module.signature(module.funcs.get(index as usize)?.ty.as_ref()?);
    let remark = match written().filter(|_| kind == ExternKind::Func) {
        Some(signature) => format!("imported as {}", explain.arrow(signature)),
        None => format!("imported as a {}", kind.space().noun()),
    };
    let message = format!("`{}` of `{}` has another type", func.name, func.host.module_name());
    Diagnostic::new(Code::StandardImport, token, message)
        .here(remark)
        .note(format!("the standard's is `(func {func})`"))
        .note("the module is valid, but a host that follows the standard refuses it")
}

pub(super) fn string_constant(token: Span, name: &str, module: Span) -> Diagnostic {
    Diagnostic::new(
        Code::StandardImport,
        token,
        format!("the import {name} cannot hold a string constant"),
    )
    .label(module, "string constants come from this module")
    .note(
        "a string constant is an immutable global: `(global (ref extern))` or `(global externref)`",
    )
    .note(advice(
        "`string-constants` in `wgc.toml` names another module for them",
        "if that module has other items, `allow` this warning",
    ))
}

pub(super) fn wasi_memory(explain: Explainer, token: Span) -> Diagnostic {
    let export = format!("(export \"{WASI_MEMORY}\")");
    let warning = Diagnostic::new(
        Code::WasiMemory,
        token,
        format!("WASI needs a memory that is exported as \"{WASI_MEMORY}\""),
    )
    .note("the host reads and writes through that export, so a call of WASI fails without it");
    let Some(head) = explain.module.head(Space::Memory, 0) else {
        return warning.note(format!("add `(memory {export} 1)`"));
    };
    let keyword = Locator::new(explain.text).keyword(head.span.start);
    let name = head.binding.id.map_or(keyword, |id| id.span(explain.text));
    let is_free = explain.module.exports.iter().all(|export| export.name.as_str() != WASI_MEMORY);
    let edits =
        (is_free && !head.imported).then(|| vec![Edit::insert(name.end, format!(" {export}"))]);
    warning
        .label(name, "this memory has no such export")
        .advise(format!("export the memory: `{export}`"), edits)
}
