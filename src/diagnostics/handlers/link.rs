//! Imports that another module's exports do not satisfy.

use crate::ast::{Export, ExternKind, Idx, ImportItem, Module, TypeIdx, TypePrinter};
use crate::base::{FileId, Span, clip, counted, nearest};
use crate::diagnostics::{Code, Diagnostic, Edit, Label};
use crate::language::lex;
use crate::semantics::link::{Cause, Difference, LinkError, Pair, Role, Slot, Via};

/// The files that labels name here: each stands for the whole text of a module.
pub(crate) const IMPORTER: FileId = FileId(0);
pub(crate) const EXPORTER: FileId = FileId(1);

/// How many further imports with one cause an error points at.
const MAX_LABELLED: usize = 3;

/// One of the two modules.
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

    /// A type's name in its definition, or else the start of that.
    fn type_span(self, index: TypeIdx) -> Span {
        let def = &self.module.types[index.index()];
        def.binding.id.map_or_else(|| self.form(def.span.start), |id| id.span(self.text))
    }

    fn form(self, at: u32) -> Span {
        lex::form_at(self.text, at)
    }

    /// An item's kind and type, as a declaration has them.
    fn item(self, kind: ExternKind, index: u32) -> String {
        let ty = self.printer().item_type(kind.space(), index as usize).unwrap_or_default();
        let keyword = if kind == ExternKind::Func { "func" } else { kind.space().noun() };
        format!("`({})`", clip(format!("{keyword} {ty}").trim_end()))
    }
}

/// `exports` are the names to suggest from.
pub(crate) fn unknown_export<'a>(
    [importer, exporter]: Pair<Side>,
    import: ImportItem,
    exports: impl Iterator<Item = (&'a str, &'a Export)>,
) -> Diagnostic {
    let (span, name) = (import.name.span(importer.text), import.name.as_str());
    let message = format!("module `{}` has no export \"{}\"", exporter.name, clip(&name));
    let mut error = Diagnostic::new(Code::UnknownExport, span, message);
    let (alike, others): (Vec<_>, Vec<_>) = exports.partition(|it| it.1.kind == import.kind);
    let meant = [alike, others].into_iter().find_map(|exports| {
        let meant = nearest(&name, exports.iter().map(|it| it.0))?;
        Some(exports.iter().find(|it| it.0 == meant)?.1.name.span(exporter.text))
    });
    let Some(meant) = meant else { return error };
    let spelling = &exporter.text[meant.range()];
    error.labels.push(Label { file: EXPORTER, ..Label::new(meant, "the nearest export") });
    error.suggest(format!("did you mean {spelling}?"), vec![Edit::replace(span, spelling)])
}

