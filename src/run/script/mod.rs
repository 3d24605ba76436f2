//! Runs a `.wast` script. `tools::script` checks it and plans the steps that need an engine.

mod expect;

use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;

use super::engine::{Compiled, Engine};
use super::executable::{Executable, InputIdx, Modules};
use super::fault::FaultKind;
use super::host::{Output, Stop, Wasi};
use super::report::Failure;
use super::session::{Exporter, Session, Step};
use super::source::{FileSpan, Source, SourceFile};
use super::tests::Verdict;
use crate::base::Span;
use crate::diagnostics::render::Sources;
use crate::diagnostics::{Code, Error, Result};
use crate::driver::ReadModule;
use crate::semantics::link::InstanceId;
use crate::tools::script::{
    self, Embedding, Expectation, Operation, OutsideModule, Plan, PlannedStep, Script, Surroundings,
};

/// The most failed assertions of one script that are reported.
const MAX_REPORTED: usize = 20;

/// Runs the script at `path`, whose text is `text`.
pub(crate) fn run_script(
    engine: &Arc<Engine>,
    modules: Modules,
    path: &Path,
    text: &str,
) -> Verdict {
    let script = Script::with_inputs(path, text);
    let files = script.files().map(|(path, text)| SourceFile::new(path.to_string_lossy(), text));
    let wasi = Wasi::new(vec![path.to_string_lossy().into()]);
    let mut runner = ScriptRunner {
        engine,
        files: ScriptFiles { files: files.collect(), script: &script },
        session: Session::new(engine, Output::captured(), wasi),
        instances: HashMap::default(),
        verdict: Verdict::default(),
    };
    if let Err(error) = runner.run(modules) {
        runner.verdict.errors.push(error);
    }
    Verdict { output: runner.session.store.data().output.text(), ..runner.verdict }
}

struct ScriptFiles<'a> {
    script: &'a Script<'a>,
    files: Vec<Arc<SourceFile>>,
}

impl ScriptFiles<'_> {
    /// `span` is in the script's joined text.
    fn locate(&self, span: Span) -> FileSpan {
        let (file, span) = self.script.locate(span);
        FileSpan::new(&self.files[file.index()], span)
    }
}

struct ScriptRunner<'a> {
    engine: &'a Arc<Engine>,
    files: ScriptFiles<'a>,
    session: Session,
    instances: HashMap<InstanceId, Exporter>,
    verdict: Verdict,
}

