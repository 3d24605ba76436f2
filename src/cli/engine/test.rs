//! `wgc test`

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashSet;
use serde::Serialize;

use super::args::TestArgs;
use super::setup::{self, Runnable};
use crate::base::counted;
use crate::cli::host::{Input, Job, Log, Runner, Step, find_inputs, project_folder};
use crate::diagnostics::Error;
use crate::driver::ModuleId;
use crate::run::{Engine, Test, Verdict, in_parallel, run_script, tests_of};
use crate::semantics::test_marks::TEST_MARK;
use crate::tools::config::Config;

pub(in crate::cli) fn test(args: TestArgs, runner: &mut Runner) -> Step {
    args.host.defines.apply(runner);
    let engine = setup::engine(&args.host, Some(args.timeout), &mut runner.log)?;
    let paths = if args.paths.is_empty() { vec![project_folder()] } else { args.paths.clone() };
    // Each file is run with the modules and settings of its nearest `wgc.toml`.
    let mut groups: BTreeMap<Option<PathBuf>, Vec<Input>> = BTreeMap::new();
    groups
        .extend(args.paths.is_empty().then(|| (Config::locate(Path::new("any.wat")), Vec::new())));
    for input in find_inputs(&paths, &["wat", "wast"], &mut runner.log) {
        groups.entry(Config::locate(input.path())).or_default().push(input);
    }
    let mut totals = Totals::default();
    for (settings, inputs) in groups {
        let leader = Input::File(settings.unwrap_or_else(|| "any.wat".into()));
        let leader = inputs.first().cloned().unwrap_or(leader);
        let (scripts, texts): (Vec<_>, Vec<_>) =
            inputs.into_iter().partition(|it| it.has_extension("wast"));
        let with = args.host.with();
        let Ok(selection) = runner.runnable(leader, &texts, with.clone()) else { continue };
        _ = runner.one_project(&selection, |job| {
            let runnable = Runnable::read(job, &selection, with.len())?;
            let group = Group { args: &args, engine: &engine, runnable: &runnable };
            let mut tasks = group.function_tests(&texts, job, &mut totals);
            tasks.extend(group.scripts(scripts, job));
            group.run(&tasks, &mut job.log, &mut totals);
            Ok(())
        });
    }
    totals.print(&args, &mut runner.log);
    Ok(())
}

enum Task {
    Func(Test),
    Script { input: Input, text: String },
}

/// The tests that share a `wgc.toml`.
struct Group<'a> {
    args: &'a TestArgs,
    engine: &'a Arc<Engine>,
    runnable: &'a Runnable<'a>,
}

impl Group<'_> {
    fn passes_filter(&self, names: &[&str]) -> bool {
        self.args
            .filter
            .as_ref()
            .is_none_or(|filter| names.iter().any(|name| name.contains(filter)))
    }

    /// The tests in `texts`, or in every module if no path was given. A module with errors counts as
    /// one failed test.
    fn function_tests(&self, texts: &[Input], job: &mut Job, totals: &mut Totals) -> Vec<Task> {
        let (modules, files) = (self.runnable.modules(), &self.runnable.workspace.files);
        let (project, named) =
            (modules.project, HashSet::from_iter(texts.iter().map(Input::identity)));
        let is_chosen =
            |input: &Input| self.args.paths.is_empty() || named.contains(&input.identity());
        let marked = project.files().filter(|&file| {
            !project.is_disassembly(file)
                && project.text(file).contains(TEST_MARK)
                && is_chosen(&files[file.index()].0)
        });
        let marked = HashSet::from_iter(marked.map(|file| project.name(file)));
        let has_tests = |&module: &ModuleId| {
            self.runnable.is_own(module)
                && project.parts(module).iter().any(|&part| marked.contains(project.name(part)))
        };
        let is_wanted =
            |file: &str, name: &str| marked.contains(file) && self.passes_filter(&[file, name]);
        let (mut tasks, mut reported) = (Vec::new(), HashSet::default());
        let take = |_: &ModuleId, found: Result<Vec<Test>, Error>| match found {
            Ok(tests) => tasks.extend(tests.into_iter().map(Task::Func)),
            Err(error) => {
                totals.failed += 1;
                // Several modules may import from the same one that has errors.
                if reported.insert(error.to_string()) {
                    job.refuse(error);
                }
            }
        };
        let find = |&module: &ModuleId| tests_of(self.engine, modules, module, is_wanted);
        in_parallel(&Vec::from_iter(project.modules().filter(has_tests)), find, take);
        tasks
    }

    fn scripts(&self, inputs: Vec<Input>, job: &mut Job) -> Vec<Task> {
        let wanted =
            inputs.into_iter().filter(|it| self.passes_filter(&[&it.path().to_string_lossy()]));
        let read = |input: Input| {
            job.input = input.clone();
            Some(Task::Script { input, text: job.read_text().ok()?.text.into_owned() })
        };
        wanted.filter_map(read).collect()
    }

    fn run(&self, tasks: &[Task], log: &mut Log, totals: &mut Totals) {
        let modules = self.runnable.modules();
        let work = |task: &Task| {
            let start = Instant::now();
            let verdict = match task {
                Task::Func(test) => test.run(self.engine),
                Task::Script { input, text } => {
                    run_script(self.engine, modules, input.path(), text)
                }
            };
            (verdict, start.elapsed())
        };
        let (mut progress, mut done) = (Progress::new(tasks), 0);
        _ = log.flush();
        progress.show(done);
        in_parallel(tasks, work, |task, (verdict, took)| {
            progress.clear();
            *(if verdict.errors.is_empty() { &mut totals.passed } else { &mut totals.failed }) += 1;
            report(task, verdict, took, log);
            _ = log.flush();
            done += 1;
            progress.show(done);
        });
        progress.clear();
    }
}

