//! From the AST of a binary to text. One printer serves every [`Style`].

mod code;
mod fields;
mod immediates;
mod labels;
mod segments;
mod types;

pub(super) use fields::{Field, keyword};
use foldhash::HashMap;

use super::ids::{self, Id, Item, PerItem};
use super::literal;
use super::name_section::{NameSection, Scope};
use crate::ast::{Composite, Idx, Module, Name, Ref, WriteTypes};
use crate::semantics::validate::Context;

/// Deeper lines are indented no further, which keeps the text proportional to the binary.
const MAX_LEVEL: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// With indices in comments, and on few lines: the formatter lays it out.
    Plain,
    /// The stable format, layout included.
    Stable,
    /// An item's content and no names, with `?` for each reference to an item.
    Outline,
}

/// What all the printers of one text share.
pub(super) struct PrintContext<'a> {
    pub style: Style,
    /// The text that `module` was parsed from.
    pub listing: &'a str,
    pub module: &'a Module,
    pub names: &'a NameSection<'a>,
    pub ids: PerItem<Option<Id>>,
    /// For each type, whether a use of it is written as its signature alone.
    pub inline_types: &'a [bool],
    /// What folding needs, if code is to be folded.
    pub folding: Option<&'a Context<'a>>,
    field_ids: HashMap<usize, Vec<Option<Id>>>,
}

impl<'a> PrintContext<'a> {
    pub fn new(
        style: Style,
        listing: &'a str,
        module: &'a Module,
        names: &'a NameSection<'a>,
        ids: PerItem<Option<Id>>,
    ) -> PrintContext<'a> {
        let structs = module.types.iter().enumerate().filter_map(|(index, def)| {
            let Composite::Struct(fields) = &def.composite else { return None };
            let names = names.of(Scope::Fields(index as u32), fields.len());
            Some((index, ids::unique(&names, |field| style.default_name('f', field))))
        });
        let field_ids = structs.collect();
        PrintContext {
            style,
            listing,
            module,
            names,
            ids,
            inline_types: &[],
            folding: None,
            field_ids,
        }
    }

    pub fn printer(&'a self) -> Printer<'a> {
        Printer {
            cx: self,
            out: String::new(),
            references: Vec::new(),
            level: 1,
            lines: 0,
            local_ids: Vec::new(),
        }
    }
}

impl Style {
    /// The name of a parameter, local, label or field that the binary gives none.
    fn default_name(self, letter: char, number: usize) -> Option<String> {
        (self == Style::Stable).then(|| format!("{letter}{number}"))
    }
}

pub(super) struct Printer<'a> {
    cx: &'a PrintContext<'a>,
    pub out: String,
    /// In an outline, the item behind each `?`.
    pub references: Vec<Item>,
    level: usize,
    /// How many lines have been started.
    lines: usize,
    /// Of the current function.
    local_ids: Vec<Option<Id>>,
}

impl Printer<'_> {
    /// Starts a line, in the style that has lines.
    fn line(&mut self) {
        if self.cx.style == Style::Stable {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n("  ", self.level.min(MAX_LEVEL)));
            self.lines += 1;
        }
    }

    /// Runs `print` a level further in. If it starts lines, what follows starts one too, so that
    /// adding a last line changes no other.
    fn indented(&mut self, print: impl FnOnce(&mut Self)) {
        let lines = self.lines;
        self.level += 1;
        print(self);
        self.level -= 1;
        if self.lines > lines {
            self.line();
        }
    }

    fn string(&mut self, text: &str) {
        self.space();
        literal::string(text, &mut self.out);
    }

    fn name(&mut self, name: Name) {
        self.string(&name.spelling(self.cx.listing));
    }

    fn declare(&mut self, id: Option<&Id>) {
        let Some(id) = id else { return };
        self.word(&id.token);
        if let Some(name) = &id.true_name {
            self.form("@name", |printer| printer.string(name));
        }
    }

    fn declare_item(&mut self, item: Item) {
        self.declare(self.id_of(item));
        if self.cx.style == Style::Plain {
            self.show(format_args!("(;{};)", item.index));
        }
    }

    fn refer(&mut self, id: Option<&Id>, index: u32) {
        match id {
            Some(id) => self.word(&id.token),
            None => self.show(index),
        }
    }

    fn refer_to_item(&mut self, item: Item) {
        if self.cx.style == Style::Outline && self.cx.ids.get(item).is_some() {
            self.references.push(item);
            self.word("?");
        } else {
            self.refer(self.id_of(item), item.index);
        }
    }

    fn index<I: Idx>(&mut self, index: I) {
        self.refer_to_item(Item { space: I::SPACE, index: index.raw() });
    }

    fn reference<I: Idx>(&mut self, reference: Ref<I>) {
        reference.value.into_iter().for_each(|index| self.index(index));
    }
}

impl<'a> Printer<'a> {
    fn id_of(&self, item: Item) -> Option<&'a Id> {
        self.cx.ids.get(item)?.as_ref()
    }
}