impl ScriptRunner<'_> {
    /// Returns the error that ends the script early, if there is one.
    fn run(&mut self, modules: Modules) -> Result<()> {
        let (plan, outside) = self.plan(modules)?;
        let compiled = self.compile_all(&plan, modules.string_constants)?;
        self.instantiate_outside(modules, outside, &plan)?;
        for step in &plan.steps {
            let performed = match &step.operation {
                Operation::Instantiate { instance, imports } => {
                    let position = self.session.store.data().instances.len();
                    self.instances
                        .insert(*instance, Exporter { instance: position, input: InputIdx(0) });
                    let imports =
                        imports.iter().map(|(name, from)| (name.clone(), self.instances[from]));
                    Step::Instantiate {
                        compiled: compiled[&instance.module.0].clone(),
                        imports: imports.collect(),
                    }
                }
                Operation::Use { instance, export, arguments } => Step::Use {
                    exporter: self.instances[instance],
                    name: export.clone(),
                    arguments: arguments.clone(),
                },
                Operation::Unsupported(_) => continue,
            };
            if !self.perform(step, performed) {
                break;
            }
        }
        Ok(())
    }

    /// Checks the script, and reads the project's modules that it names.
    fn plan(&self, modules: Modules) -> Result<(Plan, Vec<ReadModule<'static>>)> {
        let project = modules.project;
        let plan_with = |outside: Vec<OutsideModule>| {
            let surroundings =
                Surroundings { modules: outside, string_constants: Some(modules.string_constants) };
            script::plan(self.files.script, modules.options, &surroundings).map_err(|errors| {
                let files = self.files.files.iter().map(|file| (&*file.name, file.lines.text()));
                Error::in_files(&Sources::named(files), errors)
            })
        };
        let unread =
            project.modules().map(|id| OutsideModule { name: project.module_name(id), read: None });
        let plan = plan_with(unread.collect())?;
        let named = plan.unread_names.iter().filter_map(|name| project.module_named(name));
        let roots = Vec::from_iter(named);
        if roots.is_empty() {
            return Ok((plan, Vec::new()));
        }
        let mut inputs = modules.read(&roots)?;
        let outside = inputs.iter().filter(|read| roots.contains(&read.input.id)).map(|read| {
            let text = read.input.text.as_ref().map(|it| &*it.text);
            OutsideModule {
                name: project.module_name(read.input.id),
                read: Some((text, &read.module)),
            }
        });
        let plan = plan_with(outside.collect())?;
        for (position, read) in inputs.iter_mut().enumerate() {
            InputIdx(position).add_handles(&mut read.module, roots.contains(&read.input.id));
        }
        Ok((plan, inputs))
    }

    /// Compiles each module that a step instantiates, so that nothing runs if anything cannot.
    fn compile_all(
        &self,
        plan: &Plan,
        string_constants: &str,
    ) -> Result<HashMap<usize, Arc<Compiled>>, Failure> {
        let mut compiled = HashMap::default();
        for step in &plan.steps {
            let index = match step.operation {
                Operation::Instantiate { instance, .. }
                    if !compiled.contains_key(&instance.module.0) =>
                {
                    instance.module.0
                }
                Operation::Unsupported(what) => {
                    let message = format!("`wgc test` cannot run {what}");
                    return Err(Failure::new(
                        Code::CannotRun,
                        self.files.locate(step.keyword),
                        message,
                    ));
                }
                _ => continue,
            };
            let (mut module, embedding, len) = plan.modules[index].clone();
            let span = self.files.locate(embedding.span(Span::of(0..len)));
            let source = if let Embedding::Inline(_) = embedding {
                Source::Inline(span)
            } else {
                Source::Quoted(span)
            };
            InputIdx(0).add_handles(&mut module, true);
            compiled.insert(
                index,
                Executable::of_module(self.engine, module, source, string_constants)?,
            );
        }
        Ok(compiled)
    }

    /// The project's modules have one instance together, which is made before the first command.
    fn instantiate_outside(
        &mut self,
        modules: Modules,
        inputs: Vec<ReadModule<'static>>,
        plan: &Plan,
    ) -> Result<()> {
        let position = |name: &str| {
            let id = modules.project.module_named(name);
            InputIdx(inputs.iter().position(|read| Some(read.input.id) == id).unwrap_or(0))
        };
        let outside =
            Vec::from_iter(plan.outside.iter().map(|(name, instance)| (*instance, position(name))));
        let Some(&(_, main)) = outside.first() else { return Ok(()) };
        let compiled = modules.compile(self.engine, inputs, main)?;
        let started = self.session.start(&compiled, "");
        let exporter = started.map_err(|fault| super::report::fault(&self.session, &fault))?;
        self.instances
            .extend(outside.into_iter().map(|(id, input)| (id, Exporter { input, ..exporter })));
        Ok(())
    }

    /// Performs a step and judges its outcome. Gives whether the script can go on.
    fn perform(&mut self, step: &PlannedStep, performed: Step) -> bool {
        let makes_instance = matches!(
            (&performed, &step.expected),
            (Step::Instantiate { .. }, Expectation::Success)
        );
        let outcome = self.session.perform(performed);
        let Some(mismatch) = expect::judge(&step.expected, &outcome) else { return true };
        if self.verdict.errors.len() < MAX_REPORTED {
            let failure = expect::report(mismatch, step, &self.files, &self.session);
            self.verdict.errors.push(failure.into());
        } else {
            self.verdict.omitted += 1;
        }
        let is_timeout =
            outcome.is_err_and(|fault| matches!(fault.kind, FaultKind::Host(Stop::Timeout)));
        !makes_instance && !is_timeout
    }
}
