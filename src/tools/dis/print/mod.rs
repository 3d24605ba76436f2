//! Prints a parsed or decoded module as text, in any [`Style`].

mod code;
mod fields;
mod immediates;
mod labels;
mod layout;
mod module;
mod segments;
mod types;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) use fields::{Field, keyword};
pub(super) use layout::Layout;
pub(super) use module::Chunk;
#[cfg(feature = "cli")]
pub(crate) use segments::producer_entries;

use super::ids::{self, Id};
use super::literal;
use crate::ast::{Composite, DebugNames, Idx, ItemId, Module, NameKind, PerItem, Ref, WriteTypes};
use crate::base::Offset;
use crate::binary::decode::{Decoder, Malformed};
use crate::semantics::validate::Context;

/// Deeper lines are indented no further, which keeps the text proportional to the binary.
const MAX_LEVEL: usize = 32;

const STABLE_LINE_BREAK: &str =
    "\n                                                                ";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// With indices in comments, laid out as the formatter would.
    Plain,
    /// The stable format, layout included.
    Stable,
    /// An item on one line and without names, with `?` for each reference to an item.
    Content,
    /// As `Content`, but without sizes and without the elements of active and declared segments,
    /// which grow with the module. Stable names are derived from this.
    Outline,
}

/// An identifier or a signature that is longer than this counts against a [`Budget`].
const MAX_FREE_LEN: usize = 128;

/// Where the code of functions and the values of globals come from.
#[derive(Clone, Copy)]
pub(crate) enum Bodies<'a> {
    InModule,
    /// The module is the decoder's, and holds only declarations.
    DecodedOnDemand(&'a Decoder<'a>),
    /// As `DecodedOnDemand`, but omits the code of functions and the bytes of segments and custom
    /// sections.
    Omitted(&'a Decoder<'a>),
}

impl<'a> Bodies<'a> {
    fn decoder(self) -> Option<&'a Decoder<'a>> {
        match self {
            Bodies::InModule => None,
            Bodies::DecodedOnDemand(decoder) | Bodies::Omitted(decoder) => Some(decoder),
        }
    }

    fn are_omitted(self) -> bool {
        matches!(self, Bodies::Omitted(_))
    }
}

/// Limits the bytes that a text may spend on repeating long identifiers and signatures.
///
/// Only these repeats can make a text grow faster than its binary: `call 0` takes two bytes however
/// long the function's name is. Once the budget is spent, the printer omits them.
pub(crate) struct Budget {
    limit: usize,
    spent: AtomicUsize,
}

impl Budget {
    pub fn new(limit: usize) -> Budget {
        Budget { limit, spent: AtomicUsize::new(0) }
    }

    pub fn is_exceeded(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.limit
    }

    #[cold]
    fn spend(&self, len: usize) -> bool {
        !self.is_exceeded() && self.spent.fetch_add(len, Ordering::Relaxed) + len <= self.limit
    }
}

/// A position in the text, and the offset in the binary of what starts there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mark {
    pub position: usize,
    pub offset: Offset,
    /// False for an item, a module field, or the `)` that stands for a function's `end`.
    pub is_instr: bool,
}

/// What all the printers of one text share.
pub(crate) struct PrintContext<'a> {
    pub style: Style,
    pub module: &'a Module,
    /// The names of the module, locals, labels and fields. Items use `ids` instead.
    pub names: &'a DebugNames,
    pub ids: &'a PerItem<Option<Id>>,
    /// For each type, whether a use of it is written as its signature alone.
    pub inline_types: &'a [bool],
    pub bodies: Bodies<'a>,
    pub budget: Option<&'a Budget>,
    /// The layout of plain text. `None` in the other styles.
    layout: Option<&'a Layout<'a>>,
    pub has_marks: bool,
    /// What folding needs, if code is to be folded.
    folding: Option<&'a Context<'a>>,
    /// The identifiers of each type's fields, computed on first use. Empty if no field can have
    /// one.
    field_ids: Vec<OnceLock<Vec<Option<Id>>>>,
}

impl<'a> PrintContext<'a> {
    pub fn new(
        style: Style,
        module: &'a Module,
        names: &'a DebugNames,
        ids: &'a PerItem<Option<Id>>,
    ) -> PrintContext<'a> {
        let has_field_ids = style == Style::Stable || !names.map(NameKind::Fields).is_empty();
        let type_count = if has_field_ids { module.types.len() } else { 0 };
        PrintContext {
            style,
            module,
            names,
            ids,
            inline_types: &[],
            bodies: Bodies::InModule,
            budget: None,
            layout: None,
            has_marks: false,
            folding: None,
            field_ids: vec![OnceLock::new(); type_count],
        }
    }

    pub fn with_layout(self, layout: &'a Layout<'a>) -> PrintContext<'a> {
        PrintContext { layout: Some(layout), ..self }
    }

    pub fn printer(&'a self) -> Printer<'a> {
        Printer {
            cx: self,
            module: self.module,
            out: String::new(),
            marks: Vec::new(),
            error: None,
            has_lost_hints: false,
            layout: None,
            needs_formatter: false,
            level: 1,
            line_start: 0,
            line_level: 0,
            local_ids: Vec::new(),
        }
    }

    /// Whether the binary is damaged, so that the module holds only the part before the error.
    fn is_damaged(&self) -> bool {
        self.bodies.decoder().is_some_and(|decoder| decoder.error.is_some())
    }

    /// Whether an identifier or signature of `len` bytes may be printed again. Charges the budget
    /// for a long one.
    #[inline]
    fn may_repeat(&self, len: usize) -> bool {
        len <= MAX_FREE_LEN || self.budget.is_none_or(|budget| budget.spend(len))
    }

    fn field_id(&self, ty: usize, field: usize) -> Option<&Id> {
        let ids = self.field_ids.get(ty)?.get_or_init(|| match &self.module.types[ty].composite {
            Composite::Struct(fields) => {
                let names = self.names.list(NameKind::Fields.of(ty as u32), fields.len());
                ids::unique(&names, |field| self.style.default_name('f', field))
            }
            _ => Vec::new(),
        });
        ids.get(field)?.as_ref()
    }
}

