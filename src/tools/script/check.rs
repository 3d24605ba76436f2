//! Decides the claims of a script that need no engine. It runs nothing.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::command::{Action, Claim, Command, CommandKind, ModuleForm, Word};
use super::load::{Loaded, Place, load, load_text};
use super::store::{InstanceId, Registry, Store};
use super::values::{Role, Value};
use super::{messages, parse};
use crate::ast::{ExternKind, ValType};
use crate::base::Span;
use crate::diagnostics::{self, Diagnostic};
use crate::driver::Options;
use crate::language::Features;
use crate::syntax::Tree;

#[derive(Default)]
pub(crate) struct Outcome {
    /// In text order.
    pub errors: Vec<Diagnostic>,
    /// The modules and assertions that were decided.
    pub checked: usize,
    /// Those that only running can decide. Their exports and types have been checked.
    pub need_engine: usize,
}

pub(crate) fn check(text: &str, options: &Options) -> Outcome {
    let tree = match Tree::parse(text) {
        Ok(tree) => tree,
        Err(error) => {
            return Outcome { errors: error.diagnostics().to_vec(), ..Outcome::default() };
        }
    };
    let (commands, errors) = parse::script(text, &tree);
    let mut checker = Checker::new(options);
    checker.outcome.errors.extend(errors.iter().map(|error| messages::syntax(text, error)));
    // A command that was left out may have defined what a later one names.
    let first_error = errors.iter().map(|error| error.span.start).min();
    let sound =
        commands.partition_point(|it| first_error.is_none_or(|at| it.keyword.span.start < at));
    checker.run(&commands[..sound], &mut checker.new_scope());
    let mut outcome = checker.outcome;
    diagnostics::sort(&mut outcome.errors);
    outcome
}

struct Checker<'t> {
    options: &'t Options,
    store: Store<'t>,
    spectest: Option<InstanceId>,
    outcome: Outcome,
}

/// The names of a script or a thread. `None` stands for a component, or for a module in error.
struct Scope<'t> {
    definitions: Bindings<'t, Option<Rc<Loaded<'t>>>>,
    instances: Bindings<'t, Option<InstanceId>>,
    registry: Registry<'t>,
    threads: HashSet<&'t str>,
}

/// By identifier, and the latest under `None`.
#[derive(Default)]
struct Bindings<'t, T>(HashMap<Option<&'t str>, T>);

impl<'t, T: Clone> Bindings<'t, T> {
    fn bind(&mut self, id: &'t Option<Word>, value: T) {
        self.0.insert(id.as_ref().map(|id| &*id.text), value.clone());
        self.0.insert(None, value);
    }

    /// `user` is blamed if there is no identifier to blame.
    fn get(&self, id: Option<&'t Word>, user: Span) -> Result<T, Box<Diagnostic>> {
        let found = self.0.get(&id.map(|id| &*id.text)).cloned();
        found.ok_or_else(|| match id {
            Some(id) => messages::unknown_id("module", id, self.0.keys().flatten().copied()).into(),
            None => messages::no_module_yet(user).into(),
        })
    }
}

impl<'t> Checker<'t> {
    fn new(options: &'t Options) -> Checker<'t> {
        let (mut store, everything) =
            (Store::default(), Options { features: Features::all(), ..Options::default() });
        let spectest = load_text(include_str!("spectest.wat"), Place::Nowhere, &everything);
        let spectest = spectest.ok().flatten().map(|loaded| {
            let linked = store.link(&Rc::new(loaded), &Registry::default());
            store.add(linked.instance)
        });
        Checker { options, store, spectest, outcome: Outcome::default() }
    }

    fn new_scope(&self) -> Scope<'t> {
        let (definitions, instances, threads) = Default::default();
        let registry = Registry::from_iter([("spectest", self.spectest)]);
        Scope { definitions, instances, registry, threads }
    }

    fn run(&mut self, commands: &'t [Command], scope: &mut Scope<'t>) {
        for command in commands {
            if let Err(error) = self.command(command, scope) {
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
                scope.definitions.bind(&form.id, loaded.clone());
                if form.is_definition {
                    self.outcome.checked += 1;
                } else {
                    self.instantiate(loaded, &form.id, scope);
                }
            }
            CommandKind::Instance { id, definition } => {
                scope.instances.bind(id, None);
                let loaded = scope.definitions.get(definition.as_ref(), keyword)?;
                self.instantiate(loaded, id, scope);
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
            CommandKind::AssertModule { claim, module, .. } => {
                self.assert_module(*claim, keyword, module, scope)?;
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

    fn assert_module(
        &mut self,
        claim: Claim,
        keyword: Span,
        form: &'t ModuleForm,
        scope: &Scope,
    ) -> Result<(), Box<Diagnostic>> {
        // The phase in which the module fails and its first error, as far as that can be known.
        let (failure, is_in_doubt) = match load(form, self.options) {
            Err(refusal) => {
                (refusal.errors.into_iter().next().map(|error| (refusal.phase, error)), false)
            }
            Ok(_) if claim <= Claim::Invalid => (None, false),
            Ok(None) => (None, true),
            Ok(Some(loaded)) => {
                let linked = self.store.link(&Rc::new(loaded), &scope.registry);
                let error = linked.errors.into_iter().next();
                if error.is_none() && claim == Claim::Uninstantiable {
                    // Its start function may grow what it imports before it traps.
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
        &self,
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
        let (module, index) = (&loaded.module, export.item.value.unwrap_or_default() as usize);
        let compare = |values: &[Value], types: Vec<ValType>, role| {
            if values.len() != types.len() {
                return Err(messages::wrong_count(
                    action,
                    values.len(),
                    &types,
                    role,
                    loaded,
                    export,
                ));
            }
            match values.iter().zip(types).find(|(value, ty)| !value.fits(*ty, role, &loaded.types))
            {
                Some((value, ty)) => Err(messages::wrong_type(value, ty, role, loaded, export)),
                None => Ok(()),
            }
        };
        let results = match (&action.arguments, export.kind) {
            (Some(arguments), ExternKind::Func) => {
                let ty = module.funcs[index].ty.as_ref();
                let Some(signature) = ty.and_then(|ty| module.signature(ty)) else { return Ok(()) };
                compare(
                    arguments,
                    signature.params.iter().map(|it| it.ty).collect(),
                    Role::Argument,
                )?;
                signature.results.iter().map(|result| result.ty).collect()
            }
            (None, ExternKind::Global) => Vec::from_iter(module.globals[index].ty.map(|ty| ty.ty)),
            _ => return Err(messages::wrong_kind(action, loaded, export).into()),
        };
        expected.map_or(Ok(()), |expected| compare(expected, results, Role::Result))
    }
}
