//! Decides the claims of a script that need no engine. It runs nothing.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::command::{
    Action, Claim, Command, CommandKind, InstanceForm, ModuleForm, Subject, Word,
};
use super::files::Script;
use super::load::{Embedding, Loaded, load, load_text};
use super::store::{InstanceId, Registry, Store};
use super::values::{Value, ValueUse};
use super::{messages, parse};
use crate::ast::{Export, ExternKind, ValType};
use crate::base::{Offset, Span};
use crate::diagnostics::Diagnostic;
use crate::driver::Options;
use crate::language::Features;

#[derive(Default)]
pub(crate) struct Outcome {
    /// By file, and then in text order.
    pub errors: Vec<Diagnostic>,
    /// The modules and assertions that were decided.
    pub checked: usize,
    /// Those that only running can decide. Their exports and types have been checked.
    pub need_engine: usize,
}

pub(crate) fn check(script: &Script, options: &Options) -> Outcome {
    let mut outcome = match script.tree() {
        Ok(tree) => {
            let (commands, errors) = parse::script(script, &tree);
            let mut outcome = Checker::run_all(&commands, options).outcome;
            outcome.errors.extend(errors.iter().map(|error| messages::syntax(&script.text, error)));
            outcome
        }
        Err(errors) => Outcome { errors, ..Outcome::default() },
    };
    outcome.errors = script.move_to_files(outcome.errors);
    outcome
}

/// What the commands of a script refer to, by the offset of the keyword of the form that refers.
#[derive(Default)]
pub(super) struct Targets<'t> {
    /// The module that each `(module instance …)` instantiates.
    pub definitions: HashMap<Offset, &'t ModuleForm<'t>>,
    /// The export that each action uses, unless its module has errors.
    pub exports: HashMap<Offset, (Rc<Loaded<'t>>, Export)>,
}

#[cfg(feature = "cli")]
pub(super) fn targets<'t>(commands: &'t [Command], options: &'t Options) -> Targets<'t> {
    Checker::run_all(commands, options).targets
}

struct Checker<'t> {
    options: &'t Options,
    store: Store<'t>,
    spectest: Option<InstanceId>,
    /// Set at the first unknown command, which may have defined what a later one names.
    has_stopped: bool,
    targets: Targets<'t>,
    outcome: Outcome,
}

/// The names of a script or a thread.
#[derive(Default)]
struct Scope<'t> {
    definitions: Bindings<'t, Definition<'t>>,
    /// `None` for an instance of a component, or of a module with errors.
    instances: Bindings<'t, Option<InstanceId>>,
    registry: Registry<'t>,
    threads: HashSet<&'t str>,
    /// The identifiers of `script` and `input` commands.
    scripts: HashSet<&'t str>,
}

#[derive(Clone)]
struct Definition<'t> {
    form: &'t ModuleForm<'t>,
    /// `None` for a component, or for a module with errors.
    loaded: Option<Rc<Loaded<'t>>>,
}

/// Definitions or instances by identifier. The latest is also kept under `None`.
struct Bindings<'t, T>(HashMap<Option<&'t str>, T>);

impl<T> Default for Bindings<'_, T> {
    fn default() -> Self {
        Bindings(HashMap::default())
    }
}

impl<'t, T: Clone> Bindings<'t, T> {
    fn bind(&mut self, id: &'t Option<Word>, value: T) {
        self.0.insert(id.as_ref().map(|id| &*id.text), value.clone());
        self.0.insert(None, value);
    }

    /// Gives the latest value another name, if there is a value.
    fn name_latest(&mut self, id: &'t Option<Word>) {
        if let Some(latest) = self.0.get(&None) {
            self.bind(id, latest.clone());
        }
    }

    /// Without an identifier, an error points at `user`.
    fn get(&self, id: Option<&'t Word>, user: Span) -> Result<T, Box<Diagnostic>> {
        let found = self.0.get(&id.map(|id| &*id.text)).cloned();
        found.ok_or_else(|| match id {
            Some(id) => messages::unknown_id("module", id, self.0.keys().flatten().copied()).into(),
            None => messages::no_module_yet(user).into(),
        })
    }
}

