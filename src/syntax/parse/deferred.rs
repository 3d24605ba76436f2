//! Skips the locals and the body of each function, and parses them later.

use super::cursor::Parser;
use super::header::ParamNames;
use super::{Code, Settings};
use crate::ast::Func;
use crate::base::{Offset, Span};
use crate::language::Form;
use crate::language::lex::{Lexer, TokenKind};

impl Parser<'_> {
    /// Skips past the `)` of the function that starts at `func`, and records the skipped span.
    pub fn skip_code(&mut self, func: Offset) {
        if !self.may_be_valid() {
            self.ran_out();
            return self.jump_to(self.text.len() as Offset);
        }
        let start = self.at();
        let end = self.guess_next_field(func).unwrap_or_else(|| end_of_form(self.text, start));
        self.depth -= 1;
        self.jump_to(end);
        self.out.skipped_code.push(Span::new(start, self.at()));
    }

    /// Whether the text has no error so far, and the next token can start a function's code.
    ///
    /// Skipping stops at the first error, to avoid quadratic time. After `(func (;` the lexer reads
    /// to the end of the text, and a guess could jump back into that text once for each function.
    fn may_be_valid(&self) -> bool {
        let starts_code = match self.kind() {
            TokenKind::Keyword => self.op_named(self.word()).is_some(),
            TokenKind::LParen => !self.head.is_empty(),
            kind => matches!(kind, TokenKind::RParen | TokenKind::Annotation),
        };
        starts_code && self.out.is_clean()
    }

    fn guess_next_field(&mut self, func: Offset) -> Option<Offset> {
        let lines = self.field_lines.filter(|lines| lines.has(func))?;
        let next = lines.next(self.at() as usize);
        // If no field follows, stop guessing: each later search would scan to the end of the text
        // and fail too.
        self.field_lines = next.and(self.field_lines);
        next
    }
}

/// The end of the innermost form that contains `inside`.
fn end_of_form(text: &str, inside: Offset) -> Offset {
    let mut lexer = Lexer::starting_at(text, inside);
    let mut depth = 1_usize;
    loop {
        let token = lexer.next_common().unwrap_or_else(|| lexer.next_token());
        depth += usize::from(token.kind.opens());
        depth -= usize::from(token.kind == TokenKind::RParen);
        if depth == 0 || token.kind == TokenKind::End {
            return token.span.end;
        }
    }
}

/// Parses what [`Code::Skip`] left out.
pub(crate) struct CodeParser<'a>(Parser<'a>);

impl<'a> CodeParser<'a> {
    pub fn new(text: &'a str, settings: Settings) -> CodeParser<'a> {
        let settings = Settings { code: Code::Parse, ..settings };
        CodeParser(Parser::new(text, text.len() as Offset, settings))
    }

    /// Returns `func` with its locals and body. `None` if the code has an error or an unknown
    /// annotation, or if the function does not end where it was guessed to.
    pub fn parse(&mut self, func: &Func, skipped: Span) -> Option<Func> {
        let parser = &mut self.0;
        parser.depth = 1;
        parser.jump_to(skipped.start);
        let (locals, _) = parser.decl_list(Form::Local, ParamNames::Allowed);
        let body = parser.expr();
        parser.close().ok()?;
        let is_whole = parser.at() == skipped.end
            && parser.out.is_clean()
            && parser.out.unknown_annotations.is_empty();
        let mut head = func.head;
        head.span.end = parser.previous_end;
        is_whole.then(|| Func { head, ty: func.ty.clone(), exact: func.exact, locals, body })
    }
}
