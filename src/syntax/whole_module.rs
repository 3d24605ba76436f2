//! Distinguishes a file that holds a whole module from a file that holds one part of a module.

use crate::base::Span;
use crate::language::Form;
use crate::language::lex::{Lexer, TokenKind};

/// The start and the `)` of a `(module …)` that has no other code before or after it.
#[derive(Clone, Copy)]
pub(crate) struct WholeModule {
    /// `(module`
    pub opener: Span,
    pub closer: Span,
}

impl WholeModule {
    /// `None` for bare fields, and for a `(module` that another part has to close.
    pub fn of(text: &str) -> Option<WholeModule> {
        let opener = module_opener(text)?;
        let (mut lexer, mut depth) = (Lexer::starting_at(text, opener.end), 1_usize);
        let closer = lexer.by_ref().find(|token| {
            depth += usize::from(token.kind.opens());
            depth -= usize::from(token.kind == TokenKind::RParen);
            depth == 0
        })?;
        let is_all = lexer.next_code().kind == TokenKind::End;
        is_all.then_some(WholeModule { opener, closer: closer.span })
    }
}

/// The `(module` that a text starts with, after any comments.
pub(crate) fn module_opener(text: &str) -> Option<Span> {
    first_form(text).filter(|&(_, keyword)| keyword == Form::Module.keyword()).map(|it| it.0)
}

/// The span of the `(keyword` that a text starts with, after any comments, and the keyword.
pub(crate) fn first_form(text: &str) -> Option<(Span, &str)> {
    let mut lexer = Lexer::new(text);
    let [paren, keyword] = [lexer.next_code(), lexer.next_code()];
    (paren.kind == TokenKind::LParen && keyword.kind == TokenKind::Keyword)
        .then(|| (paren.span.to(keyword.span), &text[keyword.span.range()]))
}

/// Whether a text has more `)` than `(`, as the last part of a module may.
pub(crate) fn has_extra_closer(text: &str) -> bool {
    let change =
        |kind: TokenKind| isize::from(kind.opens()) - isize::from(kind == TokenKind::RParen);
    Lexer::new(text).map(|token| change(token.kind)).sum::<isize>() < 0
}
