//! The parser's position in the tokens, and how it skips ahead after an error.

use super::body::Scratch;
use super::field_lines::FieldLines;
use super::{Output, Settings, annotations};
use crate::ast::Integrity;
use crate::base::{Offset, Span};
use crate::language::Form;
use crate::language::lex::{self, Lexer, Token, TokenKind};
use crate::syntax::{Expectation, SyntaxError, SyntaxErrorKind as Error, comments, typos};

/// The error has been reported. The caller skips to a place where parsing can go on.
pub(super) struct Failed;

pub(super) type Parsed<T> = Result<T, Failed>;

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub settings: Settings,
    lexer: Lexer<'a>,
    /// The next token. It is never a comment or an unknown annotation.
    pub token: Token,
    /// If the next token is `(` and a keyword follows, that keyword: the two are consumed as one.
    pub head: &'a str,
    /// Where the last consumed token ended.
    pub previous_end: Offset,
    /// How many of the consumed `(` are still open.
    pub depth: u32,
    last_bad_token: Option<Offset>,
    /// Guesses where fields start, so that [`Self::skip_code`] can jump over a function's code.
    pub field_lines: Option<&'a FieldLines<'a>>,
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
            field_lines: None,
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

    /// The next token if it is a keyword, or else `""`.
    #[inline]
    pub fn word(&self) -> &'a str {
        if self.kind() == TokenKind::Keyword { self.spelling() } else { "" }
    }

    /// From `start` to the end of the last consumed token.
    pub fn span_from(&self, start: Offset) -> Span {
        Span::new(start, self.previous_end.max(start))
    }

    /// Consumes a token without changing `depth`. Parentheses need `open` or `close`.
    #[inline(never)]
    pub fn advance(&mut self) {
        self.previous_end = self.token.span.end;
        let Some(token) = self.lexer.next_common() else { return self.advance_with_care() };
        self.set_common(token);
    }

    #[inline(always)]
    fn set_common(&mut self, token: Token) {
        self.token = token;
        self.head = "";
        if token.kind == TokenKind::LParen {
            let head = token.span.start as usize + 1..token.span.end as usize;
            self.head = self.text.get(head).unwrap_or_default();
        }
    }

    /// Continues from `offset`, as if a token had ended there.
    pub fn jump_to(&mut self, offset: Offset) {
        self.lexer = Lexer::starting_at(self.text, offset);
        self.token.span.end = offset;
        self.advance();
    }

    /// The slow path of `advance`: skips comments and unknown annotations, and handles rare and bad
    /// tokens.
    #[inline(never)]
    fn advance_with_care(&mut self) {
        if let Some(token) = self.lexer.next_common_code() {
            return self.set_common(token);
        }
        self.head = "";
        self.token = self.next_significant();
        if self.token.kind == TokenKind::LParen {
            let (before, error_count) =
                ((self.lexer.clone(), self.last_bad_token), self.out.errors.len());
            let next = self.next_significant();
            if next.kind == TokenKind::Keyword {
                self.head = &self.text[next.span.range()];
                self.token.span.end = next.span.end;
            } else {
                (self.lexer, self.last_bad_token) = before;
                self.out.errors.truncate(error_count);
            }
        }
    }

    #[inline(always)]
    fn next_significant(&mut self) -> Token {
        loop {
            let token = self.lexer.next_code();
            let is_skipped = match token.kind {
                TokenKind::Annotation => self.skip_unknown_annotation(token),
                TokenKind::Invalid => {
                    self.skip_foreign_comment(token) || self.report_bad_token(token)
                }
                TokenKind::Reserved => self.skip_foreign_comment(token),
                _ => false,
            };
            if !is_skipped {
                return token;
            }
        }
    }

    /// Reports a bad token. Returns whether it is only unusual white space, which can be skipped.
    #[cold]
    fn report_bad_token(&mut self, token: Token) -> bool {
        let is_blank = lex::unusual_blank(self.text.as_bytes(), token.span.range().start).is_some();
        // Report one bad token per line, because a stray quote breaks the rest of its line.
        let since_last = self
            .last_bad_token
            .and_then(|last| self.text.get(last as usize..token.span.start as usize));
        if is_blank || since_last.is_none_or(|gap| gap.contains(['\n', '\r'])) {
            self.report(token.span, Error::BadToken(token.kind));
        }
        if !is_blank {
            self.last_bad_token = Some(token.span.start);
            self.out.may_be_unbalanced = true;
            self.poison_contents(token.span);
        }
        is_blank
    }

    /// Records that an unterminated string or comment may hide declarations, as in `(; (func $f)`,
    /// so that uses of the names in it are not reported as undefined.
    fn poison_contents(&mut self, token: Span) {
        let is_comment = self.text[token.range()].starts_with("(;");
        self.out.module.may_lack_items |= is_comment;
        self.out.module.may_lack_declarations |= is_comment;
        let text = &self.text[..token.end as usize];
        let names = memchr::memchr_iter(b'$', text[token.range()].as_bytes());
        self.out.skipped_names.extend(names.map(|at| token.start + at as Offset));
    }

    /// If `token` starts a comment in another language's syntax, reports and skips the comment.
    #[cold]
    fn skip_foreign_comment(&mut self, token: Token) -> bool {
        let Some((style, span)) = comments::foreign_comment(self.text, token) else { return false };
        self.report(span, Error::ForeignComment(style));
        self.lexer = Lexer::starting_at(self.text, span.end);
        true
    }

    /// If the next token starts a comment without its `;;`, such as `Adds two numbers`, reports it
    /// and skips the line.
    pub fn skip_prose(&mut self) -> bool {
        let is_prose = matches!(self.kind(), TokenKind::Keyword | TokenKind::Number)
            && self.skip_foreign_comment(self.token);
        if is_prose {
            self.token.span.end = self.previous_end;
            self.advance();
        }
        is_prose
    }

    #[cold]
    fn skip_unknown_annotation(&mut self, open: Token) -> bool {
        match annotations::name(self.text, open) {
            Ok(name) if annotations::KnownAnnotation::from_name(&name).is_some() => return false,
            Ok(_) => self.out.unknown_annotations.push(open.span.start),
            Err(error) => self.report(open.span, error),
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

    pub fn expect_form(&mut self, form: Form) -> Parsed<()> {
        if self.form_among(&[form]).is_none() {
            return Err(self.expected(Expectation::Form(form)));
        }
        self.open();
        Ok(())
    }

    /// Which of `forms` is next, if any. A misspelt keyword, as in `(parm i32)`, is reported and
    /// read as the intended one.
    #[inline]
    pub fn form_among(&mut self, forms: &[Form]) -> Option<Form> {
        if self.head.is_empty() {
            return None;
        }
        let find = |head| forms.iter().copied().find(|form| form.keyword() == head);
        find(self.head).or_else(|| {
            if self.op_named(self.head).is_some() {
                return None;
            }
            find(self.correct(forms.iter().map(|form| form.keyword()))?)
        })
    }

    /// As [`Self::form_among`], for one form.
    #[inline]
    pub fn is_form(&mut self, form: Form) -> bool {
        self.form_among(&[form]).is_some()
    }

    /// If the next keyword or head misspells one of `keywords`, reports it and returns that
    /// keyword. A misspelt `head` is replaced.
    #[cold]
    pub fn correct(
        &mut self,
        keywords: impl Iterator<Item = &'static str> + Clone,
    ) -> Option<&'static str> {
        let word = if self.head.is_empty() { self.word() } else { self.head };
        let meant = typos::keyword(word, keywords)?;
        let is_among_code =
            Form::among_code(meant).is_some() || meant == "then" || typos::is_instruction(meant);
        self.report(self.word_span(word), Error::Misspelt { meant, is_among_code });
        if !self.head.is_empty() {
            self.head = meant;
        }
        Some(meant)
    }

    /// The span of the keyword that the next token ends with.
    pub fn word_span(&self, word: &str) -> Span {
        Span::new(self.token.span.end - word.len() as Offset, self.token.span.end)
    }

    /// The token after the next, ignoring annotations. Few constructs need this much lookahead.
    pub fn second_token(&self) -> Option<Token> {
        lex::next_outside_annotations(self.text, self.token.span.end)
    }

    /// Whether the next token is on the line of the one before it.
    pub fn is_on_same_line(&self) -> bool {
        !self.text[self.previous_end as usize..self.at() as usize].contains(['\n', '\r'])
    }

    #[inline]
    pub fn close(&mut self) -> Parsed<()> {
        if self.kind() != TokenKind::RParen {
            return Err(self.expected(Expectation::Close));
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

    #[cold]
    pub fn report(&mut self, span: Span, kind: Error) {
        self.scratch.integrity = self.scratch.integrity.max(Integrity::Partial);
        self.out.errors.push(SyntaxError { span, kind });
    }

    pub fn fail(&mut self, span: Span, kind: Error) -> Failed {
        self.report(span, kind);
        Failed
    }

    /// Records that the text ended inside a form. `parens::recover` later finds the unclosed form.
    pub fn ran_out(&mut self) {
        self.out.may_be_unbalanced = true;
        self.out.ran_out = true;
    }

    /// Reports that the next token is not what was expected, unless it has an error already.
    #[cold]
    pub fn expected(&mut self, expectation: Expectation) -> Failed {
        let token = self.malformed_head().unwrap_or(self.token);
        let kind = match token.kind {
            _ if self.out.errors.last().is_some_and(|last| last.span.end == token.span.end) => {
                return Failed;
            }
            TokenKind::Invalid => return Failed,
            TokenKind::End => {
                self.ran_out();
                return Failed;
            }
            TokenKind::Reserved => Error::BadToken(token.kind),
            TokenKind::Annotation => Error::MisplacedAnnotation,
            _ => Error::Unexpected(expectation),
        };
        self.fail(token.span, kind)
    }

    /// As [`Self::expected`], for a production that needs no advice.
    pub fn expected_other(&mut self, what: &'static str) -> Failed {
        self.expected(Expectation::Other(what))
    }

    /// If the next token is `(` and a reserved token follows, as in `(I32.add`, that token.
    fn malformed_head(&self) -> Option<Token> {
        let lacks_head = self.kind() == TokenKind::LParen && self.head.is_empty();
        lacks_head.then(|| self.second_token())?.filter(|token| token.kind == TokenKind::Reserved)
    }

    /// Skips one token. A skipped name is recorded, because it may be a declaration that other code
    /// refers to.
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

    /// Skips the next token, or the whole form that it opens. Does nothing at a `)`.
    pub fn skip_item(&mut self) {
        if !self.at_close() {
            let depth = self.depth;
            self.skip_token();
            self.skip_to_depth(depth);
        }
    }

    /// Skips the rest of the current form, up to but not including its `)`.
    pub fn skip_to_close(&mut self) {
        while !self.at_close() {
            self.skip_item();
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

    /// Stops parsing. `reason` becomes the text's only error.
    pub fn abort(&mut self, reason: Error) {
        self.out.fatal = Some(SyntaxError::new(self.token.span, reason));
        self.lexer = Lexer::starting_at(self.text, self.text.len() as Offset);
        self.advance();
    }
}
