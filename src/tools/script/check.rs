//! Decides the assertions of a script that need no engine. It runs no code, and plans the steps
//! that would.

use foldhash::HashMap;

use super::command::{
    Action, Claim, Command, CommandKind, InstanceForm, ModuleForm, Subject, Word,
};
use super::files::Script;
use super::instances::{Hosts, Instances, Registered};
use super::load::Modules;
use super::plan::{Expectation, Operation, Plan, PlannedStep, Surroundings};
use super::scope::Scope;
use super::values::{Value, ValueUse};
use super::{messages, parse};
use crate::ast::{ExternKind, ValType};
use crate::base::{Offset, Span};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::link::SuggestionBudget;
use crate::driver::Options;
use crate::semantics::link::{InstanceId, InstanceItem};

#[derive(Default)]
pub(crate) struct Outcome {
    /// By file, and then in text order.
    pub errors: Vec<Diagnostic>,
    /// How many modules and assertions were decided.
    pub checked: usize,
    /// How many only an engine can decide. Their exports and types have been checked.
    pub need_engine: usize,
    pub plan: Plan,
}

/// What the commands of a script refer to. Each form is known by the offset of its keyword.
#[derive(Default)]
pub(super) struct Targets {
    /// The module that each `(module instance …)` instantiates.
    pub definitions: HashMap<Offset, Offset>,
    /// The exported item that each action uses, unless its module has errors.
    pub items: HashMap<Offset, InstanceItem>,
}

/// Checks a script that has only `spectest` to import from.
pub(crate) fn check(script: &Script, options: &Options) -> Outcome {
    check_in(script, options, &Surroundings::default())
}

pub(crate) fn check_in(script: &Script, options: &Options, surroundings: &Surroundings) -> Outcome {
    let mut outcome = match script.tree() {
        Ok(tree) => {
            let (commands, errors) = parse::script(script, &tree);
            let modules = Modules::load(&commands, options, surroundings);
            let (mut outcome, _) = check_commands(&commands, &modules);
            let valid = modules.valid.into_iter();
            outcome.plan.modules =
                valid.map(|it| (it.module, it.embedding, it.text.len())).collect();
            outcome.errors.extend(errors.iter().map(|error| messages::syntax(&script.text, error)));
            outcome
        }
        Err(errors) => Outcome { errors, ..Outcome::default() },
    };
    outcome.errors = script.move_to_files(outcome.errors);
    outcome
}

pub(super) fn check_commands(commands: &[Command], modules: &Modules) -> (Outcome, Targets) {
    let mut instances = Instances::new(modules);
    let spectest = modules.spectest.map(|module| instances.resolver.add_instance(module));
    let (budget, targets, mut outcome): (_, _, Outcome) = Default::default();
    let mut outside = Registered::default();
    for &(name, module) in modules.outside.iter().rev() {
        let instance = module.map(|module| instances.resolver.add_instance(module));
        instance.inspect(|&instance| instances.start(instance));
        outside.insert(name, instance);
        outcome.plan.outside.extend(instance.map(|instance| (name.to_owned(), instance)));
    }
    let mut scope = Scope::new(spectest, &outside);
    let mut checker = Checker {
        modules,
        instances,
        spectest,
        outside,
        budget,
        has_stopped: false,
        targets,
        outcome,
    };
    checker.run(commands, &mut scope);
    (checker.outcome, checker.targets)
}

struct Checker<'t> {
    modules: &'t Modules<'t>,
    instances: Instances<'t>,
    spectest: Option<InstanceId>,
    outside: Registered<'t>,
    budget: SuggestionBudget,
    /// Set at the first unknown command, which may have defined what a later one names.
    has_stopped: bool,
    targets: Targets,
    outcome: Outcome,
}

type Checked<T = ()> = Result<T, Box<Diagnostic>>;

impl<'t> Checker<'t> {
    fn run(&mut self, commands: &'t [Command], scope: &mut Scope<'t>) {
        for command in commands {
            if !self.has_stopped
                && let Err(error) = self.command(command, scope)
            {
                self.outcome.errors.push(*error);
            }
        }
    }

