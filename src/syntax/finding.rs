//! The parser's errors, as data. `diagnostics` groups them and writes their messages.

use super::CommentStyle;
use crate::ast::{Instr, Name};
use crate::base::{Offset, Span};
use crate::language::lex::TokenKind;
use crate::language::lex::integer::NumberError;
use crate::language::{Form, Op, Space};

/// A text for which no token tree could be built, with its errors.
pub(crate) struct Malformed<'a> {
    pub text: &'a str,
    pub errors: Vec<SyntaxError>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SyntaxError {
    pub span: Span,
    pub kind: SyntaxErrorKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum SyntaxErrorKind {
    TooLong,
    TooDeep,
    /// An invalid token, or a reserved one outside an annotation.
    BadToken(TokenKind),
    /// A comment in another language's syntax, such as `// …`. The parser skips it.
    ForeignComment(CommentStyle),
    EmptyName,
    UnnamedAnnotation,
    NameNotUtf8,
    Literal(Literal, NumberError),
    Paren(ParenError),

    Unexpected(Expectation),
    UnknownInstruction,
    /// A misspelt keyword, such as `(parm i32)`. The parser continues as if `meant` were written.
    Misspelt {
        meant: &'static str,
        is_among_code: bool,
    },
    /// A name without its `$`, as in `(call f)`. The parser reads the word as a name.
    MissingDollar,
    /// A number or name where an instruction belongs, such as `1` in `(i32.eqz 1)`. Holds the
    /// enclosing instruction, or else the previous one.
    BareOperand(Option<Op>),

    /// Header forms in the wrong order, as in `(result i32) (param i32)`. They belong before the
    /// form at `before`.
    OutOfOrder {
        before: Offset,
    },
    /// A `(local …)` after an instruction. `first` is the body's first instruction.
    LateLocal {
        first: Option<Instr>,
    },
    /// A second name in the form at this offset, as in `(param $a $b i32)`.
    SecondName(Form, Offset),
    /// A value after a local's type, as in `(local $a i32 (i32.const 0))`.
    InitialValue {
        local: Offset,
    },
    /// A name on a result, on a block's parameter, or on imports that share a type.
    RefusedName(Form),
    MultipleStart {
        first: Offset,
    },
    ImportAfterDefinition {
        space: Space,
        definition: Offset,
        others: usize,
    },
    MisplacedAnnotation,
    BadHint,
    BadAlignment,
    BadPageSize,
    LaneCount {
        expected: usize,
        found: usize,
    },

    StrayCloser(Op),
    MissingThen,
    /// A flat `if` that has the arms of a folded one: `if (then …)`.
    FlatIfWithArms,
    /// A flat block without its `end`. The span is the token that `end` should precede.
    MissingEnd(EndEvidence, Span),
    LabelMismatch {
        label: Option<Name>,
        block: Offset,
    },
}

impl SyntaxError {
    pub fn new(span: Span, kind: SyntaxErrorKind) -> SyntaxError {
        SyntaxError { span, kind }
    }
}

/// What the parser expected in place of an unexpected token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expectation {
    Close,
    /// The `)` of an import, or of a form that has a name and one type.
    CloseOf(Form),
    Form(Form),
    Literal(Literal),
    Lanes(usize),
    Index(Space),
    ValueType,
    HeapType,
    /// The type of a global or field, where `mut` lacks its parentheses: `(global mut i32 …)`.
    MutableType(Form),
    Composite,
    ModuleField,
    EndOfFile,
    /// An instruction. Holds the instruction that encloses the token, or else the previous one.
    Instruction(Option<Op>),
    InstructionName,
    Condition,
    /// The next arm of a folded `if` or `try`, or its `)`. Holds the instruction that began the
    /// previous arm.
    Arm(Op),
    EndOfMemarg,
    /// One folded instruction, or several inside this form.
    Expression(Form),
    ElementList,
    DataString,
    /// Anything that needs no special advice. Holds its description for the message.
    Other(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Literal {
    /// `what` describes the number for the message, such as "an index".
    Unsigned {
        bits: u32,
        what: &'static str,
    },
    Integer {
        bits: u32,
    },
    Float,
    ShuffledLane,
    /// The number in `offset=N` or `align=N`.
    Keyed(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ParenError {
    /// The form should end at `end`.
    Unclosed { end: Offset, evidence: Evidence },
    /// A `(` that opens no form.
    ExtraOpener,
    /// `form` is the `(` that this `)` closes too early.
    ExtraCloser { form: Option<Span> },
    /// A keyword without its `(`. `surplus` is the `)` that has nothing to close as a result.
    Unopened { surplus: Option<Span> },
    /// A `)` that belongs at another offset.
    Misplaced { to: Offset },
    /// A `;)` outside any comment.
    CommentEnd,
    /// The text ends inside a form.
    Truncated,
}

impl ParenError {
    /// Where a `)` is missing.
    pub fn place_of_closer(self) -> Option<Offset> {
        match self {
            ParenError::Unclosed { end, .. } | ParenError::Misplaced { to: end } => Some(end),
            _ => None,
        }
    }
}

/// The evidence that a form should have ended.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Evidence {
    Indentation,
    Contents,
}

/// The evidence that a flat block should have ended before a token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum EndEvidence {
    Indentation,
    /// The token is the label of another block.
    OtherLabel,
    /// The token closes the form around the block.
    OuterForm,
}
