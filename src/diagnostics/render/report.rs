//! Gives the diagnostics that are shown their lines, columns and excerpts.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use super::excerpt::Excerpt;
use super::selection::Treatment;
use super::{Message, Selection, Sources};
use crate::base::{FileId, LineIndex, Offset, Span, Unit, counted};
use crate::diagnostics::frontend::advice;
use crate::diagnostics::origin::Origin;
use crate::diagnostics::{Code, Diagnostic, Fix, Label, Severity};
use crate::language::lex::BYTE_ORDER_MARK;

/// The most labels shown for one diagnostic, and likewise the most notes and the most fixes.
const MAX_PARTS: usize = 16;
/// The most bytes shown of one message, label or note.
const MAX_MESSAGE_LEN: usize = 2000;
/// A fix with more edits than this, or more bytes of new text, is shown without its edits.
const MAX_EDITS: usize = 1000;
const MAX_EDIT_LEN: usize = 64 << 10;

/// Diagnostics with their positions and excerpts, which can be written without the source text.
#[derive(Default)]
pub(crate) struct Report {
    pub(super) entries: Vec<Entry>,
    /// Counts every diagnostic, shown or not.
    pub total: Tally,
    /// For each file with too many diagnostics: its name if it has one, and how many are not shown.
    omitted: BTreeMap<FileId, (Option<String>, Tally)>,
}

/// One diagnostic of a report.
pub(super) struct Entry {
    pub severity: Severity,
    pub code: String,
    pub message: String,
    /// Never empty: the first is the primary one.
    pub labels: Vec<(FileRegion, String)>,
    pub notes: Vec<String>,
    pub repairs: Vec<Repair>,
    /// The byte offset, for a diagnostic about a binary.
    pub offset: Option<usize>,
    pub origin: Option<Box<Origin>>,
    /// An excerpt of each file that has a label, with the positions of that file's labels in
    /// `labels`.
    pub excerpts: Vec<(Excerpt, Vec<usize>)>,
}

/// A region of a file.
pub(super) struct FileRegion {
    /// `None` for a text that gets its name when the report is written.
    file: Option<String>,
    pub region: Region,
}

/// One fix of a diagnostic.
pub(super) struct Repair {
    pub message: String,
    pub certain: bool,
    /// Each region and its new text. `None` if the edits are too many or too long to show.
    pub edits: Option<Vec<(FileRegion, String)>>,
}

/// A span as lines and columns, which count from 1 and in characters. See
/// [`SourceText`](super::SourceText) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "json", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Region {
    /// The line where it starts.
    pub line: usize,
    /// The column of its first character.
    pub column: usize,
    /// The line where it ends.
    pub end_line: usize,
    /// The column after its last character.
    pub end_column: usize,
}

/// How many diagnostics there are of each kind.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub errors: usize,
    pub warnings: usize,
    /// The errors and warnings that have a certain fix.
    pub fixable: usize,
    /// The code most worth explaining: the first error's, or else the first warning's.
    pub leading_code: Option<Code>,
}

impl Report {
    /// The diagnostics that `selection` shows, in their order.
    pub fn new(sources: &Sources, diagnostics: &[Diagnostic], selection: Selection) -> Report {
        let mut report = Report::default();
        for (diagnostic, treatment) in diagnostics.iter().zip(selection.apply(diagnostics)) {
            report.total += Tally::of(diagnostic);
            match treatment {
                Treatment::Show => report.entries.push(Entry::new(sources, diagnostic.into())),
                Treatment::ShowAsFirstOf(count) => {
                    let note = format!(
                        "this is the first of {count} such warnings: {} lists them, and {} hides them",
                        show_all(),
                        advice(format!("`--allow {}`", diagnostic.code()), "`allow`")
                    );
                    report.entries.push(Entry::new(sources, Message::from(diagnostic).note(note)));
                }
                Treatment::Fold => {}
                Treatment::Omit => {
                    let name = || sources.get(diagnostic.file()).name.map(String::from);
                    let omitted = report.omitted.entry(diagnostic.file());
                    omitted.or_insert_with(|| (name(), Tally::default())).1 +=
                        Tally::of(diagnostic);
                }
            }
        }
        report
    }

    /// A report of every one of `messages`, with no limit and no folding.
    pub fn of_all(sources: &Sources, messages: impl IntoIterator<Item: Into<Message>>) -> Report {
        let entries = messages.into_iter().map(|message| Entry::new(sources, message.into()));
        Report { entries: entries.collect(), ..Report::default() }
    }

