//! The names that a script or a thread has defined so far.

use foldhash::{HashMap, HashSet};

use super::command::{ModuleForm, Word};
use super::instances::Registered;
use super::messages;
use crate::base::Span;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::link::SuggestionBudget;
use crate::semantics::link::InstanceId;

pub(super) struct Scope<'t> {
    pub definitions: Bindings<'t, &'t ModuleForm<'t>>,
    /// `None` is an instance of a component, or of a module with errors.
    pub instances: Bindings<'t, Option<InstanceId>>,
    pub registered: Registered<'t>,
    pub threads: HashSet<&'t str>,
    /// The identifiers of `script` and `input` commands.
    pub scripts: HashSet<&'t str>,
}

impl<'t> Scope<'t> {
    /// `outside` has the instances that exist before the script does.
    pub fn new(spectest: Option<InstanceId>, outside: &Registered<'t>) -> Scope<'t> {
        Scope {
            definitions: Bindings { by_id: HashMap::default(), latest: None },
            instances: Bindings { by_id: outside.clone(), latest: None },
            registered: outside.clone().into_iter().chain([("spectest", spectest)]).collect(),
            threads: HashSet::default(),
            scripts: HashSet::default(),
        }
    }
}

/// Definitions or instances.
pub(super) struct Bindings<'t, T> {
    pub by_id: HashMap<&'t str, T>,
    /// What a command without an identifier means.
    latest: Option<T>,
}

impl<'t, T: Copy> Bindings<'t, T> {
    pub fn bind(&mut self, id: Option<&'t Word>, value: T) {
        self.by_id.extend(id.map(|id| (&*id.text, value)));
        self.latest = Some(value);
    }

    /// Gives the latest value another name, if there is a value.
    pub fn name_latest(&mut self, id: Option<&'t Word>) {
        self.by_id.extend(id.map(|id| &*id.text).zip(self.latest));
    }

    /// Without an identifier, an error points at `user`.
    pub fn get(
        &self,
        id: Option<&Word>,
        user: Span,
        budget: &mut SuggestionBudget,
    ) -> Result<T, Box<Diagnostic>> {
        let Some(id) = id else {
            return self.latest.ok_or_else(|| messages::no_module_yet(user).into());
        };
        let unknown =
            || messages::unknown_id("module", id, budget.admit(self.by_id.keys().copied())).into();
        self.by_id.get(&*id.text).copied().ok_or_else(unknown)
    }
}
