//! Compares two modules by meaning.
//!
//! They are equal if there is an [`isomorphism`] between their [`graph`]s. If there is none,
//! [`pairing`] finds the items that correspond, [`shared_names`] writes both modules with one set of
//! names, and [`hunks`] compares those texts.

mod graph;
mod hunks;
mod isomorphism;
mod pairing;
mod sequences;
mod shared_names;
mod stat;

use std::fmt;
use std::path::Path;

use graph::Graph;
use hunks::Names;
use isomorphism::Verdict;
use sequences::Aligner;
pub(crate) use stat::Stat;

use crate::ast::{DebugNames, Module};
use crate::base::{Span, Threads};
use crate::diagnostics::{Code, Diagnostic, Error, Result};
use crate::tools::dis::stable::{self, GivenNames, NameFilter, StableModule};
use crate::tools::dis::{
    DisassembleOptions, Source, component, disassemble, dropped_annotations, warnings,
};

/// How two modules differ. It prints as the hunks of a unified diff, each headed by its item.
/// See [`diff()`] for an example.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diff {
    hunks: String,
    changes: Vec<stat::Change>,
    /// About each side.
    pub(crate) warnings: [Vec<Diagnostic>; 2],
}

impl Diff {
    /// Whether the modules mean the same. See [`diff()`] for an example.
    pub fn is_empty(&self) -> bool {
        self.hunks.is_empty()
    }

    /// What was not compared: an object file's relocations, and sections such as debug information
    /// if they differ. Those about the left module come first. `W0016` says that the comparison gave
    /// up, so that the modules may be equal although there are hunks.
    ///
    /// ```
    /// let diff = wgc::diff(r#"(@custom ".debug_info" "1")"#, "(module)")?;
    /// assert!(diff.is_empty());
    /// assert_eq!(diff.warnings().map(|warning| warning.code()).collect::<Vec<_>>(), ["W0010"]);
    /// # Ok::<(), wgc::Error>(())
    /// ```
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.iter().flatten()
    }

    /// The items that are added, removed, changed or moved.
    pub(crate) fn stat(&self) -> Stat<'_> {
        Stat::new(&self.changes)
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.hunks)
    }
}

/// Compares two modules, each text or binary.
///
/// Layout, comments, folding, abbreviations, names and the order of items make no difference. The
/// hunks call each item what `left` calls it.
///
/// ```
/// let folded = "(func $next (param i32) (result i32) (i32.add (local.get 0) (i32.const 1)))";
/// let flat = "(func (param $n i32) (result i32) local.get $n i32.const 0x1 i32.add)";
/// assert!(wgc::diff(folded, flat)?.is_empty());
///
/// let diff = wgc::diff(folded, folded.replace("add", "sub"))?.to_string();
/// assert!(diff.contains("@@ func $next\n"));
/// assert!(diff.contains("-    i32.add\n+    i32.sub\n"));
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If a module is malformed; the error calls it `<left>` or `<right>`. They need not be valid.
pub fn diff(left: impl AsRef<[u8]>, right: impl AsRef<[u8]>) -> Result<Diff> {
    diff_of([left.as_ref(), right.as_ref()], None)
}

/// As [`diff()`], with only the items whose name in either module `filter` accepts. Names are those
/// of [`snapshot_filtered`](crate::snapshot_filtered). Components are compared whole.
///
/// ```
/// let old = "(func $rt.alloc nop) (func $app.main (call $rt.alloc))";
/// let new = old.replace("nop", "unreachable");
/// assert!(wgc::diff_filtered(old, &new, |name| name.starts_with("app."))?.is_empty());
/// assert!(!wgc::diff_filtered(old, &new, |name| name.starts_with("rt."))?.is_empty());
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// As for [`diff()`].
pub fn diff_filtered(
    left: impl AsRef<[u8]>,
    right: impl AsRef<[u8]>,
    filter: impl Fn(&str) -> bool,
) -> Result<Diff> {
    diff_of([left.as_ref(), right.as_ref()], Some(&filter))
}

