//! `wgc link`

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::asm::debug::{DebugArgs, Plan};
use super::host::{Binaries, DefineArgs, Input, Job, Output, Runner, Step, Stopped, Workspace};
use crate::base::{FileId, counted, grouped, listed};
use crate::diagnostics::Diagnostic;
use crate::driver::{DebugPaths, LinkOptions, LinkSummary, ModuleId, Options};
use crate::language::Space;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The module whose exports the result has: text or a binary, or `-` for standard input
    #[arg(value_name = "MAIN", value_hint = ValueHint::FilePath)]
    main: PathBuf,
    /// The other modules. Imports name a module by its file's stem, or by NAME in `NAME=FILE`
    #[arg(value_name = "OTHER", value_hint = ValueHint::FilePath)]
    others: Vec<PathBuf>,
    /// Where the binary goes, or `-` for standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Keep the exports of every module
    #[arg(long)]
    export_all: bool,
    /// Keep the items that nothing reaches
    #[arg(long)]
    keep_unused: bool,
    /// Leave out the name section
    #[arg(long)]
    no_names: bool,
    #[command(flatten)]
    debug: DebugArgs,
    #[command(flatten)]
    defines: DefineArgs,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    args.defines.apply(runner);
    let selection = runner
        .linked([&args.main].into_iter().chain(&args.others).map(|it| named_input(it)).collect())?;
    let output = Output::new(args.output.clone());
    let plan = args.debug.plan(&output, &mut runner.log)?;
    runner.one_project(&selection, |job| {
        let workspace = Workspace::read(job, &selection, Binaries::AddUnchecked);
        job.stop_on_errors().inspect_err(|_| _ = workspace.refuse_malformed(job))?;
        let modules = workspace.modules();
        let link = LinkOptions {
            with: modules.clone(),
            export_all: args.export_all,
            keep_unused: args.keep_unused,
        };
        let options = Options { names: !args.no_names, ..job.options() };
        let path_of = &|file| workspace.project.name(file).to_owned();
        let request =
            Request { main: modules[0], link, options, name: None, folder: Path::new(""), path_of };
        let (binary, map, summary) = request.link(job, &workspace, &plan, |_| true)?;
        let line = summary_line(&summary, &output, binary.len());
        plan.write(job, &output, binary, map)?;
        job.log.note(line);
        Ok(())
    })
}

/// Reads `FILE` or `NAME=FILE`. A file that exists under the whole argument is that file.
pub(super) fn named_input(argument: &Path) -> (Option<String>, Input) {
    match argument.to_str().and_then(|argument| argument.split_once('=')) {
        Some((name, file)) if !argument.exists() => (Some(name.into()), Input::new(file.into())),
        _ => (None, Input::new(argument.into())),
    }
}

/// One module of a workspace to link, for this command or for `link = true` in `wgc.toml`.
pub(super) struct Request<'a> {
    pub main: ModuleId,
    pub link: LinkOptions,
    pub options: Options,
    /// The result's debug name, unless the main module names itself.
    pub name: Option<String>,
    /// What the relative paths of `;;@` comments start from.
    pub folder: &'a Path,
    /// What DWARF calls a file.
    pub path_of: &'a dyn Fn(FileId) -> String,
}

impl Request<'_> {
    /// Gives the binary and its source map. Reports the diagnostics for which `is_reported` holds.
    pub fn link(
        &self,
        job: &mut Job,
        workspace: &Workspace,
        plan: &Plan,
        is_reported: impl Fn(&Diagnostic) -> bool,
    ) -> Step<(Vec<u8>, Option<String>, LinkSummary)> {
        let (project, input) =
            (&workspace.project, |file: FileId| &workspace.files[file.index()].0);
        let (first, path_of) = (project.parts(self.main)[0], self.path_of);
        let mut debug = plan.options(input(first), &path_of(first));
        debug.module_name = self.name.clone();
        let paths = DebugPaths {
            of_file: &|file| (path_of(file), plan.url_of(input(file))),
            of_source: &|path| plan.url_of_source(self.folder, path),
        };
        let linked = project.link_with_paths(self.main, &self.link, &self.options, &debug, paths);
        if linked.is_err() {
            workspace.refuse_malformed(job)?;
        }
        let diagnostics =
            linked.as_ref().map_or_else(|error| error.diagnostics(), |it| &it.0.warnings);
        job.report_in(project, diagnostics.iter().filter(|it| is_reported(it)).cloned().collect());
        job.stop_on_errors()?;
        let (assembly, map, summary) = linked.map_err(|_| {
            job.log.reject();
            Stopped
        })?;
        Ok((assembly.binary, map, summary))
    }
}

/// `linked 2 modules into app.wasm, 1,234 bytes; removed 3 functions and 1 type`
pub(super) fn summary_line(summary: &LinkSummary, output: &Output, size: usize) -> String {
    let pruned = Space::MODULE.into_iter().zip(summary.pruned).filter(|&(_, count)| count > 0);
    let pruned = Vec::from_iter(pruned.map(|(space, count)| counted(count, space.noun())));
    let removed = if pruned.is_empty() { "nothing".to_owned() } else { listed(pruned.into_iter()) };
    let output = match output {
        Output::File(path) => path.display().to_string(),
        Output::Stdout => "standard output".to_owned(),
    };
    format!(
        "linked {} into {output}, {} bytes; removed {removed}",
        counted(summary.modules, "module"),
        grouped(size)
    )
}