    fn command(&mut self, command: &'t Command, scope: &mut Scope<'t>) -> Checked {
        let keyword = command.keyword.span;
        match &command.kind {
            CommandKind::Module(form) => {
                if let Err(refusal) = self.modules.get(form) {
                    self.outcome.errors.extend_from_slice(&refusal.errors);
                }
                scope.definitions.bind(form.id.as_ref(), form);
                match form.is_definition {
                    true => self.outcome.checked += 1,
                    false => self.instantiate(form, keyword, form.id.as_ref(), scope),
                }
            }
            CommandKind::Instance(form) => {
                scope.instances.bind(form.id.as_ref(), None);
                let definition = self.definition(form, scope)?;
                self.instantiate(definition, keyword, form.id.as_ref(), scope);
            }
            CommandKind::Register { name, instance } => {
                let instance = self.instance(instance.as_ref(), keyword, scope);
                scope.registered.insert(&name.text, *instance.as_ref().unwrap_or(&None));
                instance?;
            }
            CommandKind::Action(action) => {
                self.action(action, keyword, Expectation::Success, scope)?
            }
            CommandKind::AssertReturn(action, results) => {
                self.outcome.need_engine += 1;
                self.action(action, keyword, Expectation::Results(results.clone()), scope)?;
            }
            CommandKind::AssertFailure { action, message } => {
                self.outcome.need_engine += 1;
                let expected = match (&*command.keyword.text, message) {
                    ("assert_exhaustion", _) => Expectation::Exhaustion,
                    ("assert_suspension", _) => Expectation::Suspension,
                    (_, Some(words)) => Expectation::Trap(words.text.to_string()),
                    (_, None) => Expectation::Exception,
                };
                self.action(action, keyword, expected, scope)?;
            }
            CommandKind::AssertModule { claim, subject, message } => {
                self.assert_module(*claim, keyword, subject, message, scope)?;
            }
            CommandKind::Thread { id, shared, commands } => {
                scope.threads.insert(&id.text);
                self.plan(keyword, Operation::Unsupported("a `thread`"), Expectation::Success);
                let mut inner = Scope::new(self.spectest, &Registered::default());
                for id in shared {
                    let instance = scope.instances.get(Some(id), keyword, &mut self.budget)?;
                    inner.instances.by_id.insert(&id.text, instance);
                }
                self.run(commands, &mut inner);
            }
            CommandKind::Wait(id) if scope.threads.contains(&*id.text) => {}
            CommandKind::Wait(id) => {
                let known = self.budget.admit(scope.threads.iter().copied());
                return Err(messages::unknown_id("thread", id, known).into());
            }
            CommandKind::Script { id, commands } | CommandKind::Input { id, commands } => {
                self.run(commands, scope);
                scope.scripts.extend(id.as_ref().map(|id| &*id.text));
                if let CommandKind::Input { .. } = command.kind {
                    scope.definitions.name_latest(id.as_ref());
                    scope.instances.name_latest(id.as_ref());
                }
            }
            CommandKind::Output(Some(id)) if !scope.scripts.contains(&*id.text) => {
                scope.definitions.get(Some(id), keyword, &mut self.budget)?;
            }
            CommandKind::Output(_) => {}
            CommandKind::Unknown => self.has_stopped = true,
        }
        Ok(())
    }

    fn instantiate(
        &mut self,
        form: &ModuleForm,
        keyword: Span,
        id: Option<&'t Word>,
        scope: &mut Scope<'t>,
    ) {
        let mut is_in_doubt = false;
        if let Ok(None) = self.modules.get(form) {
            self.plan(keyword, Operation::Unsupported("a component"), Expectation::Success);
        }
        let instance = self.modules.get(form).ok().flatten().map(|module| {
            let linked =
                self.instances.link(module, &scope.registered, Hosts::Offered, &mut self.budget);
            self.plan_instance(keyword, linked.instance, Expectation::Success, scope);
            is_in_doubt = linked.is_in_doubt && linked.errors.is_empty();
            self.outcome.errors.extend(linked.errors);
            self.instances.start(linked.instance);
            linked.instance
        });
        scope.instances.bind(id, instance);
        self.count(is_in_doubt);
    }

    fn plan(&mut self, keyword: Span, operation: Operation, expected: Expectation) {
        self.outcome.plan.steps.push(PlannedStep { keyword, operation, expected });
    }

    fn plan_instance(
        &mut self,
        keyword: Span,
        instance: InstanceId,
        expected: Expectation,
        scope: &Scope,
    ) {
        let mut imports = HashMap::default();
        for import in &self.instances.module(instance).module.imports {
            let name = import.module.as_str();
            match scope.registered.get(name) {
                Some(&Some(from)) if Some(from) != self.spectest => {
                    _ = imports.insert(name.to_owned(), from)
                }
                Some(None) => self.note_if_unread(name),
                _ => {}
            }
        }
        self.plan(keyword, Operation::Instantiate { instance, imports }, expected);
    }

    /// The instance that a command names. `None` if its exports are not known.
    fn instance(
        &mut self,
        id: Option<&Word>,
        user: Span,
        scope: &Scope,
    ) -> Checked<Option<InstanceId>> {
        let instance = scope.instances.get(id, user, &mut self.budget)?;
        if let (None, Some(id)) = (instance, id) {
            self.note_if_unread(&id.text);
        }
        Ok(instance)
    }

    fn note_if_unread(&mut self, name: &str) {
        if self.outside.get(name) == Some(&None) {
            self.outcome.plan.unread_names.insert(name.to_owned());
        }
    }

    fn count(&mut self, needs_engine: bool) {
        self.outcome.need_engine += usize::from(needs_engine);
        self.outcome.checked += usize::from(!needs_engine);
    }

