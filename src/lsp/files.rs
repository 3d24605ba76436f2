//! One version of the files that are checked together, and where the editor finds a place in them.

use std::ops::Index;
use std::path::PathBuf;

use lsp_types::{Position, Range, TextEdit, Uri};
use serde_json::{Map, Value, json};

use super::client::Client;
use super::placeholders;
use super::refusal::{Refusal, Reply};
use super::settings::Settings;
use crate::base::{FileId, Offset};
use crate::diagnostics::Edit;
use crate::ide::{Location, Snapshot};

pub(super) const OUT_OF_STEP: &str = "wgc sends no edits for this text, since it holds bytes that are not UTF-8 \
    or a change to it was lost: save it as UTF-8 and open it again";

#[derive(Clone)]
pub(super) struct File {
    pub uri: Uri,
    /// `None` if the text is no file.
    pub path: Option<PathBuf>,
    /// `None` unless the editor has it open.
    pub version: Option<i32>,
    /// Whether our positions are surely the editor's. If not, an edit could damage the text.
    pub is_in_step: bool,
}

pub(super) struct Files<'a> {
    pub client: &'a Client,
    pub settings: &'a Settings,
    pub ide: &'a Snapshot<'a>,
    /// In the order of the project's files.
    pub list: &'a [File],
}

impl Index<FileId> for Files<'_> {
    type Output = File;

    fn index(&self, file: FileId) -> &File {
        &self.list[file.index()]
    }
}

impl Files<'_> {
    pub fn iter(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.ide.project.files().zip(self.list)
    }

    /// Every span that is sent goes through here. A binary has no lines that an editor could show.
    pub fn range(&self, (file, span): Location) -> Range {
        if self.ide.project.is_disassembly(file) {
            return Range::default();
        }
        let position = |offset: Offset| {
            let (line, column) =
                self.ide.alone(file).document.lines().position(offset, self.client.unit);
            Position::new(line as u32, column as u32)
        };
        Range::new(position(span.start), position(span.end))
    }

    pub fn location(&self, place: Location) -> lsp_types::Location {
        lsp_types::Location::new(self[place.0].uri.clone(), self.range(place))
    }

    /// Every edit that is sent goes through here, which refuses those that could damage the text.
    pub fn text_edit(&self, edit: &Edit) -> Reply<TextEdit> {
        if !self[edit.file].is_in_step {
            return Err(Refusal::failed(OUT_OF_STEP));
        }
        if placeholders::occur_in(&edit.text) {
            return Err(Refusal::failed(
                "this would rewrite a character that did not reach wgc whole",
            ));
        }
        Ok(TextEdit::new(self.range((edit.file, edit.span)), edit.text.clone()))
    }

    /// With each file's version if the editor takes one, so that it cannot land on newer text.
    /// `edits` are in the order of their files.
    pub fn workspace_edit(&self, edits: Vec<Edit>) -> Reply<Value> {
        let (mut versioned, mut plain) = (Vec::new(), Map::new());
        for in_file in edits.chunk_by(|a, b| a.file == b.file) {
            let File { uri, version, .. } = &self[in_file[0].file];
            let edits: Vec<_> =
                in_file.iter().map(|edit| self.text_edit(edit)).collect::<Reply<_>>()?;
            if self.client.takes_versioned_edits {
                versioned.push(
                    json!({"textDocument": {"uri": uri, "version": version}, "edits": edits}),
                );
            } else {
                plain.insert(uri.as_str().to_owned(), json!(edits));
            }
        }
        Ok(match self.client.takes_versioned_edits {
            true => json!({"documentChanges": versioned}),
            false => json!({"changes": plain}),
        })
    }
}
