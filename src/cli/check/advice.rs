//! The `wgc.toml` for a folder whose files are parts, or conditional text.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::cli::host::Log;
use crate::diagnostics::{Diagnostic, Remedy};
use crate::syntax::Tree;
use crate::syntax::conditional::{Value, guess_variables};
use crate::tools::config::identity;
use crate::tools::format::Part;

/// What the files that stand alone have shown.
#[derive(Default)]
pub(super) struct Advice(Mutex<BTreeMap<PathBuf, Clues>>);

struct Clues {
    remedies: Vec<Remedy>,
    part: Part,
    variables: Vec<(String, Value)>,
}

impl Advice {
    pub fn observe(&self, path: &Path, text: &str, diagnostics: &[Diagnostic]) {
        let remedies: Vec<Remedy> = diagnostics.iter().filter_map(|it| it.remedy).collect();
        if remedies.is_empty() && !diagnostics.iter().any(Diagnostic::is_error) {
            return;
        }
        let is_conditional = remedies.contains(&Remedy::Expand);
        let variables =
            if is_conditional { guess_variables(&Tree::tolerant(text)) } else { Vec::new() };
        let clues = Clues { remedies, part: Part::guess(text), variables };
        self.0.lock().expect("nothing panics with the lock").insert(path.to_owned(), clues);
    }

    /// Shows the lines to add for each of `paths` that is such a folder.
    pub fn give(self, paths: &[PathBuf], log: &mut Log) {
        let files = self.0.into_inner().expect("nothing panics with the lock");
        for folder in paths.iter().filter(|path| path.is_dir()) {
            let inside = files
                .iter()
                .filter_map(|(path, clues)| Some((path.strip_prefix(folder).ok()?, clues)));
            let Some((what, lines)) = settings(folder, &Vec::from_iter(inside)) else { continue };
            let file = folder.join("wgc.toml");
            log.note(format_args!(
                "`{}` seems to hold {what}. If so, put this in `{}`:",
                folder.display(),
                file.display()
            ));
            log.note("");
            lines.iter().for_each(|line| log.note(format_args!("    {line}")));
            log.note("");
        }
    }
}

/// What the files are, and the lines that say so.
fn settings(folder: &Path, files: &[(&Path, &Clues)]) -> Option<(&'static str, Vec<String>)> {
    let needing =
        |remedy| files.iter().filter(|(_, clues)| clues.remedies.contains(&remedy)).count();
    let (parts, conditional) = (needing(Remedy::JoinParts), needing(Remedy::Expand));
    let is_deep = files.iter().any(|(path, _)| path.components().nth(1).is_some());
    let pattern = format!("{:?}", if is_deep { "**/*.wat" } else { "*.wat" });
    let mut lines = vec!["[[module]]".to_owned()];
    let what = if parts > 0 {
        let named = |part| {
            let (path, _) = files.iter().find(|(_, clues)| clues.part == part)?;
            Some(format!(
                "{:?}",
                Vec::from_iter(path.iter().map(|it| it.to_string_lossy())).join("/")
            ))
        };
        let parts = [named(Part::Opening), Some(pattern), named(Part::Closing)];
        lines.push(format!(
            "name = {:?}",
            identity(folder).file_name().unwrap_or_default().to_string_lossy()
        ));
        lines.push(format!("parts = [{}]", Vec::from_iter(parts.into_iter().flatten()).join(", ")));
        "the parts of one module"
    } else if conditional > 0 {
        lines.extend([format!("each = {pattern}"), r#"output = "build""#.into()]);
        "modules with conditional text"
    } else {
        return None;
    };
    let mut variables: BTreeMap<&str, Vec<&Value>> = BTreeMap::new();
    for (name, value) in files.iter().flat_map(|(_, clues)| &clues.variables) {
        variables.entry(name).or_default().push(value);
    }
    lines.extend((conditional > 0).then(|| "[define]".into()));
    lines.extend(variables.into_iter().map(|(name, values)| definition(name, values)));
    Some((what, lines))
}

fn definition(name: &str, mut values: Vec<&Value>) -> String {
    values.sort();
    values.dedup();
    let spell = |value: &Value| match value {
        Value::Version(_) => format!("\"{value}\""),
        _ => value.to_string(),
    };
    let is_bare = name.chars().all(|char| char.is_ascii_alphanumeric() || "_-".contains(char));
    let key = if is_bare { name.into() } else { format!("{name:?}") };
    format!("{key} = [{}]", Vec::from_iter(values.into_iter().map(spell)).join(", "))
}
