//! Completion: what the grammar allows at the cursor, with the names that are in scope there.

use super::{Category, Snippet, snippets};
use crate::ast::{Abstract, Field, Idx, TypeIdx, ValType, WriteTypes};
use crate::base::{Offset, Span, clip};
use crate::ide::describe::StackType;
use crate::ide::document::Document;
use crate::ide::place::{CursorPlace, Started, Wanted};
use crate::ide::symbols::{Symbol, open_blocks_at};
use crate::ide::typing::{Fit, Instruction, Neighbours};
use crate::language::{Atom, Constant, Feature, Form, Keyword, Op, Space};
use crate::syntax::nodes::{self, DeclNode, TypeNode};

/// Beyond this many, we do the filtering, and the editor asks again as the word grows.
const MAX_ITEMS: usize = 2000;

#[derive(Default)]
pub struct Completions {
    /// What has been typed of the word, which a completion replaces.
    pub word: Span,
    /// The best first.
    pub items: Vec<Completion>,
    /// Whole forms, for a host that can fill them in.
    pub snippets: Vec<Snippet>,
    /// Whether the list was cut to fit the word, so that it must be asked for again as that grows.
    pub is_incomplete: bool,
}

pub struct Completion {
    pub label: String,
    pub category: Category,
    pub detail: Option<String>,
    /// What an instruction or a standard import does, in Markdown.
    pub summary: Option<&'static str>,
    /// What the word is matched against, if that is not the label.
    pub filter: Option<String>,
    /// What replaces the word, if that is not the label.
    pub text: Option<String>,
    /// What else changes in the same file.
    pub edits: Vec<(Span, String)>,
}

impl Completion {
    pub(in crate::ide) fn new(label: &str, category: Category) -> Completion {
        let (detail, summary, filter, text, edits) = Default::default();
        Completion { label: label.to_owned(), category, detail, summary, filter, text, edits }
    }
}

