//! Imports that a standard host cannot provide, and the memory that WASI needs.

use super::{Lint, LintKind};
use crate::ast::{ExternKind, ImportItem, Module};
use crate::base::Offset;
use crate::language::hosts::{HostFunc, StandardHost, WASI_MEMORY};
use crate::semantics::Program;
use crate::semantics::hosts::{has_signature_of, holds_string_constant};

/// The exports by which a WASI host starts a program or a library.
const WASI_ENTRIES: [&str; 2] = ["_start", "_initialize"];

/// `string_constants` is the module that those are imported from.
pub(super) fn check(program: Program, string_constants: &str, lints: &mut Vec<Lint>) {
    let (module, mut first_of_wasi) = (program.module, None);
    for import in &module.imports {
        let host = StandardHost::named(import.module.as_str());
        if host == Some(StandardHost::Wasi) {
            first_of_wasi.get_or_insert(import.module.at);
        }
        for item in &import.items {
            let kind = match host {
                Some(host) => match host.func(item.name.as_str()) {
                    Some(func) if fits(module, item, func) => continue,
                    Some(func) => {
                        LintKind::HostSignature { func, kind: item.kind, index: item.index }
                    }
                    None => LintKind::UnknownHostFunc(host),
                },
                None if import.module.as_str() != string_constants => break,
                None if is_string_constant(module, item) => continue,
                None => LintKind::StringConstant { module: import.module.at },
            };
            lints.push(Lint { at: item.name.at, kind });
        }
    }
    lints.extend(first_of_wasi.and_then(|at| hidden_memory(module, at)));
}

fn fits(module: &Module, item: &ImportItem, func: &HostFunc) -> bool {
    let ty = || module.funcs.get(item.index as usize)?.ty.as_ref()?.index;
    item.kind == ExternKind::Func && ty().is_some_and(|ty| has_signature_of(module, ty, func))
}

fn is_string_constant(module: &Module, item: &ImportItem) -> bool {
    let ty = || module.globals.get(item.index as usize)?.ty;
    item.kind == ExternKind::Global && ty().is_some_and(holds_string_constant)
}

/// A module that has neither a memory of its own nor an entry is spared. It is probably linked
/// into a program, which exports the memory.
fn hidden_memory(module: &Module, at: Offset) -> Option<Lint> {
    let mut exports = module.exports.iter();
    let is_program = module.memories.iter().any(|memory| !memory.head.imported)
        || exports.clone().any(|export| WASI_ENTRIES.contains(&export.name.as_str()));
    let is_exported =
        exports.any(|it| it.kind == ExternKind::Memory && it.name.as_str() == WASI_MEMORY);
    (is_program && !is_exported).then_some(Lint { at, kind: LintKind::WasiMemory })
}
