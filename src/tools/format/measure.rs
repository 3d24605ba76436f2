//! Reads tokens into items: finds each one's role, and each form's shape and width.

use std::mem;

use super::item::{Item, NEVER_FITS, Placement, is_spaced};
use super::kept::KeptLayouts;
use super::lines::{self, Breaks, Formatting};
use super::page::Page;
use super::shape::{Expecting, ItemRole, Shape, is_any};
use crate::base::Offset;
use crate::diagnostics::Error;
use crate::language::Form;
use crate::language::lex::{Token, TokenKind};
use crate::semantics::test_marks::TEST_MARK;
use crate::syntax::Reader;

/// A batch ends at the first module field after this many items, so that it stays in the cache.
const BATCH_LEN: usize = 8192;

/// Batches end only this close to the top, which keeps the test for it cheap.
const MAX_BATCH_DEPTH: usize = 4;

/// Cuts a text into runs of items that can be laid out without a look at the next run.
pub(super) struct Batches<'a> {
    text: &'a str,
    reader: Reader<'a>,
    /// The next token, which has been read but not added.
    next: Token,
    /// The module's parenthesis in a part that lacks the matching one. The reader leaves it out.
    unmatched: Option<Token>,
    items: Vec<Item>,
    form: OpenForm<'a>,
    outer: Vec<OpenForm<'a>>,
    /// Where the last token ended; `None` before the first.
    previous_end: Option<Offset>,
    /// A block comment that starts the current line, while only comments have followed it.
    line_opener: Option<usize>,
    formatting: Formatting,
    kept: KeptLayouts<'a>,
}

/// What is known of a form whose `)` is still to come.
struct OpenForm<'a> {
    /// Its item, unless that left with an earlier batch.
    index: Option<usize>,
    head: Option<&'a str>,
    shape: Shape,
    role: ItemRole,
    width: u32,
    /// The role of its last child that is not a comment.
    last: ItemRole,
    expecting: Expecting,
    statements: u32,
    has_flat_code: bool,
    has_forms: bool,
    /// The author broke it over lines.
    has_breaks: bool,
    ends_in_comment: bool,
}