/// Light enough to make one for every name in a large module.
enum Candidate {
    Keyword(&'static str),
    BuiltInType(&'static str),
    Instruction(Op),
    /// With its name, or else its number.
    Symbol(Symbol, String),
    /// A type's name, and whether the reference to it is nullable.
    Reference(String, bool),
}

impl Document<'_> {
    pub fn completions(&self, cursor: Offset) -> Completions {
        let cursor = self.text.floor_char_boundary(cursor as usize) as Offset;
        let Some(place) = CursorPlace::at(self.tree(), cursor) else {
            return self.standard_import_completions(cursor).unwrap_or_default();
        };
        let (typed, site) = (self.source(place.word), Site { document: self, place });
        let mut wanted = place.wanted();
        if typed.starts_with('$') && place.declares_name(&wanted) {
            wanted.clear();
        }
        let mut candidates: Vec<_> = wanted.iter().flat_map(|&it| site.candidates(it)).collect();
        if typed.starts_with('$') {
            candidates.retain(|candidate| candidate.key().starts_with('$'));
            wanted.clear();
        }
        site.rank(&mut candidates);
        // A constant expression holds no blocks, and an import no definitions.
        wanted.retain(|&it| it != Wanted::Atom(Atom::Code) || site.is_inside(Keyword::Func));
        wanted.retain(|_| !site.is_inside(Keyword::Import));
        let snippets = snippets::for_place(&wanted, place.is_head);
        let is_incomplete = candidates.len() > MAX_ITEMS;
        if is_incomplete {
            candidates.retain(|candidate| is_abbreviation(typed, candidate.key()));
            candidates.sort_by_key(|candidate| !candidate.key().starts_with(typed));
            candidates.truncate(MAX_ITEMS);
        }
        let inherited = site.inherited_fields(&wanted).into_iter();
        let items = inherited.chain(candidates.iter().map(|it| site.item(it))).collect();
        Completions { word: place.word, items, snippets, is_incomplete }
    }
}

/// Whether the letters typed occur in `word`, in order.
pub(in crate::ide) fn is_abbreviation(typed: &str, word: &str) -> bool {
    let mut rest = word.chars();
    typed.chars().all(|wanted| rest.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

impl Candidate {
    /// What the typed word is matched against.
    fn key(&self) -> &str {
        match self {
            Candidate::Keyword(word) | Candidate::BuiltInType(word) => word,
            Candidate::Instruction(op) => op.name(),
            Candidate::Symbol(_, name) | Candidate::Reference(name, _) => name,
        }
    }
}

struct Site<'d, 'a> {
    document: &'d Document<'a>,
    place: CursorPlace<'d>,
}

impl Site<'_, '_> {
    /// Puts first what has the type that the code around it expects.
    fn rank(&self, candidates: &mut [Candidate]) {
        let document = self.document;
        let at_name = Neighbours::of_place(document, &self.place);
        let at_index = self.place.instruction().map(|started| {
            let slot = started.indices().count();
            (slot, Instruction::of(document, &started), Neighbours::of(document, &started))
        });
        let in_sub = self.place.form.filter(|form| form.is(Keyword::Sub));
        candidates.sort_by_cached_key(|candidate| match (candidate, at_index) {
            (&Candidate::Instruction(op), _) => {
                (true, at_name.fit(document, &Instruction::bare(document, op, self.anchor())))
            }
            (&Candidate::Symbol(symbol, _), Some((slot @ 0..2, mut instruction, neighbours)))
                if symbol.space() != Space::Label =>
            {
                instruction.named[slot] = Some(symbol);
                (false, neighbours.fit(document, &instruction))
            }
            (&Candidate::Symbol(symbol, _), None) if let Some(sub) = in_sub => {
                let def = symbol.index::<TypeIdx>().map(|ty| &document.module().types[ty.index()]);
                let can_extend =
                    def.is_some_and(|it| !it.is_final && it.span.end <= sub.span().start);
                (false, if can_extend { Fit::Yes } else { Fit::No })
            }
            _ => (false, Fit::Unknown),
        });
    }

    /// The supertype's fields that a `(sub $t (struct …))` does not have yet, as one completion. If
    /// the `(struct …)` itself is wanted here, that comes with them.
    fn inherited_fields(&self, wanted: &[Wanted]) -> Option<Completion> {
        let (document, form) = (self.document, self.place.form?);
        let is_inside = wanted.contains(&Wanted::Form(Form::Field)) && form.is(Keyword::Struct);
        let sub = if is_inside { form.parent()? } else { form };
        let is_wanted = is_inside || wanted.contains(&Wanted::Form(Form::Struct));
        let supertype = TypeNode { form: sub.parent()? }.supertype().filter(|_| is_wanted)?;
        let parent = document.item(Space::Type, supertype.span())?;
        // Fields that follow the cursor may be the inherited ones.
        let (inherited, start) = (document.field_list(parent.index()?), self.place.word.start);
        let own_struct = if is_inside { Some(form) } else { sub.child(Keyword::Struct) };
        let own = own_struct.into_iter().flat_map(nodes::arguments).filter_map(DeclNode::cast);
        let (earlier, later): (Vec<_>, Vec<_>) = own.partition(|it| it.form.span().end <= start);
        let skipped = earlier.iter().map(|it| it.types().count()).sum();
        let next = later.iter().find(|it| it.types().next().is_some());
        let is_next = |field: &Field| {
            next.is_some_and(|next| next.name().map(|it| it.text()) == document.field_name(field))
        };
        let missing = Vec::from_iter(inherited.iter().skip(skipped).take_while(|it| !is_next(it)));
        let text = document.write_types(|out| {
            out.form_if(!is_inside, "struct", |out| missing.iter().for_each(|it| out.field(it)));
        });
        let text = Some(&*text).filter(|_| !missing.is_empty())?;
        // An editor adds the `)` as the `(` is typed.
        let text = if self.place.is_head { &text[1..text.len() - 1] } else { text };
        let keyword = if is_inside { "field" } else { "struct" };
        Some(Completion {
            detail: Some(clip(text).into_owned()),
            filter: Some(keyword.to_owned()),
            text: Some(text.to_owned()),
            ..Completion::new(
                &format!("{keyword} … inherited from {}", document.title(parent)),
                Category::Field,
            )
        })
    }

    fn is_inside(&self, keyword: Keyword) -> bool {
        let mut forms = std::iter::successors(self.place.form, |form| form.parent());
        forms.any(|form| form.is(keyword))
    }

    fn candidates(&self, wanted: Wanted) -> Vec<Candidate> {
        let is_head = self.place.is_head;
        match wanted {
            Wanted::Atom(Atom::Code) => self.instructions().map(Candidate::Instruction).collect(),
            Wanted::Form(form) if is_head && self.has(form.proposal()) => {
                vec![Candidate::Keyword(form.keyword())]
            }
            Wanted::Atom(atom) if !is_head => self.atoms(atom),
            Wanted::Types(kind) if !is_head => self.symbols(self.types(kind)),
            Wanted::Fields(ty) if !is_head => {
                let ty = self.document.item(Space::Type, ty).and_then(Symbol::index);
                self.symbols(ty.into_iter().flat_map(|ty| self.document.fields(ty)))
            }
            _ => Vec::new(),
        }
    }

    fn atoms(&self, atom: Atom) -> Vec<Candidate> {
        use Candidate::BuiltInType;
        let spellings = Abstract::SPELLINGS.iter();
        match atom {
            Atom::Word(word) => vec![Candidate::Keyword(word)],
            Atom::NumberType => ValType::NUMERIC.iter().map(|row| BuiltInType(row.1)).collect(),
            Atom::PackedType => vec![BuiltInType("i8"), BuiltInType("i16")],
            Atom::RefType => {
                spellings.map(|row| BuiltInType(row.2)).chain(self.references()).collect()
            }
            Atom::HeapType => {
                let defined = self.atoms(Atom::Index(Space::Type)).into_iter();
                defined.chain(spellings.map(|row| BuiltInType(row.1))).collect()
            }
            Atom::Index(Space::Label) => self.labels(),
            Atom::Index(Space::Local) => self.symbols(self.locals()),
            Atom::Index(space) => self.symbols(self.document.items(space)),
            Atom::Binding | Atom::String | Atom::Number | Atom::Code => Vec::new(),
        }
    }

    fn has(&self, feature: Option<Feature>) -> bool {
        feature.is_none_or(|feature| self.document.analysis().features.has(feature))
    }

    /// Outside a function, only what a constant expression may hold.
    fn instructions(&self) -> impl Iterator<Item = Op> {
        let is_in_func = self.is_inside(Keyword::Func);
        let outer = self.place.form.and_then(Started::of_form);
        let has_arms = outer.is_some_and(|outer| outer.op.first_arm().is_some());
        let can_fold =
            move |op: Op| op != Op::End && (has_arms || !op.starts_arm() && !op.closes_block());
        Op::all().iter().copied().filter(move |&op| {
            self.has(op.info().feature)
                && (is_in_func || op.info().constant != Constant::No)
                && (!self.place.is_head || can_fold(op))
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

    /// An offset just before the cursor, which may itself lie past the end of an unclosed function.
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
            [false, true].map(|nullable| Candidate::Reference(ty.to_owned(), nullable))
        })
    }

    fn item(&self, candidate: &Candidate) -> Completion {
        let key = candidate.key();
        let (category, detail) = match *candidate {
            Candidate::Keyword(_) => (Category::Keyword, None),
            Candidate::BuiltInType(_) | Candidate::Reference(..) => (Category::OtherType, None),
            Candidate::Instruction(op) => {
                (Category::Instruction, Some(StackType::of_op(op).show(String::new()).0))
            }
            Candidate::Symbol(symbol, _) => {
                (self.document.category(symbol), Some(clip(&self.document.summary(symbol)).into()))
            }
        };
        let label = match candidate {
            Candidate::Reference(_, true) => format!("(ref null {key})"),
            Candidate::Reference(_, false) => format!("(ref {key})"),
            _ => key.to_owned(),
        };
        let summary =
            if let Candidate::Instruction(op) = candidate { Some(op.info().summary) } else { None };
        let filter = (label != key).then(|| key.to_owned());
        Completion { detail, summary, filter, ..Completion::new(&label, category) }
    }
}
