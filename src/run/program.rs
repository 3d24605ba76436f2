//! Runs one export of a module, with arguments from a command line.

use std::sync::Arc;

use super::engine::{Compiled, Engine};
use super::executable::{Executable, InputIdx, Modules, position_of};
use super::fault::FaultKind;
use super::host::{Output, Stop, Wasi};
use super::names::quoted;
use super::report;
use super::session::{Session, Step};
use crate::ast::{Decl, ExternKind, FuncIdx, ItemId};
use crate::base::{clip, counted, nearest};
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::driver::ModuleId;
use crate::language::Space;
use crate::language::hosts::StandardHost;
use crate::tools::script::{Constant, read_argument};

/// The exports that are called if none is named, in order of preference.
const ENTRY_POINTS: [&str; 2] = ["_start", "main"];

/// The most exports that an error lists.
const MAX_LISTED: usize = 20;

/// A module with those that it imports from, compiled.
pub(crate) struct Program {
    compiled: Arc<Compiled>,
    /// About the files of the project.
    pub warnings: Vec<Diagnostic>,
}

pub(crate) enum ProgramError {
    /// The export or the arguments are wrong. The lines after the first say what would do.
    Usage(Vec<String>),
    Failed(Error),
    /// The program has exited through WASI, with this status.
    Exit(i32),
}

impl Program {
    pub fn new(engine: &Engine, modules: Modules, main: ModuleId) -> Result<Program> {
        let mut inputs = modules.read(&[main])?;
        let (main, mut warnings) = (position_of(&inputs, main), Vec::new());
        for (position, read) in inputs.iter_mut().enumerate() {
            InputIdx(position).add_handles(&mut read.module, position == main.0);
            warnings.append(&mut read.warnings);
        }
        Ok(Program { compiled: modules.compile(engine, inputs, main)?, warnings })
    }

    /// Calls `export`, or else the entry point, and gives the results as text. `command` is the
    /// program's name and then its arguments.
    pub fn run(
        &self,
        engine: &Arc<Engine>,
        export: Option<&str>,
        command: &[String],
    ) -> Result<Vec<String>, ProgramError> {
        let entry = self.entry(export).map_err(ProgramError::Usage)?;
        let arguments = self.arguments(entry, &command[1..]).map_err(ProgramError::Usage)?;
        let mut session = Session::new(engine, Output::Inherited, Wasi::new(command.to_vec()));
        let name = entry.map(|(name, _)| name);
        let outcome = session.start(&self.compiled, name.unwrap_or_default()).and_then(
            |exporter| match name {
                Some(name) => session.perform(Step::Use { exporter, name: name.into(), arguments }),
                None => Ok(Vec::new()),
            },
        );
        match outcome {
            Ok(results) => Ok(results.into_iter().map(|result| result.text).collect()),
            Err(fault) => Err(match fault.kind {
                FaultKind::Host(Stop::Exit(status)) => ProgramError::Exit(status),
                FaultKind::Host(Stop::OutputClosed) => ProgramError::Exit(0),
                _ => ProgramError::Failed(report::fault(&session, &fault).into()),
            }),
        }
    }

    /// The export to use. `None` for a module that only has a start function to run.
    fn entry<'a>(&self, export: Option<&'a str>) -> Result<Option<(&'a str, ItemId)>, Vec<String>> {
        let executable = &*self.compiled.executable;
        let find = |name: &'a str| Some((name, executable.export(executable.main, name)?));
        let funcs =
            executable.exports_of(executable.main).filter(|(_, it)| it.kind == ExternKind::Func);
        let funcs =
            Vec::from_iter(funcs.filter_map(|(name, it)| Some((name, FuncIdx(it.item.value?)))));
        let problem = match (export, export.and_then(find)) {
            (_, Some(found)) if matches!(found.1.space, Space::Func | Space::Global) => {
                return Ok(Some(found));
            }
            (_, Some((name, item))) => {
                format!("{} is a {}, and cannot be called", quoted(name), item.space.noun())
            }
            (Some(name), None) => {
                let near = nearest(name.trim_start_matches('$'), funcs.iter().map(|func| func.0));
                let advice = near.map(|near| format!("; did you mean {}?", quoted(near)));
                format!(
                    "the module has no export {}{}",
                    quoted(&clip(name)),
                    advice.unwrap_or_default()
                )
            }
            (None, None) => {
                match ENTRY_POINTS.into_iter().filter_map(find).find(|it| it.1.space == Space::Func)
                {
                    None if !funcs.is_empty() || executable.module.starts.is_empty() => {
                        "the module exports no function \"_start\" or \"main\"".into()
                    }
                    found => return Ok(found),
                }
            }
        };
        let listed =
            funcs.iter().take(MAX_LISTED).map(|&(name, func)| usage(executable, name, func));
        let more =
            funcs.len().checked_sub(MAX_LISTED + 1).map(|more| format!("  and {} more", more + 1));
        let heading = match funcs.is_empty() {
            true => "it exports no function: mark one with `(export \"main\")`",
            false => "`--invoke NAME` calls one of these:",
        };
        Err([problem, heading.into()].into_iter().chain(listed).chain(more).collect())
    }

    /// Reads `texts` as the arguments of `entry`. If that has no parameters, they are only WASI's.
    fn arguments(
        &self,
        entry: Option<(&str, ItemId)>,
        texts: &[String],
    ) -> Result<Vec<Constant>, Vec<String>> {
        let executable = &*self.compiled.executable;
        let func = entry
            .filter(|(_, item)| item.space == Space::Func)
            .map(|(name, it)| (name, FuncIdx(it.index)));
        let params =
            func.and_then(|(_, func)| executable.signature(func)).map_or(&[][..], |it| &it.params);
        let from_wasi =
            |module: &str| InputIdx::of_import(module).0 == StandardHost::Wasi.module_name();
        if params.is_empty()
            && executable.module.imports.iter().any(|it| from_wasi(it.module.as_str()))
        {
            return Ok(Vec::new());
        }
        let callee = entry.map_or("the start function".into(), |(name, _)| quoted(&clip(name)));
        let refuse = |problem: String| {
            Vec::from_iter(
                [problem].into_iter().chain(func.map(|(name, func)| usage(executable, name, func))),
            )
        };
        if texts.len() != params.len() {
            return Err(refuse(format!(
                "{callee} takes {}, not {}",
                counted(params.len(), "argument"),
                texts.len()
            )));
        }
        let parse = |(position, (text, param)): (usize, (&String, &Decl))| {
            let argument =
                read_argument(text, param.ty, &executable.types, &executable.show_type(param.ty));
            argument.map_err(|why| refuse(format!("argument {} of {callee}: {why}", position + 1)))
        };
        texts.iter().zip(params).enumerate().map(parse).collect()
    }
}

/// `  "legs" (param $cats i32) (result i32)`
fn usage(executable: &Executable, name: &str, func: FuncIdx) -> String {
    format!("  {} {}", quoted(&clip(name)), executable.show_signature(func)).trim_end().to_owned()
}