impl Style {
    /// The stable format's name for an unnamed parameter, local, label or field, such as `p0`.
    /// `None` in the other styles.
    fn default_name(self, letter: char, number: usize) -> Option<String> {
        (self == Style::Stable).then(|| {
            let mut name = String::from(letter);
            literal::integer(number as u32, &mut name);
            name
        })
    }

    fn has_names(self) -> bool {
        matches!(self, Style::Plain | Style::Stable)
    }
}

pub(crate) struct Printer<'a> {
    cx: &'a PrintContext<'a>,
    module: &'a Module,
    pub out: String,
    marks: Vec<Mark>,
    /// The error in the last body that was decoded.
    error: Option<Box<Malformed>>,
    has_lost_hints: bool,
    /// Set while the printer lays out plain text itself. Otherwise a plain field is printed on one
    /// line.
    layout: Option<&'a Layout<'a>>,
    /// Whether the current field holds something that only the formatter can lay out.
    needs_formatter: bool,
    level: usize,
    /// Where the current line starts in `out`, after its indentation. `line_level` is its
    /// indentation level.
    line_start: usize,
    line_level: usize,
    /// The identifiers of the current function's parameters and locals.
    local_ids: Vec<Option<Id>>,
}

impl Printer<'_> {
    /// Takes the text printed so far. The printer keeps its buffer for the next item.
    pub fn take(&mut self) -> String {
        self.out.split_off(0)
    }

    /// Starts a new line, unless the field is being printed on one line.
    #[inline]
    fn line(&mut self) {
        let line_break = match self.layout {
            Some(layout) => layout.line_break(self.level),
            None if self.cx.style == Style::Stable => {
                &STABLE_LINE_BREAK[..1 + 2 * self.level.min(MAX_LEVEL)]
            }
            None => return,
        };
        self.wrap_line();
        self.out.push_str(line_break);
        (self.line_start, self.line_level) = (self.out.len(), self.level);
    }

    /// Starts a new line in the stable format, and does nothing in the other styles.
    fn stable_line(&mut self) {
        if self.cx.style == Style::Stable {
            self.line();
        }
    }

    /// Breaks the current line if it is too long.
    #[inline]
    fn wrap_line(&mut self) {
        if let Some(layout) = self.layout
            && !layout.fits(self.line_level, self.out.len() - self.line_start)
        {
            self.wrap_long_line(layout);
        }
    }

    #[inline(never)]
    fn wrap_long_line(&mut self, layout: &Layout) {
        let line = self.out.split_off(self.line_start);
        layout.wrap(&line, self.line_level, &mut self.out);
    }

    /// Runs `print` one indentation level deeper. In the stable format, if `print` starts any line,
    /// the text after it starts a line too, so that appending a line changes no other.
    fn indented(&mut self, print: impl FnOnce(&mut Self)) {
        let (level, line_start) = (self.level, self.line_start);
        self.level += 1;
        print(self);
        self.level = level;
        if self.line_start > line_start {
            self.stable_line();
        }
    }

    /// Notes that what comes next lies at `offset` in the binary.
    #[inline]
    fn mark(&mut self, offset: Offset, is_instr: bool) {
        if self.cx.has_marks {
            self.marks.push(Mark { position: self.out.len(), offset, is_instr });
        }
    }

    #[inline]
    fn number(&mut self, value: u32) {
        self.space();
        literal::integer(value, &mut self.out);
    }

    /// Prints `(;3;)` or `(;@3;)`, in plain text only.
    #[inline]
    fn comment(&mut self, opening: &str, number: u32) {
        if self.cx.style == Style::Plain {
            self.word(opening);
            literal::integer(number, &mut self.out);
            self.out.push_str(";)");
        }
    }

    fn string(&mut self, text: &str) {
        self.space();
        literal::string(text, &mut self.out);
    }

    fn declare(&mut self, id: Option<&Id>) {
        let Some(id) = id else { return };
        self.word(&id.token);
        if let Some(name) = &id.true_name {
            self.form("@name", |printer| printer.string(name));
        }
    }

    fn declare_item(&mut self, item: ItemId) {
        self.declare(self.id_of(item));
        self.comment("(;", item.index);
    }

    fn refer(&mut self, id: Option<&Id>, index: u32) {
        match id {
            Some(id) if self.cx.may_repeat(id.token.len()) => self.word(&id.token),
            _ => self.number(index),
        }
    }

    fn refer_to_item(&mut self, item: ItemId) {
        if !self.cx.style.has_names() && (item.index as usize) < self.module.len(item.space) {
            self.word("?");
        } else {
            self.refer(self.id_of(item), item.index);
        }
    }

    fn index<I: Idx>(&mut self, index: I) {
        self.refer_to_item(ItemId { space: I::SPACE, index: index.raw() });
    }

    fn reference<I: Idx>(&mut self, reference: Ref<I>) {
        reference.value.into_iter().for_each(|index| self.index(index));
    }
}

impl<'a> Printer<'a> {
    fn id_of(&self, item: ItemId) -> Option<&'a Id> {
        self.cx.ids.get(item)?.as_ref()
    }
}
