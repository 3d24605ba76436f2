//! Counts the parentheses of one stretch, and collects clues to where one is missing or extra.

use super::clues::{self, Clues};
use super::form::{OpenForm, instruction};
use super::{Placed, Stretch, Survey};
use crate::base::{Offset, Span};
use crate::language::lex::{Token, TokenKind, token_at};
use crate::language::{Atom, FIELD_KEYWORDS, Form, Op};
use crate::syntax::Evidence;
use crate::syntax::typos::is_type_word;

pub(super) struct Count<'a> {
    text: &'a str,
    start: Offset,
    open: Vec<OpenForm<'a>>,
    /// The position in `open` of the outermost annotation, in which any word may stand, and the
    /// indentation of its line.
    outermost_annotation: Option<(usize, u32)>,
    /// The `)` that closed nothing in this stretch.
    surplus: Vec<Span>,
    /// The `(module`, if no `)` is left to close it.
    unclosed_module: Option<OpenForm<'a>>,
    /// The offset of the module's own `)`.
    module_end: Option<Offset>,
    previous: Option<Token>,
    /// The first token of the current line.
    line_start: Option<Placed>,
    /// The form that the previous token closed, if that token is a `)`.
    just_closed: Option<OpenForm<'a>>,
    /// A form that starts the current line, has a variable number of operands and is followed by a
    /// folded instruction, with its `)`. That `)` may be early: `(call $f) (local.get 0))`.
    split_line: Option<(OpenForm<'a>, Span)>,
    is_indented: bool,
    /// Whether an unterminated string or comment contains parentheses. That token has an error of
    /// its own, so no parenthesis error is added.
    has_unclosed_token: bool,
    clues: Clues<'a>,
}

