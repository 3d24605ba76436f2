//! The two formats for people: with the source, or a line each.

use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, LabelStyle};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config, DisplayStyle};

use super::escape::{escape, escape_lines};
use super::excerpt::CONTEXT_LINES;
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
        let name = escape(name);
        for entry in &self.entries {
            let sourceless = entry.excerpt.lines.is_empty();
            let config = Config {
                display_style: match style {
                    DisplayStyle::Rich if sourceless => DisplayStyle::Medium,
                    _ => style.clone(),
                },
                start_context_lines: CONTEXT_LINES,
                end_context_lines: CONTEXT_LINES,
                ..Config::default()
            };
            let view = View { name: &name, entry };
            term::emit_to_write_style(&mut buffer, &config, &view, &convert(entry))
                .expect("an excerpt holds the lines of all its spans");
        }
        String::from_utf8_lossy(buffer.as_slice()).into_owned()
    }
}

fn convert(entry: &Entry) -> codespan::Diagnostic<()> {
    let labels = entry.labels.iter().enumerate().map(|(index, (_, message))| {
        let style = if index == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
        let range = entry.excerpt.spans.get(index).cloned().unwrap_or_default();
        codespan::Label::new(style, (), range).with_message(escape(message))
    });
    let notes = entry.notes.iter().map(|note| escape_lines(note));
    let help = entry.repairs.iter().map(|repair| format!("help: {}", escape(&repair.message)));
    codespan::Diagnostic {
        severity: match entry.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
        },
        code: Some(escape(&entry.code).into_owned()),
        message: escape(&entry.message).into_owned(),
        labels: labels.collect(),
        notes: notes.chain(help).collect(),
    }
}

/// Gives the renderer an excerpt in place of the file, with the file's line numbers and column.
struct View<'a> {
    name: &'a str,
    entry: &'a Entry,
}

impl<'a> Files<'a> for View<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.entry.excerpt.text)
    }

    fn line_index(&self, (): (), byte: usize) -> Result<usize, Error> {
        Ok(self.entry.excerpt.lines.partition_point(|line| line.range.end <= byte))
    }

    fn line_number(&self, (): (), index: usize) -> Result<usize, Error> {
        Ok(self.entry.excerpt.lines.get(index).map_or(1, |line| line.number))
    }

    /// Only the primary label's column is ever printed.
    fn column_number(&self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.entry.region().column)
    }

    fn line_range(&self, (): (), index: usize) -> Result<Range<usize>, Error> {
        Ok(self.entry.excerpt.lines.get(index).map_or(0..0, |line| line.range.clone()))
    }
}
