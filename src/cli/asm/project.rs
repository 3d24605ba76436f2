//! `wgc asm` for parts, for conditional text, and for a whole project.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use foldhash::HashMap;

use super::Args;
use super::debug::Plan;
use super::linked::{self, LinkedTarget};
use super::links::{self, imported_modules};
use crate::base::{FileId, Threads, counted};
use crate::cli::host::{
    Binaries, Input, Job, Log, Output, Selection, Step, Workspace, note_excluded, relative,
};
use crate::diagnostics::Diagnostic;
use crate::driver::{DebugPaths, ModuleId};
use crate::language::{Dialect, Features};
use crate::tools::config::load::Binary;
use crate::tools::config::{ModuleFiles, identity};
use crate::tools::dis::diagnose;

/// The most outputs that the closing line names.
const MAX_NAMED: usize = 4;

pub(super) fn run(args: &Args, job: &mut Job, selection: &Selection) -> Step {
    let (layout, is_whole) = (&selection.layout, selection.named.is_empty());
    let is_wanted =
        |position| selection.is_chosen(position) && layout.modules[position].settings.is_built();
    let (wanted, excluded): (Vec<usize>, Vec<usize>) = (0..layout.modules.len())
        .filter(|&it| selection.is_chosen(it))
        .partition(|&it| is_wanted(it));
    if let (Some(&position), false) = (excluded.first(), args.modules.is_empty()) {
        let name = &layout.modules[position].name;
        return Err(job.log.fail(format_args!(
            "the `when` of `{name}` does not hold for these values; choose others with `-D`"
        )));
    }
    if wanted.len() > 1 && (args.output.is_some() || args.debug.names_a_map()) {
        let count = wanted.len();
        return Err(job
            .log
            .fail(format_args!("one output is named, but the project has {count} modules")));
    }
    let binaries = match is_whole {
        true if wanted.iter().any(|&it| layout.modules[it].link) => Binaries::Add,
        true => Binaries::Keep,
        false => Binaries::Refuse,
    };
    let workspace = Workspace::read(job, selection, binaries);
    if binaries == Binaries::Add {
        // An import from a module that could not be read would be taken for the host's.
        job.stop_on_errors()?;
    }
    let project = &workspace.project;

    // Conditions that do not fit the variables are bad settings, which stop every module.
    let errors = if is_whole { project.variable_errors() } else { Vec::new() };
    if !errors.is_empty() {
        job.report_in(project, errors);
        return job.stop_on_errors();
    }

    let output_of = |module: &ModuleFiles| match is_whole && args.output.is_none() {
        true => Some(Output::File(args.in_out_dir(relative(module.output.as_ref()?)))),
        false => Some(args.output_for(&selection.leader)),
    };
    let texts =
        workspace.selected.iter().map(|(module, position)| (TargetInput::Text(*module), *position));
    let binaries = workspace.binaries.iter().map(|it| (TargetInput::Binary(it), it.position));
    let mut tasks: Vec<_> = binaries.chain(texts).filter(|it| is_wanted(it.1)).collect();
    tasks.sort_by_key(|&(_, position)| position);
    // A binary that was added to the project is among its modules too.
    tasks.dedup_by_key(|&mut (_, position)| position);
    let mut targets = Vec::new();
    for (content, position) in tasks {
        let module = &layout.modules[position];
        let Some(output) = output_of(module) else { continue };
        let plan = args.debug.plan(&output, &mut job.log)?;
        targets.push(BuildTarget { files: module, position, content, output, plan });
    }
    if args.out_dir.is_some() || targets.iter().any(|target| target.plan.map_path().is_some()) {
        check_paths(&targets, selection, &mut job.log)?;
    }
    let threads = if targets.len() > 1 { Threads::available() } else { Threads::One };
    let folder = selection.leader.path().parent().filter(|_| is_whole);
    let has_links = layout.modules.len() > 1 && !args.no_validate;
    let done = threads.map(targets, |target| {
        let mut job = job.fork();
        let BuildTarget { position, ref output, ref plan, .. } = target;
        let built = if target.files.link {
            let (target, options) = (
                LinkedTarget { selection, position, built: &wanted, output, plan },
                args.options(&job),
            );
            linked::build(&mut job, &workspace, target, options)
        } else {
            build(args, &mut job, &workspace, &target, folder)
        };
        let result = built.and_then(|(binary, map)| {
            let imports = match target.content {
                TargetInput::Text(module) if has_links => Some((module, imported_modules(&binary))),
                _ => None,
            };
            write(args, &mut job, &target, binary, map)?;
            Ok((target.output, imports))
        });
        (job.log, result)
    });
    let (mut built, mut imports) = (Vec::new(), Vec::new());
    for (log, result) in done {
        job.log.absorb(log)?;
        if let Ok((output, of_module)) = result {
            built.push(output);
            imports.extend(of_module);
        }
    }
    job.count_repairs_in(project, &workspace.modules());
    if is_whole {
        args.defines.note_untested(project, &mut job.log);
        if has_links {
            links::warn(job, workspace, selection, &args.options(job), imports);
        }
        note_excluded(excluded.iter().map(|&it| &*layout.modules[it].name), &mut job.log);
        let total = wanted.iter().filter_map(|&it| output_of(&layout.modules[it])).count();
        job.log.note(summary(&built, total));
    }
    job.stop_on_errors()
}

