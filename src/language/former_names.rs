//! The words that earlier versions of the text format spelt differently.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::draft;

/// When a former word was in use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Era {
    /// Before WebAssembly 1.0.
    PreMvp,
    /// While the word's proposal was under way.
    Proposal,
    Gc2020,
    Gc2022,
}

/// The era of a former word, and the word that replaces it today.
pub(crate) fn lookup(word: &str) -> Option<(Era, &'static str)> {
    static NAMES: LazyLock<HashMap<&str, (Era, &str)>> = LazyLock::new(|| {
        let listed = draft::rows(include_str!("../../grammar/former-names.tsv")).map(|row| {
            let era = match row[0] {
                "early" => Era::PreMvp,
                "proposal" => Era::Proposal,
                _ => Era::Gc2020,
            };
            (row[1], (era, row[2]))
        });
        let of_draft = draft::OPS.iter().filter(|row| row.name != row.op.name());
        listed.chain(of_draft.map(|row| (row.name, (Era::Gc2022, row.op.name())))).collect()
    });
    NAMES.get(word).copied()
}
