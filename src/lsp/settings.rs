//! A document's settings: its `wgc.toml`, overridden by the command line's flags.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostics::Error;
use crate::driver::Options;
use crate::language::Dialect;
use crate::tools::config::{Config, Layout};

/// What the command line says for every document.
#[derive(Clone, Copy)]
pub(crate) struct Overrides<'a> {
    pub dialect: Dialect,
    /// Applies the flags to the settings of a `wgc.toml`.
    pub configure: &'a (dyn Fn(Config) -> Config + Sync),
}

pub(super) struct Settings {
    /// The `wgc.toml`, if there is one.
    pub path: Option<PathBuf>,
    pub config: Config,
    pub options: Options,
    pub layout: Arc<Layout>,
    /// What is wrong with the `wgc.toml` now. The other fields then hold its last good settings.
    pub error: Option<Error>,
    /// False if it has an error and no good settings are known. The other fields hold the defaults.
    pub is_usable: bool,
}

impl Settings {
    /// Reads the `wgc.toml` at `path` anew, so a change there needs no restart.
    pub fn load(
        path: Option<PathBuf>,
        overrides: Overrides,
        last_good: Option<&Settings>,
    ) -> Settings {
        let load = |path| {
            let config = (overrides.configure)(Config::load(path)?);
            Ok((Arc::new(config.layout()?), config))
        };
        let (loaded, error) = match path.as_deref().map(load).transpose() {
            Ok(loaded) => (loaded, None),
            Err(error) => (last_good.map(|it| (it.layout.clone(), it.config.clone())), Some(error)),
        };
        let is_usable = error.is_none() || loaded.is_some();
        let (layout, config) =
            loaded.unwrap_or_else(|| (Arc::default(), (overrides.configure)(Config::default())));
        let options = Options { dialect: overrides.dialect, ..config.options() };
        Settings { path, config, options, layout, error, is_usable }
    }

    /// Whether a module has `file` as a part, under any of the file's names.
    pub fn lists(&self, file: &Path) -> bool {
        !self.layout.modules.is_empty() && !self.layout.modules_of(file).is_empty()
    }

    /// Whether both come from one `wgc.toml`, and found the same modules or the same error in it.
    pub fn has_same_files(&self, other: &Settings) -> bool {
        let error = |settings: &Settings| settings.error.as_ref().map(Error::to_string);
        self.path == other.path
            && self.layout.modules == other.layout.modules
            && error(self) == error(other)
    }
}
