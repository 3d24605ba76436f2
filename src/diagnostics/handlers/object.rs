//! What a relocatable object cannot hold.

use foldhash::HashMap;

use super::{MAX_LABELLED, same_goes_for};
use crate::base::Span;
use crate::binary::object::{Reason, Refusal};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::Locator;

/// One error for each reason, at the first place that it applies to.
pub(crate) fn refusals(text: &str, refusals: &[Refusal]) -> Vec<Diagnostic> {
    let locator = Locator::new(text);
    let mut places: HashMap<Reason, Vec<_>> = HashMap::default();
    refusals.iter().for_each(|it| places.entry(it.reason).or_default().push(it.at));
    let error = |(reason, places): (Reason, Vec<_>)| {
        let ((what, why), others) = (words(reason), &places[1..]);
        let mut error = cannot_have(what, locator.excerpt(places[0]));
        if let Reason::SameSymbol { first } = reason {
            error = error.label(locator.excerpt(first), "the name is first imported here");
        }
        for &at in others.iter().take(MAX_LABELLED) {
            error = error.label(locator.excerpt(at), "and here");
        }
        let unlabelled = others.len().saturating_sub(MAX_LABELLED);
        error.note(why).notes_from(same_goes_for(unlabelled, "more place"))
    };
    places.into_iter().map(error).collect()
}

/// The error for a component or `(module binary …)`.
pub(crate) fn not_fields(head: Span) -> Diagnostic {
    Diagnostic::new(Code::NotRelocatable, head, "this cannot be written as an object file")
        .note("`-r` needs a core module that is written as text")
}

fn cannot_have(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::NotRelocatable, span, format!("an object file cannot have {what}"))
}

/// What is refused, and why.
fn words(reason: Reason) -> (&'static str, &'static str) {
    match reason {
        Reason::GcType => (
            "GC types or typed references",
            "`wasm-ld` knows only plain function types over numbers, `v128`, `funcref`, \
             `externref` and `exnref`",
        ),
        Reason::SharedItem => (
            "shared types, globals or tables",
            "`wasm-ld` does not support the shared-everything-threads proposal",
        ),
        Reason::ActiveData => (
            "data at a fixed address",
            "`wasm-ld` would move the data, but not the addresses in the code; define the data in \
             C, and pass its address",
        ),
        Reason::PassiveData => (
            "a passive data segment",
            "the object format has no relocation for the index of a data segment",
        ),
        Reason::Elements => (
            "an element segment that fills a table",
            "`wasm-ld` drops element segments; fill the table with `table.set` and `ref.func`",
        ),
        Reason::TableInit => (
            "a table with an initial value",
            "`wasm-ld` cannot read the value; fill the table with `table.fill`",
        ),
        Reason::GlobalInit => (
            "a global with this initial value",
            "`wasm-ld` keeps only a single `i32.const`, `i64.const`, `f32.const`, `f64.const` or \
             `ref.null extern`",
        ),
        Reason::Start => (
            "a start function",
            "`wasm-ld` would drop the `start`; export the function, and call it from `main` or \
             from a constructor",
        ),
        Reason::SecondMemory => {
            ("a second memory", "`wasm-ld` makes one memory, which all objects share")
        }
        Reason::PageSize => {
            ("a custom page size", "`wasm-ld` makes the memory, and would ignore this page size")
        }
        Reason::MemoryExport => (
            "the memory exported under this name",
            "`wasm-ld` makes the memory, and exports it as \"memory\"",
        ),
        Reason::ExportedImport => (
            "an export of an import",
            "an export becomes a symbol that this object defines, but an import is undefined",
        ),
        Reason::EmptyModuleName => {
            ("an import with an empty module name", "`wasm-ld` would import it from \"env\"")
        }
        Reason::SameSymbol { .. } => (
            "two symbols with one name",
            "`wasm-ld` goes by an import's field name alone, and would take the two for one item",
        ),
        Reason::BranchHint => (
            "branch hints",
            "`wasm-ld` would renumber the functions, and leave the hints with the old numbers",
        ),
        Reason::CustomSection => (
            "this custom section",
            "`wasm-ld` would take it for linking information, or leave its indices and offsets \
             out of date",
        ),
    }
}
