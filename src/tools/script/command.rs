//! What a script says, as data.

use std::borrow::Cow;

use super::values::Value;
use crate::base::Span;

pub(super) struct Command<'t> {
    pub keyword: Word<'t>,
    pub kind: CommandKind<'t>,
}

pub(super) enum CommandKind<'t> {
    Module(ModuleForm<'t>),
    Instance {
        id: Option<Word<'t>>,
        definition: Option<Word<'t>>,
    },
    Register {
        name: Word<'t>,
        instance: Option<Word<'t>>,
    },
    Action(Action<'t>),
    AssertReturn(Action<'t>, Vec<Value>),
    /// That an action traps, throws, suspends or exhausts the stack.
    AssertFailure {
        action: Action<'t>,
        message: Option<Word<'t>>,
    },
    AssertModule {
        claim: Claim,
        module: ModuleForm<'t>,
        message: Word<'t>,
    },
    Thread {
        id: Word<'t>,
        shared: Vec<Word<'t>>,
        commands: Vec<Command<'t>>,
    },
    Wait(Word<'t>),
}

/// The phase in which a module is said to fail, in the order of the phases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    Malformed,
    Invalid,
    Unlinkable,
    Uninstantiable,
}

/// A keyword, an identifier without its `$`, or the content of a string.
pub(super) struct Word<'t> {
    pub text: Cow<'t, str>,
    pub span: Span,
}

pub(super) struct ModuleForm<'t> {
    pub span: Span,
    /// `module` or `component`, or else `quote`.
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
    Quote(Vec<u8>),
    Binary(Vec<u8>),
}

pub(super) struct Action<'t> {
    pub keyword: Span,
    pub instance: Option<Word<'t>>,
    pub export: Word<'t>,
    /// `None` for `get`.
    pub arguments: Option<Vec<Value>>,
}
