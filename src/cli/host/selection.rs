//! Which inputs belong to a project, and which stand alone.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::{Input, Job, Log, Runner, Step, relative};
use crate::base::{clip, nearest};
use crate::driver::{ModuleSettings, Project};
use crate::syntax::conditional::Value;
use crate::tools::config::{Config, Layout, ModuleFiles, identity};

#[derive(clap::Args)]
pub struct DefineArgs {
    /// Set a variable for `(@if …)`, by default to true, and turn the annotations on
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", value_parser = definition)]
    definitions: Vec<(String, Value)>,
    /// Turn on `(@if …)`, `(@string …)` and `(@char …)`
    #[arg(long)]
    expand: bool,
}

impl DefineArgs {
    /// Puts these flags over every `wgc.toml` that `runner` reads from now on.
    pub fn apply(&self, runner: &mut Runner) {
        if self.expand || !self.definitions.is_empty() {
            runner.flags.definitions = Some(self.definitions.clone());
        }
    }

    /// Mentions each `-D` that has no effect on a whole project: it is probably misspelt.
    pub fn note_untested(&self, project: &Project, log: &mut Log) {
        for (name, _) in self.definitions.iter().filter(|(name, _)| !project.tests_variable(name)) {
            log.note(format_args!("note: no condition tests `{name}`"));
        }
    }
}

/// Names the modules that a command has skipped because of their `when`.
pub fn note_excluded<'a>(names: impl Iterator<Item = &'a str>, log: &mut Log) {
    let names = Vec::from_iter(names);
    if !names.is_empty() {
        log.note(format_args!("skipped `{}`: `when` does not hold", names.join("`, `")));
    }
}

fn definition(text: &str) -> Result<(String, Value), &'static str> {
    let text = text.strip_prefix('$').unwrap_or(text);
    match text.split_once('=').unwrap_or((text, "true")) {
        ("", _) => Err("a variable needs a name"),
        (name, value) => Ok((name.into(), Value::parse(value))),
    }
}

/// What the files on a command line are to each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// Whatever their `wgc.toml` says.
    AsListed,
    /// The parts of one module.
    Joined,
    /// Modules that import from each other.
    Linked,
}

/// Some modules of a project, or all.
pub struct Selection {
    /// The `wgc.toml`, or else the first input. Its settings hold for all, except for the variables
    /// and features that a module has of its own.
    pub leader: Input,
    pub layout: Arc<Layout>,
    /// The inputs on the command line. Without any, every module is meant.
    pub named: Vec<Input>,
    /// The positions in the layout of the modules that `--module` names, if it is given.
    chosen: Option<HashSet<usize>>,
}

impl Selection {
    /// `inputs`, of which there is at least one, as the parts of a module.
    pub fn joined(inputs: Vec<Input>) -> Selection {
        let module = joined_module(&inputs);
        Selection::of(inputs, vec![module])
    }

    /// Narrows the selection to the modules with these `names`, if there are any.
    pub fn choose(mut self, names: &[String], log: &mut Log) -> Step<Selection> {
        let known = Vec::from_iter(self.layout.modules.iter().map(|module| &*module.name));
        for name in names {
            let Some(position) = known.iter().position(|it| it == name) else {
                let advice = nearest(name, known.iter().copied())
                    .map_or(String::new(), |near| format!(" (did you mean `{near}`?)"));
                return Err(log.fail(format_args!(
                    "the project has no module `{}`{advice}; it has `{}`",
                    clip(name),
                    known.join("`, `")
                )));
            };
            self.chosen.get_or_insert_default().insert(position);
        }
        Ok(self)
    }

    /// Whether `--module` is absent, or names the module at this position in the layout.
    pub fn is_chosen(&self, position: usize) -> bool {
        self.chosen.as_ref().is_none_or(|chosen| chosen.contains(&position))
    }

