//! One version of an open text, and what has been worked out about it so far.

use std::cell::OnceCell;
use std::path::Path;

use lsp_types::{
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, Position, Range,
    TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::client::Client;
use super::refusal::{Refusal, Reply};
use super::symbols::Occurrences;
use crate::ast::Module;
use crate::base::{LineIndex, Offset, Span};
use crate::diagnostics::{Edit, Error};
use crate::driver;
use crate::driver::{Analysis, Options};
use crate::language::Dialect;
use crate::syntax::Tree;
use crate::tools::config::Config;

/// What the command line says for every document.
#[derive(Clone, Copy)]
pub(crate) struct Overrides<'a> {
    pub dialect: Dialect,
    /// Puts the flags over a `wgc.toml`.
    pub configure: &'a (dyn Fn(Config) -> Config + Sync),
}

/// The settings of one document.
pub(super) struct Settings {
    pub config: Config,
    pub options: Options,
    /// Why the nearest `wgc.toml` could not be used. The defaults stand in for it.
    pub fault: Option<Error>,
}

impl Settings {
    /// Reads `wgc.toml` anew, so a change there needs no restart.
    pub fn load(path: Option<&Path>, overrides: Overrides) -> Settings {
        let loaded = path.and_then(Config::locate).map(|file| Config::load(&file));
        let (config, fault) = match loaded.transpose() {
            Ok(config) => (config.unwrap_or_default(), None),
            Err(fault) => (Config::default(), Some(fault)),
        };
        let config = (overrides.configure)(config);
        let options =
            Options { features: config.features, dialect: overrides.dialect, ..Options::default() };
        Settings { config, options, fault }
    }
}

pub(super) struct Document<'a> {
    pub uri: &'a Uri,
    /// `None` if the text is no file.
    pub path: Option<&'a Path>,
    pub version: i32,
    pub text: &'a str,
    pub client: &'a Client,
    pub overrides: Overrides<'a>,
    pub known: Known<'a>,
}

/// Each part is made when it is first needed, so an edit's diagnostics wait for nothing else.
#[derive(Default)]
pub(super) struct Known<'a> {
    settings: OnceCell<Settings>,
    lines: OnceCell<LineIndex<&'a str>>,
    analysis: OnceCell<Analysis<'a>>,
    tree: OnceCell<Tree<'a>>,
    occurrences: OnceCell<Occurrences>,
}

impl Document<'_> {
    pub fn settings(&self) -> &Settings {
        self.known.settings.get_or_init(|| Settings::load(self.path, self.overrides))
    }

    pub fn lines(&self) -> &LineIndex<&str> {
        self.known.lines.get_or_init(|| LineIndex::new(self.text))
    }

    /// What `wgc check` finds.
    pub fn analysis(&self) -> &Analysis<'_> {
        self.known.analysis.get_or_init(|| {
            let Settings { config, options, .. } = self.settings();
            let mut analysis = driver::checked(self.text, options);
            if self.is_script() {
                let faults = Tree::parse(self.text).err();
                analysis.diagnostics =
                    faults.map_or(Vec::new(), |error| error.diagnostics().into());
            }
            config.lints.apply(&mut analysis.diagnostics);
            analysis
        })
    }

    pub fn module(&self) -> &Module {
        self.analysis().module()
    }

    pub fn tree(&self) -> &Tree<'_> {
        self.known.tree.get_or_init(|| Tree::tolerant(self.text))
    }

    pub fn occurrences(&self) -> &Occurrences {
        self.known.occurrences.get_or_init(|| Occurrences::new(self))
    }

    /// A `.wast` script holds modules that are wrong on purpose, so only its tokens are checked.
    pub fn is_script(&self) -> bool {
        self.uri.path().as_str().ends_with(".wast")
    }

    pub fn source(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

/// Between the editor's positions and ours.
impl Document<'_> {
    /// As the protocol says, a column past the end of its line means that end.
    pub fn offset(&self, position: Position) -> Reply<Offset> {
        let (line, column) = (position.line as usize, position.character as usize);
        let lines = self.lines();
        let end = self.text.len() as Offset;
        let line_count = lines.line_of(end) + 1;
        // Editors take in the last line by naming the start of the one after it.
        let past_last_line = ((line, column) == (line_count, 0)).then_some(end);
        lines.offset(line, column, self.client.unit).or(past_last_line).ok_or_else(|| {
            let last = line_count - 1;
            Refusal::invalid(format!("line {line} is past the end: the last line is {last}"))
        })
    }

    pub fn span(&self, range: Range) -> Reply<Span> {
        if range.end < range.start {
            return Err(Refusal::invalid("the range ends before it starts"));
        }
        Ok(Span::new(self.offset(range.start)?, self.offset(range.end)?))
    }

    pub fn whole(&self) -> Span {
        Span::of(0..self.text.len())
    }

    pub fn position(&self, offset: Offset) -> Position {
        let (line, column) = self.lines().position(offset, self.client.unit);
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    pub fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect()
    }

    /// With this version's number if the editor takes one, so that it cannot land on newer text.
    pub fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        let (uri, edits) = (self.uri.clone(), self.text_edits(edits));
        if !self.client.takes_versioned_edits {
            return WorkspaceEdit::new([(uri, edits)].into());
        }
        let edit = TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier::new(uri, self.version),
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        let document_changes = Some(DocumentChanges::Edits(vec![edit]));
        WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
    }
}

impl Span {
    /// Whether the two overlap or meet: a cursor at either end of a word is on that word.
    pub(super) fn touches(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }
}