impl<'a> Batches<'a> {
    pub fn new(
        text: &'a str,
        mut reader: Reader<'a>,
        unmatched: Option<Token>,
        page: Page,
    ) -> Result<Batches<'a>, Error> {
        let whole_text = OpenForm {
            head: Some(""),
            shape: Shape::Block,
            expecting: Expecting::Instruction,
            ..OpenForm::new(None, 0)
        };
        Ok(Batches {
            text,
            next: reader.read()?,
            reader,
            unmatched,
            items: Vec::new(),
            form: whole_text,
            outer: Vec::new(),
            previous_end: None,
            line_opener: None,
            formatting: Formatting::On,
            kept: KeptLayouts::new(text, page),
        })
    }

    /// The next run of items, which is empty at the end. It is built in `spare`.
    pub fn next_batch(&mut self, spare: Vec<Item>) -> Result<Vec<Item>, Error> {
        self.items = spare;
        self.items.clear();
        let mut token = self.next;
        loop {
            if let Some(paren) = self.unmatched.take_if(|paren| paren.span.start < token.span.start)
            {
                self.add_unmatched(paren);
            }
            if token.kind == TokenKind::End {
                break;
            }
            if self.items.len() >= BATCH_LEN && token.kind.opens() && self.is_between_fields() {
                self.outer.iter_mut().chain([&mut self.form]).for_each(|form| form.index = None);
                break;
            }
            self.add(token);
            token = self.reader.read()?;
        }
        self.next = token;
        self.kept.mark(&mut self.items);
        Ok(mem::take(&mut self.items))
    }

    /// Whether every open form is sure to break, and what comes next is sure to start a line.
    fn is_between_fields(&self) -> bool {
        let mut open = self.outer.iter().chain([&self.form]).skip(1);
        self.outer.len() <= MAX_BATCH_DEPTH
            && self.form.last == ItemRole::Child
            && self.line_opener.is_none()
            && open.all(|form| form.shape == Shape::Fields)
    }

    /// The `)` of a part's module does not gather with those of the last field.
    #[cold]
    fn add_unmatched(&mut self, paren: Token) {
        self.add(paren);
        if let Some(closer) = self.items.last_mut().filter(|item| item.role == ItemRole::Close) {
            (closer.placement, closer.breaks) = (Placement::AsWritten, Breaks::Line);
        }
    }

    #[inline(always)]
    fn add(&mut self, Token { kind, span }: Token) {
        let spelling = &self.text[span.range()];
        let breaks = match self.previous_end.replace(span.end) {
            Some(end) => Breaks::of(&self.text.as_bytes()[end as usize..span.start as usize]),
            None => Breaks::Line,
        };
        let mut item = Item {
            span,
            width: token_width(kind, spelling),
            extent: 0,
            kind,
            role: ItemRole::Child,
            shape: Shape::Other,
            breaks,
            formatting: self.formatting,
            ends_in_comment: false,
            placement: Placement::Computed,
        };
        self.settle_line_opener(&item);
        if kind == TokenKind::RParen {
            self.close();
            return self.items.push(Item { role: ItemRole::Close, ..item });
        }
        if self.join_to_annotation(&item) {
            return;
        }
        let spaced = self.items.last().is_some_and(|last| is_spaced(last.kind, kind, spelling));
        self.form.add_gap(breaks, spaced);
        if kind.opens() {
            self.open(&mut item, spelling);
        } else if kind.is_comment() {
            item.role = self.comment(&item, spelling);
        } else {
            item.role = self.atom(kind, spelling);
            self.form.add_child(item.role, item.width);
        }
        self.items.push(item);
    }

    /// Tools disagree on whether `(@char"a"` ends its name at the quote, so no space is put there.
    #[inline]
    fn join_to_annotation(&mut self, item: &Item) -> bool {
        let Some(opener) = self.items.last_mut() else { return false };
        let joins = opener.kind == TokenKind::Annotation
            && opener.span.end == item.span.start
            && !(item.kind.opens() || item.kind.is_comment());
        if joins {
            opener.span = opener.span.to(item.span);
            self.form.width = self.form.width.saturating_add(item.width);
        }
        joins
    }

    /// Marks the block comment that starts the line as leading, if `next` is code on that line.
    #[inline]
    fn settle_line_opener(&mut self, next: &Item) {
        let Some(opener) = self.line_opener else { return };
        match (next.breaks, next.kind) {
            (Breaks::None, TokenKind::BlockComment) => return,
            (Breaks::None, kind) if !kind.is_comment() && kind != TokenKind::RParen => {
                self.items[opener].role = ItemRole::Leading;
            }
            _ => self.form.width = NEVER_FITS,
        }
        self.line_opener = None;
    }

    fn comment(&mut self, item: &Item, spelling: &str) -> ItemRole {
        let role = if item.breaks == Breaks::None { ItemRole::Trailing } else { ItemRole::Alone };
        if item.kind == TokenKind::BlockComment {
            self.form.width = self.form.width.saturating_add(item.width);
            if role == ItemRole::Alone {
                self.line_opener = Some(self.items.len());
            }
        } else if let Some(formatting) = Formatting::of(spelling) {
            self.formatting = formatting;
            self.form.width = NEVER_FITS;
        } else if role == ItemRole::Trailing {
            // Takes back the space before it.
            self.form.width -= u32::from(self.form.width != NEVER_FITS);
            self.form.ends_in_comment = true;
        } else {
            self.form.width = NEVER_FITS;
        }
        role
    }

    #[inline]
    fn atom(&mut self, kind: TokenKind, spelling: &'a str) -> ItemRole {
        let form = &mut self.form;
        match (form.head, kind) {
            (None, _) => {
                self.set_head(spelling);
                ItemRole::Head
            }
            (_, TokenKind::Keyword) if form.shape.holds_flat_code() => {
                form.expecting.classify(spelling)
            }
            (Some("core"), TokenKind::Keyword) if is_any(spelling, &[Form::Module, Form::Rec]) => {
                self.set_head(spelling);
                ItemRole::Word
            }
            (_, TokenKind::String) if matches!(form.shape, Shape::Data | Shape::Fields) => {
                ItemRole::Cell
            }
            _ => ItemRole::Word,
        }
    }

    #[inline]
    fn set_head(&mut self, head: &'a str) {
        let parent = self.outer.last().map_or(Shape::Other, |parent| parent.shape);
        let form = &mut self.form;
        form.head = Some(head);
        (form.shape, form.role) = Shape::of(head, parent);
    }

    #[inline]
    fn open(&mut self, item: &mut Item, spelling: &'a str) {
        self.form.head.get_or_insert("");
        let form = OpenForm::new(Some(self.items.len()), mem::replace(&mut item.width, NEVER_FITS));
        self.outer.push(mem::replace(&mut self.form, form));
        if item.kind == TokenKind::Annotation {
            self.set_head(&spelling["(".len()..]);
            if spelling == TEST_MARK && self.continues_header(item) {
                (self.form.role, item.placement) = (ItemRole::Phrase, Placement::AsWritten);
            }
        }
    }

    /// Whether the form that `item` has opened follows a function's header on its line, as in
    /// `(func $adds (@test)`. A mark on a line of its own stays there, as earlier releases put it.
    fn continues_header(&self, item: &Item) -> bool {
        let in_header = |func: &OpenForm| func.shape == Shape::Func && func.statements == 0;
        item.breaks == Breaks::None
            && self.outer.last().is_some_and(in_header)
            && self.items.last().is_some_and(|last| !last.kind.is_comment())
    }

    #[inline]
    fn close(&mut self) {
        let Some(parent) = self.outer.pop() else { return };
        let form = mem::replace(&mut self.form, parent);
        let role = match form.head {
            Some(head) if form.has_forms => form.role.with_forms_inside(head),
            _ => form.role,
        };
        let width = form.final_width();
        if let Some(index) = form.index {
            let extent = (self.items.len() - index) as u32;
            let item = &mut self.items[index];
            let OpenForm { shape, ends_in_comment, .. } = form;
            *item = Item { role, shape, width, extent, ends_in_comment, ..*item };
        }
        let parent = &mut self.form;
        parent.add_child(role, width);
        parent.has_forms = true;
        parent.has_breaks |= form.has_breaks;
        parent.ends_in_comment = form.ends_in_comment;
        if role.is_statement() && parent.shape != Shape::Initialized {
            parent.expecting = Expecting::Instruction;
        }
    }
}