    /// The inputs that are named, or else every file that is no binary, once.
    pub fn texts(&self) -> Vec<Input> {
        if !self.named.is_empty() {
            return self.named.clone();
        }
        let mut seen = HashSet::default();
        let files = self.layout.modules.iter().flat_map(|module| &module.parts);
        let texts = files.filter(|file| {
            file.extension().is_none_or(|it| it != "wasm") && seen.insert(identity(file))
        });
        texts.map(|file| Input::File(relative(file))).collect()
    }

    fn of(named: Vec<Input>, modules: Vec<ModuleFiles>) -> Selection {
        let leader = named[0].clone();
        Selection { named, ..Selection::all(leader, Arc::new(Layout::new(modules))) }
    }

    fn all(leader: Input, layout: Arc<Layout>) -> Selection {
        Selection { leader, layout, named: Vec::new(), chosen: None }
    }
}

fn joined_module(inputs: &[Input]) -> ModuleFiles {
    let parts = inputs.iter().map(|input| input.path().to_owned()).collect();
    ModuleFiles { parts, ..ModuleFiles::alone(inputs[0].path().to_owned(), None) }
}

impl Runner {
    /// Every module of the nearest `wgc.toml`, for a command that was given no file.
    pub fn whole_project(&mut self) -> Step<Selection> {
        let path = Config::locate(Path::new("any.wat"));
        let leader = Input::File(path.clone().unwrap_or_else(|| "any.wat".into()));
        let config = self.config(&leader)?;
        let layout = self.layout(&config)?;
        if layout.modules.is_empty() {
            let lack = match path {
                Some(path) => format!("`{}` has no `[[module]]`", path.display()),
                None => "there is no `wgc.toml` here or above".into(),
            };
            return Err(self.log.fail(format_args!("no file is named, and {lack}; see `--help`")));
        }
        Ok(Selection::all(leader, layout))
    }

    /// Does `work` on every selection, as [`Runner::each`] does on inputs.
    pub fn each_project(
        &mut self,
        selections: &[Selection],
        work: impl Fn(&mut Job, &Selection) -> Step + Sync,
    ) -> Step {
        self.each_with(selections, |selection| selection.leader.clone(), work)
    }

    /// Does `work` on one selection, on this thread.
    pub fn one_project<T>(
        &mut self,
        selection: &Selection,
        work: impl FnOnce(&mut Job) -> Step<T>,
    ) -> Step<T> {
        let job = self.job(selection.leader.clone())?;
        self.finish(job, work)
    }

    /// Whether the conditional annotations are on for `input`.
    pub fn expands(&mut self, input: &Input) -> Step<bool> {
        Ok(self.config_of_file(input)?.variables.is_some())
    }

    /// Says so if `input`, which was taken by itself, is listed as one of several parts.
    pub fn note_if_part(&mut self, input: &Input) {
        let Some(layout) = self.config(input).ok().and_then(|config| config.layout().ok()) else {
            return;
        };
        let mut modules = layout.modules_of(input.path()).into_iter().map(|it| &layout.modules[it]);
        if let Some(ModuleFiles { name, .. }) = modules.find(|module| module.parts.len() > 1) {
            let file = input.path().display();
            self.log.note(format_args!(
                "note: `{file}` is a part of `{name}`, which `wgc asm` with no file builds"
            ));
        }
    }