    fn definition(
        &mut self,
        form: &InstanceForm,
        scope: &Scope<'t>,
    ) -> Checked<&'t ModuleForm<'t>> {
        let found =
            scope.definitions.get(form.definition.as_ref(), form.keyword, &mut self.budget)?;
        self.targets.definitions.insert(form.keyword.start, found.keyword.start);
        Ok(found)
    }

    fn assert_module(
        &mut self,
        claim: Claim,
        keyword: Span,
        subject: &'t Subject,
        message: &Word,
        scope: &mut Scope<'t>,
    ) -> Checked {
        let (form, loaded) = match subject {
            Subject::Instance(instance) => {
                let form = self.definition(instance, scope)?;
                // The errors of the definition are reported where it stands.
                (form, Ok(self.modules.get(form).unwrap_or(None)))
            }
            Subject::Module(form) => {
                if claim >= Claim::Unlinkable {
                    // As in the reference interpreter, the module becomes the latest definition.
                    scope.definitions.bind(None, form);
                }
                (form, self.modules.get(form))
            }
        };
        // The phase in which the module fails and its first error, as far as that can be known.
        let (failure, is_in_doubt) = match loaded {
            Err(refusal) => (Some((refusal.phase, refusal.errors[0].clone())), false),
            Ok(_) if claim <= Claim::Invalid => (None, false),
            Ok(None) => {
                self.plan(keyword, Operation::Unsupported("a component"), Expectation::Success);
                (None, true)
            }
            Ok(Some(module)) => {
                // Only the headline of an error is shown here, so it needs no suggestion.
                let (hosts, expected) = match claim {
                    Claim::Unlinkable => (Hosts::Withheld, Expectation::Unlinkable),
                    _ => (Hosts::Offered, Expectation::Trap(message.text.to_string())),
                };
                let linked = self.instances.link(
                    module,
                    &scope.registered,
                    hosts,
                    &mut SuggestionBudget::none(),
                );
                let error = linked.errors.into_iter().next();
                if error.is_none() {
                    self.plan_instance(keyword, linked.instance, expected, scope);
                }
                if error.is_none() && claim == Claim::Uninstantiable {
                    // The start function may grow an imported memory or table before it traps.
                    self.instances.start(linked.instance);
                }
                let is_in_doubt = linked.is_in_doubt || claim == Claim::Uninstantiable;
                (error.map(|error| (Claim::Unlinkable, error)), is_in_doubt)
            }
        };
        self.count(failure.is_none() && is_in_doubt);
        match failure {
            Some((phase, _)) if phase == claim => Ok(()),
            // A component is read and validated in one step, so either claim may be the true one.
            Some(_) if form.is_component && claim <= Claim::Invalid => Ok(()),
            None if is_in_doubt => Ok(()),
            failure => Err(messages::false_claim(claim, keyword, failure).into()),
        }
    }

    /// Checks that the export exists, and that the arguments and `expected` results fit its type.
    fn action(
        &mut self,
        action: &Action,
        keyword: Span,
        expected: Expectation,
        scope: &Scope<'t>,
    ) -> Checked {
        let Some(instance) = self.instance(action.instance.as_ref(), action.keyword, scope)? else {
            return Ok(());
        };
        let loaded = self.instances.module(instance);
        let found = self.instances.resolver.export(instance, &action.export.text);
        let Some((item, export)) = found.and_then(|found| Some((found.item()?, found.export)))
        else {
            let known = self.budget.admit(loaded.module.exports.iter().map(|it| it.name.as_str()));
            return Err(messages::unknown_export(&action.export, known).into());
        };
        self.targets.items.insert(action.keyword.start, item);
        let compare = |values: &[Value], types: Vec<ValType>, used_as| {
            if values.len() != types.len() {
                let count = values.len();
                return Err(messages::wrong_count(action, count, &types, used_as, loaded, export));
            }
            let mut pairs = values.iter().zip(types);
            match pairs.find(|(value, ty)| !value.fits(*ty, used_as, &loaded.types)) {
                Some((value, ty)) => Err(messages::wrong_type(value, ty, used_as, loaded, export)),
                None => Ok(()),
            }
        };
        let [params, results] = loaded.action_type(item);
        match (&action.arguments, export.kind) {
            (Some(arguments), ExternKind::Func) => compare(arguments, params, ValueUse::Argument)?,
            (None, ExternKind::Global) => {}
            _ => return Err(messages::wrong_kind(action, loaded, export).into()),
        }
        if let Expectation::Results(expected) = &expected {
            compare(expected, results, ValueUse::Result)?;
        }
        let arguments = action.arguments.iter().flatten().map(Value::constant).collect();
        let export = action.export.text.to_string();
        self.plan(keyword, Operation::Use { instance, export, arguments }, expected);
        Ok(())
    }
}
