//! The steps of a script that need an engine, as data that borrows nothing from the script.

use foldhash::{HashMap, HashSet};

use super::check::check_in;
use super::constant::Constant;
use super::files::Script;
use super::load::Embedding;
use super::values::Value;
use crate::ast::Module;
use crate::base::Span;
use crate::diagnostics::Diagnostic;
use crate::driver::Options;
use crate::semantics::link::InstanceId;

/// What a script can use without defining it, besides `spectest`.
#[derive(Default)]
pub(crate) struct Surroundings<'a> {
    /// Each is instantiated as `$NAME`, and registered as "NAME". Of two with one name, the first counts.
    pub modules: Vec<OutsideModule<'a>>,
    /// The module of string constants. `None` if the script has none of the hosts of `wgc test`.
    pub string_constants: Option<&'a str>,
}

impl<'a> Surroundings<'a> {
    /// The hosts, and modules of which only the names are known.
    pub fn named(
        names: impl Iterator<Item = &'a str>,
        string_constants: &'a str,
    ) -> Surroundings<'a> {
        let modules = names.map(|name| OutsideModule { name, read: None }).collect();
        Surroundings { modules, string_constants: Some(string_constants) }
    }
}

pub(crate) struct OutsideModule<'a> {
    pub name: &'a str,
    /// The module's text unless it is a binary, and the module. If this is `None`, any use of the module passes.
    pub read: Option<(Option<&'a str>, &'a Module)>,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub steps: Vec<PlannedStep>,
    /// By `ModuleIdx`, each with where its text is in the script, and that text's length.
    pub modules: Vec<(Module, Embedding, usize)>,
    /// The instance of each outside module that was read.
    pub outside: Vec<(String, InstanceId)>,
    /// The outside modules that the script uses and that were not read. If there are any, steps are missing.
    pub unread_names: HashSet<String>,
}

pub(crate) struct PlannedStep {
    /// The command's keyword, in the script's joined text.
    pub keyword: Span,
    pub operation: Operation,
    pub expected: Expectation,
}

pub(crate) enum Operation {
    /// The host provides the imports of a module name that `imports` lacks.
    Instantiate { instance: InstanceId, imports: HashMap<String, InstanceId> },
    /// Calls an exported function, or reads an exported global.
    Use { instance: InstanceId, export: String, arguments: Vec<Constant> },
    /// This names what cannot be run: "a component".
    Unsupported(&'static str),
}

pub(crate) enum Expectation {
    Success,
    Results(Vec<Value>),
    /// With the script's words for the trap.
    Trap(String),
    Exhaustion,
    Exception,
    Suspension,
    Unlinkable,
}

/// The plan of a script, or else the errors that `check` finds in it.
pub(crate) fn plan(
    script: &Script,
    options: &Options,
    surroundings: &Surroundings,
) -> Result<Plan, Vec<Diagnostic>> {
    let outcome = check_in(script, options, surroundings);
    if outcome.errors.is_empty() { Ok(outcome.plan) } else { Err(outcome.errors) }
}
