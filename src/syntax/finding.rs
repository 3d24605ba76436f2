//! What the parser finds, as data. `diagnostics` groups and words it.

use super::CommentStyle;
use crate::ast::{Instr, Name};
use crate::base::{Offset, Span};
use crate::language::lex::TokenKind;
use crate::language::lex::integer::NumberError;
use crate::language::{Form, Op, Space};

/// A text that has no token tree, with its errors.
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
    /// The parser has read it as a comment.
    ForeignComment(CommentStyle),
    EmptyName,
    UnnamedAnnotation,
    NameNotUtf8,
    Literal(Literal, NumberError),
    Paren(ParenError),

    Unexpected(Expectation),
    UnknownInstruction,
    /// The parser has read the keyword as the one that was meant.
    Misspelt {
        meant: &'static str,
        is_among_code: bool,
    },
    /// The parser has read the word as a name.
    MissingDollar,
    /// A number or name where an instruction belongs, after or inside the instruction given.
    BareOperand(Option<Op>),

    /// Forms of a header that belong before the one at this offset.
    OutOfOrder {
        before: Offset,
    },
    LateLocal {
        first: Option<Instr>,
    },
    /// A second name in the form at this offset.
    SecondName(Form, Offset),
    /// A value after a local's type.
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
    /// A flat `if` that has the arms of a folded one.
    FlatIfWithArms,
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

/// What could have stood in the place of an unexpected token.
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
    /// The type of a global or field, which `mut` without parentheses precedes.
    MutableType(Form),
    Composite,
    ModuleField,
    EndOfFile,
    /// It holds the instruction that the token follows, or stands in.
    Instruction(Option<Op>),
    InstructionName,
    Condition,
    /// What may follow the arm that this instruction began.
    Arm(Op),
    EndOfMemarg,
    /// One folded instruction, or several inside this form.
    Expression(Form),
    ElementList,
    DataString,
    /// A production that needs no advice, as a message names it.
    Other(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Literal {
    /// It holds what the number stands for, as a message names it.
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
    /// A keyword without its `(`, which leaves the `)` at `surplus` nothing to close.
    Unopened { surplus: Option<Span> },
    /// A `)` that belongs at another offset.
    Misplaced { to: Offset },
    /// A `;)` outside any comment.
    CommentEnd,
    /// The text ends inside a form.
    Truncated,
}

/// What shows that a form should have ended.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Evidence {
    Indentation,
    Contents,
}

/// What shows that a flat block should have ended before a token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum EndEvidence {
    Indentation,
    /// The token is the label of another block.
    OtherLabel,
    /// The token closes the form around the block.
    OuterForm,
}
