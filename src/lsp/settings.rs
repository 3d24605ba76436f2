//! A document's settings: its `wgc.toml`, with the command line's flags put over it.

use std::path::Path;

use crate::base::Span;
use crate::diagnostics::{Code, Diagnostic, Error};
use crate::driver::Options;
use crate::language::Dialect;
use crate::tools::config::{Config, Layout};

/// What the command line says for every document.
#[derive(Clone, Copy)]
pub(crate) struct Overrides<'a> {
    pub dialect: Dialect,
    /// Puts the flags over a `wgc.toml`.
    pub configure: &'a (dyn Fn(Config) -> Config + Sync),
}

pub(super) struct Settings {
    pub config: Config,
    pub options: Options,
    pub layout: Layout,
    /// Why the nearest `wgc.toml` could not be used. The defaults stand in for it.
    pub error: Option<Error>,
}

impl Settings {
    /// Reads the `wgc.toml` at `path` anew, so a change there needs no restart.
    pub fn load(path: Option<&Path>, overrides: Overrides) -> Settings {
        let load = |path| Config::load(path).and_then(|config| Ok((config.layout()?, config)));
        let ((layout, config), error) = match path.map(load).transpose() {
            Ok(loaded) => (loaded.unwrap_or_default(), None),
            Err(error) => (Default::default(), Some(error)),
        };
        let config = (overrides.configure)(config);
        let options =
            Options { features: config.features, dialect: overrides.dialect, ..Options::default() };
        Settings { config, options, layout, error }
    }

    /// Applies `allow` and `deny`, and reports a `wgc.toml` that could not be used.
    pub fn adjust(&self, diagnostics: &mut Vec<Diagnostic>) {
        self.config.lints.apply(diagnostics);
        if let Some(error) = &self.error {
            let message = "`wgc.toml` cannot be used, so it is ignored";
            let ignored = Diagnostic::new(Code::Config, Span::at(0), message);
            diagnostics.insert(0, ignored.note(error.to_string()));
        }
    }
}
