//! Locates a missing or extra parenthesis from the indentation.
//!
//! Counting alone would report a missing `)` at the end of the file. So the text is split into
//! stretches at each line that starts a module field, and each stretch is counted separately. In an
//! unbalanced stretch, the error goes at the first place where the nesting disagrees with the
//! indentation or with what a form can contain. Here the error is at `(func $a`:
//!
//! ```wat
//! (module
//!   (func $a (nop)
//!   (func $b))
//! ```

mod clues;
mod count;
mod form;

use count::Count;

use super::{ParenError, SyntaxError, SyntaxErrorKind, comments, typos};
use crate::base::{MAX_NESTING, Offset, Span};
use crate::language::FIELD_KEYWORDS;
use crate::language::lex::{Token, TokenKind, token_at};

/// A range of text that, judging by its indentation, holds whole module fields.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub span: Span,
    pub balanced: bool,
}

#[derive(Default)]
pub(crate) struct Survey {
    pub stretches: Vec<Stretch>,
    pub errors: Vec<SyntaxError>,
}

/// An error for each parenthesis that is missing or extra; none if the text balances.
pub(crate) fn unbalanced(text: &str) -> Vec<SyntaxError> {
    if is_balanced(text) { Vec::new() } else { survey(text).errors }
}

pub(crate) fn is_balanced(text: &str) -> bool {
    let end_depth = comments::tokens(text).try_fold(0_usize, |depth, token| match token.kind {
        TokenKind::RParen => depth.checked_sub(1),
        kind => Some(depth + usize::from(kind.opens())),
    });
    end_depth == Some(0)
}

/// Whether a [`survey`] takes the balanced `code` of a function as part of that function's stretch,
/// and finds nothing wrong with it.
#[cfg(feature = "lsp")]
pub(crate) fn is_plain_code(code: &str) -> bool {
    placed_tokens(code).all(|Placed { token, starts_line, .. }| match token.kind {
        TokenKind::LParen => !starts_line || !FIELD_KEYWORDS.contains(&head_of(code, token)),
        kind => kind != TokenKind::Invalid,
    })
}

/// A token, with the indentation of its line.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub token: Token,
    pub indent: u32,
    pub starts_line: bool,
}

pub(super) fn placed_tokens(text: &str) -> impl Iterator<Item = Placed> {
    let (mut previous_end, mut indent, mut line_is_blank) = (0, 0, true);
    comments::tokens(text).filter_map(move |token| {
        let gap = &text.as_bytes()[previous_end..token.span.start as usize];
        let line_start =
            gap.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).map(|at| at + 1);
        if let Some(start) = line_start.or((previous_end == 0).then_some(0)) {
            let width = |byte: &u8| u32::from(*byte == b' ') + 8 * u32::from(*byte == b'\t');
            indent = gap[start..].iter().map(width).fold(0, u32::saturating_add);
            line_is_blank = true;
        }
        previous_end = token.span.end as usize;
        (!token.kind.is_comment()).then(|| Placed {
            token,
            indent,
            starts_line: std::mem::take(&mut line_is_blank),
        })
    })
}

pub(super) fn head_of(text: &str, open: Token) -> &str {
    let span = if open.kind == TokenKind::LParen {
        token_at(text, open.span.end)
    } else {
        Span::new(open.span.start + 1, open.span.end)
    };
    &text[span.range()]
}

/// Splits the text into stretches and checks each, even if the text as a whole is balanced.
pub(crate) fn survey(text: &str) -> Survey {
    let is_outer = |placed: &Placed| {
        let head = || head_of(text, placed.token);
        placed.token.kind == TokenKind::LParen
            && placed.starts_line
            && (matches!(head(), "module" | "component") || head().starts_with("assert_"))
    };
    // Count the outer forms, up to two. A substring search first gives an upper bound, which saves
    // lexing the whole text when there is no second one.
    let spelt = ["(module", "(component", "(assert_"]
        .map(|start| memchr::memmem::find_iter(text.as_bytes(), start).take(2).count());
    let starts_outer = placed_tokens(text).next().as_ref().is_some_and(is_outer);
    let at_most = spelt.iter().sum::<usize>().clamp(usize::from(starts_outer), 2);
    let outer_forms = placed_tokens(text).filter(is_outer).take(at_most).count();
    let mut tokens = placed_tokens(text).peekable();
    let opener = tokens.next_if(|first| {
        outer_forms == 1 && is_outer(first) && head_of(text, first.token) == "module"
    });
    let keyword = tokens.next_if(|next| &text[next.token.span.range()] == "module");
    let has_fields = opener.is_some() || outer_forms == 0;

    let mut survey = Survey::default();
    if let (None, Some(keyword)) = (opener, keyword) {
        survey
            .errors
            .push(clues::error(keyword.token.span, ParenError::Unopened { surplus: None }));
    }
    let mut current = Count::new(text, opener.map_or(0, |open| open.token.span.end));
    let mut field_indent = None;
    for placed in tokens {
        let head = match placed.token.kind {
            TokenKind::LParen if placed.starts_line => Some(head_of(text, placed.token)),
            // A field without its `(`, such as a line that starts with `func $f`.
            TokenKind::Keyword if placed.starts_line && has_fields && current.depth() == 0 => {
                Some(&text[placed.token.span.range()])
            }
            _ => None,
        };
        // A half-typed `(fu` or `(@i` between two fields is not part of the previous field.
        let is_unknown_field = placed.token.kind.opens()
            && placed.starts_line
            && current.depth() == 0
            && field_indent.is_some_and(|indent| placed.indent <= indent)
            && !typos::is_known(head_of(text, placed.token));
        let head = head.filter(|head| !has_fields || FIELD_KEYWORDS.contains(head));
        if let Some(head) = head.or(is_unknown_field.then_some("")) {
            if current.depth() == 0 {
                field_indent.get_or_insert(placed.indent);
            }
            if current.ends_before(placed, head, field_indent) {
                let start = placed.token.span.start;
                let finished = std::mem::replace(&mut current, Count::new(text, start));
                finished.finish(start, &mut survey);
            }
        }
        if current.depth() >= MAX_NESTING {
            return Survey {
                stretches: Vec::new(),
                errors: vec![SyntaxError::new(placed.token.span, SyntaxErrorKind::TooDeep)],
            };
        }
        current.add(placed);
    }
    if opener.or(keyword).is_some() {
        current.close_module(opener);
    }
    current.finish(text.len() as Offset, &mut survey);
    survey
}
