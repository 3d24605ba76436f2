//! The file that a request is about, and the conversions between the editor's positions in it and
//! spans in the text of its module.

use lsp_types::{Location, Position, Range, TextEdit};
use serde_json::Value;

use super::client::Client;
use super::files::Files;
use super::refusal::{Refusal, Reply};
use crate::base::{FileId, Offset, Span};
use crate::ide::{Document, View};

/// Where the parameters have the position that a request is about.
const CURSORS: [&str; 4] =
    ["/position", "/item/selectionRange/start", "/data/range/start", "/range/start"];

#[derive(Clone, Copy)]
pub(super) struct OpenDocument<'a> {
    pub files: &'a Files<'a>,
    pub client: &'a Client,
    pub file: FileId,
    pub view: View<'a>,
    /// The view's text, which offsets and spans here count in.
    pub ide: &'a Document<'a>,
}

impl<'a> OpenDocument<'a> {
    /// In a choice of arms that has the request's position, if it has one.
    pub fn new(files: &'a Files<'a>, file: FileId, params: &Value) -> OpenDocument<'a> {
        let alone = OpenDocument::in_view(files, file, files.ide.alone(file));
        // A range without a context is what the editor shows, which may start anywhere.
        let is_screen = params.get("range").is_some() && params.get("context").is_none();
        let cursor = alone.cursor(params).ok().filter(|_| !is_screen);
        OpenDocument::in_view(files, file, files.ide.view(file, cursor))
    }

    fn in_view(files: &'a Files<'a>, file: FileId, view: View<'a>) -> OpenDocument<'a> {
        OpenDocument { files, client: files.client, file, view, ide: view.document }
    }

    /// The same file as it is written, without the rest of its module.
    pub fn alone(&self) -> OpenDocument<'a> {
        OpenDocument::in_view(self.files, self.file, self.files.ide.alone(self.file))
    }

    /// For converting the spans of another text of the project.
    pub fn with_view(&self, view: View<'a>) -> OpenDocument<'a> {
        OpenDocument::in_view(self.files, self.file, view)
    }

    pub fn location(&self, span: Span) -> Location {
        self.files.location(self.view.locate(span))
    }

    pub fn range(&self, span: Span) -> Range {
        self.files.range(self.view.locate(span))
    }

    /// Whether a token is written in this file.
    pub fn has_token(&self, token: Span) -> bool {
        self.view.written(token).is_some_and(|(file, _)| file == self.file)
    }

    /// For edits that stay in this file.
    pub fn text_edits(&self, edits: Vec<(Span, String)>) -> Reply<Vec<TextEdit>> {
        let edits = self.files.ide.edits(self.view, edits).map_err(Refusal::failed)?;
        edits.iter().map(|edit| self.files.text_edit(edit)).collect()
    }

    /// The offset of a position in a request.
    pub fn offset(&self, position: &Value) -> Reply<Offset> {
        let offset = self.view.offset(self.file, self.offset_in_file(position)?);
        offset.ok_or_else(|| Refusal::invalid("the position is in an arm that is off"))
    }

    /// A column past the end of its line means that end.
    fn offset_in_file(&self, position: &Value) -> Reply<Offset> {
        let position: Position = serde::Deserialize::deserialize(position)?;
        let (line, column) = (position.line as usize, position.character as usize);
        let own = self.alone().ide;
        let (lines, end) = (own.lines(), own.whole().end);
        let line_count = lines.line_of(end) + 1;
        // Editors take in the last line by naming the start of the one after it.
        let past_last_line = ((line, column) == (line_count, 0)).then_some(end);
        lines.offset(line, column, self.client.unit).or(past_last_line).ok_or_else(|| {
            let last = line_count - 1;
            Refusal::invalid(format!("line {line} is past the end: the last line is {last}"))
        })
    }

    /// The position of a request, or of the hierarchy item or range that it is about.
    pub fn cursor(&self, params: &Value) -> Reply<Offset> {
        self.offset(CURSORS.iter().find_map(|place| params.pointer(place)).unwrap_or(&Value::Null))
    }

    /// A span that covers a range in a request.
    pub fn span(&self, range: &Value) -> Reply<Span> {
        let (start, end) =
            (self.offset_in_file(&range["start"])?, self.offset_in_file(&range["end"])?);
        if end < start {
            return Err(Refusal::invalid("the range ends before it starts"));
        }
        Ok(self.view.covering((self.file, Span::new(start, end))))
    }

    /// A span that covers the file.
    pub fn whole(&self) -> Span {
        self.view.covering((self.file, self.alone().ide.whole()))
    }
}
