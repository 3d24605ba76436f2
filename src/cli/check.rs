//! `wgc check`

use std::path::PathBuf;

use super::host::{
    Binaries, DefineArgs, DialectName, Job, Relation, Runner, Selection, Step, Workspace,
    collect_inputs,
};
use crate::base::{WASM_MAGIC, counted};
use crate::driver::{Links, Options, check};
use crate::tools::dis::{DisassembleOptions, diagnose, looks_like_text};
use crate::tools::format::FormatOptions;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files, folders to search for `.wat` files, or `-` for standard input [default: every module
    /// of the nearest `wgc.toml`]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The files are the parts of one module, in this order
    #[arg(long, requires = "paths", conflicts_with = "link")]
    join: bool,
    /// The files are modules, named by their stems: hold their imports against each other's exports
    #[arg(long, requires = "paths")]
    link: bool,
    #[command(flatten)]
    defines: DefineArgs,
    /// Which text is read
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    args.defines.apply(runner);
    let relation = match (args.join, args.link) {
        (true, _) => Relation::Joined,
        (_, true) => Relation::Linked,
        _ => Relation::AsListed,
    };
    let inputs = collect_inputs(&args.paths, &["wat"], &mut runner.log);
    let (inputs, mut projects) = runner.select(inputs, relation)?;
    if args.paths.is_empty() {
        projects.push(runner.whole_project()?);
    }
    runner.each_project(&projects, |job, selection| check_project(&args, job, selection))?;
    runner.each(inputs, |job| check_file(&args, job))
}

fn check_file(args: &Args, job: &mut Job) -> Step {
    let options = Options { dialect: args.dialect.into(), ..job.options() };
    let bytes = job.read_bytes()?;
    if bytes.starts_with(WASM_MAGIC) || job.input.has_extension("wasm") && !looks_like_text(&bytes)
    {
        let format = job.config.format_options(FormatOptions::default());
        let layout = DisassembleOptions { format, ..Default::default() };
        let diagnosed = diagnose(&bytes, options.features, &layout);
        let (text, diagnostics) = diagnosed.map_err(|error| job.refuse(error))?;
        job.report(&text, diagnostics);
        return Ok(());
    }
    let text = job.decode(bytes)?.text;
    job.report(&text, check(&text, &options));
    Ok(())
}

fn check_project(args: &Args, job: &mut Job, selection: &Selection) -> Step {
    let workspace = Workspace::read(job, selection, Binaries::Disassemble);
    let (project, modules) = (&workspace.project, workspace.modules());
    let options = Options { dialect: args.dialect.into(), ..job.options() };
    let outcome = project.check_modules(&modules, &options, Links::Check);
    job.report_in(project, outcome.diagnostics);
    if selection.named.is_empty() {
        args.defines.note_untested(project, &mut job.log);
        let files = counted(workspace.files.len(), "file");
        let variants = match outcome.variants {
            count if count > modules.len() => format!(", as {count} variants"),
            _ => String::new(),
        };
        job.log.note(format_args!(
            "checked {} in {files}{variants}",
            counted(modules.len(), "module")
        ));
    }
    Ok(())
}
