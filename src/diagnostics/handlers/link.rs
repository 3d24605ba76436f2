//! The errors for imports that another module's exports do not satisfy.
//!
//! In each [`Pair`] here, the importer's value comes first and the exporter's second.

use std::iter::Take;

use crate::ast::{Export, ExternKind, Idx, ImportItem, Module, TypeIdx, TypePrinter};
use crate::base::{FileId, Span, clip, counted, listed, nearest};
use crate::diagnostics::subject::Subject;
use crate::diagnostics::{Code, Diagnostic, Edit, Label};
use crate::semantics::difference::{Difference, Pair, Slot, SlotKind};
use crate::semantics::link::{LinkError, Step, Trace};
use crate::syntax::Locator;

/// The labels of these errors have one of two files, each of which stands for the whole text of a
/// module. The caller moves them to the real files.
pub(crate) const IMPORTER: FileId = FileId(0);
pub(crate) const EXPORTER: FileId = FileId(1);

/// How many further imports with one cause an error points at.
const MAX_LABELLED: usize = 3;

/// Limits the searches for a misspelt name in one check. Each search reads every candidate, so many
/// unknown names among many known ones would take quadratic time.
pub(crate) struct SuggestionBudget {
    /// How many more searches are made, however large they are.
    searches: usize,
    /// How many more candidates are read, however many searches that takes.
    candidates: usize,
}

impl Default for SuggestionBudget {
    fn default() -> SuggestionBudget {
        SuggestionBudget { searches: 100, candidates: 500_000 }
    }
}

impl SuggestionBudget {
    #[cfg(feature = "cli")]
    pub fn none() -> SuggestionBudget {
        SuggestionBudget { searches: 0, candidates: 0 }
    }

    /// All of `candidates`, or none of them once the budget is spent.
    pub fn admit<I: Iterator>(&mut self, candidates: I) -> Take<I> {
        let count = candidates.size_hint().1.unwrap_or(usize::MAX);
        let is_admitted = self.searches > 0 || self.candidates >= count;
        self.searches = self.searches.saturating_sub(1);
        self.candidates = self.candidates.saturating_sub(count);
        candidates.take(if is_admitted { count } else { 0 })
    }
}

/// The importer or the exporter.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub module: &'a Module,
}

impl<'a> Side<'a> {
    fn printer(self) -> TypePrinter<'a> {
        TypePrinter { text: self.text, module: self.module }
    }

    /// A type in a sentence.
    fn type_name(self, index: TypeIdx) -> String {
        let def = &self.module.types[index.index()];
        match def.binding.id {
            Some(id) => format!("`{}`", self.printer().id(id)),
            None if def.is_implicit() => "the signature".into(),
            None => format!("type {}", index.0),
        }
    }

    /// A type's name in its definition, or the start of the definition if it has no name.
    fn type_span(self, index: TypeIdx) -> Span {
        let def = &self.module.types[index.index()];
        def.binding.id.map_or_else(|| self.form(def.span.start), |id| id.span(self.text))
    }

    fn form(self, at: u32) -> Span {
        Locator::new(self.text).excerpt(at)
    }

    /// An item's kind and type, as a declaration has them.
    fn item(self, kind: ExternKind, index: u32) -> String {
        let ty = self.printer().item_type(kind.space(), index as usize).unwrap_or_default();
        let keyword = if kind == ExternKind::Func { "func" } else { kind.space().noun() };
        format!("`({})`", clip(format!("{keyword} {ty}").trim_end()))
    }
}

/// Suggests the nearest export of the import's kind, or else the nearest of any kind.
pub(crate) fn unknown_export(
    [importer, exporter]: Pair<Side>,
    import: &ImportItem,
    budget: &mut SuggestionBudget,
) -> Diagnostic {
    let (span, name) = (import.name.span(importer.text), import.name.as_str());
    let message = format!("module `{}` has no export \"{}\"", exporter.name, clip(name));
    let names = exporter.module.exports.iter().map(|it| format!("\"{}\"", clip(it.name.as_str())));
    let existing = if names.len() == 0 { "nothing".to_owned() } else { listed(names) };
    let mut error =
        Diagnostic::new(Code::UnknownExport, span, message).note(format!("it exports {existing}"));
    let exports = budget.admit(exporter.module.exports.iter());
    let (alike, others): (Vec<_>, Vec<_>) = exports.partition(|it| it.kind == import.kind);
    let meant = [alike, others].into_iter().find_map(|exports| {
        let meant = nearest(name, exports.iter().map(|it| it.name.as_str()))?;
        Some(exports.iter().find(|it| it.name.as_str() == meant)?.name.span(exporter.text))
    });
    let Some(meant) = meant else { return error };
    let spelling = &exporter.text[meant.range()];
    error.labels.push(Label { file: EXPORTER, ..Label::new(meant, "the nearest export") });
    error.suggest(format!("did you mean {spelling}?"), vec![Edit::replace(span, spelling)])
}

