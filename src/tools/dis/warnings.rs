//! Warnings about what a text or a comparison leaves out of a binary.

use foldhash::HashSet;

use super::name_section::NameSection;
use super::stable::is_ignored_section;
use crate::base::{Span, clip};
use crate::binary::decode::{BRANCH_HINT_SECTION, Decoded, RawSection};
use crate::diagnostics::{Code, Diagnostic};

/// The most names of sections in one warning.
const MAX_LISTED: usize = 8;

pub(super) fn of_plain_text(
    decoded: &Decoded,
    has_lost_hints: bool,
    names: &NameSection,
) -> Vec<Diagnostic> {
    let relocations = listed(decoded, holds_relocations).map(|sections| {
        let message = format!("{sections} will be stale if this text is assembled");
        warning(Code::StaleRelocations, message).note(
            "relocations hold byte offsets, and `wgc asm` does not pad numbers as an object file does",
        )
    });
    relocations.into_iter().chain(partly_dropped(has_lost_hints, names.is_incomplete)).collect()
}

pub(super) fn of_stable_text(decoded: &Decoded, names: &NameSection) -> Vec<Diagnostic> {
    let mut warnings = left_out(decoded, "the stable text leaves out", |_| true);
    warnings.extend(partly_dropped(decoded.has_lost_hints, names.is_incomplete));
    warnings
}

/// A section that `other` has too, with the same bytes, would have made no difference. Relocations
/// would: the code that they point into may have moved.
pub(crate) fn of_comparison(decoded: &Decoded, other: &Decoded) -> Vec<Diagnostic> {
    let customs = other.sections.iter().filter(|section| section.custom_name().is_some());
    let shared: HashSet<_> =
        customs.map(|section| (section.custom_name(), section.content)).collect();
    let differs =
        |section: &RawSection| !shared.contains(&(section.custom_name(), section.content));
    let mut warnings = left_out(decoded, "the comparison leaves out", differs);
    warnings.extend(partly_dropped(decoded.has_lost_hints, false));
    warnings
}

/// `leaves_out` starts each message.
fn left_out(
    decoded: &Decoded,
    leaves_out: &str,
    matters: impl Fn(&RawSection) -> bool,
) -> Vec<Diagnostic> {
    let relocations = listed(decoded, holds_relocations).map(|sections| {
        warning(Code::StaleRelocations, format!("{leaves_out} {sections}")).note(
            "object files with the same code may link differently, and one may have stale relocations",
        )
    });
    let is_dropped = |section: &RawSection| {
        section.custom_name().is_some_and(is_ignored_section)
            && !holds_relocations(section)
            && matters(section)
    };
    let dropped = listed(decoded, is_dropped)
        .map(|sections| warning(Code::Dropped, format!("{leaves_out} {sections}")));
    relocations.into_iter().chain(dropped).collect()
}

/// For the sections that stand in the text where they apply, if that fails for a part of them.
fn partly_dropped(has_lost_hints: bool, has_lost_names: bool) -> impl Iterator<Item = Diagnostic> {
    let sections = [
        (has_lost_names, "name", "a subsection of an unknown kind"),
        (has_lost_hints, BRANCH_HINT_SECTION, "a hint where no instruction starts"),
    ];
    sections.into_iter().filter(|row| row.0).map(|(_, name, fault)| {
        warning(Code::Dropped, format!("a part of the section `{name}` is dropped"))
            .note(format!("it is damaged, or has {fault}"))
    })
}

fn holds_relocations(section: &RawSection) -> bool {
    section.custom_name().is_some_and(|name| name == "linking" || name.starts_with("reloc."))
}

/// The custom sections that `is_meant` accepts, as a phrase.
fn listed(decoded: &Decoded, is_meant: impl Fn(&RawSection) -> bool) -> Option<String> {
    let sections = decoded.sections.iter().filter(|section| is_meant(section));
    let mut names: Vec<String> = sections
        .filter_map(RawSection::custom_name)
        .map(|name| format!("`{}`", clip(name)))
        .collect();
    if names.len() > MAX_LISTED {
        let more = names.split_off(MAX_LISTED).len();
        names.push(format!("{more} more"));
    }
    Some(match names.split_last()? {
        (only, []) => format!("the section {only}"),
        (last, others) => format!("the sections {} and {last}", others.join(", ")),
    })
}

fn warning(code: Code, message: String) -> Diagnostic {
    Diagnostic::new(code, Span::at(0), message)
}