impl OpenForm<'_> {
    fn new(index: Option<usize>, width: u32) -> Self {
        OpenForm {
            index,
            head: None,
            shape: Shape::Other,
            role: ItemRole::Child,
            width,
            last: ItemRole::Head,
            expecting: Expecting::Word,
            statements: 0,
            has_flat_code: false,
            has_forms: false,
            has_breaks: false,
            ends_in_comment: false,
        }
    }

    /// The white space before anything but the form's `)`.
    #[inline]
    fn add_gap(&mut self, breaks: Breaks, spaced: bool) {
        self.has_breaks |= breaks != Breaks::None;
        let stays_blank = breaks == Breaks::Blank && self.head.is_some();
        self.width = if mem::take(&mut self.ends_in_comment) || stays_blank {
            NEVER_FITS
        } else {
            self.width.saturating_add(u32::from(spaced))
        };
    }

    #[inline]
    fn add_child(&mut self, role: ItemRole, width: u32) {
        self.last = role;
        self.width = self.width.saturating_add(width);
        self.statements += u32::from(role.is_statement());
        self.has_flat_code |= matches!(role, ItemRole::Flat(_));
    }

    /// A form on several lines with a comment before its `)` is not joined: the comment is about
    /// the last child, and would seem to be about the whole form.
    #[inline]
    fn final_width(&self) -> u32 {
        let breaks = self.shape.must_break(self.statements, self.has_flat_code)
            || self.ends_in_comment && self.has_breaks;
        if breaks {
            NEVER_FITS
        } else {
            self.width.saturating_add(u32::from(!self.ends_in_comment))
        }
    }
}

#[inline]
fn token_width(kind: TokenKind, spelling: &str) -> u32 {
    match kind {
        TokenKind::LParen | TokenKind::RParen | TokenKind::Keyword | TokenKind::Number => {
            spelling.len() as u32
        }
        TokenKind::LineComment => NEVER_FITS,
        TokenKind::BlockComment if lines::last_line_start(spelling) > 0 => NEVER_FITS,
        _ => lines::width(spelling) as u32,
    }
}
