//! A file that holds a part of a module: its fields keep their indentation, and it may have one of
//! the module's two parentheses without the other.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Indent;
use super::lines::{self, Formatting, TAB_WIDTH};
use crate::diagnostics::Error;
use crate::language::lex::{self, BYTE_ORDER_MARK, Lexer, Token, TokenKind};
use crate::language::{FIELD_KEYWORDS, Form};
use crate::syntax::Tree;

/// A wider margin is cut to this, which keeps the output proportional to the input.
const MAX_MARGIN: usize = 64;

/// Which parenthesis of its module a text may have without the matching one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// Neither: a whole file, or a part in the middle.
    Whole,
    /// It may start with a `(module` that it does not close.
    Opening,
    /// It may end with a `)` that it did not open.
    Closing,
}

impl Part {
    /// What a text seems to be, by its parentheses.
    pub fn guess(text: &str) -> Part {
        let fits = |part: &Part| part.unmatched(text).is_some();
        [Part::Opening, Part::Closing].into_iter().find(fits).unwrap_or(Part::Whole)
    }

    /// The module's parenthesis, if `text` has it where this part may, and does not balance.
    pub(super) fn unmatched(self, text: &str) -> Option<Token> {
        let code = || Lexer::new(text).filter(|token| !token.kind.is_comment());
        let change = |token: Token| {
            isize::from(token.kind.opens()) - isize::from(token.kind == TokenKind::RParen)
        };
        match self {
            Part::Whole => None,
            Part::Opening => {
                let first = code().next()?;
                let is_module = keyword(text, first) == Some(Form::Module.keyword());
                (is_module && code().map(change).sum::<isize>() > 0).then_some(first)
            }
            Part::Closing => {
                let last = code().last().filter(|last| last.kind == TokenKind::RParen)?;
                // In `(func))(tag)`, the last `)` is the field's and the extra one is a mistake.
                let (mut depth, mut lowest) = (0, 0);
                for token in code().filter(|token| token.span != last.span) {
                    depth += change(token);
                    lowest = lowest.min(depth);
                }
                (depth == lowest).then_some(last)
            }
        }
    }
}

