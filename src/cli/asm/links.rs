//! Warns when the modules that `wgc asm` has built cannot be instantiated together.

use foldhash::HashSet;
use wasmparser::{Parser, Payload};

use crate::cli::host::{Job, Selection, Workspace};
use crate::diagnostics::{Code, Severity};
use crate::driver::{Links, ModuleId, Options};
use crate::tools::config::ModuleFiles;

/// The module names in a binary's imports, or `None` if they cannot be read.
pub(super) fn imported_modules(binary: &[u8]) -> Option<HashSet<String>> {
    for payload in Parser::new(0).parse_all(binary) {
        match payload.ok()? {
            Payload::ImportSection(section) => {
                let modules = section.into_imports().map(|it| Some(it.ok()?.module.to_owned()));
                return modules.collect();
            }
            Payload::CodeSectionStart { .. } => break,
            _ => {}
        }
    }
    Some(HashSet::default())
}

/// Checks imports against exports, under the values that were built, and reports each error as a
/// warning. `built` has the [`imported_modules`] of each text that was assembled.
///
/// The check reads the modules again, so it is limited to those that import from the project.
pub(super) fn warn(
    job: &mut Job,
    workspace: Workspace,
    selection: &Selection,
    options: &Options,
    built: Vec<(ModuleId, Option<HashSet<String>>)>,
) {
    let (Workspace { mut project, binaries, .. }, layout) = (workspace, &selection.layout);
    let names: HashSet<&str> = layout.modules.iter().map(|module| &*module.name).collect();
    let imports_from_project = |imports: &Option<HashSet<String>>| {
        imports.as_ref().is_none_or(|it| it.iter().any(|name| names.contains(&**name)))
    };
    let of_binaries = Vec::from_iter(binaries.iter().map(|it| imported_modules(&it.bytes)));
    let all_imports = built.iter().map(|(_, imports)| imports).chain(&of_binaries);
    let imported: HashSet<&String> = all_imports.flatten().flatten().collect();
    let importers = built.iter().filter(|(_, imports)| imports_from_project(imports));
    let mut importers: Vec<ModuleId> = importers.map(|&(module, _)| module).collect();
    for (binary, imports) in binaries.iter().zip(&of_binaries) {
        let ModuleFiles { name, settings, .. } = &layout.modules[binary.position];
        let is_importer = selection.is_chosen(binary.position) && imports_from_project(imports);
        if (is_importer || imported.contains(name))
            && let Ok(file) =
                project.add_binary(binary.origin.path().to_string_lossy(), &binary.bytes)
        {
            let module = project.add_module(name, &[file]);
            project.configure(module, settings.clone());
            importers.extend(is_importer.then_some(module));
        }
    }
    if importers.is_empty() {
        return;
    }
    project.keep_first_values();
    let mut warnings = project.check_modules(&importers, options, Links::Check).diagnostics;
    warnings.retain(|it| matches!(it.code, Code::UnknownExport | Code::ImportMismatch));
    for warning in &mut warnings {
        warning.severity = Severity::Warning;
        warning
            .notes
            .push("the modules cannot be instantiated together, so `wgc check` fails".into());
    }
    // `deny` does not apply: each binary is right by itself, and is already written.
    warnings.retain(|warning| !job.config.lints.allows(warning));
    job.show_in(&project, &warnings);
}
