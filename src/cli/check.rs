//! `wgc check`

mod advice;

use std::path::PathBuf;

use advice::Advice;
use foldhash::HashSet;

use super::host::{
    Binaries, DefineArgs, DialectName, Job, Relation, Runner, Selection, Step, WatchArgs,
    WatchScope, Workspace, collect_inputs, note_excluded,
};
use crate::base::counted;
use crate::diagnostics::{Diagnostic, Stage};
use crate::driver::{Links, Options, Project, check};
use crate::language::Features;
use crate::tools::addr2line::Symbolizer;
use crate::tools::config::load::is_binary;
use crate::tools::dis::diagnose;
use crate::tools::script::{self, Script, Surroundings};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Texts, binaries, `.wast` scripts, folders to search for `.wat` files, or `-` for standard input [default: every module
    /// of the nearest `wgc.toml`]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The files are the parts of one module, in this order
    #[arg(long, requires = "paths", conflicts_with = "link")]
    join: bool,
    /// The files are modules, named by their stems: hold their imports against each other's exports
    #[arg(long, requires = "paths")]
    link: bool,
    /// Check only this module of the project; may be repeated
    #[arg(long = "module", value_name = "NAME", conflicts_with = "paths")]
    modules: Vec<String>,
    #[command(flatten)]
    watch: WatchArgs,
    #[command(flatten)]
    defines: DefineArgs,
    /// Which text is read
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    args.defines.apply(runner);
    if args.watch.watch {
        return runner.watch(&args.paths, &WatchScope::Modules);
    }
    let relation = match (args.join, args.link) {
        (true, _) => Relation::Joined,
        (_, true) => Relation::Linked,
        _ => Relation::AsListed,
    };
    let inputs = collect_inputs(&args.paths, &["wat"], &mut runner.log);
    let (inputs, mut projects) = runner.select(inputs, relation)?;
    if args.paths.is_empty() {
        projects.push(runner.whole_project()?.choose(&args.modules, &mut runner.log)?);
    }
    runner.each_project(&projects, |job, selection| check_project(&args, job, selection))?;
    let advice = Advice::default();
    runner.each(inputs, |job| check_file(&args, job, &advice))?;
    advice.give(&args.paths, &mut runner.log);
    Ok(())
}

fn check_file(args: &Args, job: &mut Job, advice: &Advice) -> Step {
    let options = Options { dialect: args.dialect.into(), ..job.options() };
    let bytes = job.read_bytes()?;
    if is_binary(job.input.path(), &bytes) {
        return check_binary(job, &bytes, options.features);
    }
    let text = job.decode(bytes)?.text;
    if job.input.has_extension("wast") && script::is_script(&text) {
        check_script(job, &text, &options);
        return Ok(());
    }
    let diagnostics = check(&text, &options);
    advice.observe(job.input.path(), &text, &diagnostics);
    job.report(&text, diagnostics);
    job.count_repairs(&text);
    Ok(())
}

fn check_binary(job: &mut Job, bytes: &[u8], features: Features) -> Step {
    let diagnosed = diagnose(bytes, features, &job.disassemble_options());
    let (text, mut diagnostics) = diagnosed.map_err(|error| job.refuse(error))?;
    let symbolizer = Symbolizer::new(bytes, job.input.path());
    symbolizer.add_origins(&mut diagnostics);
    let unreadable = symbolizer.into_warnings();
    job.report(&text, diagnostics);
    job.report("", unreadable);
    Ok(())
}

fn check_script(job: &mut Job, text: &str, options: &Options) {
    let script = Script::with_inputs(job.input.path(), text);
    let layout = job.config.layout().unwrap_or_default();
    let names = layout.modules.iter().map(|module| &*module.name);
    let outcome = script::check_in(
        &script,
        options,
        &Surroundings::named(names, job.config.string_constants()),
    );
    report_in_script(job, &script, outcome.errors);
    let rest = match outcome.need_engine {
        0 => "none needs an engine".to_owned(),
        1 => "1 more needs an engine: run `wgc test`".to_owned(),
        count => format!("{count} more need an engine: run `wgc test`"),
    };
    let (name, checked) = (job.input.path().display(), counted(outcome.checked, "claim"));
    job.log.note(format_args!("{name}: checked {checked}; {rest}"));
}

/// Reports diagnostics about a script and the files that it includes.
pub(super) fn report_in_script(job: &mut Job, script: &Script, diagnostics: Vec<Diagnostic>) {
    let mut files = Project::new();
    script.files().for_each(|(path, text)| _ = files.add_file(path.to_string_lossy(), text));
    job.report_in(&files, diagnostics);
}

fn check_project(args: &Args, job: &mut Job, selection: &Selection) -> Step {
    let workspace = Workspace::read(job, selection, Binaries::Add);
    let (project, modules) = (&workspace.project, workspace.modules());
    let options = Options { dialect: args.dialect.into(), ..job.options() };
    let mut outcome = project.check_modules(&modules, &options, Links::Check);
    // Checked as a binary, a module's own errors also get their offsets.
    let is_link = |error: &Diagnostic| error.code.stage() == Stage::Project;
    outcome.diagnostics.retain(|it| is_link(it) || !project.is_disassembly(it.file()));
    job.report_in(project, outcome.diagnostics);
    job.count_repairs_in(project, &modules);
    let (modules, excluded): (Vec<_>, Vec<_>) =
        modules.into_iter().partition(|module| !outcome.excluded.contains(module));
    let checked_names = HashSet::from_iter(modules.iter().map(|&it| project.module_name(it)));
    for binary in workspace.binaries.iter().filter(|it| selection.is_chosen(it.position)) {
        let module = &selection.layout.modules[binary.position];
        if checked_names.contains(&*module.name) {
            job.input = binary.origin.clone();
            _ = check_binary(job, &binary.bytes, module.settings.features(options.features));
        }
    }
    note_excluded(excluded.iter().map(|&module| project.module_name(module)), &mut job.log);
    if selection.named.is_empty() {
        args.defines.note_untested(project, &mut job.log);
        let files = HashSet::from_iter(modules.iter().flat_map(|&module| project.parts(module)));
        let files = counted(files.len(), "file");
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
