//! Finds a missing or extra parenthesis where the author lost it, by reading the indentation.
//!
//! Counting alone notices a missing `)` at the end of the file. So the text is cut wherever a
//! line starts a module field, each stretch is counted by itself, and within a stretch that does
//! not balance, the first line whose indentation disagrees with the nesting gets the blame.

use super::{Lexer, Token, TokenKind, token_at, tokens_from, too_deep};
use crate::diagnostic::{Code, Diagnostic, Edit, clip};
use crate::grammar::{FIELD_KEYWORDS, Op};
use crate::source::{MAX_NESTING, Offset, Span};

/// Text that, going by its indentation, holds whole module fields.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub span: Span,
    pub balanced: bool,
}

#[derive(Default)]
pub(crate) struct Survey {
    pub stretches: Vec<Stretch>,
    pub errors: Vec<Diagnostic>,
}

/// An error for each parenthesis that is missing or extra; none if the text balances.
pub(crate) fn unbalanced(text: &str) -> Vec<Diagnostic> {
    let end_depth = tokens_from(text, 0).try_fold(0_usize, |depth, token| match token.kind {
        TokenKind::RParen => depth.checked_sub(1),
        kind => Some(depth + usize::from(kind.opens())),
    });
    if end_depth == Some(0) { Vec::new() } else { survey(text).errors }
}

/// A token, with the indentation of its line.
#[derive(Clone, Copy)]
struct Placed {
    token: Token,
    indent: u32,
    starts_line: bool,
}