impl<'a> Count<'a> {
    pub fn new(text: &'a str, start: Offset) -> Count<'a> {
        Count {
            text,
            start,
            open: Vec::new(),
            outermost_annotation: None,
            surplus: Vec::new(),
            unclosed_module: None,
            module_end: None,
            previous: None,
            line_start: None,
            just_closed: None,
            split_line: None,
            is_indented: false,
            has_unclosed_token: false,
            clues: Clues::default(),
        }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Whether `line`, which starts with the field keyword `head`, begins a new stretch. It does if
    /// it is indented no further than the first field, or for `(func`, than the open field.
    pub fn ends_before(&self, line: Placed, head: &str, field_indent: Option<u32>) -> bool {
        let is_outdented = field_indent.is_some_and(|indent| line.indent <= indent);
        let is_sibling = |field: &OpenForm| head == "func" && line.indent <= field.opener.indent;
        // Fields in an annotation are indented under it, unlike those after a half-typed `(@i`.
        let is_in_annotation =
            self.outermost_annotation.is_some_and(|(_, indent)| indent < line.indent);
        (is_outdented || self.open.first().is_some_and(is_sibling))
            && !self.awaits(head)
            && !is_in_annotation
    }

    /// In unindented text, whether a form with this head is the likely next child of the open form
    /// rather than a new field: `(type` on the line after `(rec`, or `(export` after `(func $f`.
    fn awaits(&self, head: &str) -> bool {
        let (Some(parent), Some(previous), false) =
            (self.open.last(), self.previous, self.is_indented)
        else {
            return false;
        };
        match parent.head {
            "rec" => head == "type",
            "type" | "sub" | "import" | "export" => previous.kind != TokenKind::RParen,
            "func" => {
                previous.kind == TokenKind::Id && matches!(head, "export" | "import" | "type")
            }
            _ => false,
        }
    }

    pub fn add(&mut self, placed: Placed) {
        let Placed { token, starts_line, .. } = placed;
        let spelling = &self.text[token.span.range()];
        let form = token.kind.opens().then(|| OpenForm::new(self.text, placed, self.open.last()));
        let word = form.map_or(spelling, |form| form.head);
        if self.outermost_annotation.is_none()
            && !matches!(token.kind, TokenKind::RParen | TokenKind::Annotation)
        {
            self.read_word(token, word);
        }
        if let (true, Some(previous)) = (starts_line, self.previous) {
            let opened = form.filter(|form| !form.is_annotation());
            self.read_indentation(placed, opened, previous.span);
        } else if let (Some(closed), Some(previous)) = (self.just_closed, self.previous) {
            self.read_rest_of_line(closed, previous.span, token, word);
        }
        self.just_closed = None;
        if token.kind == TokenKind::RParen {
            self.close(token.span);
        }
        if let Some(form) = form {
            if form.is_annotation() {
                self.outermost_annotation.get_or_insert((self.open.len(), placed.indent));
            }
            if let Some(parent) = self.open.last_mut().filter(|_| word == "then" && starts_line) {
                parent.arm_indent = Some(placed.indent);
            }
            self.open.push(form);
        }
        self.has_unclosed_token |=
            token.kind == TokenKind::Invalid && spelling.contains(['(', ')']);
        self.previous = Some(token);
        if starts_line {
            (self.line_start, self.split_line) = (Some(placed), None);
        }
    }

    fn close(&mut self, paren: Span) {
        let semicolon = self.previous.map(|previous| previous.span.to(paren));
        if let Some(end) = semicolon.filter(|span| &self.text[span.range()] == ";)") {
            self.clues.comment_end.get_or_insert(end);
        }
        self.just_closed = self.open.pop();
        match self.just_closed {
            Some(_) => {
                _ = self.outermost_annotation.take_if(|(position, _)| *position == self.open.len())
            }
            None => {
                self.clues.closed_early = self.clues.closed_early.or(self.split_line);
                self.surplus.push(paren);
            }
        }
    }

    /// Records clues from a token that does not fit in the enclosing form. `word` is the token, or
    /// its head if it opens a form.
    fn read_word(&mut self, token: Token, word: &str) {
        if let Some(opener) = self.previous.filter(|previous| previous.kind == TokenKind::LParen) {
            let in_data = self.open.first().is_some_and(|field| field.head == "data");
            if token.kind != TokenKind::Keyword || is_type_word(word) && !in_data {
                self.clues.stray_opener.get_or_insert(opener.span);
            }
            return;
        }
        let parent = self.open.last();
        if let Some(previous) = self.previous {
            if let Some(&form) = parent.filter(|it| it.ends_before(token.kind, word)) {
                self.clues.left_open.get_or_insert((form, previous.span.end, Evidence::Contents));
            }
            if let Some(form) = self.just_closed.filter(|it| it.lacks(parent, token.kind, word)) {
                self.clues.closed_early.get_or_insert((form, previous.span));
            }
        }
        let is_annotation = token.kind == TokenKind::Reserved && word.starts_with('@');
        if is_annotation || token.kind == TokenKind::Keyword && self.lacks_paren(word) {
            self.clues.never_opened.get_or_insert(token.span);
        }
        match (instruction(word), token.kind, self.open.last_mut()) {
            (Some(_), TokenKind::LParen, Some(parent)) => {
                parent.operands += 1;
                self.clues.has_folded_code = true;
            }
            (Some(_), TokenKind::Keyword, _) => {
                self.clues.flat_count += 1;
                self.clues.last_flat = token.span;
            }
            _ => {}
        }
    }

    /// Whether the keyword `word` seems to lack its `(`. Either it can only start a form, like
    /// `param` in `(func param i32))`, or it is a flat instruction among folded operands, like
    /// `local.get` in `(i32.eqz local.get 0))`.
    fn lacks_paren(&self, word: &str) -> bool {
        let Some(parent) = self.open.last() else { return FIELD_KEYWORDS.contains(&word) };
        if instruction(word).is_some() {
            return matches!(parent.head, "if" | "data" | "elem")
                || parent.op.is_some_and(Op::is_plain);
        }
        match parent.form {
            Some(form) if form.child(word).is_some() => {
                !form.atoms().iter().any(|atom| matches!(atom, Atom::Word(own) if *own == word))
            }
            _ => word == "then" || Form::among_code(word).is_some(),
        }
    }

    /// Records `paren` as an early `)` if `next`, on the same line, looks like more of `form`: `$f`
    /// in `(call) $f)`, or the second operand in `(i32.add (local.get 0)) (local.get 1))`.
    fn read_rest_of_line(&mut self, form: OpenForm<'a>, paren: Span, next: Token, word: &str) {
        let head = token_at(self.text, form.opener.token.span.end);
        let is_field = next.kind.opens() && FIELD_KEYWORDS.contains(&word);
        let is_immediate =
            matches!(next.kind, TokenKind::Id | TokenKind::String | TokenKind::Number);
        let is_operand = next.kind == TokenKind::LParen && instruction(word).is_some();
        if head == paren
            || is_immediate && token_at(self.text, head.end) == paren
            || is_operand && form.is_short() == Some(true)
            || self.open.is_empty() && next.kind != TokenKind::RParen && !is_field
        {
            self.clues.closed_early.get_or_insert((form, paren));
        } else if is_operand && form.opener.starts_line && form.is_short().is_none() {
            self.split_line = form.op.is_some_and(Op::is_plain).then_some((form, paren));
        }
    }

    /// Records clues where the indentation of `line` disagrees with the nesting. `opened` is the
    /// form that the line starts with. Here the last line shows that `(drop` lacks its `)`:
    ///
    /// ```wat
    /// (func
    ///   (drop
    ///     (i32.const 1)
    ///   (nop))
    /// ```
    fn read_indentation(&mut self, line: Placed, opened: Option<OpenForm>, previous: Span) {
        let closes = line.token.kind == TokenKind::RParen;
        // A form indented under a flat instruction, such as `(local.get 0)` under `i32.eqz`,
        // suggests that the instruction lacks its `(`.
        if let Some(above) = self.line_start.filter(|above| above.indent < line.indent)
            && opened.is_some()
            && instruction(&self.text[above.token.span.range()]).is_some_and(Op::is_plain)
        {
            self.clues.never_opened.get_or_insert(above.token.span);
        }
        self.is_indented |= self.open.first().is_some_and(|it| line.indent > it.opener.indent);
        let is_level = |form: &OpenForm| line.indent == form.opener.indent && self.is_indented;
        // A line level with the open form may still belong to it. Some authors do not indent
        // `(then` under `(if`, `(param` under `(func`, or the first child of a `(block`.
        let continues = |form: &OpenForm| {
            opened.is_some_and(|opened| {
                form.lacks(None, TokenKind::LParen, opened.head)
                    || form.head == "block" && form.operands == 0
            })
        };

        if let Some(&form) = self.open.last()
            && (line.indent < form.opener.indent || is_level(&form) && !closes && !continues(&form))
        {
            self.clues.left_open.get_or_insert((form, previous.end, Evidence::Indentation));
        }
        let is_code = opened.and_then(|form| form.op).is_some_and(|op| !op.ends_arm());
        // An instruction after an `if` that is indented no further than the `(then` is not a sign
        // of an early `)`, because the `if` could not contain it there.
        let is_beside_arms =
            |form: &OpenForm| is_code && form.arm_indent.is_some_and(|arms| line.indent <= arms);
        // In `(drop (i32.add (local.get 0))`, the `i32.add` does not start its line, but an operand
        // on the next line may still be meant for it.
        let lacks_operand =
            |form: &OpenForm| is_code && form.operands > 0 && form.is_short() == Some(true);
        if let Some(form) = self.just_closed
            && !is_beside_arms(&form)
            && (form.opener.starts_line
                || form.op.is_some_and(Op::opens_block)
                || lacks_operand(&form))
            && (line.indent > form.opener.indent || is_level(&form) && closes)
        {
            self.clues.closed_early.get_or_insert(self.split_line.unwrap_or((form, previous)));
        }
        // The form just closed is level with this line, its next sibling. So its parentheses are
        // right, and the clues inside it were only unusual indentation.
        if let (Some(form), Some(parent)) = (self.just_closed, self.open.last())
            && form.opener.starts_line
            && is_level(&form)
            && !closes
            && parent.opener.indent < line.indent
        {
            self.clues.forget_after(form.opener.token.span.start);
        }
    }

    /// Treats the last unmatched `)` of the last stretch as the end of the module at `opener`.
    pub fn close_module(&mut self, opener: Option<Placed>) {
        self.module_end = self.surplus.pop().map(|paren| paren.start);
        if self.module_end.is_none() {
            self.unclosed_module = opener.map(|opener| OpenForm::new(self.text, opener, None));
        }
    }

    pub fn finish(self, end: Offset, survey: &mut Survey) {
        // If the module has no `)`, the last field may lack one and have used the module's. Assume
        // so only if a clue points into the field.
        let took_modules = self.unclosed_module.is_some()
            && (self.clues.left_open.is_some() || self.clues.stray_opener.is_some());
        let balanced = self.open.is_empty()
            && self.surplus.is_empty()
            && !took_modules
            && !self.has_unclosed_token;
        let span = Span::new(self.start, self.module_end.unwrap_or(end));
        survey.stretches.push(Stretch { span, balanced });
        if self.has_unclosed_token {
            return;
        }
        if let Some(&surplus) = self.surplus.first() {
            survey.errors.push(clues::too_many_closers(self.text, &self.clues, surplus));
        } else if let Some(form) = self.open.last().copied().or(self.unclosed_module) {
            let end = self.previous.map_or(end, |last| last.span.end);
            survey.errors.push(clues::too_few_closers(&self.clues, form, end));
        }
    }
}
