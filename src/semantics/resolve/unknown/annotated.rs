//! Names that are declared only inside an unknown annotation, for a preprocessor to bring out.

use foldhash::HashMap;

use super::Scope;
use crate::base::{Offset, clip, counted};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Op, lex};
use crate::syntax::parse;

/// Takes such names out of `uses`, and gives one error for each kind of annotation.
pub(super) fn take_errors(
    text: &str,
    parsed: &parse::Output,
    uses: &mut Vec<(Scope, Vec<Offset>)>,
) -> Vec<Diagnostic> {
    let declared = parsed.annotated_names.iter().rev().filter(|&&at| may_declare(text, at));
    let declared: HashMap<_, _> = declared.map(|&at| (lex::name_at(text, at), at)).collect();
    let mut annotations = parsed.unknown_annotations.clone();
    annotations.sort_unstable();

    let mut errors: HashMap<&str, (Diagnostic, usize)> = HashMap::default();
    uses.retain(|(scope, offsets)| {
        let Some(&at) = declared.get(&lex::name_at(text, offsets[0])) else { return true };
        let before = &annotations[..annotations.partition_point(|&start| start < at)];
        let Some(&start) = before.last() else { return true };
        let head = &text[lex::token_at(text, start).range()];
        let first = || (error(text, *scope, offsets[0], at, head), 0);
        errors.entry(head).and_modify(|(_, others)| *others += 1).or_insert_with(first);
        false
    });
    let noting_others = |(error, others): (Diagnostic, usize)| {
        let note = || format!("the same goes for {}", counted(others, "other name"));
        error.notes_from((others > 0).then(note))
    };
    errors.into_values().map(noting_others).collect()
}

/// Whether the name at `at` follows a word that is no instruction.
fn may_declare(text: &str, at: Offset) -> bool {
    let before = text[..at as usize].trim_end().as_bytes();
    let word = before.rsplit(|&byte| !lex::is_idchar(byte)).next().unwrap_or_default();
    Op::from_name(word).is_none()
}

fn error(text: &str, scope: Scope, used: Offset, declared: Offset, head: &str) -> Diagnostic {
    let span = lex::token_at(text, used);
    let (noun, name) = (scope.space().noun(), clip(&text[span.range()]));
    let message = format!("unknown {noun} `{name}`: it stands inside `{} …)`", clip(head));
    Diagnostic::new(Code::UnknownName, span, message)
        .label(lex::token_at(text, declared), "this is in an unknown annotation, which is ignored")
        .note("the file may need its preprocessor first")
}
