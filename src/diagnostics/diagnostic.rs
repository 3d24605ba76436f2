//! An error or a warning as it is shown: its message, labels, notes and fixes.

use std::fmt;

use super::Code;
use super::origin::Origin;
use super::subject::Subject;
use crate::base::{CompactSort, FileId, Offset, Span};

/// An error or a warning about a place in a source text.
///
/// ```
/// let text = "(func (result i32) (i64.const 1))";
/// let diagnostics = wgc::check(text, &wgc::Options::default());
/// let first = &diagnostics[0];
/// assert_eq!((first.severity(), first.code()), (wgc::Severity::Error, "E0401"));
/// assert!(first.message().contains("`i64`"));
/// assert_eq!(&text[first.span().range()], "(i64.const 1)");
/// assert_eq!(&text[first.labels()[1].span.range()], "i32");
/// assert!(first.notes()[0].contains("never converted"));
/// assert_eq!(first.fixes()[0].edits[0].text, "i32.const");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) message: String,
    /// Never empty: the first is the primary one.
    pub(crate) labels: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(crate) fixes: Vec<Fix>,
    pub(crate) offset: Option<Offset>,
    pub(crate) origin: Option<Box<Origin>>,
    pub(crate) remedy: Option<Remedy>,
    /// `None` if it was not made from a finding.
    pub(crate) subject: Option<Subject>,
}

/// A setting that would remove a diagnostic without any edit: joining the parts of a module, or
/// turning on the conditional annotations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    JoinParts,
    Expand,
}

/// Whether a diagnostic stops the output from being written. See [`Diagnostic`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The input is wrong.
    Error,
    /// The input is valid, and probably not what was meant.
    Warning,
}

/// A remark on one place in the text. See [`Diagnostic`] for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The file of the place, in a [`Project`](crate::Project).
    pub file: FileId,
    /// The place.
    pub span: Span,
    /// The remark, which may be empty.
    pub message: String,
}

/// A repair, as edits that do not overlap.
///
/// ```
/// let mut text = String::from("(func (param i32) (drop (get_local 0)))");
/// let diagnostics = wgc::check(&text, &wgc::Options::default());
/// let fix = &diagnostics[0].fixes()[0];
/// assert!(fix.certain);
/// for edit in fix.edits.iter().rev() {
///     text.replace_range(edit.span.range(), &edit.text);
/// }
/// assert_eq!(text, "(func (param i32) (drop (local.get 0)))");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What the repair does.
    pub message: String,
    /// The edits, file by file and in text order.
    pub edits: Vec<Edit>,
    /// Whether the repair surely keeps the program's meaning. `wgc fix` applies only these.
    pub certain: bool,
}

/// Replaces a span with new text; an empty span inserts. See [`Fix`] for an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Edit {
    /// The file to edit, in a [`Project`](crate::Project).
    pub file: FileId,
    /// The text to remove.
    pub span: Span,
    /// The text to put in its place.
    pub text: String,
}

impl Label {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Label {
        Label { file: FileId::default(), span, message: message.into() }
    }
}

impl Edit {
    pub(crate) fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit { file: FileId::default(), span, text: text.into() }
    }

    pub(crate) fn insert(at: u32, text: impl Into<String>) -> Edit {
        Edit::replace(Span::at(at), text)
    }
}

/// The example on [`Diagnostic`] uses each of these.
impl Diagnostic {
    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The stable code, such as `E0401`, which `wgc explain` describes.
    pub fn code(&self) -> &'static str {
        self.code.as_str()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong.
    pub fn span(&self) -> Span {
        self.labels[0].span
    }

    /// The file where it is wrong, in a [`Project`](crate::Project).
    pub fn file(&self) -> FileId {
        self.labels[0].file
    }

    /// The label of [`Diagnostic::span`], then labels on related places.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The rule that was broken, and advice.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Repairs, the best first.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    /// Where it is in a binary, in bytes. See [`check_binary`](crate::check_binary) for an example.
    pub fn offset(&self) -> Option<usize> {
        self.offset.map(|offset| offset as usize)
    }
}

