//! What cannot be written in the encoding that was asked for.

use crate::binary::encode::{Construct, Unencodable};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::lex;

pub(crate) fn not_in_draft(text: &str, &Unencodable { at, what }: &Unencodable) -> Diagnostic {
    let what = match what {
        Construct::Type => "this type".to_owned(),
        Construct::Instruction(op) => format!("`{}`", op.name()),
        Construct::Final => "`final`".to_owned(),
        Construct::NonNullBranch => "a branch on a cast that rules out null".to_owned(),
    };
    let message = format!("the GC draft has no encoding for {what}");
    Diagnostic::new(Code::NotInDraft, lex::form_at(text, at), message)
        .note("`--encoding standard` writes a binary that today's engines run")
}