/// `export` is the one that `import` leads to, and `others` fail for the same reason.
pub(crate) fn mismatch(
    sides @ [importer, exporter]: Pair<Side>,
    import: ImportItem,
    export: &Export,
    error: &LinkError,
    others: &[ImportItem],
) -> Diagnostic {
    let (span, name) = (import.name.span(importer.text), import.name.as_str());
    let found = exporter.item(export.kind, export.item.value.unwrap_or_default());
    let (why, notes) = match error {
        LinkError::Definition(difference) => explain(sides, difference),
        _ => reason(sides, [import.kind, export.kind], error),
    };
    let message = format!(
        "the import \"{}\" does not match the export of `{}`: {why}",
        clip(&name),
        exporter.name
    );
    let mut diagnostic = Diagnostic::new(Code::ImportMismatch, span, message)
        .here(format!("imported as {}", importer.item(import.kind, import.index)))
        .notes_from(notes);
    let exported = Label::new(export.name.span(exporter.text), format!("exported as {found}"));
    diagnostic.labels.push(Label { file: EXPORTER, ..exported });
    if let LinkError::Definition(difference) = error {
        for (side, file) in [IMPORTER, EXPORTER].into_iter().enumerate() {
            let (span, remark) = remark(sides[side], side, difference);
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

/// What differs, and the rule.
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

/// What differs between two definitions, and how the import depends on them.
fn explain(
    sides @ [importer, exporter]: Pair<Side>,
    difference: &Difference,
) -> (String, Vec<String>) {
    let Difference { start, ref path, types, cause } = *difference;
    let ty = importer.type_name(types[0]);
    let slot = |slots: Pair<Slot>| format!("{} of {ty}", slot_name(importer, slots[0]));
    let only_in =
        |is_importer: bool| format!("only in `{}`", sides[usize::from(!is_importer)].name);
    let def = &importer.module.types[types[0].index()];
    let why = match cause {
        Cause::Kind => format!("{ty} is another kind of type there"),
        Cause::Finality => format!("{ty} is final {}", only_in(def.is_final)),
        Cause::Sharing => format!("{ty} is shared {}", only_in(def.shared)),
        Cause::Count(role, [here, there]) => {
            format!("{ty} has {} here, and {there} there", counted(here, noun(role)))
        }
        Cause::Mutability(slots) => {
            format!("{} is mutable {}", slot(slots), only_in(slots[0].field.mutable))
        }
        Cause::SlotType(slots @ [a, b]) => {
            let [here, there] =
                [importer.printer().storage(&a.field), exporter.printer().storage(&b.field)];
            format!("{} is `{here}` here, and `{there}` there", slot(slots))
        }
        Cause::Recursion(slots) => format!("{} refers to another type there", slot(slots)),
        Cause::GroupSize([a, b]) => format!(
            "the `rec` group of {ty} has {} here, and {} there",
            counted(a.len as usize, "type"),
            b.len
        ),
        Cause::Position(_) => format!("{ty} has another position in its `rec` group there"),
    };
    let (mut steps, mut from) = (Vec::new(), start[0]);
    for &(via, [to, _]) in path {
        let [name, next] = [from, to].map(|index| importer.type_name(index));
        steps.push(match via {
            Via::Slot(slot) => format!("{} of {name} refers to {next}", slot_name(importer, slot)),
            Via::Group => format!("{name} is in one `rec` group with {next}"),
        });
        from = to;
    }
    steps.extend((from != types[0]).then(|| format!("that depends on {ty}")));
    let rule = match cause {
        Cause::Finality => {
            "finality is part of a type's identity: a type is final unless it says `(sub …)`"
        }
        Cause::GroupSize(_) | Cause::Position(_) | Cause::Recursion(_) => {
            "a type's identity includes its whole `rec` group, in order, and recursion is never unrolled"
        }
        _ => {
            "two modules share a type only if its definition, and each that it depends on, is the same in both; names play no part"
        }
    };
    let chain = (!steps.is_empty()).then(|| steps.join("; "));
    (why, chain.into_iter().chain([rule.into()]).collect())
}

/// Where one of the two definitions has the difference, and what to say there.
fn remark(
    side: Side,
    which: usize,
    Difference { types, cause, .. }: &Difference,
) -> (Span, String) {
    let (index, printer) = (types[which], side.printer());
    let def = &side.module.types[index.index()];
    let either = |holds, word: &str| if holds { word.to_owned() } else { format!("not {word}") };
    let remark = match *cause {
        Cause::Kind => def.composite.kind().map_or("", |kind| kind.as_noun()).into(),
        Cause::Finality => either(def.is_final, "final"),
        Cause::Sharing => either(def.shared, "shared"),
        Cause::Count(role, counts) => counted(counts[which], noun(role)),
        Cause::GroupSize(groups) => match groups[which].len {
            1 => "stands alone".into(),
            len => format!("in a `rec` group of {len} types"),
        },
        Cause::Position(positions) => format!("at position {}", positions[which]),
        Cause::Mutability(slots) | Cause::SlotType(slots) | Cause::Recursion(slots) => {
            let field = slots[which].field;
            let is_within =
                |target| side.module.group_of(index).is_some_and(|it| it.contains(target));
            let remark = match (cause, field.ty.type_index()) {
                (Cause::Mutability(_), _) => either(field.mutable, "mutable"),
                (Cause::Recursion(_), Some(target)) if is_within(target) => {
                    format!("{} is in the same `rec` group", side.type_name(target))
                }
                (Cause::Recursion(_), Some(target)) => {
                    format!("{} is in an earlier `rec` group", side.type_name(target))
                }
                _ => format!("`{}`", printer.storage(&field)),
            };
            return (side.form(field.at), remark);
        }
    };
    (side.type_span(index), remark)
}

fn slot_name(side: Side, Slot { role, position, field }: Slot) -> String {
    match (role, field.binding.id) {
        (_, Some(id)) => format!("{} `{}`", noun(role), side.printer().id(id)),
        (Role::Param | Role::Result | Role::Field, None) => format!("{} {position}", noun(role)),
        _ => format!("the {}", noun(role)),
    }
}

fn noun(role: Role) -> &'static str {
    match role {
        Role::Param => "parameter",
        Role::Result => "result",
        Role::Field => "field",
        Role::Element => "element",
        Role::Cont => "function type",
        Role::Supertype => "supertype",
        Role::Describes => "described type",
        Role::Descriptor => "descriptor",
    }
}
