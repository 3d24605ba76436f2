//! One version of an open text, and the conversions between the editor's positions and our spans.

use std::path::Path;

use lsp_types::{Location, Position, Range, TextEdit, Uri};
use serde_json::{Value, json};

use super::client::Client;
use super::placeholders;
use super::refusal::{Refusal, Reply};
use super::settings::Settings;
use crate::base::{Offset, Span};
use crate::ide;

pub(super) const OUT_OF_STEP: &str = "wgc sends no edits for this text, since it holds bytes that are not UTF-8 \
    or a change to it was lost: save it as UTF-8 and open it again";

pub(super) struct OpenDocument<'a> {
    pub uri: &'a Uri,
    /// `None` if the text is no file.
    pub path: Option<&'a Path>,
    pub version: i32,
    /// Whether our positions are surely the editor's. If not, an edit could damage the text.
    pub is_in_step: bool,
    pub client: &'a Client,
    pub settings: &'a Settings,
    pub ide: ide::Document<'a>,
}

impl OpenDocument<'_> {
    /// Where the editor finds a span. Every span that is sent goes through here.
    fn locate(&self, span: Span) -> (&Uri, Range) {
        let position = |offset: Offset| {
            let (line, column) = self.ide.lines().position(offset, self.client.unit);
            Position::new(line as u32, column as u32)
        };
        (self.uri, Range::new(position(span.start), position(span.end)))
    }

    pub fn location(&self, span: Span) -> Location {
        let (uri, range) = self.locate(span);
        Location::new(uri.clone(), range)
    }

    /// For a reply that can only speak of this document.
    pub fn range(&self, span: Span) -> Range {
        self.locate(span).1
    }

    /// Every edit that is sent goes through here, which refuses those that could damage the text.
    pub fn text_edits(&self, edits: Vec<(Span, String)>) -> Reply<Vec<TextEdit>> {
        if !self.is_in_step {
            return Err(Refusal::failed(OUT_OF_STEP));
        }
        if edits.iter().any(|(_, text)| placeholders::occur_in(text)) {
            return Err(Refusal::failed(
                "this would rewrite a character that did not reach wgc whole",
            ));
        }
        Ok(edits.into_iter().map(|(span, text)| TextEdit::new(self.range(span), text)).collect())
    }

    /// With this version's number if the editor takes one, so that it cannot land on newer text.
    pub fn workspace_edit(&self, edits: Vec<(Span, String)>) -> Reply<Value> {
        let edits = self.text_edits(edits)?;
        if !self.client.takes_versioned_edits {
            return Ok(json!({"changes": {self.uri.as_str(): edits}}));
        }
        let document = json!({"uri": self.uri, "version": self.version});
        Ok(json!({"documentChanges": [{"textDocument": document, "edits": edits}]}))
    }

    /// The offset of a position in a request. A column past the end of its line means that end.
    pub fn offset(&self, position: &Value) -> Reply<Offset> {
        let position: Position = serde::Deserialize::deserialize(position)?;
        let (line, column) = (position.line as usize, position.character as usize);
        let (lines, end) = (self.ide.lines(), self.ide.whole().end);
        let line_count = lines.line_of(end) + 1;
        // Editors take in the last line by naming the start of the one after it.
        let past_last_line = ((line, column) == (line_count, 0)).then_some(end);
        lines.offset(line, column, self.client.unit).or(past_last_line).ok_or_else(|| {
            let last = line_count - 1;
            Refusal::invalid(format!("line {line} is past the end: the last line is {last}"))
        })
    }

    /// The position of a request, or of the hierarchy item that it is about.
    pub fn cursor(&self, params: &Value) -> Reply<Offset> {
        self.offset(params.get("position").unwrap_or(&params["item"]["selectionRange"]["start"]))
    }

    /// The span of a range in a request.
    pub fn span(&self, range: &Value) -> Reply<Span> {
        let (start, end) = (self.offset(&range["start"])?, self.offset(&range["end"])?);
        if end < start {
            return Err(Refusal::invalid("the range ends before it starts"));
        }
        Ok(Span::new(start, end))
    }
}