/// `export` is the one that `import` resolves to. The imports `others` fail for the same reason.
pub(crate) fn mismatch(
    sides @ [importer, exporter]: Pair<Side>,
    import: &ImportItem,
    export: &Export,
    error: &LinkError,
    others: &[&ImportItem],
) -> Diagnostic {
    let (span, name) = (import.name.span(importer.text), import.name.as_str());
    let found = exporter.item(export.kind, export.item.value.unwrap_or_default());
    let (why, notes) = match error {
        LinkError::Definition(trace) => explain(sides, trace),
        _ => reason(sides, [import.kind, export.kind], error),
    };
    let message = format!(
        "the import \"{}\" does not match the export of `{}`: {why}",
        clip(name),
        exporter.name
    );
    let mut diagnostic = Diagnostic::new(Code::ImportMismatch, span, message)
        .here(format!("imported as {}", importer.item(import.kind, import.index)))
        .notes_from(notes);
    diagnostic.subject = Some(Subject::of_link(error, |ty| importer.type_name(ty)));
    let exported = Label::new(export.name.span(exporter.text), format!("exported as {found}"));
    diagnostic.labels.push(Label { file: EXPORTER, ..exported });
    if let LinkError::Definition(trace) = error {
        for (side, file) in [IMPORTER, EXPORTER].into_iter().enumerate() {
            let (span, remark) = remark(sides[side], side, trace.end);
            diagnostic.labels.push(Label { file, ..Label::new(span, remark) });
        }
    }
    for other in others.iter().take(MAX_LABELLED) {
        diagnostic =
            diagnostic.label(other.name.span(importer.text), "this fails for the same reason");
    }
    let more = others.len().saturating_sub(MAX_LABELLED);
    diagnostic.notes_from(
        (more > 0).then(|| format!("the same goes for {}", counted(more, "more import"))),
    )
}

/// A clause that says what differs, and a note with the rule.
fn reason(
    [importer, exporter]: Pair<Side>,
    kinds: Pair<ExternKind>,
    error: &LinkError,
) -> (String, Vec<String>) {
    let [wanted, noun] = kinds.map(|kind| kind.space().noun());
    let (why, rule) = match *error {
        LinkError::Kind => (format!("it is a {noun}, not a {wanted}"), None),
        LinkError::AddressType => ("only one of them has 64-bit addresses".into(), None),
        LinkError::Sharing => ("only one of them is shared".into(), None),
        LinkError::Mutability => (
            "only one of them is mutable".into(),
            Some("both declare the global with `mut`, or neither does"),
        ),
        LinkError::PageSize => ("their page sizes differ".into(), None),
        LinkError::Minimum([wanted, found]) => (
            format!("the {noun} starts at size {found}, and the import needs at least {wanted}"),
            Some("it links only if it has grown to that size by then"),
        ),
        LinkError::Maximum(wanted, found) => {
            let found = found.map_or("has no maximum".into(), |max| format!("may grow to {max}"));
            (
                format!("the {noun} {found}, and the import allows at most {wanted}"),
                Some("an import without a maximum takes any"),
            )
        }
        LinkError::Type { types, is_subtype } => {
            let [wanted, found] =
                [importer.printer().show(types[0]), exporter.printer().show(types[1])];
            match is_subtype {
                true => (
                    format!("`{found}` is a subtype of `{wanted}`, but not the same type"),
                    Some(
                        "a table, a tag or a mutable global is imported with exactly its type, since values pass both ways",
                    ),
                ),
                false => (format!("`{found}` is not a subtype of `{wanted}`"), None),
            }
        }
        LinkError::Definition(_) => (String::new(), None),
    };
    (why, rule.into_iter().map(String::from).collect())
}

/// A clause that says how two definitions differ, and notes on how the import depends on those
/// definitions and on the rule.
fn explain(sides: Pair<Side>, Trace { path, end }: &Trace) -> (String, Vec<String>) {
    let mut steps: Vec<String> = path.iter().map(|&step| clause(sides, step)).collect();
    if path.last().is_some_and(|last| last.difference.cause().map(|it| it[0]) != Some(end.types[0]))
    {
        steps.push(format!("that depends on {}", sides[0].type_name(end.types[0])));
    }
    let rule = match end.difference {
        Difference::Finality => {
            "finality is part of a type's identity: a type is final unless it says `(sub …)`"
        }
        Difference::GroupSize(_) | Difference::Position(_) | Difference::Recursion(_) => {
            "a type's identity includes its whole `rec` group, in order, and recursion is never unrolled"
        }
        _ => {
            "two modules share a type only if its definition, and each that it depends on, is the same in both; names play no part"
        }
    };
    let chain = (!steps.is_empty()).then(|| steps.join("; "));
    (clause(sides, *end), chain.into_iter().chain([rule.into()]).collect())
}

