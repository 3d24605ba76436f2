//! Every token that declares a symbol or refers to one.

use std::borrow::Cow;
use std::cell::OnceCell;

use foldhash::HashMap;

use super::Symbol;
use super::blocks::label_targets;
use super::declaration::Declaration;
use crate::ast::{Func, FuncIdx, LocalIdx, Mention};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::ide::place::{CursorPlace, Wanted};
use crate::language::{Atom, Op, Space};
use crate::semantics::instr_type::walk_blocks;

#[derive(Clone, Copy)]
pub(in crate::ide) struct Occurrence {
    pub span: Span,
    pub symbol: Symbol,
    pub role: OccurrenceRole,
}

/// What a token does with its symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OccurrenceRole {
    Declares,
    Writes,
    Calls,
    Refers,
}

pub(in crate::ide) struct Occurrences {
    /// In text order.
    all: Vec<Occurrence>,
    /// The positions in `all` of each symbol's occurrences. It is made on first use.
    by_symbol: OnceCell<HashMap<Symbol, Vec<u32>>>,
}

impl Occurrences {
    pub fn new(document: &Document) -> Occurrences {
        let mut finder = Finder { document, found: Vec::new(), scope: Scope::default() };
        finder.declarations();
        finder.mentions();
        finder.skipped_names();
        let mut found = finder.found;
        found.sort_by_key(|occurrence| occurrence.span.start);
        // Compact imports share one form.
        found.dedup_by_key(|occurrence| occurrence.span.start);
        Occurrences { all: found, by_symbol: OnceCell::new() }
    }

    /// Those that overlap or meet `span`.
    pub fn within(&self, span: Span) -> &[Occurrence] {
        let rest = &self.all[self.all.partition_point(|found| found.span.end < span.start)..];
        &rest[..rest.partition_point(|found| found.span.start <= span.end)]
    }

    pub fn at(&self, cursor: Offset) -> Option<Occurrence> {
        self.within(Span::at(cursor)).last().copied()
    }

    pub fn of(&self, symbol: Symbol) -> impl Iterator<Item = Occurrence> {
        let by_symbol = self.by_symbol.get_or_init(|| {
            let mut by_symbol: HashMap<Symbol, Vec<u32>> = HashMap::default();
            for (position, found) in (0..).zip(&self.all) {
                by_symbol.entry(found.symbol).or_default().push(position);
            }
            by_symbol
        });
        by_symbol.get(&symbol).into_iter().flatten().map(|&position| self.all[position as usize])
    }
}

struct Finder<'d, 'a> {
    document: &'d Document<'a>,
    found: Vec<Occurrence>,
    scope: Scope<'d>,
}

