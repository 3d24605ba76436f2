//! The files that a pattern such as `src/**/*.wat` matches.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use globset::GlobBuilder;

use crate::base::files;

pub(super) fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?', '[', '{'])
}

/// The files in order of name, or why they cannot be listed. As in a shell, a wildcard passes over
/// hidden names, and `**` follows no link.
pub(super) fn matches(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, String> {
    let files = files::current();
    let mut found = BTreeSet::from([folder.to_owned()]);
    for component in Path::new(pattern).components() {
        let step = component.as_os_str().to_string_lossy();
        let mut next = BTreeSet::new();
        if step == "**" {
            while let Some(folder) = found.pop_first() {
                found.extend(
                    entries(&folder, false)?.into_iter().filter(|it| !files.is_symlink(it)),
                );
                next.insert(folder);
            }
        } else if matches!(component, Component::Normal(_)) && is_pattern(&step) {
            let glob = GlobBuilder::new(&step).build().map_err(|error| error.kind().to_string())?;
            let glob = glob.compile_matcher();
            for folder in &found {
                let all = entries(folder, step.starts_with('.'))?.into_iter();
                next.extend(
                    all.filter(|path| path.file_name().is_some_and(|it| glob.is_match(it))),
                );
            }
        } else {
            next.extend(found.iter().map(|path| path.join(component)));
        }
        found = next;
    }
    Ok(found.into_iter().filter(|path| files.is_file(path)).collect())
}

/// Nothing, if `folder` is none.
fn entries(folder: &Path, with_hidden: bool) -> Result<Vec<PathBuf>, String> {
    let files = files::current();
    if !files.is_dir(folder) {
        return Ok(Vec::new());
    }
    let all = files.list(folder);
    let all = all.map_err(|error| format!("cannot search `{}`: {error}", folder.display()))?;
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
    Ok(all.into_iter().filter(|path| with_hidden || !is_hidden(path)).collect())
}
