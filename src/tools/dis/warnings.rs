//! Warnings about what a text or a comparison leaves out of a binary.

use foldhash::HashSet;

use super::stable::is_ignored_section;
use crate::ast::{BRANCH_HINT_SECTION, Custom, DebugFormat, Module, NAME_SECTION};
use crate::base::{self, Offset, Span, clip};
use crate::binary::decode::split_sections;
use crate::diagnostics::{Code, Diagnostic};

pub(super) fn of_plain_text(module: &Module, has_lost_hints: bool) -> Vec<Diagnostic> {
    let relocations = listed(module, Custom::holds_relocations).map(|sections| {
        let message = format!("{sections} will be stale if this text is assembled");
        warning(Code::StaleRelocations, message).note(
            "relocations hold byte offsets, and assembling does not pad numbers as an object file does",
        )
    });
    relocations
        .into_iter()
        .chain(partly_dropped(has_lost_hints, module.debug_names.is_incomplete))
        .collect()
}

pub(super) fn of_stable_text(module: &Module) -> Vec<Diagnostic> {
    let mut warnings = left_out(module, "the stable text leaves out", |_| true);
    warnings.extend(partly_dropped(module.has_lost_hints, module.debug_names.is_incomplete));
    warnings
}

/// Warns of the sections of `module` that a comparison with `other` ignores. Skips a section that
/// is identical in both, except for relocations, whose code may have moved.
pub(crate) fn of_comparison(module: &Module, other: &Module) -> Vec<Diagnostic> {
    let shared: HashSet<_> = other.customs.iter().map(|it| (&it.name, &it.bytes)).collect();
    let differs = |section: &Custom| !shared.contains(&(&section.name, &section.bytes));
    let mut warnings = left_out(module, "the comparison leaves out", differs);
    warnings.extend(partly_dropped(module.has_lost_hints, false));
    warnings
}

/// Warns of relocations, and of the ignored sections that `matters` accepts. `leaves_out` starts
/// each message.
fn left_out(
    module: &Module,
    leaves_out: &str,
    matters: impl Fn(&Custom) -> bool,
) -> Vec<Diagnostic> {
    let relocations = listed(module, Custom::holds_relocations).map(|sections| {
        warning(Code::StaleRelocations, format!("{leaves_out} {sections}")).note(
            "object files with the same code may link differently, and one may have stale relocations",
        )
    });
    let is_dropped = |section: &Custom| {
        is_ignored_section(&section.name) && !section.holds_relocations() && matters(section)
    };
    let dropped = listed(module, is_dropped)
        .map(|sections| warning(Code::Dropped, format!("{leaves_out} {sections}")));
    relocations.into_iter().chain(dropped).collect()
}

/// Warns if some debug names could not be read.
pub(crate) fn of_names(module: &Module) -> Vec<Diagnostic> {
    partly_dropped(false, module.debug_names.is_incomplete).collect()
}

/// If a module ends inside a section of names or of debug information: where that section starts, and
/// a warning that it is dropped.
pub(crate) fn cut_debug_section(binary: &[u8]) -> Option<(Offset, Diagnostic)> {
    let section = split_sections(binary).0.pop().filter(|last| last.is_truncated)?;
    let name = section.custom_name()?;
    let note = "the file ends inside this section, so an engine will refuse the file";
    (name == NAME_SECTION || DebugFormat::of(name).is_some())
        .then(|| (section.span.start, dropped_section(name, note)))
}

/// Warns that a custom section could not be read.
pub(crate) fn dropped_section(name: &str, why: &str) -> Diagnostic {
    warning(Code::Dropped, format!("the section `{}` is dropped", clip(name))).note(why)
}

/// Warns if some branch hints or debug names could not be printed.
fn partly_dropped(has_lost_hints: bool, has_lost_names: bool) -> impl Iterator<Item = Diagnostic> {
    let sections = [
        (has_lost_names, NAME_SECTION, "a subsection of an unknown kind"),
        (has_lost_hints, BRANCH_HINT_SECTION, "a hint where no instruction starts"),
    ];
    sections.into_iter().filter(|row| row.0).map(|(_, name, fault)| {
        warning(Code::Dropped, format!("a part of the section `{name}` is dropped"))
            .note(format!("it is damaged, or has {fault}"))
    })
}

/// The custom sections that `is_meant` accepts, as a phrase.
fn listed(module: &Module, is_meant: impl Fn(&Custom) -> bool) -> Option<String> {
    let sections = Vec::from_iter(module.customs.iter().filter(|section| is_meant(section)));
    let names = base::listed(sections.iter().map(|section| format!("`{}`", clip(&section.name))));
    let noun = if sections.len() == 1 { "section" } else { "sections" };
    (!sections.is_empty()).then(|| format!("the {noun} {names}"))
}

fn warning(code: Code, message: String) -> Diagnostic {
    Diagnostic::new(code, Span::at(0), message)
}
