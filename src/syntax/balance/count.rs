//! Counts the parentheses of one stretch, and gathers the clues to where one was lost.

use super::blame::{self, Clues, Evidence};
use super::form::{Form, instruction, is_value_type, takes_operands};
use super::{Placed, Stretch, Survey};
use crate::base::{Offset, Span};
use crate::language::lex::{Token, TokenKind, token_at};
use crate::language::{FIELD_KEYWORDS, Op};

pub(super) struct Count<'a> {
    text: &'a str,
    start: Offset,
    open: Vec<Form<'a>>,
    /// How many of `open` are annotations, in which anything may stand at any indentation.
    annotations: usize,
    /// The `)` that closed nothing in this stretch.
    surplus: Vec<Span>,
    /// The `(module` that no `)` was left for.
    unclosed_module: Option<Form<'a>>,
    previous: Option<Token>,
    /// The first token of the latest line.
    line_start: Option<Placed>,
    /// The outermost form that the latest run of `)` closed.
    just_closed: Option<Form<'a>>,
    /// The `)` of the call or allocation that starts the latest line, if an operand follows it.
    split_line: Option<(Form<'a>, Span)>,
    is_indented: bool,
    /// Whether a string or comment ran away with some parentheses. Its own error says enough.
    has_runaway: bool,
    clues: Clues<'a>,
}

impl<'a> Count<'a> {
    pub fn new(text: &'a str, start: Offset) -> Count<'a> {
        Count {
            text,
            start,
            open: Vec::new(),
            annotations: 0,
            surplus: Vec::new(),
            unclosed_module: None,
            previous: None,
            line_start: None,
            just_closed: None,
            split_line: None,
            is_indented: false,
            has_runaway: false,
            clues: Clues::default(),
        }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Whether a `line` that starts with a field's `head` starts the next stretch.
    pub fn ends_before(&self, line: Placed, head: &str, field_indent: Option<u32>) -> bool {
        let is_outdented = field_indent.is_some_and(|indent| line.indent <= indent);
        let is_sibling = |field: &Form| head == "func" && line.indent <= field.opener.indent;
        (is_outdented || self.open.first().is_some_and(is_sibling))
            && !self.awaits(head)
            && self.annotations == 0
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
        let form = token.kind.opens().then(|| Form::new(self.text, placed));
        let word = form.map_or(spelling, |form| form.head);
        if self.annotations == 0 && !matches!(token.kind, TokenKind::RParen | TokenKind::Annotation)
        {
            self.read_word(token, word);
        }
        if let (true, Some(previous)) = (starts_line, self.previous) {
            self.read_indentation(placed, previous.span);
        } else if let (Some(closed), Some(previous)) = (self.just_closed, self.previous) {
            self.read_rest_of_line(closed, previous.span, token, word);
        }
        self.just_closed = None;
        if token.kind == TokenKind::RParen {
            self.close(token.span);
        }
        if let Some(form) = form {
            self.annotations += usize::from(form.is_annotation());
            self.open.push(form);
        }
        self.has_runaway |= token.kind == TokenKind::Invalid && spelling.contains(['(', ')']);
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
            Some(form) => self.annotations -= usize::from(form.is_annotation()),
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
            if token.kind != TokenKind::Keyword || is_value_type(word) && !in_data {
                self.clues.stray_opener.get_or_insert(opener.span);
            }
            return;
        }
        let (parent, grandparent) = (self.open.last(), self.open.iter().nth_back(1));
        if let Some(previous) = self.previous {
            if let Some(&form) = parent.filter(|it| it.ends_before(grandparent, token.kind, word)) {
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
        match (word, self.open.last().map(|form| form.head)) {
            (_, None) => FIELD_KEYWORDS.contains(&word),
            ("func" | "struct" | "array", Some(parent)) => {
                matches!(parent, "type" | "sub" | "import" | "export")
            }
            ("memory" | "global" | "table" | "tag", Some("import" | "export")) => true,
            ("param" | "result" | "local" | "field" | "mut" | "ref" | "type" | "sub", _) => true,
            ("export" | "import" | "then", _) => true,
            (_, Some(parent)) => {
                instruction(word).is_some()
                    && (matches!(parent, "if" | "data" | "elem") || takes_operands(parent))
            }
        }
    }

    /// Looks at whether `next`, on the line where `paren` has closed `form`, is more of that form.
    fn read_rest_of_line(&mut self, form: Form<'a>, paren: Span, next: Token, word: &str) {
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
            self.split_line = takes_operands(form.head).then_some((form, paren));
        }
    }

    fn read_indentation(&mut self, line: Placed, previous: Span) {
        let closes = line.token.kind == TokenKind::RParen;
        // Only a form has operands to indent under it.
        if let Some(above) = self.line_start.filter(|above| above.indent < line.indent)
            && line.token.kind == TokenKind::LParen
            && takes_operands(&self.text[above.token.span.range()])
        {
            self.clues.never_opened.get_or_insert(above.token.span);
        }
        self.is_indented |= self.open.first().is_some_and(|it| line.indent > it.opener.indent);
        let is_level = |form: &Form| line.indent == form.opener.indent && self.is_indented;
        if let Some(&form) = self.open.last()
            && (line.indent < form.opener.indent || is_level(&form) && !closes)
        {
            self.clues.left_open.get_or_insert((form, previous.end, Evidence::Indentation));
        }
        if let Some(form) = self.just_closed
            && (form.opener.starts_line || instruction(form.head).is_some_and(Op::opens_block))
            && (line.indent > form.opener.indent || is_level(&form) && closes)
        {
            self.clues.closed_early.get_or_insert(self.split_line.unwrap_or((form, previous)));
        }
    }

    /// Gives the last stretch's last spare `)` to the module that `opener` opened.
    pub fn close_module(&mut self, opener: Option<Placed>) {
        if self.surplus.pop().is_none() {
            self.unclosed_module = opener.map(|opener| Form::new(self.text, opener));
        }
    }

    pub fn finish(self, end: Offset, survey: &mut Survey) {
        // With the module's own `)` lost, only a clue tells whether a field took it.
        let took_modules = self.unclosed_module.is_some()
            && (self.clues.left_open.is_some() || self.clues.stray_opener.is_some());
        let balanced =
            self.open.is_empty() && self.surplus.is_empty() && !took_modules && !self.has_runaway;
        survey.stretches.push(Stretch { span: Span::new(self.start, end), balanced });
        if self.has_runaway {
            return;
        }
        if let Some(&surplus) = self.surplus.first() {
            survey.errors.push(blame::too_many_closers(self.text, &self.clues, surplus));
        } else if let Some(form) = self.open.last().copied().or(self.unclosed_module) {
            let end = self.previous.map_or(end, |last| last.span.end);
            survey.errors.push(blame::too_few_closers(self.text, &self.clues, form, end));
        }
    }
}
