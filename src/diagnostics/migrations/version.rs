//! The versions and dialects that migrations know, and the words that they spelt differently.

use super::field::Field;
use super::old_syntax::OldSyntax;
use crate::base::{Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::Dialect;
use crate::language::former_names::{self, Era};
use crate::syntax::nodes;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SyntaxVersion {
    PreMvp,
    Proposal,
    Gc2020,
    Gc2022,
    Binaryen,
    V8,
}

impl SyntaxVersion {
    /// The note that says where a spelling comes from. It does not claim that the text is old.
    fn origin(self) -> &'static str {
        match self {
            SyntaxVersion::PreMvp => "it was written this way before WebAssembly 1.0",
            SyntaxVersion::Proposal => {
                "it was written this way before its proposal became standard"
            }
            SyntaxVersion::Gc2020 => "it was written this way in the GC design of 2020 and 2021",
            SyntaxVersion::Gc2022 => "it was written this way in the GC draft of 2022",
            SyntaxVersion::Binaryen => "this is Binaryen's dialect, and not standard text",
            SyntaxVersion::V8 => {
                "V8 and the browsers' debuggers print this, and it is not standard text"
            }
        }
    }

    /// An error for something that today's text says differently.
    pub fn error(self, span: Span, message: impl Into<String>) -> Diagnostic {
        let code = if matches!(self, SyntaxVersion::Binaryen | SyntaxVersion::V8) {
            Code::DialectSyntax
        } else {
            Code::OldSyntax
        };
        Diagnostic::new(code, span, message).note(self.origin())
    }

    /// The error for a construct that is spelt differently today, with `edits` as its certain fix.
    pub fn respelling(self, span: Span, former: &str, today: &str, edits: Vec<Edit>) -> Diagnostic {
        let (former, today) = (clip(former), clip(today));
        self.error(span, format!("`{former}` is now written `{today}`"))
            .fix(format!("replace `{former}` with `{today}`"), edits)
    }

    /// An error for something that today's text cannot say, with what to do instead.
    pub fn no_equivalent(self, span: Span, what: &str, remedy: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::NoEquivalent, span, format!("{what} has no equivalent today"))
            .note(self.origin())
            .note(remedy)
    }
}

/// For an old keyword such as `get_local`, its version and today's keyword.
pub(super) fn renamed(word: &str) -> Option<(SyntaxVersion, &'static str)> {
    let (era, today) = former_names::lookup(word)?;
    let version = match era {
        Era::PreMvp => SyntaxVersion::PreMvp,
        Era::Proposal => SyntaxVersion::Proposal,
        Era::Gc2020 => SyntaxVersion::Gc2020,
        Era::Gc2022 => SyntaxVersion::Gc2022,
    };
    Some((version, today))
}

pub(super) fn former_names(cx: &FixContext, field: &Field, found: &mut OldSyntax) {
    for node in field.nodes() {
        let Some((version, today)) = renamed(nodes::word(node)) else { continue };
        if version != SyntaxVersion::Gc2022 || cx.dialect == Dialect::Standard {
            let span = node.span();
            let form = node.parent().filter(|&form| nodes::items(form).next() == Some(node));
            let error =
                version.respelling(span, node.text(), today, vec![Edit::replace(span, today)]);
            found.add(error, form.unwrap_or(node).span().to(span));
        }
    }
}

/// An instruction's name, or today's if it has changed.
pub(super) fn today(name: &str) -> &str {
    renamed(name).map_or(name, |(_, today)| today)
}
