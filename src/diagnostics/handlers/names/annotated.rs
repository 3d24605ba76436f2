//! Names that are declared only inside an unknown annotation, which is meant for a preprocessor.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::base::{Offset, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::handlers::{PREPROCESSOR_ADVICE, same_goes_for};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Op, lex};
use crate::semantics::resolve::{NameError, NameErrorKind};

/// Each such name, with where its annotation starts and where it is declared.
pub(in crate::diagnostics) fn annotated_names<'a>(
    cx: &FixContext<'a>,
) -> HashMap<Cow<'a, str>, (Offset, Offset)> {
    let annotations = &cx.parsed.unknown_annotations;
    let declared = cx.parsed.annotated_names.iter().rev().filter(|&&at| may_declare(cx.text, at));
    let located = declared.filter_map(|&at| {
        let annotation = *annotations[..annotations.partition_point(|&start| start < at)].last()?;
        Some((lex::name_at(cx.text, at), (annotation, at)))
    });
    located.collect()
}

/// Whether the name at `at` follows a word that is no instruction.
fn may_declare(text: &str, at: Offset) -> bool {
    let before = text[..at as usize].trim_end().as_bytes();
    let word = before.rsplit(|&byte| !lex::is_idchar(byte)).next().unwrap_or_default();
    Op::from_name(word).is_none()
}

pub(in crate::diagnostics::handlers) fn word(cx: &FixContext, findings: &[Finding]) -> Diagnostic {
    let text = cx.text;
    let span = lex::token_at(text, findings[0].at());
    let noun = match findings[0] {
        Finding::Name(NameError { kind: NameErrorKind::Unknown(scope), .. }) => {
            scope.space().noun()
        }
        _ => "name",
    };
    let name = lex::name_at(text, span.start);
    let mut declarations = cx.parsed.annotated_names.iter().take_while(|_| cx.may_search(1));
    let declared = declarations
        .find(|&&at| lex::name_at(text, at) == name && may_declare(text, at))
        .map_or(span.start, |&at| at);
    let annotations = &cx.parsed.unknown_annotations;
    let annotation =
        annotations[annotations.partition_point(|&start| start < declared).saturating_sub(1)];
    let head = clip(&text[lex::token_at(text, annotation).range()]);
    let names: HashSet<_> =
        findings.iter().map(|finding| lex::name_at(text, finding.at())).collect();
    Diagnostic::new(
        Code::UnknownName,
        span,
        format!("unknown {noun} `{}`: it stands inside `{head} …)`", clip(&text[span.range()])),
    )
    .label(lex::token_at(text, declared), "this is in an unknown annotation, which is ignored")
    .note(PREPROCESSOR_ADVICE)
    .notes_from(same_goes_for(names.len() - 1, "other name"))
}