    /// Sorts inputs into those that stand alone, and projects. A text whose conditional annotations
    /// are on is a project by itself.
    pub fn select(
        &mut self,
        inputs: Vec<Input>,
        relation: Relation,
    ) -> Step<(Vec<Input>, Vec<Selection>)> {
        match relation {
            _ if inputs.is_empty() => return Ok(Default::default()),
            Relation::Joined => {
                let mut module = joined_module(&inputs);
                let settings_of = self.config(&inputs[0])?.settings_by_file();
                module.settings = settings_of(inputs[0].path()).unwrap_or_default();
                return Ok((Vec::new(), vec![Selection::of(inputs, vec![module])]));
            }
            Relation::Linked => {
                let unnamed = inputs.into_iter().map(|input| (None, input));
                return Ok((Vec::new(), vec![self.linked(unnamed.collect())?]));
            }
            Relation::AsListed => {}
        }
        let (mut alone, mut selections) = (Vec::new(), Vec::new());
        let mut positions: HashMap<*const Layout, usize> = HashMap::default();
        for input in inputs {
            let Ok(config) = self.config(&input) else { continue };
            let Ok(layout) = self.layout(&config) else { continue };
            let is_module_text =
                input.path().extension().is_none_or(|it| it != "wast" && it != "wasm");
            if !layout.modules.is_empty() && !layout.modules_of(input.path()).is_empty() {
                let position = *positions.entry(Arc::as_ptr(&layout)).or_insert_with(|| {
                    selections.push(Selection::all(input.clone(), layout));
                    selections.len() - 1
                });
                selections[position].named.push(input);
            } else if config.variables.is_some() && is_module_text {
                selections.push(Selection::joined(vec![input]));
            } else {
                alone.push(input);
            }
        }
        Ok((alone, selections))
    }

    /// Each input as a module of its own. One that is given no name is named by its file's stem.
    pub fn linked(&mut self, named: Vec<(Option<String>, Input)>) -> Step<Selection> {
        let module = |(name, input): &(Option<String>, Input)| {
            let alone = ModuleFiles::alone(input.path().to_owned(), None);
            ModuleFiles { name: name.clone().unwrap_or(alone.name), ..alone }
        };
        let mut modules: Vec<_> = named.iter().map(module).collect();
        let inputs = Vec::from_iter(named.into_iter().map(|(_, input)| input));
        let mut files: HashMap<&str, &PathBuf> = HashMap::default();
        for ModuleFiles { name, parts, .. } in &modules {
            if let Some(first) = files.insert(name, &parts[0]) {
                let (first, second) = (first.display(), parts[0].display());
                return Err(self.log.fail(format_args!(
                    "two modules have the name `{name}`: `{first}` and `{second}`"
                )));
            }
        }
        for (module, settings) in modules.iter_mut().zip(self.own_settings(&inputs)?) {
            module.settings = settings;
        }
        Ok(Selection::of(inputs, modules))
    }

    /// What `run` and `test` can reach from `leader`: the modules of `with`, then those of the nearest
    /// project, then each of `files` that the project does not list. Of equal names, the first counts.
    pub fn runnable(
        &mut self,
        leader: Input,
        files: &[Input],
        with: Vec<(Option<String>, Input)>,
    ) -> Step<Selection> {
        let config = self.config(&leader)?;
        let (project, mut named, mut modules) = (self.layout(&config)?, files.to_vec(), Vec::new());
        if !with.is_empty() {
            let added = self.linked(with)?;
            modules.extend_from_slice(&added.layout.modules);
            named.extend(added.named);
        }
        modules.extend_from_slice(&project.modules);
        let unlisted = files.iter().filter(|file| project.modules_of(file.path()).is_empty());
        modules.extend(unlisted.map(|file| ModuleFiles::alone(file.path().to_owned(), None)));
        Ok(Selection { named, ..Selection::all(leader, Arc::new(Layout::new(modules))) })
    }

    /// The variables and features that each input has by its nearest `wgc.toml`. An input without
    /// one has those of the first input's project.
    fn own_settings(&mut self, inputs: &[Input]) -> Step<Vec<ModuleSettings>> {
        let mut by_config = HashMap::default();
        let settings_of = |input: &Input| {
            if self.locate_config(input).is_none() {
                return Ok(ModuleSettings::default());
            }
            let config = self.config(input)?;
            let listed =
                by_config.entry(Arc::as_ptr(&config)).or_insert_with(|| config.settings_by_file());
            let own = listed(input.path()).unwrap_or_default();
            let variables = own.variables.or_else(|| config.variables.clone());
            Ok(ModuleSettings { base_features: Some(config.features), variables, ..own })
        };
        inputs.iter().map(settings_of).collect()
    }
}
