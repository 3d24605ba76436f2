//! One version of the files that are checked together. Converts their spans and edits to the
//! protocol's ranges and edits.

use std::ops::Index;
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Position, Range, TextEdit, Uri};
use serde_json::{Map, Value, json};

use super::client::Client;
use super::placeholders;
use super::refusal::{Refusal, Reply};
use super::settings::Settings;
use crate::base::{FileId, Offset, decode, files};
use crate::diagnostics::Edit;
use crate::ide::{Location, Snapshot};
use crate::language::lex::BYTE_ORDER_MARK;

pub(super) const OUT_OF_STEP: &str = "wgc sends no edits for this text, since it holds bytes that are not UTF-8 \
    or a change to it was lost: save it as UTF-8 and open it again";

#[derive(Clone)]
pub(super) struct File {
    pub uri: Uri,
    /// `None` if the text is no file.
    pub path: Option<PathBuf>,
    /// `None` unless the editor has it open.
    pub version: Option<i32>,
    /// Whether positions are known to match the editor's. If not, an edit could damage the text.
    pub is_in_step: bool,
    /// For an open file, its nearest `wgc.toml`, which `wgc fmt` would use. Otherwise the project's.
    pub settings: Arc<Settings>,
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

    /// Converts every span that is sent. A span in a binary becomes the start of the file.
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

    /// Converts every edit that is sent, and refuses one that could damage the text.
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

    /// Converts edits that are sorted by file, and keeps them from being applied to another text: an
    /// open file's edits carry its version if the editor takes one, and a closed file is read again.
    pub fn workspace_edit(&self, edits: Vec<Edit>) -> Reply<Value> {
        let (mut versioned, mut plain) = (Vec::new(), Map::new());
        for in_file in edits.chunk_by(|a, b| a.file == b.file) {
            let file = in_file[0].file;
            let File { uri, version, .. } = &self[file];
            if version.is_none() && !self.matches_disk(file) {
                let name = self.ide.project.name(file);
                return Err(Refusal::failed(format!("`{name}` has changed on disk")));
            }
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

    fn matches_disk(&self, file: FileId) -> bool {
        let bytes = self[file].path.as_ref().and_then(|path| files::current().read(path).ok());
        bytes.and_then(|bytes| decode(bytes).ok()).is_some_and(|source| {
            let text = source.text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&source.text);
            text == self.ide.project.text(file)
        })
    }
}
