//! A script's commands, as data.

use std::borrow::Cow;

use super::values::Value;
use crate::base::Span;

pub(super) struct Command<'t> {
    pub keyword: Word<'t>,
    pub kind: CommandKind<'t>,
}

pub(super) enum CommandKind<'t> {
    Module(ModuleForm<'t>),
    Instance(InstanceForm<'t>),
    Register {
        name: Word<'t>,
        instance: Option<Word<'t>>,
    },
    Action(Action<'t>),
    AssertReturn(Action<'t>, Vec<Value>),
    /// Asserts that an action traps, throws, suspends or exhausts the stack.
    AssertFailure {
        action: Action<'t>,
        message: Option<Word<'t>>,
    },
    AssertModule {
        claim: Claim,
        subject: Subject<'t>,
        message: Word<'t>,
    },
    Thread {
        id: Word<'t>,
        shared: Vec<Word<'t>>,
        commands: Vec<Command<'t>>,
    },
    Wait(Word<'t>),
    /// `(script …)`. Its commands run as if they stood in its place.
    Script {
        id: Option<Word<'t>>,
        commands: Vec<Command<'t>>,
    },
    /// `(input …)`, with the file's commands. `id` also names the latest module and instance
    /// after them.
    Input {
        id: Option<Word<'t>>,
        commands: Vec<Command<'t>>,
    },
    /// `(output …)`, with the module or script that it names.
    Output(Option<Word<'t>>),
    /// A command with a syntax error, or an `input` whose file was not read. It may have defined
    /// any name.
    Unknown,
}

/// The phase in which a module is asserted to fail, in the order of the phases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    Malformed,
    Invalid,
    Unlinkable,
    Uninstantiable,
}

/// What a [`Claim`] is about.
pub(super) enum Subject<'t> {
    Module(ModuleForm<'t>),
    /// Only `assert_unlinkable` and `assert_trap` take one.
    Instance(InstanceForm<'t>),
}

/// A keyword, an identifier without its `$`, or the content of a string.
#[derive(Clone)]
pub(super) struct Word<'t> {
    pub text: Cow<'t, str>,
    pub span: Span,
}

pub(super) struct ModuleForm<'t> {
    pub span: Span,
    /// The keyword `quote` if there is one, or else `module` or `component`.
    pub keyword: Span,
    pub id: Option<Word<'t>>,
    pub is_component: bool,
    /// A definition is not instantiated.
    pub is_definition: bool,
    pub source: Source<'t>,
}

pub(super) enum Source<'t> {
    /// The form's own text, with blanks in place of `definition`.
    Inline(Cow<'t, str>),
    Quote {
        /// The strings, joined.
        text: Vec<u8>,
        /// The strings with a space after each, which is how `wasm-tools` reads them.
        spaced: Vec<u8>,
    },
    Binary(Cow<'t, [u8]>),
}

/// `(module instance $id $definition)`. A single identifier is the definition's.
pub(super) struct InstanceForm<'t> {
    pub keyword: Span,
    pub id: Option<Word<'t>>,
    pub definition: Option<Word<'t>>,
}

pub(super) struct Action<'t> {
    pub keyword: Span,
    pub instance: Option<Word<'t>>,
    pub export: Word<'t>,
    /// `None` for `get`.
    pub arguments: Option<Vec<Value>>,
}
