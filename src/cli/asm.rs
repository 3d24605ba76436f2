//! `wgc asm`

pub(super) mod debug;
mod linked;
mod links;
mod project;
mod script;

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use debug::{DebugArgs, Plan};

use super::host::{
    DefineArgs, DialectName, Input, Job, Output, Runner, Selection, Step, WatchArgs, WatchScope,
};
use super::memory;
use crate::base::timing::{self, Phase};
use crate::driver::{
    Analysis, Assembly, DebugOptions, Declarations, Mentions, Options, assemble_analysis_with,
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The text or its parts in order, or `-` for standard input [default: every module of the
    /// nearest `wgc.toml`]
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Where the binary goes, or `-` for standard output. With `.json`, FILE is a script, which
    /// is written for a test runner [default: FILE with `.wasm`]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Put every output in this folder, under its usual file name
    #[arg(long, value_name = "DIR", conflicts_with = "output", value_hint = ValueHint::DirPath)]
    out_dir: Option<PathBuf>,
    /// Build only this module of the project; may be repeated
    #[arg(long = "module", value_name = "NAME", conflicts_with = "files")]
    modules: Vec<String>,
    #[command(flatten)]
    watch: WatchArgs,
    /// Write a relocatable object for `wasm-ld` [default OUT: FILE with `.o`]
    #[arg(short, long, requires = "files")]
    #[arg(conflicts_with_all = ["dwarf", "generate_dwarf", "source_map", "no_validate", "modules"])]
    relocatable: bool,
    /// Which JSON a script is written as [default: wasm-tools]
    #[arg(long, value_enum, value_name = "FORMAT")]
    script_format: Option<script::FormatName>,
    /// Write the binary even if the module is invalid
    #[arg(long, alias = "no-check")]
    no_validate: bool,
    /// Leave out the name section
    #[arg(long, overrides_with = "debug_names")]
    no_names: bool,
    /// Write the name section, which is the default; for scripts written for wat2wasm
    #[arg(long, hide = true)]
    debug_names: bool,
    /// Which text is read
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
    /// Which type codes and opcodes are written
    #[arg(long, value_enum, default_value_t)]
    encoding: DialectName,
    #[command(flatten)]
    debug: DebugArgs,
    #[command(flatten)]
    defines: DefineArgs,
}

impl Args {
    fn options(&self, job: &Job) -> Options {
        Options {
            dialect: self.dialect.into(),
            encoding: self.encoding.into(),
            validate: !self.no_validate,
            names: !self.no_names,
            ..job.options()
        }
    }

    /// Where `--out-dir` puts the output that would go to `path`.
    fn in_out_dir(&self, path: PathBuf) -> PathBuf {
        self.out_dir
            .as_ref()
            .zip(path.file_name())
            .map(|(dir, name)| dir.join(name))
            .unwrap_or(path)
    }

    fn output_for(&self, input: &Input) -> Output {
        let extension = if self.relocatable { "o" } else { "wasm" };
        match (&self.output, input) {
            (Some(path), _) => Output::new(path.clone()),
            (None, Input::File(path)) => {
                Output::File(self.in_out_dir(path.with_extension(extension)))
            }
            (None, Input::Stdin { .. }) => Output::Stdout,
        }
    }
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    args.defines.apply(runner);
    if args.watch.watch {
        return runner.watch(&args.files, &WatchScope::Modules);
    }
    let inputs: Vec<Input> = args.files.iter().cloned().map(Input::new).collect();
    let json =
        args.output.as_deref().filter(|path| path.extension().is_some_and(|it| it == "json"));
    if args.relocatable && (json.is_some() || matches!(args.encoding, DialectName::GcDraft)) {
        return Err(runner
            .log
            .fail("`--relocatable` cannot write a script or the GC draft's encoding"));
    }
    if let ([input], Some(json)) = (&inputs[..], json) {
        if args.debug.is_wanted() {
            return Err(runner.log.fail("the modules of a script cannot get debug information"));
        }
        let format = args.script_format.unwrap_or_default();
        return runner.one(input.clone(), |job| script::run(job, &args.options(job), format, json));
    } else if args.script_format.is_some() {
        return Err(runner.log.fail("`--script-format` needs one script and `-o OUT.json`"));
    }
    let result = assemble(&args, inputs.clone(), runner);
    if let (Err(_), [input]) = (&result, &inputs[..]) {
        runner.note_if_part(input);
    }
    result
}

fn assemble(args: &Args, inputs: Vec<Input>, runner: &mut Runner) -> Step {
    let selection = match &inputs[..] {
        [] => runner.whole_project()?.choose(&args.modules, &mut runner.log)?,
        [Input::Stdin { .. }] if args.out_dir.is_some() => {
            return Err(runner
                .log
                .fail("standard input has no name for `--out-dir`: use `-o OUT`"));
        }
        [input] if !args.relocatable && !runner.expands(input)? => {
            return one_text(args, input.clone(), runner);
        }
        [_, _, ..] if args.output.is_none() => {
            return Err(runner
                .log
                .fail("several files are the parts of one module: name its binary with `-o OUT`"));
        }
        _ => Selection::joined(inputs),
    };
    runner.one(selection.leader.clone(), |job| project::run(args, job, &selection))
}

fn one_text(args: &Args, input: Input, runner: &mut Runner) -> Step {
    let output = args.output_for(&input);
    let plan = args.debug.plan(&output, &mut runner.log)?;
    runner.one(input, |job| {
        let options = args.options(job);
        // The process is about to end, which frees these sooner than dropping them would.
        let text = ManuallyDrop::new(job.read_text()?.text);
        memory::prepare_for(text.len());
        timing::finished(Phase::Read);
        let debug = plan.options(&job.input, &job.input.path().to_string_lossy());
        let declarations = debug.is_empty().then(|| Declarations::new(&text, &options)).flatten();
        let (assembly, map) = match declarations.and_then(|it| ManuallyDrop::new(it).assemble()) {
            Some(assembly) => (assembly, None),
            None => analyse(job, &text, &options, &debug, &plan)?,
        };
        job.report(&text, assembly.warnings);
        job.stop_on_errors()?;
        if let Some(folder) = &args.out_dir {
            job.written(folder, std::fs::create_dir_all(folder))?;
        }
        plan.write(job, &output, assembly.binary, map)?;
        timing::finished(Phase::Write);
        Ok(())
    })
}

/// Assembles from a whole analysis, which errors and debug information need.
fn analyse(
    job: &mut Job,
    text: &str,
    options: &Options,
    debug: &DebugOptions,
    plan: &Plan,
) -> Step<(Assembly, Option<String>)> {
    let mut analysis = ManuallyDrop::new(Analysis::new(text, options, Mentions::Skip));
    let url_of_source = |path: &str| plan.url_of_source(Path::new(""), path);
    let assembled = assemble_analysis_with(&mut analysis, options, debug, &url_of_source);
    let assembled = job.accept(text, assembled).inspect_err(|_| job.count_repairs(text))?;
    if analysis.parsed.opaque.is_some() && !debug.is_empty() {
        job.report(text, assembled.0.warnings);
        job.stop_on_errors()?;
        return Err(job
            .log
            .fail("a component or `(module binary …)` cannot get debug information"));
    }
    Ok(assembled)
}
