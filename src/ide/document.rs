//! One version of a text, and what has been worked out about it so far.

use std::cell::OnceCell;

use super::symbols::Occurrences;
use crate::ast::Module;
use crate::base::{LineIndex, Offset, Span};
use crate::diagnostics::Diagnostic;
use crate::driver::{self, Analysis, Options};
use crate::syntax::{Locator, Tree};
use crate::tools::script::{self, Script, Surroundings};

type Adjust<'a> = &'a dyn Fn(&mut Vec<Diagnostic>);

/// How a text is read.
#[derive(Clone, Default)]
pub struct Settings<'a> {
    /// The features and the dialect.
    pub options: Options,
    /// What the text can import from if it may be a `.wast` script, which holds modules that are wrong
    /// on purpose.
    pub(crate) script: Option<&'a Surroundings<'a>>,
    /// Lets the host drop warnings, make errors of them, or add diagnostics of its own.
    pub adjust: Option<Adjust<'a>>,
}

/// A text. Each part is made when first needed, so an edit's diagnostics wait for nothing else.
#[derive(Default)]
pub struct Document<'a> {
    pub(crate) text: &'a str,
    pub(super) settings: Settings<'a>,
    lines: OnceCell<LineIndex<&'a str>>,
    analysis: OnceCell<Analysis<'a>>,
    tree: OnceCell<Tree<'a>>,
    occurrences: OnceCell<Occurrences>,
}

impl<'a> Document<'a> {
    /// Does no work yet.
    pub fn new(text: &'a str, settings: Settings<'a>) -> Document<'a> {
        Document { text, settings, ..Document::default() }
    }

    pub(crate) fn whole(&self) -> Span {
        Span::of(0..self.text.len())
    }

    pub(crate) fn lines(&self) -> &LineIndex<&str> {
        self.lines.get_or_init(|| LineIndex::new(self.text))
    }

    pub(super) fn line_of(&self, offset: Offset) -> usize {
        self.lines().line_of(offset)
    }

    /// What `wgc check` finds.
    pub(super) fn analysis(&self) -> &Analysis<'_> {
        self.analysis.get_or_init(|| {
            let mut analysis = driver::checked(self.text, &self.settings.options);
            if let Some(surroundings) =
                self.settings.script.filter(|_| script::is_script(self.text))
            {
                let script = Script::alone(self.text);
                analysis.diagnostics =
                    script::check_in(&script, &self.settings.options, surroundings).errors;
            }
            if let Some(adjust) = self.settings.adjust {
                adjust(&mut analysis.diagnostics);
            }
            analysis
        })
    }

    pub(super) fn module(&self) -> &Module {
        self.analysis().module()
    }

    pub(super) fn tree(&self) -> &Tree<'_> {
        self.tree.get_or_init(|| Tree::tolerant(self.text))
    }

    pub(super) fn locator(&self) -> Locator<'a> {
        Locator::new(self.text)
    }

    pub(super) fn occurrences(&self) -> &Occurrences {
        self.occurrences.get_or_init(|| Occurrences::new(self))
    }

    pub(super) fn source(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

/// Whether two spans overlap or meet. A cursor at either end of a word touches that word.
pub(super) fn touches(one: Span, other: Span) -> bool {
    one.start <= other.end && other.start <= one.end
}