impl<'d> Finder<'d, '_> {
    fn declarations(&mut self) {
        let document = self.document;
        let items = Space::MODULE.into_iter().flat_map(|space| document.items(space));
        let with_members = items.flat_map(|item| [item].into_iter().chain(document.members(item)));
        let labels = (0..).map(FuncIdx).zip(&document.module().funcs).flat_map(|(index, func)| {
            let openers = (0..).zip(&func.body.instrs).filter(|(_, instr)| instr.op.opens_block());
            openers.map(move |(position, _)| Symbol::Label(index, Some(position)))
        });
        self.found.extend(with_members.chain(labels).filter_map(|symbol| {
            let span = document.declaration(symbol).filter(Declaration::is_written)?.anchor;
            Some(Occurrence { span, symbol, role: OccurrenceRole::Declares })
        }));
    }

    fn mentions(&mut self) {
        let mut previous = None;
        for &Mention { span, space } in &self.document.analysis().parsed.mentions {
            let symbol = match space {
                // A field follows its type.
                Space::Field => {
                    previous.and_then(Symbol::index).and_then(|ty| self.document.field_of(ty, span))
                }
                space => self.resolve(space, span),
            };
            previous = symbol;
            if let Some(symbol) = symbol {
                let role = self.scope_at(span.start).roles.get(&span.start).copied();
                let role = role.unwrap_or(OccurrenceRole::Refers);
                self.found.push(Occurrence { span, symbol, role });
            }
        }
    }

    /// Adds the names in text that the parser skipped, so that a rename reaches a line that is being
    /// typed. A name counts if only one symbol fits its place: `$f` in `(call $f` without its `)`.
    fn skipped_names(&mut self) {
        for &at in &self.document.analysis().parsed.skipped_names {
            let span = self.document.locator().token(at);
            let place = CursorPlace::at(self.document.tree(), span.end);
            let wanted = place.map(|place| place.wanted()).unwrap_or_default();
            let mut meanings = wanted.into_iter().filter_map(|wanted| match wanted {
                Wanted::Atom(Atom::Index(space)) => self.resolve(space, span),
                Wanted::Types(_) | Wanted::Atom(Atom::HeapType) => self.resolve(Space::Type, span),
                Wanted::Fields(ty) => {
                    self.document.field_of(self.document.item(Space::Type, ty)?.index()?, span)
                }
                _ => None,
            });
            if let (Some(symbol), None) = (meanings.next(), meanings.next()) {
                self.found.push(Occurrence { span, symbol, role: OccurrenceRole::Refers });
            }
        }
    }

    fn resolve(&mut self, space: Space, token: Span) -> Option<Symbol> {
        let document = self.document;
        match space {
            Space::Local => {
                let scope = self.scope_at(token.start);
                let local = document.look_up(token, |name| scope.locals.get(name).copied());
                let (func, local) = (scope.func?, LocalIdx(local?));
                document.local(func, local).map(|_| Symbol::Local(func, local))
            }
            Space::Label => self.scope_at(token.start).labels.get(&token.start).copied(),
            space => document.item(space, token),
        }
    }

    /// Tokens come in text order, so each function's scope is built once.
    fn scope_at(&mut self, offset: Offset) -> &Scope<'d> {
        if !self.scope.span.range().contains(&(offset as usize)) {
            let func = self.document.func_at(offset);
            self.scope = func.map_or_else(Scope::default, |(index, func)| {
                Scope::new(self.document, index, func)
            });
        }
        &self.scope
    }
}

/// What the tokens of one function mean, where that depends on the function.
#[derive(Default)]
struct Scope<'d> {
    func: Option<FuncIdx>,
    span: Span,
    locals: HashMap<Cow<'d, str>, u32>,
    /// By the offset of each token that refers to a label.
    labels: HashMap<Offset, Symbol>,
    /// By the offset of each token that names what an instruction writes or calls.
    roles: HashMap<Offset, OccurrenceRole>,
}

impl<'d> Scope<'d> {
    fn new(document: &'d Document, index: FuncIdx, func: &Func) -> Scope<'d> {
        let mut scope = Scope { func: Some(index), span: func.head.span, ..Scope::default() };
        for local in document.locals(index) {
            let name = document.declaration(local).and_then(|declaration| declaration.name);
            if let Some((name, number)) = name.zip(local.number()) {
                scope.locals.entry(document.locator().name(name.start)).or_insert(number);
            }
        }
        walk_blocks(&func.body, |_, instr, open| {
            if let Some((slot, role)) = role_of(instr.op) {
                scope.roles.extend(document.index_token(instr, slot).map(|at| (at, role)));
            }
            for (at, opener) in label_targets(document, &func.body, instr, open) {
                scope.labels.insert(at, Symbol::Label(index, opener));
            }
        });
        scope
    }
}

/// Which index of an instruction names what it writes or calls.
fn role_of(op: Op) -> Option<(usize, OccurrenceRole)> {
    match op {
        Op::LocalSet | Op::LocalTee | Op::GlobalSet => Some((0, OccurrenceRole::Writes)),
        Op::StructSet => Some((1, OccurrenceRole::Writes)),
        Op::Call | Op::ReturnCall => Some((0, OccurrenceRole::Calls)),
        _ => None,
    }
}