/// `text` with spaces in place of `tokens`.
pub(super) fn without(text: &str, tokens: impl IntoIterator<Item = Token>) -> String {
    let mut rest = text.to_owned();
    for range in tokens.into_iter().map(|token| token.span.range()) {
        rest.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    rest
}

/// Finds the error of a part in its fields alone. Without its `(`, the word `module` would look
/// like the place of the mistake.
#[cold]
pub(super) fn locate_error(text: &str, unmatched: Token, error: Error) -> Error {
    let header = lex::tokens_from(text, unmatched.span.end)
        .take_while(|token| matches!(token.kind, TokenKind::Keyword | TokenKind::Id));
    let fields = without(text, header.chain([unmatched]));
    Error::new(text, Tree::parse(&fields).err().unwrap_or(error).diagnostics().to_vec())
}

/// The white space that starts every line of the output, in the characters of `indent`.
pub(super) fn margin(text: &str, indent: Indent) -> String {
    let written = field_indentation(text).unwrap_or_default();
    let columns = lines::column_after(written).min(MAX_MARGIN);
    if indent == Indent::Tabs || written.contains('\t') {
        let level = indent.text();
        level.repeat(columns.div_ceil(TAB_WIDTH).min(MAX_MARGIN / level.len().max(1)))
    } else {
        " ".repeat(columns)
    }
}

/// The commonest indentation of the bare fields that the text starts with, if the first is indented.
/// So one stray field does not move all the others.
fn field_indentation(text: &str) -> Option<&str> {
    let mut counts = BTreeMap::<&str, usize>::new();
    let (mut depth, mut indentation) = (0_usize, None);
    for (gap, formatting, token) in lines::gaps(text) {
        let line_start = lines::last_line_start(gap);
        if line_start > 0 || gap.len() == token.span.start as usize {
            let counts = depth == 0 && formatting == Formatting::On;
            indentation = counts.then(|| gap[line_start..].trim_start_matches(BYTE_ORDER_MARK));
        }
        if depth == 0 && !token.kind.is_comment() {
            let is_field = keyword(text, token).is_some_and(|word| FIELD_KEYWORDS.contains(&word));
            if !is_field && token.kind != TokenKind::Annotation {
                break;
            }
            match indentation.take() {
                Some("") if counts.is_empty() => return None,
                Some(indentation) => *counts.entry(indentation).or_default() += 1,
                None => {}
            }
        }
        depth += usize::from(token.kind.opens());
        depth -= usize::from(token.kind == TokenKind::RParen);
    }
    Some(counts.into_iter().min_by_key(|&(_, count)| Reverse(count))?.0)
}

/// The token after `open`, if that is a `(`.
fn keyword(text: &str, open: Token) -> Option<&str> {
    (open.kind == TokenKind::LParen).then(|| &text[lex::token_at(text, open.span.end).range()])
}

#[cfg(test)]
mod tests {
    use super::Part;
    use crate::tools::format::{FormatOptions, format_part, format_part_range};

    fn format(text: &str, part: Part) -> String {
        let options = FormatOptions::default();
        let formatted = format_part(text, &options, part).unwrap();
        assert_eq!(format_part(&formatted, &options, part).unwrap(), formatted);
        let mut edited = text.to_owned();
        for edit in format_part_range(text, 0..text.len(), &options, part).unwrap().iter().rev() {
            edited.replace_range(edit.span.range(), &edit.text);
        }
        assert_eq!(edited, formatted);
        formatted
    }

    #[test]
    fn the_opening_part_leaves_its_module_open() {
        let head = "(module $app\n  (type $cell (struct (field $value (mut i32))))\n";
        for (text, expected) in [
            (head, head),
            ("(module", "(module\n"),
            (
                ";; top\n ( module $m (func nop) ;; f",
                ";; top\n(module $m\n  (func\n    nop) ;; f\n",
            ),
            ("\u{feff}(module\r\n(tag)", "\u{feff}(module\r\n  (tag)\r\n"),
            ("(module (tag))", "(module\n  (tag))\n"),
            ("  (tag  $bare)", "  (tag $bare)\n"),
        ] {
            assert_eq!(format(text, Part::Opening), expected);
        }
    }

    #[test]
    fn the_closing_part_ends_with_the_parenthesis_on_its_own_line() {
        for (text, expected) in [
            (")\n", ")\n"),
            ("  (func nop)) ;; end\n;; after", "  (func\n    nop)\n) ;; end\n  ;; after\n"),
            ("  (func ;; why\n  ))", "  (func ;; why\n  )\n)\n"),
            ("(tag)\n  ;; last\n\n  )", "(tag)\n;; last\n)\n"),
            ("  (tag  $bare)", "  (tag $bare)\n"),
        ] {
            assert_eq!(format(text, Part::Closing), expected);
        }
    }

    #[test]
    fn any_other_lost_parenthesis_is_an_error_at_its_place() {
        for (text, part, code, line) in [
            ("(module\n  (tag)\n", Part::Whole, "E0101", "(module"),
            ("  (tag)\n)\n", Part::Whole, "E0102", ")"),
            ("(module\n  (tag)\n", Part::Closing, "E0101", "(module"),
            ("  (tag)\n)\n", Part::Opening, "E0102", ")"),
            ("(func\n  nop\n", Part::Opening, "E0101", "(func"),
            ("(module\n  (func $a\n  (func $b)\n", Part::Opening, "E0101", "  (func $a"),
            ("  (tag))\n  (func)\n)\n", Part::Closing, "E0102", "  (tag))"),
            ("  (tag))\n  (func)\n", Part::Closing, "E0102", "  (tag))"),
        ] {
            let error = format_part(text, &FormatOptions::default(), part).unwrap_err();
            let first = &error.diagnostics()[0];
            let number = text[..first.span().range().start].matches('\n').count();
            assert_eq!((first.code(), text.lines().nth(number)), (code, Some(line)), "{text}");
        }
    }
}