impl<'t> Checker<'t> {
    fn run_all(commands: &'t [Command], options: &'t Options) -> Checker<'t> {
        let (mut store, everything) =
            (Store::default(), Options { features: Features::all(), ..Options::default() });
        let spectest = load_text(include_str!("spectest.wat"), Embedding::BuiltIn, &everything);
        let spectest = spectest.ok().flatten().map(|loaded| {
            let linked = store.link(&Rc::new(loaded), &Registry::default());
            store.add(linked.instance)
        });
        let (targets, outcome) = Default::default();
        let mut checker =
            Checker { options, store, spectest, has_stopped: false, targets, outcome };
        checker.run(commands, &mut checker.new_scope());
        checker
    }

    fn new_scope(&self) -> Scope<'t> {
        Scope { registry: Registry::from_iter([("spectest", self.spectest)]), ..Scope::default() }
    }

    fn run(&mut self, commands: &'t [Command], scope: &mut Scope<'t>) {
        for command in commands {
            if !self.has_stopped
                && let Err(error) = self.command(command, scope)
            {
                self.outcome.errors.push(*error);
            }
        }
    }

    fn command(
        &mut self,
        command: &'t Command,
        scope: &mut Scope<'t>,
    ) -> Result<(), Box<Diagnostic>> {
        let keyword = command.keyword.span;
        match &command.kind {
            CommandKind::Module(form) => {
                let loaded = self.valid_module(form);
                scope.definitions.bind(&form.id, Definition { form, loaded: loaded.clone() });
                if form.is_definition {
                    self.outcome.checked += 1;
                } else {
                    self.instantiate(loaded, &form.id, scope);
                }
            }
            CommandKind::Instance(form) => {
                scope.instances.bind(&form.id, None);
                let loaded = self.definition(form, scope)?.loaded;
                self.instantiate(loaded, &form.id, scope);
            }
            CommandKind::Register { name, instance } => {
                scope.registry.insert(&name.text, None);
                scope.registry.insert(&name.text, scope.instances.get(instance.as_ref(), keyword)?);
            }
            CommandKind::Action(action) => self.action(action, None, scope)?,
            CommandKind::AssertReturn(action, results) => {
                self.outcome.need_engine += 1;
                self.action(action, Some(results), scope)?;
            }
            CommandKind::AssertFailure { action, .. } => {
                self.outcome.need_engine += 1;
                self.action(action, None, scope)?;
            }
            CommandKind::AssertModule { claim, subject, .. } => {
                self.assert_module(*claim, keyword, subject, scope)?;
            }
            CommandKind::Thread { id, shared, commands } => {
                scope.threads.insert(&id.text);
                let mut inner = self.new_scope();
                for id in shared {
                    inner
                        .instances
                        .0
                        .insert(Some(&id.text), scope.instances.get(Some(id), keyword)?);
                }
                self.run(commands, &mut inner);
            }
            CommandKind::Wait(id) if scope.threads.contains(&*id.text) => {}
            CommandKind::Wait(id) => {
                return Err(
                    messages::unknown_id("thread", id, scope.threads.iter().copied()).into()
                );
            }
            CommandKind::Script { id, commands } | CommandKind::Input { id, commands } => {
                self.run(commands, scope);
                scope.scripts.extend(id.as_ref().map(|id| &*id.text));
                if let CommandKind::Input { .. } = command.kind {
                    scope.definitions.name_latest(id);
                    scope.instances.name_latest(id);
                }
            }
            CommandKind::Output(Some(id)) if !scope.scripts.contains(&*id.text) => {
                scope.definitions.get(Some(id), keyword)?;
            }
            CommandKind::Output(_) => {}
            CommandKind::Unknown => self.has_stopped = true,
        }
        Ok(())
    }

    fn valid_module(&mut self, form: &'t ModuleForm) -> Option<Rc<Loaded<'t>>> {
        let loaded =
            load(form, self.options).map_err(|refusal| self.outcome.errors.extend(refusal.errors));
        loaded.ok().flatten().map(Rc::new)
    }

    fn instantiate(
        &mut self,
        loaded: Option<Rc<Loaded<'t>>>,
        id: &'t Option<Word>,
        scope: &mut Scope<'t>,
    ) {
        let mut is_in_doubt = false;
        let instance = loaded.map(|loaded| {
            let linked = self.store.link(&loaded, &scope.registry);
            is_in_doubt = linked.is_in_doubt && linked.errors.is_empty();
            self.outcome.errors.extend(linked.errors);
            self.store.add(linked.instance)
        });
        scope.instances.bind(id, instance);
        self.count(is_in_doubt);
    }

    fn count(&mut self, needs_engine: bool) {
        self.outcome.need_engine += usize::from(needs_engine);
        self.outcome.checked += usize::from(!needs_engine);
    }

    fn definition(
        &mut self,
        form: &'t InstanceForm,
        scope: &Scope<'t>,
    ) -> Result<Definition<'t>, Box<Diagnostic>> {
        let definition = scope.definitions.get(form.definition.as_ref(), form.keyword)?;
        self.targets.definitions.insert(form.keyword.start, definition.form);
        Ok(definition)
    }

    fn assert_module(
        &mut self,
        claim: Claim,
        keyword: Span,
        subject: &'t Subject,
        scope: &mut Scope<'t>,
    ) -> Result<(), Box<Diagnostic>> {
        let (form, loaded) = match subject {
            Subject::Instance(instance) => {
                let Definition { form, loaded } = self.definition(instance, scope)?;
                (form, Ok(loaded))
            }
            Subject::Module(form) => {
                let loaded = load(form, self.options).map(|loaded| loaded.map(Rc::new));
                if claim >= Claim::Unlinkable {
                    // As in the reference interpreter, the module becomes the latest definition.
                    let loaded = loaded.as_ref().ok().cloned().flatten();
                    scope.definitions.bind(&None, Definition { form, loaded });
                }
                (form, loaded)
            }
        };
        // The phase in which the module fails and its first error, as far as that can be known.
        let (failure, is_in_doubt) = match loaded {
            Err(refusal) => {
                (refusal.errors.into_iter().next().map(|error| (refusal.phase, error)), false)
            }
            Ok(_) if claim <= Claim::Invalid => (None, false),
            Ok(None) => (None, true),
            Ok(Some(loaded)) => {
                let linked = self.store.link(&loaded, &scope.registry);
                let error = linked.errors.into_iter().next();
                if error.is_none() && claim == Claim::Uninstantiable {
                    // The start function may grow an imported memory or table before it traps.
                    self.store.add(linked.instance);
                }
                let is_in_doubt = linked.is_in_doubt || claim == Claim::Uninstantiable;
                (error.map(|error| (Claim::Unlinkable, error)), is_in_doubt)
            }
        };
        self.count(failure.is_none() && is_in_doubt);
        match failure {
            Some((phase, _)) if phase == claim => Ok(()),
            // The bytes of a component are read and validated in one step.
            Some(_) if form.is_component && claim <= Claim::Invalid => Ok(()),
            None if is_in_doubt => Ok(()),
            failure => Err(messages::false_claim(claim, keyword, failure).into()),
        }
    }

    fn action(
        &mut self,
        action: &'t Action,
        expected: Option<&[Value]>,
        scope: &Scope<'t>,
    ) -> Result<(), Box<Diagnostic>> {
        let Some(instance) = scope.instances.get(action.instance.as_ref(), action.keyword)? else {
            return Ok(());
        };
        let loaded = self.store.module(instance);
        let export = loaded.exports.get(&*action.export.text);
        let export = export.ok_or_else(|| messages::unknown_export(&action.export, loaded))?;
        self.targets.exports.insert(action.keyword.start, (loaded.clone(), export.clone()));
        let compare = |values: &[Value], types: Vec<ValType>, used_as| {
            if values.len() != types.len() {
                return Err(messages::wrong_count(
                    action,
                    values.len(),
                    &types,
                    used_as,
                    loaded,
                    export,
                ));
            }
            match values
                .iter()
                .zip(types)
                .find(|(value, ty)| !value.fits(*ty, used_as, &loaded.types))
            {
                Some((value, ty)) => Err(messages::wrong_type(value, ty, used_as, loaded, export)),
                None => Ok(()),
            }
        };
        let (params, results) = loaded.action_type(export);
        match (&action.arguments, export.kind) {
            (Some(arguments), ExternKind::Func) => compare(arguments, params, ValueUse::Argument)?,
            (None, ExternKind::Global) => {}
            _ => return Err(messages::wrong_kind(action, loaded, export).into()),
        }
        expected.map_or(Ok(()), |expected| compare(expected, results, ValueUse::Result))
    }
}
