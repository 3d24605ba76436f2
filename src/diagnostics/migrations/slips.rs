//! What a misread word was probably meant to be, where the parser could not know.

use crate::ast::Abstract;
use crate::base::{Offset, Span, clip, nearest};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::{self, TokenKind};
use crate::language::{FIELD_KEYWORDS, Op};
use crate::syntax::parse::parse_val_type;

/// The forms that stand between a function's name and its code.
pub(super) const HEADER_KEYWORDS: [&str; 6] =
    ["param", "result", "local", "export", "import", "type"];

/// Further keywords that open a form, and are neither fields nor instructions.
const OTHER_KEYWORDS: [&str; 7] = ["then", "ref", "mut", "field", "struct", "array", "sub"];

pub(super) fn add_what_was_meant(text: &str, error: &mut Diagnostic) {
    let span = error.span();
    let word = text[span.range()].trim_start_matches('(');
    let word_span = Span::new(span.end - word.len() as Offset, span.end);
    let is_head = text[..word_span.start as usize].ends_with('(');
    let keywords = HEADER_KEYWORDS.into_iter().chain(OTHER_KEYWORDS);
    let is_known = FIELD_KEYWORDS.contains(&word) || Op::from_name(word.as_bytes()).is_some();
    if error.code == Code::UnknownInstruction && is_functions_name(text, span) {
        error.message = format!("`{}` is no instruction, and no name either", clip(word));
        (error.notes, error.fixes) = Default::default();
    }
    let is_instruction = error.code == Code::UnknownInstruction;
    let rivals = replacements(error).filter(|_| is_instruction);
    let meant = nearest(word, keywords.clone().chain(rivals));
    let keyword = keywords.into_iter().find(|&keyword| Some(keyword) == meant);
    let (advice, edit) = match keyword {
        _ if is_known || !is_instruction && !error.fixes.is_empty() => return,
        Some(keyword) if is_head && keyword != word => {
            if is_instruction {
                error.message = format!("unknown keyword `{word}`");
                (error.notes, error.fixes) = Default::default();
            }
            (format!("did you mean `{keyword}`?"), Edit::replace(word_span, keyword))
        }
        _ if error.fixes.is_empty() && lacks_dollar(text, span) => {
            (format!("a name starts with `$`: `${}`", clip(word)), Edit::insert(span.start, "$"))
        }
        _ => return,
    };
    *error = error.clone().suggest(advice, vec![edit]);
}

/// The words that an error offers in place of its own.
fn replacements(error: &Diagnostic) -> impl Iterator<Item = &str> {
    error.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| &*edit.text)
}

/// Whether the word was meant as an instruction, and not as a part of a header.
pub(super) fn is_meant_as_instruction(error: &Diagnostic, word: &str) -> bool {
    let is_op = |word: &str| Op::from_name(word.as_bytes()).is_some();
    error.code == Code::UnknownInstruction
        && (is_like_instruction(word) || replacements(error).any(is_op))
}

pub(super) fn is_like_instruction(word: &str) -> bool {
    word.contains(['.', '_'])
}

/// Whether the word was meant as a type, so that the parser took it for just one, unknown.
pub(super) fn is_meant_as_type(error: &Diagnostic) -> bool {
    let is_type = |word| parse_val_type(word).is_ok() || Abstract::from_keyword(word).is_some();
    error.code == Code::UnexpectedToken && replacements(error).any(is_type)
}

/// The keyword of the form in which the token comes first.
fn keyword_before(text: &str, span: Span) -> Option<&'static str> {
    let before = text[..span.start as usize].trim_end();
    let mut keywords = FIELD_KEYWORDS.into_iter().chain(["param", "local", "field"]);
    keywords.find(|keyword| before.strip_suffix(keyword).is_some_and(|rest| rest.ends_with('(')))
}

pub(super) fn is_where_a_name_goes(text: &str, span: Span) -> bool {
    keyword_before(text, span).is_some()
}

/// Whether the word stands between `(func` and a part of the header.
fn is_functions_name(text: &str, span: Span) -> bool {
    let mut after = lex::tokens_from(text, span.end).map(|token| &text[token.span.range()]);
    keyword_before(text, span) == Some("func")
        && after.next() == Some("(")
        && after.next().is_some_and(|word| HEADER_KEYWORDS.contains(&word))
}

/// A word in a name's place is the type if nothing follows it; but a function needs no type.
fn lacks_dollar(text: &str, span: Span) -> bool {
    let word = &text[span.range()];
    let next = lex::tokens_from(text, span.end).next();
    let is_last = next.is_none_or(|next| next.kind == TokenKind::RParen);
    keyword_before(text, span).is_some_and(|keyword| keyword == "func" || !is_last)
        && word.bytes().all(lex::is_idchar)
        && !word.starts_with(|first: char| first == '$' || first.is_ascii_digit())
}

/// Whether the word, or what was meant by it, opens or closes a block or gives it its type.
pub(super) fn is_about_blocks(text: &str, error: &Diagnostic) -> bool {
    let shapes_blocks = |word: &str| match Op::from_name(word.as_bytes()) {
        Some(op) => op.opens_block() || op.starts_arm() || op.closes_block(),
        None => matches!(word, "then" | "result" | "param"),
    };
    let written = text[error.span().range()].trim_end_matches([',', ';']);
    replacements(error).chain([written]).any(shapes_blocks)
}
