//! `wgc asm` for parts, for conditional text, and for a whole project.

use std::fs;
use std::sync::Arc;

use super::Args;
use crate::base::{FileId, Threads, counted};
use crate::cli::host::{Binaries, Job, Output, Selection, Step, Workspace, relative};
use crate::driver::ModuleId;
use crate::tools::config::ModuleFiles;

/// The most outputs that the closing line names.
const MAX_NAMED: usize = 4;

pub(super) fn run(args: &Args, job: &mut Job, selection: &Selection) -> Step {
    let (layout, is_whole) = (&selection.layout, selection.named.is_empty());
    if layout.modules.len() > 1 && (args.output.is_some() || args.debug.names_a_map()) {
        let count = layout.modules.len();
        return Err(job
            .log
            .fail(format_args!("one output is named, but the project has {count} modules")));
    }
    let workspace =
        Workspace::read(job, selection, if is_whole { Binaries::Keep } else { Binaries::Refuse });
    let project = &workspace.project;
    job.inputs = Arc::new(workspace.files.iter().map(|(input, _)| input.identity()).collect());

    // Conditions that do not fit the variables are bad settings, which stop every module.
    let errors = if is_whole { project.variable_errors() } else { Vec::new() };
    if !errors.is_empty() {
        job.report_in(project, errors);
        return job.stop_on_errors();
    }

    let output_of = |module: &ModuleFiles| match is_whole && args.output.is_none() {
        true => Some(Output::File(relative(module.output.as_ref()?))),
        false => Some(args.output_for(&selection.leader)),
    };
    let texts =
        workspace.selected.iter().map(|(module, position)| (Content::Text(*module), *position));
    let binaries = workspace.binaries.iter().map(|it| (Content::Binary(&it.bytes), it.position));
    let mut tasks: Vec<_> = texts.chain(binaries).collect();
    tasks.sort_by_key(|&(_, position)| position);
    let tasks = tasks
        .into_iter()
        .filter_map(|(content, position)| Some((content, output_of(&layout.modules[position])?)));
    let threads = if layout.modules.len() > 1 { Threads::available() } else { Threads::One };
    let done = threads.map(tasks, |(content, output)| {
        let mut job = job.fork();
        let is_built = build(args, &mut job, &workspace, content, &output).is_ok();
        (job.log, is_built.then_some(output))
    });
    let mut built = Vec::new();
    for (log, output) in done {
        job.log.absorb(log)?;
        built.extend(output);
    }
    if is_whole {
        args.defines.note_untested(project, &mut job.log);
        let total = layout.modules.iter().filter_map(output_of).count();
        job.log.note(summary(&built, total));
    }
    job.stop_on_errors()
}

#[derive(Clone, Copy)]
enum Content<'a> {
    Text(ModuleId),
    /// It is copied.
    Binary(&'a [u8]),
}

fn build(
    args: &Args,
    job: &mut Job,
    workspace: &Workspace,
    content: Content,
    output: &Output,
) -> Step {
    let plan = args.debug.plan(output, &mut job.log)?;
    let (binary, map) = match content {
        Content::Binary(bytes) => (bytes.to_vec(), None),
        Content::Text(module) => {
            let (project, input) =
                (&workspace.project, |file: FileId| &workspace.files[file.index()].0);
            let debug = plan.options(input(project.parts(module)[0]));
            let url_of = |file| plan.url_of(input(file));
            let assembled = project.assemble_with_urls(module, &args.options(job), &debug, &url_of);
            let diagnostics =
                assembled.as_ref().map_or_else(|error| error.diagnostics(), |it| &it.0.warnings);
            job.report_in(project, diagnostics.to_vec());
            job.stop_on_errors()?;
            assembled
                .map(|(assembly, map)| (assembly.binary, map))
                .map_err(|error| job.refuse(error))?
        }
    };
    if let (Output::File(path), None) = (output, &args.output) {
        job.written(path, path.parent().map_or(Ok(()), fs::create_dir_all))?;
    }
    plan.write(job, output, binary, map)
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
