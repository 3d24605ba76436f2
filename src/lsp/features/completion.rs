//! Completion: what the grammar allows at the cursor, with the names that are in scope there.

use lsp_types::{
    CompletionItem, CompletionItemKind as ItemKind, CompletionList, CompletionParams,
    CompletionResponse, TextEdit,
};

use crate::ast::{Abstract, Idx, ValType};
use crate::base::clip;
use crate::language::{Constant, Op, Space};
use crate::lsp::document::Document;
use crate::lsp::place::{Place, Wanted};
use crate::lsp::refusal::Reply;
use crate::lsp::symbols::{Symbol, open_blocks_at};

/// Beyond this many, we do the filtering, and the editor asks again as the word grows.
const MAX_ITEMS: usize = 2000;

/// Light enough to make one for every name in a large module.
enum Candidate {
    Keyword(&'static str),
    BuiltInType(&'static str),
    Instruction(Op),
    /// With its name, or else its number.
    Symbol(Symbol, String),
    /// `(ref $t)`, or `(ref null $t)`.
    Reference {
        ty: String,
        nullable: bool,
    },
}

pub(super) fn complete(document: &Document, params: CompletionParams) -> Reply<CompletionResponse> {
    let cursor = document.offset(params.text_document_position.position)?;
    let Some(place) = Place::at(document.tree(), cursor) else { return Ok(Vec::new().into()) };
    let typed = document.source(place.word);
    let site = Site { document, place };
    let mut candidates: Vec<Candidate> =
        place.wanted().into_iter().flat_map(|wanted| site.candidates(wanted)).collect();
    if typed.starts_with('$') {
        candidates.retain(|candidate| candidate.key().starts_with('$'));
    }
    let is_incomplete = candidates.len() > MAX_ITEMS;
    if is_incomplete {
        candidates.retain(|candidate| is_abbreviation(typed, candidate.key()));
        candidates.sort_by_key(|candidate| !candidate.key().starts_with(typed));
        candidates.truncate(MAX_ITEMS);
    }
    let items = candidates.iter().enumerate().map(|(rank, candidate)| site.item(rank, candidate));
    Ok(CompletionList { is_incomplete, items: items.collect() }.into())
}

/// Whether the letters typed occur in `word`, in order.
fn is_abbreviation(typed: &str, word: &str) -> bool {
    let mut rest = word.chars();
    typed.chars().all(|wanted| rest.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

impl Candidate {
    /// What the typed word is matched against.
    fn key(&self) -> &str {
        match self {
            Candidate::Keyword(word) | Candidate::BuiltInType(word) => word,
            Candidate::Instruction(op) => op.name(),
            Candidate::Symbol(_, name) | Candidate::Reference { ty: name, .. } => name,
        }
    }
}

struct Site<'d, 'a> {
    document: &'d Document<'a>,
    place: Place<'d>,
}

impl Site<'_, '_> {
    fn candidates(&self, wanted: Wanted) -> Vec<Candidate> {
        let keywords =
            |words: &[&'static str]| words.iter().copied().map(Candidate::Keyword).collect();
        let spellings = Abstract::SPELLINGS.iter();
        match (wanted, self.place.is_head) {
            (Wanted::Instructions, _) => self.instructions().map(Candidate::Instruction).collect(),
            (Wanted::Forms(words), true) | (Wanted::Words(words), false) => keywords(words),
            (Wanted::RefTypes, true) => keywords(&["ref"]),
            (_, true) | (Wanted::Forms(_), false) => Vec::new(),
            (Wanted::NumberTypes, _) => {
                ValType::NUMERIC.iter().map(|row| Candidate::BuiltInType(row.1)).collect()
            }
            (Wanted::RefTypes, _) => spellings
                .map(|row| Candidate::BuiltInType(row.2))
                .chain(self.references())
                .collect(),
            (Wanted::HeapTypes, _) => {
                let defined = self.candidates(Wanted::Names(Space::Type)).into_iter();
                defined.chain(spellings.map(|row| Candidate::BuiltInType(row.1))).collect()
            }
            (Wanted::Names(Space::Label), _) => self.labels(),
            (Wanted::Names(Space::Local), _) => self.symbols(self.locals()),
            (Wanted::Names(space), _) => self.symbols(self.document.items(space)),
            (Wanted::Types(kind), _) => self.symbols(self.types(kind)),
            (Wanted::Fields { ty }, _) => {
                let ty = self.document.item(Space::Type, ty).and_then(Symbol::index);
                self.symbols(ty.into_iter().flat_map(|ty| self.document.fields(ty)))
            }
        }
    }

    /// Outside a function, only what a constant expression may hold.
    fn instructions(&self) -> impl Iterator<Item = Op> {
        let features = self.document.analysis().features;
        let mut forms = std::iter::successors(self.place.form, |form| form.parent());
        let is_in_func = forms.any(|form| form.head() == Some("func"));
        Op::all().iter().copied().filter(move |op| {
            op.info().feature.is_none_or(|feature| features.has(feature))
                && (is_in_func || op.info().constant != Constant::No)
                && !(self.place.is_head && (op.starts_arm() || op.closes_block()))
        })
    }

    fn symbols(&self, symbols: impl Iterator<Item = Symbol>) -> Vec<Candidate> {
        let candidate = |symbol: Symbol| {
            // The number of an implied type changes with every signature that is added.
            let declaration = self.document.declaration(symbol).filter(|it| it.is_written())?;
            let name = declaration.name.map(|name| self.document.source(name).to_owned());
            Some(Candidate::Symbol(symbol, name.or_else(|| Some(symbol.number()?.to_string()))?))
        };
        symbols.filter_map(candidate).collect()
    }

    /// A place in the code at hand. Unlike the cursor, it lies inside an unclosed function.
    fn anchor(&self) -> u32 {
        self.place.previous.map_or(self.place.word.start, |node| node.span().start)
    }

    fn locals(&self) -> impl Iterator<Item = Symbol> {
        self.document.func_at(self.anchor()).into_iter().flat_map(|(index, func)| {
            let count = self.document.params(func).len() + func.locals.len();
            (0..count as u32).map(move |local| Symbol::Local(index, Idx::new(local)))
        })
    }

    /// The innermost first. One that has no name, or whose name is hidden, goes by its depth.
    fn labels(&self) -> Vec<Candidate> {
        let Some((index, func)) = self.document.func_at(self.anchor()) else { return Vec::new() };
        let openers = open_blocks_at(&func.body, self.anchor()).into_iter().map(Some).chain([None]);
        let mut seen = std::collections::HashSet::new();
        let candidate = |(depth, opener): (usize, Option<u32>)| {
            let label = Symbol::Label(index, opener);
            let name = self.document.name(label).filter(|name| seen.insert(*name));
            Candidate::Symbol(label, name.map_or_else(|| depth.to_string(), str::to_owned))
        };
        openers.enumerate().map(candidate).collect()
    }

    /// A definition that did not parse may be meant to be of any kind.
    fn types(&self, kind: Abstract) -> impl Iterator<Item = Symbol> {
        let types = self.document.items(Space::Type).zip(&self.document.module().types);
        types.filter_map(move |(symbol, def)| {
            def.composite.kind().is_none_or(|found| found == kind).then_some(symbol)
        })
    }

    fn references(&self) -> impl Iterator<Item = Candidate> {
        let names = self.document.items(Space::Type).filter_map(|ty| self.document.name(ty));
        names.flat_map(|ty| {
            [false, true].map(|nullable| Candidate::Reference { ty: ty.to_owned(), nullable })
        })
    }

    fn item(&self, rank: usize, candidate: &Candidate) -> CompletionItem {
        let key = candidate.key();
        let (kind, detail) = match *candidate {
            Candidate::Keyword(_) => (ItemKind::KEYWORD, None),
            Candidate::BuiltInType(_) | Candidate::Reference { .. } => (ItemKind::CLASS, None),
            Candidate::Instruction(op) => (ItemKind::OPERATOR, Some(op.info().stack.to_owned())),
            Candidate::Symbol(symbol, _) => {
                (kind_of(symbol), Some(clip(&self.document.summary(symbol)).into_owned()))
            }
        };
        let label = match candidate {
            Candidate::Reference { nullable: true, .. } => format!("(ref null {key})"),
            Candidate::Reference { nullable: false, .. } => format!("(ref {key})"),
            _ => key.to_owned(),
        };
        CompletionItem {
            kind: Some(kind),
            detail,
            sort_text: Some(format!("{rank:04}")),
            filter_text: (label != key).then(|| key.to_owned()),
            // Editors disagree on whether `$` and `.` belong to a word, so we say what to replace.
            text_edit: Some(
                TextEdit::new(self.document.range(self.place.word), label.clone()).into(),
            ),
            label,
            ..CompletionItem::default()
        }
    }
}

fn kind_of(symbol: Symbol) -> ItemKind {
    match symbol.space() {
        Space::Type => ItemKind::STRUCT,
        Space::Func => ItemKind::FUNCTION,
        Space::Tag => ItemKind::EVENT,
        Space::Field => ItemKind::FIELD,
        Space::Label => ItemKind::REFERENCE,
        _ => ItemKind::VARIABLE,
    }
}