/// One difference in words, with the importer's names. "Here" is the importer.
fn clause(sides @ [importer, exporter]: Pair<Side>, Step { types, difference }: Step) -> String {
    let ty = importer.type_name(types[0]);
    let slot = |slots: Pair<Slot>| format!("{} of {ty}", slot_name(importer, slots[0]));
    let only_in =
        |is_importer: bool| format!("only in `{}`", sides[usize::from(!is_importer)].name);
    let def = &importer.module.types[types[0].index()];
    let cause = difference.cause().map_or("another type".into(), |it| importer.type_name(it[0]));
    match difference {
        Difference::Kind => format!("{ty} is another kind of type there"),
        Difference::Finality => format!("{ty} is final {}", only_in(def.is_final)),
        Difference::Sharing => format!("{ty} is shared {}", only_in(def.shared)),
        Difference::Count(kind, [here, there]) => {
            format!("{ty} has {} here, and {there} there", counted(here, noun(kind)))
        }
        Difference::Mutability(slots) => {
            format!("{} is mutable {}", slot(slots), only_in(slots[0].field.mutable))
        }
        Difference::SlotType(slots @ [a, b]) => {
            let [here, there] =
                [importer.printer().storage(&a.field), exporter.printer().storage(&b.field)];
            format!("{} is `{here}` here, and `{there}` there", slot(slots))
        }
        Difference::Recursion(slots) => format!("{} refers to another type there", slot(slots)),
        Difference::GroupSize([a, b]) => format!(
            "the `rec` group of {ty} has {} here, and {} there",
            counted(a.len as usize, "type"),
            b.len
        ),
        Difference::Position(_) => format!("{ty} has another position in its `rec` group there"),
        Difference::Target(slots) => format!("{} refers to {cause}", slot(slots)),
        Difference::Member(_) => format!("{ty} is in one `rec` group with {cause}"),
    }
}

/// The label for one of the two definitions that differ. `which` is the position of `side` in a pair.
fn remark(side: Side, which: usize, Step { types, difference }: Step) -> (Span, String) {
    let (index, printer) = (types[which], side.printer());
    let def = &side.module.types[index.index()];
    let either = |holds, word: &str| if holds { word.to_owned() } else { format!("not {word}") };
    let remark = match difference {
        Difference::Kind => def.composite.kind().map_or("", |kind| kind.as_noun()).into(),
        Difference::Finality => either(def.is_final, "final"),
        Difference::Sharing => either(def.shared, "shared"),
        Difference::Count(kind, counts) => counted(counts[which], noun(kind)),
        Difference::GroupSize(groups) => match groups[which].len {
            1 => "stands alone".into(),
            len => format!("in a `rec` group of {len} types"),
        },
        Difference::Position(positions) => format!("at position {}", positions[which]),
        Difference::Member(_) => "in a `rec` group".into(),
        Difference::Mutability(slots)
        | Difference::SlotType(slots)
        | Difference::Target(slots)
        | Difference::Recursion(slots) => {
            let field = slots[which].field;
            let is_within =
                |target| side.module.group_of(index).is_some_and(|it| it.contains(target));
            let remark = match (difference, field.ty.type_index()) {
                (Difference::Mutability(_), _) => either(field.mutable, "mutable"),
                (Difference::Recursion(_), Some(target)) if is_within(target) => {
                    format!("{} is in the same `rec` group", side.type_name(target))
                }
                (Difference::Recursion(_), Some(target)) => {
                    format!("{} is in an earlier `rec` group", side.type_name(target))
                }
                _ => format!("`{}`", printer.storage(&field)),
            };
            return (side.form(field.at), remark);
        }
    };
    (side.type_span(index), remark)
}

fn slot_name(side: Side, Slot { kind, position, field }: Slot) -> String {
    match (kind, field.binding.id) {
        (_, Some(id)) => format!("{} `{}`", noun(kind), side.printer().id(id)),
        (SlotKind::Param | SlotKind::Result | SlotKind::Field, None) => {
            format!("{} {position}", noun(kind))
        }
        _ => format!("the {}", noun(kind)),
    }
}

fn noun(kind: SlotKind) -> &'static str {
    match kind {
        SlotKind::Param => "parameter",
        SlotKind::Result => "result",
        SlotKind::Field => "field",
        SlotKind::Element => "element",
        SlotKind::Cont => "function type",
        SlotKind::Supertype => "supertype",
        SlotKind::Describes => "described type",
        SlotKind::Descriptor => "descriptor",
    }
}
