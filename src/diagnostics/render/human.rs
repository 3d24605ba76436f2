//! The `human` format, which shows source lines, and the `short` one, with a line per diagnostic.

use std::borrow::Cow;
use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, LabelStyle};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config, DisplayStyle};

use super::escape::{escape, escape_lines};
use super::excerpt::{CONTEXT_LINES, Line};
use super::report::{Entry, Report};
use crate::diagnostics::Severity;

/// Whether text gets ANSI colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paint {
    Plain,
    Ansi,
}

impl Report {
    /// Each diagnostic with its source, labels, notes and fixes, and a blank line after it.
    pub fn human(&self, name: &str, paint: Paint) -> String {
        self.render(name, paint, DisplayStyle::Rich)
    }

    /// `file:line:column: error[E0401]: message`, a line each.
    #[cfg(feature = "cli")]
    pub fn short(&self, name: &str, paint: Paint) -> String {
        self.render(name, paint, DisplayStyle::Short)
    }

    fn render(&self, name: &str, paint: Paint, style: DisplayStyle) -> String {
        let mut buffer = if paint == Paint::Ansi { Buffer::ansi() } else { Buffer::no_color() };
        for entry in &self.entries {
            let sourceless = entry.excerpts[0].0.lines.is_empty();
            let config = Config {
                display_style: match style {
                    DisplayStyle::Rich if sourceless => DisplayStyle::Medium,
                    _ => style.clone(),
                },
                start_context_lines: CONTEXT_LINES,
                end_context_lines: CONTEXT_LINES,
                ..Config::default()
            };
            let view = View { name, entry };
            term::emit_to_write_style(&mut buffer, &config, &view, &convert(entry))
                .expect("an excerpt holds the lines of all its spans");
        }
        String::from_utf8_lossy(buffer.as_slice()).into_owned()
    }
}

fn convert(entry: &Entry) -> codespan::Diagnostic<usize> {
    let mut labels = Vec::new();
    for (file, (excerpt, shown)) in entry.excerpts.iter().enumerate() {
        for (position, &label) in shown.iter().enumerate() {
            let style = if label == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
            let range = excerpt.spans.get(position).cloned().unwrap_or_default();
            let message = escape(&entry.labels[label].1);
            labels.push(codespan::Label::new(style, file, range).with_message(message));
        }
    }
    let notes = entry.notes.iter().map(|note| escape_lines(note));
    let help = entry.repairs.iter().map(|repair| format!("help: {}", escape(&repair.message)));
    codespan::Diagnostic {
        severity: match entry.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
        },
        code: Some(escape(&entry.code).into_owned()),
        message: escape(&entry.message).into_owned(),
        labels,
        notes: notes.chain(help).collect(),
    }
}

/// Shows `codespan_reporting` each excerpt as if it were a whole file, but with the line numbers
/// and columns of the real file.
struct View<'a> {
    name: &'a str,
    entry: &'a Entry,
}

impl View<'_> {
    fn lines(&self, file: usize) -> &[Line] {
        &self.entry.excerpts[file].0.lines
    }
}

impl<'a> Files<'a> for View<'_> {
    type FileId = usize;
    type Name = Cow<'a, str>;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<Cow<'a, str>, Error> {
        let (_, labels) = &self.entry.excerpts[file];
        Ok(escape(self.entry.labels[labels[0]].0.file(self.name)))
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.entry.excerpts[file].0.text)
    }

    fn line_index(&self, file: usize, byte: usize) -> Result<usize, Error> {
        Ok(self.lines(file).partition_point(|line| line.range.end <= byte))
    }

    fn line_number(&self, file: usize, index: usize) -> Result<usize, Error> {
        Ok(self.lines(file).get(index).map_or(1, |line| line.number))
    }

    /// The renderer asks only for the start of a label, so this looks up that label's column.
    fn column_number(&self, file: usize, _: usize, byte: usize) -> Result<usize, Error> {
        let (excerpt, labels) = &self.entry.excerpts[file];
        let position = excerpt.spans.iter().position(|span| span.start == byte).unwrap_or(0);
        Ok(self.entry.labels[labels[position]].0.region.column)
    }

    fn line_range(&self, file: usize, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.lines(file).get(index).map_or(0..0, |line| line.range.clone()))
    }
}