/// A module to build, and the files to write for it.
struct BuildTarget<'a> {
    files: &'a ModuleFiles,
    /// In the layout.
    position: usize,
    content: TargetInput<'a>,
    output: Output,
    plan: Plan,
}

#[derive(Clone, Copy)]
enum TargetInput<'a> {
    Text(ModuleId),
    /// A module that is a binary already, which is validated and copied.
    Binary(&'a Binary<Input>),
}

/// Refuses a binary or a source map that would overwrite an input or another output. The layout has
/// already checked the outputs that `wgc.toml` names, but not the paths that flags give.
fn check_paths(targets: &[BuildTarget], selection: &Selection, log: &mut Log) -> Step {
    let binaries = targets.iter().filter_map(|target| match &target.output {
        Output::File(path) => Some((&**path, "output", &target.files.name)),
        Output::Stdout => None,
    });
    let texts = targets.iter().filter(|target| matches!(target.content, TargetInput::Text(_)));
    let maps = texts.filter_map(|it| Some((it.plan.map_path()?, "source map", &it.files.name)));
    let mut taken: HashMap<PathBuf, String> = HashMap::default();
    for (path, kind, name) in binaries.chain(maps) {
        let input = (!selection.layout.modules_of(path).is_empty()).then(|| "an input".to_owned());
        let earlier = taken.insert(identity(path), format!("the {kind} of `{name}`"));
        if let Some(other) = input.or(earlier) {
            return Err(log.fail(format_args!(
                "`{}`, the {kind} of `{name}`, is {other}, which would be overwritten",
                path.display()
            )));
        }
    }
    Ok(())
}

/// The binary of a target, and its source map. `folder` is that of the `wgc.toml`, if one lists it.
fn build(
    args: &Args,
    job: &mut Job,
    workspace: &Workspace,
    target: &BuildTarget,
    folder: Option<&Path>,
) -> Step<(Vec<u8>, Option<String>)> {
    let (plan, options) = (&target.plan, args.options(job));
    let module = match target.content {
        TargetInput::Text(module) => module,
        TargetInput::Binary(binary) => {
            // A binary in the GC draft's encoding cannot be validated.
            if options.validate && options.encoding == Dialect::Standard {
                validate(job, binary, target.files.settings.features(options.features))?;
            }
            return Ok((binary.bytes.clone(), None));
        }
    };
    let (project, input) = (&workspace.project, |file: FileId| &workspace.files[file.index()].0);
    let parts = project.parts(module);
    // DWARF has the paths of `wgc.toml`, so that the binary does not depend on the working folder.
    let listed: HashMap<&FileId, &PathBuf> = parts.iter().zip(&target.files.parts).collect();
    let path_of = |file: FileId| match folder {
        Some(folder) => path_in(folder, listed[&file]),
        None => project.name(file).to_owned(),
    };
    let mut debug = plan.options(input(parts[0]), &path_of(parts[0]));
    debug.module_name = target.files.is_named.then(|| target.files.name.clone());
    let assembled = if args.relocatable {
        project.assemble_object(module, &options).map(|object| (object, None))
    } else {
        project.assemble_with_paths(
            module,
            &options,
            &debug,
            DebugPaths {
                of_file: &|file| (path_of(file), plan.url_of(input(file))),
                of_source: &|path| plan.url_of_source(folder.unwrap_or(Path::new("")), path),
            },
        )
    };
    let diagnostics =
        assembled.as_ref().map_or_else(|error| error.diagnostics(), |it| &it.0.warnings);
    job.report_in(project, diagnostics.to_vec());
    job.stop_on_errors()?;
    assembled.map(|(assembly, map)| (assembly.binary, map)).map_err(|error| job.refuse(error))
}

/// A listed path relative to the folder of its `wgc.toml`, spelt the same on every system.
pub(super) fn path_in(folder: &Path, listed: &Path) -> String {
    let relative: PathBuf = listed.strip_prefix(folder).unwrap_or(listed).components().collect();
    relative.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

fn write(
    args: &Args,
    job: &mut Job,
    target: &BuildTarget,
    binary: Vec<u8>,
    map: Option<String>,
) -> Step {
    if let (Output::File(path), None) = (&target.output, &args.output) {
        job.written(path, path.parent().map_or(Ok(()), fs::create_dir_all))?;
    }
    target.plan.write(job, &target.output, binary, map)
}

/// Reports the errors of a binary. Its warnings are left to `wgc check`.
fn validate(job: &mut Job, binary: &Binary<Input>, features: Features) -> Step {
    job.input = binary.origin.clone();
    let diagnosed = diagnose(&binary.bytes, features, &job.disassemble_options());
    let (text, mut diagnostics) = diagnosed.map_err(|error| job.refuse(error))?;
    diagnostics.retain(Diagnostic::is_error);
    job.report(&text, diagnostics);
    job.stop_on_errors()
}

fn summary(built: &[Output], total: usize) -> String {
    let count = match built.len() {
        count if count == total => counted(total, "module"),
        count => format!("{count} of {}", counted(total, "module")),
    };
    let name = |output: &Output| match output {
        Output::File(path) => path.display().to_string(),
        Output::Stdout => "standard output".into(),
    };
    let names = Vec::from_iter(built.iter().take(MAX_NAMED).map(name)).join(", ");
    match built.len() {
        0 => format!("built {count}"),
        1..=MAX_NAMED => format!("built {count}: {names}"),
        _ => format!("built {count}: {names}, …"),
    }
}