impl Task {
    /// The test's name, its file, and its line there.
    fn identity(&self) -> (String, String, usize) {
        match self {
            Task::Func(test) => (test.name.clone(), test.file.clone(), test.line),
            Task::Script { input, .. } => {
                let file = input.path().to_string_lossy().into_owned();
                (file.clone(), file, 1)
            }
        }
    }
}

/// A test's line of JSON. Scripts rely on these field names.
#[derive(Serialize)]
struct TestRecord<'a> {
    test: &'a str,
    file: &'a str,
    line: usize,
    passed: bool,
    seconds: f64,
    output: &'a str,
}

/// A test that passed is mentioned only in JSON.
fn report(
    task: &Task,
    Verdict { errors, omitted, output }: Verdict,
    took: Duration,
    log: &mut Log,
) {
    let ((test, file, line), passed) = (task.identity(), errors.is_empty());
    if !passed && !log.is_json() {
        let place = if test == file { String::new() } else { format!(" ({file}:{line})") };
        log.heading("FAILED", format_args!("{test}{place}"));
    }
    errors.into_iter().for_each(|error| _ = log.error(file.as_ref(), error));
    if omitted > 0 {
        log.note(format_args!("{file}: {} not shown", counted(omitted, "more failed assertion")));
    }
    if log.is_json() {
        let seconds = took.as_micros() as f64 / 1e6;
        log.json_line(&TestRecord {
            test: &test,
            file: &file,
            line,
            passed,
            seconds,
            output: &output,
        });
    } else if !passed && !output.is_empty() {
        log.note("its output:");
        output.lines().for_each(|line| log.note(format_args!("  {line}")));
        log.note("");
    }
}

/// The last line. Scripts rely on these field names.
#[derive(Default, Serialize)]
struct Totals {
    passed: usize,
    failed: usize,
}

impl Totals {
    fn print(&self, args: &TestArgs, log: &mut Log) {
        let Totals { passed, failed } = self;
        if passed + failed == 0 && log.is_fine() {
            match &args.filter {
                Some(filter) => log
                    .note(format_args!("no tests found: no test's name or file holds `{filter}`")),
                None => log.note(
                    "no tests found: a test is a function marked `(@test)`, or a `.wast` script",
                ),
            }
        }
        log.summarise();
        _ = log.flush();
        let line = format!("{passed} passed, {failed} failed");
        if log.is_json() {
            log.json_line(self);
            log.note(line);
        } else {
            log.print(line + "\n");
        }
    }
}

/// A line on the terminal that counts the finished tests, and names the one that is waited for.
struct Progress<'a> {
    tasks: &'a [Task],
    is_wanted: bool,
    /// The columns of the line that is showing.
    shown: usize,
}

impl<'a> Progress<'a> {
    /// The most characters shown of a name, so that the line does not wrap.
    const NAME_LEN: usize = 40;

    fn new(tasks: &'a [Task]) -> Progress<'a> {
        Progress { tasks, is_wanted: io::stderr().is_terminal(), shown: 0 }
    }

    fn show(&mut self, done: usize) {
        if let Some(next) = self.tasks.get(done).filter(|_| self.is_wanted) {
            let name = next.identity().0.escape_default().take(Self::NAME_LEN).collect::<String>();
            let line = format!("{done} of {} done; running {name}", self.tasks.len());
            self.shown = line.len();
            _ = io::Write::write_all(&mut io::stderr(), line.as_bytes());
        }
    }

    fn clear(&mut self) {
        if self.shown > 0 {
            let blank = format!("\r{}\r", " ".repeat(std::mem::take(&mut self.shown)));
            _ = io::Write::write_all(&mut io::stderr(), blank.as_bytes());
        }
    }
}