impl Diagnostic {
    /// Makes an error or a warning: `code` decides which.
    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: if code.is_warning() { Severity::Warning } else { Severity::Error },
            code,
            message: message.into(),
            labels: vec![Label::new(span, "")],
            notes: Vec::new(),
            fixes: Vec::new(),
            offset: None,
            origin: None,
            remedy: None,
            subject: None,
        }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The spans that its fixes edit.
    #[cfg(feature = "lsp")]
    pub(crate) fn edited_spans(&self) -> impl Iterator<Item = Span> {
        self.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span)
    }

    /// The spans of its labels and edits.
    #[cfg(feature = "lsp")]
    pub(crate) fn spans(&self) -> impl Iterator<Item = Span> {
        self.labels.iter().map(|label| label.span).chain(self.edited_spans())
    }

    #[cfg(feature = "lsp")]
    pub(crate) fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        let edits = self.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
        let labels = self.labels.iter_mut().map(|label| &mut label.span);
        labels.chain(edits.map(|edit| &mut edit.span))
    }

    pub(crate) fn is_about_parens(&self) -> bool {
        matches!(self.code, Code::UnclosedParen | Code::ExtraParen)
    }

    /// Sets the remark under the primary span.
    pub(crate) fn here(mut self, message: impl Into<String>) -> Diagnostic {
        self.labels[0].message = message.into();
        self
    }

    pub(crate) fn at_offset(self, offset: Offset) -> Diagnostic {
        Diagnostic { offset: Some(offset), ..self }
    }

    pub(crate) fn label(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.labels.push(Label::new(span, message));
        self
    }

    pub(crate) fn label_some(self, span: Option<Span>, message: impl Into<String>) -> Diagnostic {
        match span {
            Some(span) => self.label(span, message),
            None => self,
        }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn notes_from(mut self, notes: impl IntoIterator<Item = String>) -> Diagnostic {
        self.notes.extend(notes);
        self
    }

    /// Adds a repair that surely keeps the meaning.
    pub(crate) fn fix(self, message: impl Into<String>, edits: Vec<Edit>) -> Diagnostic {
        self.with_fix(message.into(), edits, true)
    }

    /// Adds a repair that a person should look at first.
    pub(crate) fn suggest(self, message: impl Into<String>, edits: Vec<Edit>) -> Diagnostic {
        self.with_fix(message.into(), edits, false)
    }

    /// Calls [`Self::suggest`] if there are edits, and otherwise does nothing.
    pub(crate) fn suggest_some(
        self,
        message: impl Into<String>,
        edits: Option<Vec<Edit>>,
    ) -> Diagnostic {
        match edits {
            Some(edits) => self.suggest(message, edits),
            None => self,
        }
    }

    /// Calls [`Self::suggest`] if there are edits, and otherwise adds `message` as a note.
    pub(crate) fn advise(self, message: impl Into<String>, edits: Option<Vec<Edit>>) -> Diagnostic {
        match edits {
            Some(edits) => self.suggest(message, edits),
            None => self.note(message),
        }
    }

    /// Makes a repair the first one, and removes any other repair that has the same edits.
    pub(crate) fn prefer_fix(&mut self, message: String, mut edits: Vec<Edit>, certain: bool) {
        edits.compact_sort_by_key(|edit| edit.span);
        self.fixes.retain(|other| other.edits != edits);
        self.fixes.insert(0, Fix { message, edits, certain });
    }

    fn with_fix(mut self, message: String, mut edits: Vec<Edit>, certain: bool) -> Diagnostic {
        edits.compact_sort_by_key(|edit| edit.span);
        self.fixes.push(Fix { message, edits, certain });
        self
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: {}", self.severity, self.code(), self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// Sorts diagnostics by file and offset, so that threads do not affect their order, and removes
/// duplicates.
pub(crate) fn sort(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.compact_sort_by_key(|diagnostic| (diagnostic.file(), diagnostic.span().start));
    diagnostics.dedup_by(|a, b| a.identity() == b.identity() && (a.subject.is_some() || a == b));
}