fn diff_of(modules: [&[u8]; 2], filter: Option<&NameFilter>) -> Result<Diff> {
    let blame = |name| move |error: Error| error.in_file(Path::new(name));
    let left = Source::read(modules[0]).map_err(blame("<left>"))?;
    let right = Source::read(modules[1]).map_err(blame("<right>"))?;
    let [old, new] = Input::read_both(left, right);
    let (old, new) = (old.map_err(blame("<left>"))?, new.map_err(blame("<right>"))?);
    let mut diff = compare(&old, &new, Renames::Hidden, filter);
    for (warnings, module) in diff.warnings.iter_mut().zip(modules) {
        warnings.extend(dropped_annotations(module).into_iter().flat_map(|dropped| dropped.1));
    }
    Ok(diff)
}

/// Whether the hunks of modules that differ also show the names that differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Renames {
    Hidden,
    Shown,
}

/// A module or component, ready to be compared.
pub(crate) enum Input {
    Module(Box<Side>),
    /// Its text with names and without, and with no section that the stable text leaves out.
    Component {
        named: String,
        nameless: String,
    },
}

pub(crate) struct Side {
    module: Module,
    given_names: GivenNames,
    graph: Graph,
}

impl Input {
    pub fn read_both(old: Source, new: Source) -> [Result<Input>; 2] {
        let threads = match &old {
            Source::Parsed(module) => module.threads,
            Source::Binary(binary) => Threads::for_binary(binary),
        };
        threads.join(|| Input::read(old), || Input::read(new)).into()
    }

    fn read(source: Source) -> Result<Input> {
        let module = match source {
            Source::Parsed(module) => stable::normalised(*module),
            Source::Binary(binary) if component::is_component(&binary) => {
                let binary = component::without_sections(&binary, stable::is_ignored_section);
                let text = |names| {
                    disassemble(&binary, &DisassembleOptions { names, ..Default::default() })
                };
                return Ok(Input::Component { named: text(true)?, nameless: text(false)? });
            }
            Source::Binary(binary) => stable::decode(&binary, true)?,
        };
        let given_names = stable::given_names(&module, &module.debug_names);
        Ok(Input::Module(Box::new(Side { graph: Graph::new(&module), module, given_names })))
    }

    fn has_names(&self) -> bool {
        match self {
            Input::Module(side) => !side.module.debug_names.is_empty(),
            Input::Component { named, nameless } => named != nameless,
        }
    }

    fn own_text(&self, with_names: bool, filter: Option<&NameFilter>) -> String {
        match self {
            Input::Module(side) => {
                let no_names = DebugNames::default();
                let names = if with_names { &side.module.debug_names } else { &no_names };
                let mut stable = StableModule::new(&side.module, names);
                if let Some(filter) = filter {
                    stable.retain(&stable.accepted_items(filter), filter);
                }
                stable.text(false)
            }
            Input::Component { named, nameless } => {
                if with_names { named } else { nameless }.clone()
            }
        }
    }
}

pub(crate) fn compare(
    old: &Input,
    new: &Input,
    renames: Renames,
    filter: Option<&NameFilter>,
) -> Diff {
    let aligner = Aligner::new();
    let with_own_names = || {
        // The names of only one side would make every line differ.
        let with_names = old.has_names() && new.has_names();
        hunks::between(
            &[old, new].map(|input| input.own_text(with_names, filter)),
            Names::Own,
            aligner,
        )
    };
    match (old, new) {
        (Input::Module(old), Input::Module(new)) => {
            let verdict = isomorphism::compare([&old.graph, &new.graph]);
            let diff = if verdict == Verdict::Equal {
                Diff::default()
            } else if renames == Renames::Shown {
                with_own_names()
            } else {
                let partners = pairing::partners(old, new, aligner);
                let texts = shared_names::texts(old, new, &partners, aligner, filter);
                hunks::between(&texts, Names::Shared, aligner)
            };
            let mut warnings = [(old, new), (new, old)]
                .map(|(side, other)| warnings::of_comparison(&side.module, &other.module));
            if verdict == Verdict::Undecided && !diff.is_empty() {
                warnings[1].push(gave_up());
            }
            Diff { warnings, ..diff }
        }
        (Input::Component { nameless: old, .. }, Input::Component { nameless: new, .. })
            if old == new =>
        {
            Diff::default()
        }
        _ => with_own_names(),
    }
}

fn gave_up() -> Diagnostic {
    let message = "the comparison gave up, so the modules may be equal";
    Diagnostic::new(Code::ComparisonGaveUp, Span::at(0), message).note(
        "many items look alike, and the search for a renumbering that makes the modules equal reached its limit",
    )
}
