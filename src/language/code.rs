//! The rule for where an instruction's immediates end, for tools that do not run the parser.
//!
//! The rule looks at one word at a time and counts nothing, so it also works for older syntax and
//! for an instruction with too few or too many immediates.

use super::{Form, Keyword, Op, former_names};

/// A token or a form among instructions.
#[derive(Clone, Copy)]
pub(crate) enum CodePart<'a> {
    /// A keyword, such as `i32.add` or `offset=4`.
    Word(&'a str),
    /// A form, by the keyword that it starts with.
    Form(&'a str),
    /// A token that no variant above describes, or a form that starts with no keyword.
    Other,
}

impl CodePart<'_> {
    /// Whether the part is an instruction, or a form that holds instructions, such as `(then …)`.
    /// A form with an unknown keyword counts as an instruction.
    pub fn starts_code(self) -> bool {
        use Keyword::{Do, Item, Offset, Optref, Rtt, Then, Tuple};
        match self {
            CodePart::Word(word) => names_instruction(word),
            CodePart::Form(head) => match Keyword::from_word(head) {
                Some(Then | Do | Offset | Item) => true,
                Some(Optref | Rtt | Tuple) => false,
                Some(keyword) => keyword.is_catch() || !Form::is_keyword(head),
                None => true,
            },
            CodePart::Other => false,
        }
    }

    /// Whether the part is one more immediate of the instruction `name`. `(catch $e $l)` is an
    /// immediate of `try_table`, but `(catch $e …)` is an arm of `try`.
    pub fn continues(self, name: &str) -> bool {
        let is_clause = matches!(self, CodePart::Form(head)
            if name == Op::TryTable.name() && Keyword::from_word(head).is_some_and(Keyword::is_catch));
        is_clause || !self.starts_code()
    }
}

/// Whether `word` is an instruction in some version of the text format, or is spelt like one, as
/// `i32.ad` is.
pub(crate) fn names_instruction(word: &str) -> bool {
    let is_op = |word: &str| Op::from_name(word.as_bytes()).is_some();
    is_op(word)
        || word.contains('.')
        || word.starts_with("br_on_")
        || matches!(word, "let" | "pop" | "call_import" | "unwind")
        || former_names::lookup(word).is_some_and(|(_, today)| is_op(today))
}