    /// For each file with diagnostics that are not shown, a line that counts them.
    pub fn omissions(&self, name: &str) -> String {
        let line = |(file, omitted): &(Option<String>, Tally)| {
            let file = super::escape(file.as_deref().unwrap_or(name));
            Some(format!("{file}: {} not shown\n", omitted.describe("more ")?))
        };
        let lines: String = self.omitted.values().filter_map(line).collect();
        if lines.is_empty() { lines } else { format!("{lines}{} shows everything\n", show_all()) }
    }
}

impl Entry {
    fn new(sources: &Sources, message: Message) -> Entry {
        let Message { severity, code, text, mut labels, notes, fixes, offset, origin } = message;
        labels.truncate(MAX_PARTS);
        if labels.is_empty() {
            labels.push(Label::new(Span::at(0), ""));
        }
        let mut excerpts = Vec::new();
        for (position, Label { file, .. }) in labels.iter().enumerate() {
            let shown = Vec::from_iter((0..labels.len()).filter(|&it| labels[it].file == *file));
            if shown[0] == position {
                let spans = shown.iter().map(|&it| labels[it].span);
                excerpts.push((Excerpt::new(sources.get(*file).lines(), spans), shown));
            }
        }
        Entry {
            severity,
            code,
            offset,
            origin,
            message: shorten(&text),
            labels: labels
                .iter()
                .map(|label| {
                    (FileRegion::new(sources, label.file, label.span), shorten(&label.message))
                })
                .collect(),
            notes: notes.iter().take(MAX_PARTS).map(|note| shorten(note)).collect(),
            repairs: fixes.iter().take(MAX_PARTS).map(|fix| Repair::new(sources, fix)).collect(),
            excerpts,
        }
    }
}

impl FileRegion {
    fn new(sources: &Sources, file: FileId, span: Span) -> FileRegion {
        let source = sources.get(file);
        FileRegion {
            file: source.name.map(String::from),
            region: Region::new(source.lines(), span),
        }
    }

    /// The file's own name, or `name` if it has none.
    pub fn file<'a>(&'a self, name: &'a str) -> &'a str {
        self.file.as_deref().unwrap_or(name)
    }
}

impl Repair {
    fn new(sources: &Sources, fix: &Fix) -> Repair {
        let small = fix.edits.len() <= MAX_EDITS
            && fix.edits.iter().map(|edit| edit.text.len()).sum::<usize>() <= MAX_EDIT_LEN;
        let edits = fix
            .edits
            .iter()
            .map(|edit| (FileRegion::new(sources, edit.file, edit.span), edit.text.clone()));
        Repair {
            message: shorten(&fix.message),
            certain: fix.certain,
            edits: small.then(|| edits.collect()),
        }
    }
}

impl Region {
    pub(super) fn new(lines: &LineIndex<&str>, span: Span) -> Region {
        let place = |offset: Offset| match lines.position(offset, Unit::Char) {
            // Editors do not count the byte-order mark as a column.
            (0, column @ 1..) if lines.text().starts_with(BYTE_ORDER_MARK) => (1, column),
            (line, column) => (line + 1, column + 1),
        };
        let ((line, column), (end_line, end_column)) = (place(span.start), place(span.end));
        Region { line, column, end_line, end_column }
    }
}

/// What shows every diagnostic.
fn show_all() -> String {
    advice("`--max-diagnostics all`", "`check`")
}

fn shorten(message: &str) -> String {
    let kept = &message[..message.floor_char_boundary(MAX_MESSAGE_LEN)];
    if kept.len() < message.len() { format!("{kept}…") } else { kept.to_owned() }
}

impl Tally {
    fn of(diagnostic: &Diagnostic) -> Tally {
        Tally {
            errors: diagnostic.is_error().into(),
            warnings: (!diagnostic.is_error()).into(),
            fixable: diagnostic.fixes.iter().any(|fix| fix.certain).into(),
            leading_code: Some(diagnostic.code),
        }
    }

    /// "2 errors and 1 warning", with `adjective` before each noun; `None` if there are neither.
    pub fn describe(self, adjective: &str) -> Option<String> {
        let parts: Vec<String> = [(self.errors, "error"), (self.warnings, "warning")]
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| counted(count, &format!("{adjective}{noun}")))
            .collect();
        (!parts.is_empty()).then(|| parts.join(" and "))
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, later: Tally) {
        if self.leading_code.is_none() || (self.errors == 0 && later.errors > 0) {
            self.leading_code = later.leading_code;
        }
        self.errors += later.errors;
        self.warnings += later.warnings;
        self.fixable += later.fixable;
    }
}
