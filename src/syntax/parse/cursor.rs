//! The parser's place in the tokens, and how it gets back on its feet after an error.

use super::body::Scratch;
use super::{Output, Settings, annotations};
use crate::base::{Offset, Span, clip};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::lex::{self, Lexer, Token, TokenKind};

/// The error has been reported. The caller skips to a place where parsing can go on.
pub(super) struct Failed;

pub(super) type Parsed<T> = Result<T, Failed>;

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub settings: Settings,
    lexer: Lexer<'a>,
    /// The next token. Comments and unknown annotations never get here.
    pub token: Token,
    /// If the next token is `(` and a keyword follows, that keyword: the two are consumed as one.
    pub head: &'a str,
    /// Where the last consumed token ended.
    pub previous_end: Offset,
    /// How many of the consumed `(` are still open.
    pub depth: u32,
    last_bad_token: Option<Offset>,
    pub scratch: Scratch,
    pub out: Output,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, start: Offset, settings: Settings) -> Parser<'a> {
        let mut parser = Parser {
            text,
            settings,
            lexer: Lexer::starting_at(text, start),
            token: Token { kind: TokenKind::End, span: Span::at(start) },
            head: "",
            previous_end: start,
            depth: 0,
            last_bad_token: None,
            scratch: Scratch::default(),
            out: Output::default(),
        };
        parser.advance();
        parser
    }

    #[inline]
    pub fn kind(&self) -> TokenKind {
        self.token.kind
    }

    #[inline]
    pub fn at(&self) -> Offset {
        self.token.span.start
    }

    #[inline]
    pub fn spelling(&self) -> &'a str {
        &self.text[self.token.span.range()]
    }

    #[inline]
    pub fn token_bytes(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.token.span.range()]
    }

    /// The next token if it is a keyword, or else nothing.
    #[inline]
    pub fn word(&self) -> &'a str {
        if self.kind() == TokenKind::Keyword { self.spelling() } else { "" }
    }

    /// From `start` to the end of the last consumed token.
    pub fn span_from(&self, start: Offset) -> Span {
        Span::new(start, self.previous_end.max(start))
    }

    /// Consumes a token that is no parenthesis.
    #[inline(never)]
    pub fn advance(&mut self) {
        self.previous_end = self.token.span.end;
        let Some(token) = self.lexer.next_common() else { return self.advance_with_care() };
        self.token = token;
        self.head = "";
        if token.kind == TokenKind::LParen {
            let head = token.span.start as usize + 1..token.span.end as usize;
            self.head = self.text.get(head).unwrap_or_default();
        }
    }

    /// Past comments, annotations and bad tokens, to a token of any kind.
    #[inline(never)]
    fn advance_with_care(&mut self) {
        self.head = "";
        self.token = self.next_significant();
        if self.token.kind == TokenKind::LParen {
            let before = self.lexer.clone();
            let next = self.next_significant();
            if next.kind == TokenKind::Keyword {
                self.head = &self.text[next.span.range()];
                self.token.span.end = next.span.end;
            } else {
                self.lexer = before;
            }
        }
    }

    #[inline(always)]
    fn next_significant(&mut self) -> Token {
        loop {
            let token = self.lexer.next_code();
            let is_skipped = match token.kind {
                TokenKind::Annotation => self.skip_unknown_annotation(token),
                TokenKind::Invalid => self.report_bad_token(token),
                _ => false,
            };
            if !is_skipped {
                return token;
            }
        }
    }

    /// Returns whether the token is a kind of white space, which the parser can read past.
    #[cold]
    fn report_bad_token(&mut self, token: Token) -> bool {
        let is_blank = lex::is_unusual_blank(self.text, token.span.start);
        // One stray quote spoils the rest of its line.
        let since_last = self
            .last_bad_token
            .and_then(|last| self.text.get(last as usize..token.span.start as usize));
        if is_blank || since_last.is_none_or(|gap| gap.contains(['\n', '\r'])) {
            self.report(lex::diagnose(self.text, token));
        }
        if !is_blank {
            self.last_bad_token = Some(token.span.start);
            self.out.may_be_unbalanced = true;
        }
        is_blank
    }

    #[cold]
    fn skip_unknown_annotation(&mut self, open: Token) -> bool {
        match annotations::name(self.text, open) {
            Ok(name) if annotations::Known::from_name(&name).is_some() => return false,
            Ok(_) => self.out.unknown_annotations.push(open.span.start),
            Err(error) => self.report(*error),
        }
        let mut depth = 1_usize;
        while depth > 0 {
            let token = self.lexer.next_code();
            match token.kind {
                TokenKind::LParen | TokenKind::Annotation => depth += 1,
                TokenKind::RParen => depth -= 1,
                TokenKind::Invalid => _ = self.report_bad_token(token),
                TokenKind::Id => self.out.annotated_names.push(token.span.start),
                TokenKind::End => {
                    self.ran_out();
                    break;
                }
                _ => {}
            }
        }
        true
    }

    /// Consumes the `(` with its head, or the start of an annotation.
    #[inline]
    pub fn open(&mut self) {
        self.depth += 1;
        self.advance();
    }

    /// Consumes `(keyword` if that is next.
    #[inline]
    pub fn eat_form(&mut self, keyword: &str) -> bool {
        let found = self.head == keyword;
        if found {
            self.open();
        }
        found
    }

    #[inline]
    pub fn eat_word(&mut self, keyword: &str) -> bool {
        let found = self.word() == keyword;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect_form(&mut self, keyword: &str) -> Parsed<()> {
        if self.eat_form(keyword) {
            Ok(())
        } else {
            Err(self.expected(&format!("`({keyword} …)`")))
        }
    }

    #[inline]
    pub fn close(&mut self) -> Parsed<()> {
        if self.kind() != TokenKind::RParen {
            return Err(self.expected("`)`"));
        }
        self.depth = self.depth.saturating_sub(1);
        self.advance();
        Ok(())
    }

    /// Whether the current form has nothing more in it.
    #[inline]
    pub fn at_close(&self) -> bool {
        matches!(self.kind(), TokenKind::RParen | TokenKind::End)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.out.diagnostics.push(diagnostic);
    }

    pub fn fail(&mut self, diagnostic: Diagnostic) -> Failed {
        self.report(diagnostic);
        Failed
    }

    /// The text ended inside a form. Indentation will tell which one is not closed.
    pub fn ran_out(&mut self) {
        self.out.may_be_unbalanced = true;
        self.out.ran_out = true;
    }

    /// Reports that the next token is not `what` was wanted.
    #[cold]
    pub fn expected(&mut self, what: &str) -> Failed {
        self.expected_with(what, |error| error)
    }

    /// As [`Self::expected`], and `advise` may add to the message if the token itself is sound.
    #[cold]
    pub fn expected_with(
        &mut self,
        what: &str,
        advise: impl FnOnce(Diagnostic) -> Diagnostic,
    ) -> Failed {
        let error = match self.kind() {
            TokenKind::Invalid => return Failed,
            TokenKind::End => {
                self.ran_out();
                return Failed;
            }
            TokenKind::Reserved => lex::diagnose(self.text, self.token),
            TokenKind::LParen if let Some(head) = self.malformed_head() => {
                lex::diagnose(self.text, head)
            }
            TokenKind::Annotation => annotations::misplaced(self.text, self.token),
            kind => {
                let found = if kind == TokenKind::LParen {
                    format!("({}", clip(self.head))
                } else {
                    clip(self.spelling()).into_owned()
                };
                advise(Diagnostic::new(
                    Code::UnexpectedToken,
                    self.token.span,
                    format!("expected {what}, found `{found}`"),
                ))
            }
        };
        self.fail(error)
    }

    /// The token after a `(`, if it is no token of the language.
    fn malformed_head(&self) -> Option<Token> {
        let first = lex::next_outside_annotations(self.text, self.token.span.end);
        first.filter(|token| self.head.is_empty() && token.kind == TokenKind::Reserved)
    }

    /// Passes over one token unread. A name in it may be one that other text refers to.
    fn skip_token(&mut self) {
        match self.kind() {
            TokenKind::LParen | TokenKind::Annotation => self.depth += 1,
            TokenKind::RParen => self.depth = self.depth.saturating_sub(1),
            TokenKind::Id => self.out.skipped_names.push(self.at()),
            _ => {}
        }
        self.advance();
    }

    /// Skips until only `depth` forms are open.
    pub fn skip_to_depth(&mut self, depth: u32) {
        while self.depth > depth {
            if self.kind() == TokenKind::End {
                self.ran_out();
                self.depth = depth;
            } else {
                self.skip_token();
            }
        }
    }

    /// Skips the next token, or the whole form that it opens. It stops short of a `)`.
    pub fn skip_item(&mut self) {
        if !self.at_close() {
            let depth = self.depth;
            self.skip_token();
            self.skip_to_depth(depth);
        }
    }

    /// Runs `parse` on a form, and leaves the parser after that form whether or not it succeeds.
    #[inline]
    pub fn recovering<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let depth = self.depth;
        let parsed = parse(self).ok();
        self.skip_to_depth(depth);
        parsed
    }

    /// Gives up on the whole text.
    pub fn abort(&mut self, reason: Diagnostic) {
        self.out.fatal = Some(reason);
        self.lexer = Lexer::starting_at(self.text, self.text.len() as Offset);
        self.advance();
    }
}
