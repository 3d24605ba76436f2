//! Counts the parentheses of one stretch, and gathers the clues to where one was lost.

use super::clues::{self, Clues};
use super::form::{OpenForm, instruction};
use super::{ParenEdit, Placed, Stretch, Survey};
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
    /// The `(module` that no `)` was left for.
    unclosed_module: Option<OpenForm<'a>>,
    /// Where the module's own `)` stands.
    module_end: Option<Offset>,
    previous: Option<Token>,
    /// The first token of the latest line.
    line_start: Option<Placed>,
    /// The outermost form that the latest run of `)` closed.
    just_closed: Option<OpenForm<'a>>,
    /// The `)` of the call or allocation that starts the latest line, if an operand follows it.
    split_line: Option<(OpenForm<'a>, Span)>,
    is_indented: bool,
    /// Whether a string or comment that is never closed holds some parentheses. Its own error says enough.
    has_unclosed_token: bool,
    clues: Clues<'a>,
    suspects: [Option<ParenEdit>; 2],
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
            suspects: [None; 2],
        }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Whether a `line` that starts with a field's `head` starts the next stretch.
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

    /// Whether a form with this head is the natural next child, in text that is not indented.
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

    /// Looks at whether a token, or the form that it opens, can stand where it does.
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

    /// Whether a keyword stands only at the head of a form, or is a flat instruction among folded
    /// operands.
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

    /// Looks at whether `next`, on the line where `paren` has closed `form`, is more of that form.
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

    /// `opened` is the form that the line starts with.
    fn read_indentation(&mut self, line: Placed, opened: Option<OpenForm>, previous: Span) {
        let closes = line.token.kind == TokenKind::RParen;
        // Only a form has operands to indent under it.
        if let Some(above) = self.line_start.filter(|above| above.indent < line.indent)
            && opened.is_some()
            && instruction(&self.text[above.token.span.range()]).is_some_and(Op::is_plain)
        {
            self.clues.never_opened.get_or_insert(above.token.span);
        }
        self.is_indented |= self.open.first().is_some_and(|it| line.indent > it.opener.indent);
        let is_level = |form: &OpenForm| line.indent == form.opener.indent && self.is_indented;
        // Some authors do not indent an `if`'s arms, a function's header, or the blocks of a switch.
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
        // An instruction cannot stand beside the arms of an `if`, however it is indented.
        let is_beside_arms =
            |form: &OpenForm| is_code && form.arm_indent.is_some_and(|arms| line.indent <= arms);
        // Operands may be aligned under the first, when that follows the instruction's name.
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
        // A form that ends just where its sibling starts has the right number of parentheses.
        if let (Some(form), Some(parent)) = (self.just_closed, self.open.last())
            && form.opener.starts_line
            && is_level(&form)
            && !closes
            && parent.opener.indent < line.indent
        {
            self.keep_suspects();
            self.clues.forget_after(form.opener.token.span.start);
        }
    }

    fn keep_suspects(&mut self) {
        let [missing, extra] = &mut self.suspects;
        *missing = missing.or(self.clues.left_open.map(|(_, end, _)| ParenEdit::Insert(end)));
        *extra = extra.or(self.clues.closed_early.map(|(_, paren)| ParenEdit::Remove(paren.start)));
    }

    /// Gives the last stretch's last spare `)` to the module that `opener` opened.
    pub fn close_module(&mut self, opener: Option<Placed>) {
        self.module_end = self.surplus.pop().map(|paren| paren.start);
        if self.module_end.is_none() {
            self.unclosed_module = opener.map(|opener| OpenForm::new(self.text, opener, None));
        }
    }

    pub fn finish(mut self, end: Offset, survey: &mut Survey) {
        // With the module's own `)` lost, only a clue tells whether a field took it.
        let took_modules = self.unclosed_module.is_some()
            && (self.clues.left_open.is_some() || self.clues.stray_opener.is_some());
        let balanced = self.open.is_empty()
            && self.surplus.is_empty()
            && !took_modules
            && !self.has_unclosed_token;
        self.keep_suspects();
        let span = Span::new(self.start, self.module_end.unwrap_or(end));
        survey.stretches.push(Stretch { span, balanced, suspects: self.suspects });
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