fn placed_tokens(text: &str) -> impl Iterator<Item = Placed> {
    let (mut previous_end, mut indent, mut line_is_blank) = (0, 0, true);
    Lexer::new(text).filter_map(move |token| {
        let gap = &text.as_bytes()[previous_end..token.span.start as usize];
        let line_start = memchr::memrchr2(b'\n', b'\r', gap).map(|at| at + 1);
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

fn head_of(text: &str, open: Token) -> &str {
    let span = if open.kind == TokenKind::LParen {
        token_at(text, open.span.end)
    } else {
        Span::new(open.span.start + 1, open.span.end)
    };
    &text[span.range()]
}

/// Whether `word` is an instruction that, folded, holds only other folded instructions.
fn takes_operands(word: &str) -> bool {
    let is_plain = |op: Op| !op.opens_block() && !op.starts_arm() && !op.closes_block();
    Op::from_name(word.as_bytes()).is_some_and(is_plain)
}

/// Cuts the text into stretches and checks each, even if the whole happens to balance.
pub(crate) fn survey(text: &str) -> Survey {
    let is_outer = |placed: &Placed| {
        let head = || head_of(text, placed.token);
        placed.token.kind == TokenKind::LParen
            && placed.starts_line
            && (matches!(head(), "module" | "component") || head().starts_with("assert_"))
    };
    let outer_forms = placed_tokens(text).filter(is_outer).take(2).count();
    let mut tokens = placed_tokens(text).peekable();
    let wrapper = tokens.next_if(|first| {
        outer_forms == 1 && is_outer(first) && head_of(text, first.token) == "module"
    });
    let has_fields = wrapper.is_some() || outer_forms == 0;

    let mut survey = Survey::default();
    let mut current = Count::new(text, wrapper.map_or(0, |open| open.token.span.end));
    let mut field_indent = None;
    for placed in tokens {
        if placed.starts_line && placed.token.kind == TokenKind::LParen {
            let head = head_of(text, placed.token);
            let may_start = !has_fields || FIELD_KEYWORDS.contains(&head);
            if may_start && current.open.is_empty() && field_indent.is_none() {
                field_indent = Some(placed.indent);
            }
            let outdented = field_indent.is_some_and(|indent| placed.indent <= indent);
            let is_sibling = current
                .open
                .first()
                .is_some_and(|field| head == "func" && placed.indent <= field.indent);
            if may_start
                && (outdented || is_sibling)
                && !current.awaits(head)
                && current.annotations == 0
            {
                let start = placed.token.span.start;
                std::mem::replace(&mut current, Count::new(text, start)).finish(
                    start,
                    None,
                    &mut survey,
                );
            }
        }
        if current.open.len() >= MAX_NESTING {
            return Survey { stretches: Vec::new(), errors: vec![too_deep(placed.token.span)] };
        }
        current.add(placed);
    }
    current.finish(text.len() as Offset, wrapper, &mut survey);
    survey
}

/// The parentheses of one stretch.
struct Count<'a> {
    text: &'a str,
    start: Offset,
    open: Vec<Placed>,
    /// How many of `open` are annotations, in which fields may stand at any indentation.
    annotations: usize,
    /// The `)` that closed nothing in this stretch.
    surplus: Vec<Span>,
    previous: Option<Placed>,
    /// The first token of the latest line.
    line_start: Option<Placed>,
    /// The outermost form that the latest run of `)` closed.
    just_closed: Option<Placed>,
    is_indented: bool,
    /// The first form that was still open where indentation says it is over, and its likely end.
    left_open: Option<(Placed, Offset)>,
    /// The first `)` that ended a form although what follows looks like a part of it.
    closed_early: Option<(Placed, Span)>,
    /// The first keyword that should open a form, and does not.
    never_opened: Option<Span>,
    /// Whether a string or comment ran away with some parentheses. Its own error says enough.
    has_runaway: bool,
}

impl<'a> Count<'a> {
    fn new(text: &'a str, start: Offset) -> Count<'a> {
        Count {
            text,
            start,
            open: Vec::new(),
            annotations: 0,
            surplus: Vec::new(),
            previous: None,
            line_start: None,
            just_closed: None,
            is_indented: false,
            left_open: None,
            closed_early: None,
            never_opened: None,
            has_runaway: false,
        }
    }

    /// Whether a form with this head is the natural next child, in text that is not indented.
    fn awaits(&self, head: &str) -> bool {
        let (Some(parent), Some(previous), false) =
            (self.open.last(), self.previous, self.is_indented)
        else {
            return false;
        };
        match head_of(self.text, parent.token) {
            "rec" => head == "type",
            "type" | "sub" | "import" | "export" => previous.token.kind != TokenKind::RParen,
            "func" => {
                previous.token.kind == TokenKind::Id && matches!(head, "export" | "import" | "type")
            }
            _ => false,
        }
    }

    fn add(&mut self, placed: Placed) {
        let kind = placed.token.kind;
        if let (true, Some(previous)) = (placed.starts_line, self.previous) {
            self.read_indentation(placed, previous.token.span);
        } else if let (Some(form), Some(previous)) = (self.just_closed, self.previous)
            && self.goes_on(form, previous.token.span, placed.token)
        {
            self.closed_early.get_or_insert((form, previous.token.span));
        }
        if self.never_opened.is_none() && self.lacks_paren(placed.token) {
            self.never_opened = Some(placed.token.span);
        }
        self.just_closed = None;
        if kind == TokenKind::RParen {
            self.just_closed = self.open.pop();
            match self.just_closed {
                Some(form) => {
                    self.annotations -= usize::from(form.token.kind == TokenKind::Annotation)
                }
                None => self.surplus.push(placed.token.span),
            }
        }
        self.annotations += usize::from(kind == TokenKind::Annotation);
        if kind.opens() {
            self.open.push(placed);
        }
        let spelling = &self.text[placed.token.span.range()];
        self.has_runaway |= kind == TokenKind::Invalid
            && (spelling.starts_with("(;") || spelling.contains(['(', ')']));
        self.previous = Some(placed);
        if placed.starts_line {
            self.line_start = Some(placed);
        }
    }

    /// Whether `next`, on the line where `paren` has closed `form`, can only be more of that form.
    fn goes_on(&self, form: Placed, paren: Span, next: Token) -> bool {
        let head = token_at(self.text, form.token.span.end);
        let is_field = next.kind.opens() && FIELD_KEYWORDS.contains(&head_of(self.text, next));
        let is_operand = matches!(next.kind, TokenKind::Id | TokenKind::String | TokenKind::Number);
        head == paren
            || is_operand && token_at(self.text, head.end) == paren
            || self.open.is_empty() && next.kind != TokenKind::RParen && !is_field
    }

    /// Whether `token` is a keyword that stands only at the head of a form, or a flat instruction
    /// among folded operands.
    fn lacks_paren(&self, token: Token) -> bool {
        let is_head = self.previous.is_some_and(|previous| previous.token.kind.opens());
        if token.kind != TokenKind::Keyword || is_head || self.annotations > 0 {
            return false;
        }
        let word = &self.text[token.span.range()];
        let parent = self.open.last().map(|form| head_of(self.text, form.token));
        match (word, parent) {
            (_, None) => word == "module" || FIELD_KEYWORDS.contains(&word),
            ("func" | "struct" | "array", Some(parent)) => {
                matches!(parent, "type" | "sub" | "import" | "export")
            }
            ("param" | "result" | "local" | "field" | "mut" | "ref" | "type" | "sub", _) => true,
            ("export" | "import" | "then", _) => true,
            (_, Some(parent)) => {
                Op::from_name(word.as_bytes()).is_some()
                    && (parent == "if" || takes_operands(parent))
            }
        }
    }

    fn read_indentation(&mut self, line: Placed, previous: Span) {
        let closes = line.token.kind == TokenKind::RParen;
        // Only a form has operands to indent under it.
        if let Some(above) = self.line_start.filter(|above| above.indent < line.indent)
            && line.token.kind == TokenKind::LParen
            && takes_operands(&self.text[above.token.span.range()])
        {
            self.never_opened.get_or_insert(above.token.span);
        }
        self.is_indented |= self.open.first().is_some_and(|field| line.indent > field.indent);
        if let Some(&form) = self.open.last()
            && (line.indent < form.indent
                || line.indent == form.indent && !closes && self.is_indented)
        {
            self.left_open.get_or_insert((form, previous.end));
        }
        if let Some(form) = self.just_closed.filter(|form| form.starts_line)
            && (line.indent > form.indent
                || line.indent == form.indent && closes && self.is_indented)
        {
            self.closed_early.get_or_insert((form, previous));
        }
    }

    /// `wrapper` is the `(module` that this stretch, being the last, must close.
    fn finish(mut self, end: Offset, wrapper: Option<Placed>, survey: &mut Survey) {
        let last = self.previous.map_or(Span::at(end), |placed| placed.token.span);
        let mut unclosed_wrapper = None;
        if wrapper.is_some() && self.surplus.pop().is_none() {
            unclosed_wrapper = wrapper;
        }
        // With the module's own `)` lost, only indentation tells whether a field took it.
        let took_wrappers = unclosed_wrapper.is_some() && self.left_open.is_some();
        let balanced = self.open.is_empty() && self.surplus.is_empty() && !took_wrappers;
        survey.stretches.push(Stretch {
            span: Span::new(self.start, end),
            balanced: balanced && !self.has_runaway,
        });
        if self.has_runaway {
            return;
        }
        if let Some(&surplus) = self.surplus.first() {
            survey.errors.push(self.extra(surplus));
        } else if let Some(form) = self.open.last().copied().or(unclosed_wrapper) {
            let (form, at) = self.left_open.unwrap_or((form, last.end));
            survey.errors.push(self.missing(form, at));
        }
    }

    fn missing(&self, form: Placed, at: Offset) -> Diagnostic {
        let head = head_of(self.text, form.token);
        let is_word = form.token.kind == TokenKind::Annotation
            || head.starts_with(|first: char| first.is_ascii_lowercase());
        let opener = match form.token.kind {
            TokenKind::LParen if is_word => {
                form.token.span.to(token_at(self.text, form.token.span.end))
            }
            _ => form.token.span,
        };
        let name = if is_word { clip(head) } else { "".into() };
        Diagnostic::new(
            Code::UnclosedParen,
            opener,
            format!("`({name}` is never closed: a `)` is missing"),
        )
        .here("opened here")
        .label(Span::at(at), "going by the indentation, it should end here")
        .suggest("add the `)`", vec![Edit::insert(at, ")")])
    }

    fn extra(&self, surplus: Span) -> Diagnostic {
        if let Some(keyword) = self.never_opened.filter(|keyword| keyword.start < surplus.start) {
            let message = format!("a `(` is missing before `{}`", &self.text[keyword.range()]);
            return Diagnostic::new(Code::ExtraParen, keyword, message)
                .label(surplus, "so nothing is left to close here")
                .suggest("add the `(`", vec![Edit::insert(keyword.start, "(")]);
        }
        let early = self.closed_early.filter(|(_, paren)| paren.start < surplus.start);
        let paren = early.map_or(surplus, |(_, paren)| paren);
        let error = Diagnostic::new(Code::ExtraParen, paren, "there is one `)` too many");
        let error = match early {
            Some((form, _)) => error
                .here("this ends the form, yet what follows looks like a part of it")
                .label(form.token.span, "the form starts here"),
            None => error.here("nothing is left to close here"),
        };
        error.suggest("remove the `)`", vec![Edit::replace(paren, "")])
    }
}
