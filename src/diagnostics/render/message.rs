//! The public API for rendering: it takes `wgc`'s diagnostics, and messages that the caller makes.

use super::{Paint, Region, Report, Sources};
use crate::base::{FileId, Span};
use crate::diagnostics::origin::Origin;
use crate::diagnostics::{Diagnostic, Fix, Label, Severity};

/// A text with a name. It converts spans to lines and columns, and renders diagnostics.
///
/// ```
/// let text = "(func\n  (call $nowhere))";
/// let diagnostics = wgc::check(text, &wgc::Options::default());
/// let source = wgc::SourceText::new("a.wat", text);
/// let region = source.region(diagnostics[0].span());
/// assert_eq!((region.line, region.column), (2, 9));
/// assert!(source.render(&diagnostics).contains("a.wat:2:9"));
/// ```
pub struct SourceText<'a> {
    name: &'a str,
    sources: Sources<'a>,
}

impl<'a> SourceText<'a> {
    /// `name` is the file name that messages show.
    pub fn new(name: &'a str, text: &'a str) -> SourceText<'a> {
        SourceText { name, sources: Sources::one(text) }
    }

    /// The lines and columns of a span of this text.
    pub fn region(&self, span: Span) -> Region {
        Region::new(self.sources.get(FileId::default()).lines(), span)
    }

    /// Each diagnostic or [`Message`] as the command line shows it, with a blank line after it.
    pub fn render(&self, messages: impl IntoIterator<Item: Into<Message>>) -> String {
        self.report(messages).human(self.name, Paint::Plain)
    }

    /// Like [`SourceText::render`], with a terminal's colour codes.
    pub fn render_ansi(&self, messages: impl IntoIterator<Item: Into<Message>>) -> String {
        self.report(messages).human(self.name, Paint::Ansi)
    }

    /// A line of JSON for each diagnostic or [`Message`], as `--message-format json` writes it.
    /// This needs the Cargo feature `json`.
    #[cfg(feature = "json")]
    pub fn render_json(&self, messages: impl IntoIterator<Item: Into<Message>>) -> String {
        self.report(messages).json(self.name)
    }

    fn report(&self, messages: impl IntoIterator<Item: Into<Message>>) -> Report {
        Report::of_all(&self.sources, messages)
    }
}

impl std::fmt::Debug for SourceText<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SourceText").field("name", &self.name).finish_non_exhaustive()
    }
}

/// An error or a warning of your own, which [`SourceText`] renders like a [`Diagnostic`].
///
/// ```
/// let text = "(memory 1)";
/// let ast = wgc::ast::Ast::parse(text, &wgc::Options::default())?;
/// let span = ast.memory(0).unwrap().span();
/// let message = wgc::Message::new(wgc::Severity::Warning, "no-max", "this may grow without end")
///     .label(span, "no maximum")
///     .note("write a second number");
/// let shown = wgc::SourceText::new("a.wat", text).render([message]);
/// assert!(shown.starts_with("warning[no-max]: this may grow without end"));
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub(super) severity: Severity,
    pub(super) code: String,
    pub(super) text: String,
    pub(super) labels: Vec<Label>,
    pub(super) notes: Vec<String>,
    pub(super) fixes: Vec<Fix>,
    pub(super) offset: Option<usize>,
    pub(super) origin: Option<Box<Origin>>,
}

impl Message {
    /// `code` names the rule, and `text` says what is wrong in one line.
    pub fn new(severity: Severity, code: impl Into<String>, text: impl Into<String>) -> Message {
        let (code, text) = (code.into(), text.into());
        Message {
            severity,
            code,
            text,
            labels: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            offset: None,
            origin: None,
        }
    }

    /// Adds a remark on a span. The first label is the message's location. A message without labels
    /// is located at the start of the text.
    #[must_use]
    pub fn label(self, span: Span, remark: impl Into<String>) -> Message {
        self.label_in(FileId::default(), span, remark)
    }

    pub(crate) fn label_in(
        mut self,
        file: FileId,
        span: Span,
        remark: impl Into<String>,
    ) -> Message {
        self.labels.push(Label { file, ..Label::new(span, remark) });
        self
    }

    /// Adds a line below the excerpt.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Message {
        self.notes.push(note.into());
        self
    }
}

impl From<&Diagnostic> for Message {
    fn from(diagnostic: &Diagnostic) -> Message {
        Message {
            labels: diagnostic.labels().to_vec(),
            notes: diagnostic.notes().to_vec(),
            fixes: diagnostic.fixes().to_vec(),
            offset: diagnostic.offset(),
            origin: diagnostic.origin.clone(),
            ..Message::new(diagnostic.severity(), diagnostic.code(), diagnostic.message())
        }
    }
}
