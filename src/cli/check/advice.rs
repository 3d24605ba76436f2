//! Suggests a `wgc.toml` for a folder whose files seem to be parts, or conditional text.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::cli::host::Log;
use crate::diagnostics::{Diagnostic, Remedy};
use crate::syntax::Tree;
use crate::syntax::conditional::{Value, guess_variables};
use crate::syntax::whole_module::{WholeModule, module_opener};
use crate::tools::config::identity;
use crate::tools::format::Part;

/// The clues from each file that was checked by itself.
#[derive(Default)]
pub(super) struct Advice(Mutex<BTreeMap<PathBuf, Clues>>);

struct Clues {
    /// False for a file that passes by itself, and so gives no reason for a `wgc.toml`.
    has_problems: bool,
    /// Whether the file is a `(module …)` that it closes itself, and so cannot be a part.
    is_whole: bool,
    remedies: Vec<Remedy>,
    part: Part,
    variables: Vec<(String, Value)>,
}

impl Advice {
    pub fn observe(&self, path: &Path, text: &str, diagnostics: &[Diagnostic]) {
        let remedies: Vec<Remedy> = diagnostics.iter().filter_map(|it| it.remedy).collect();
        let has_problems = !remedies.is_empty() || diagnostics.iter().any(Diagnostic::is_error);
        let is_conditional = remedies.contains(&Remedy::Expand);
        let variables =
            if is_conditional { guess_variables(&Tree::tolerant(text)) } else { Vec::new() };
        // A text without errors is balanced, so it need not be read to its end.
        let (is_whole, part) = match has_problems {
            true => (WholeModule::of(text).is_some(), Part::guess(text)),
            false => (module_opener(text).is_some(), Part::Whole),
        };
        let clues = Clues { has_problems, is_whole, remedies, part, variables };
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
    let needs = |clues: &Clues, remedy| clues.remedies.contains(&remedy);
    let is_conditional = files.iter().any(|(_, clues)| needs(clues, Remedy::Expand));
    let is_below = |path: &Path| path.components().nth(1).is_some();
    let is_deep = files.iter().any(|(path, clues)| clues.has_problems && is_below(path));
    let pattern = format!("{:?}", if is_deep { "**/*.wat" } else { "*.wat" });
    let matched = files.iter().copied().filter(|(path, _)| is_deep || !is_below(path));
    let (whole, mut parts): (Vec<_>, Vec<_>) = matched.partition(|(_, clues)| clues.is_whole);
    let quoted = |(path, _): &(&Path, &Clues)| {
        format!("{:?}", Vec::from_iter(path.iter().map(|it| it.to_string_lossy())).join("/"))
    };
    let mut lines = vec!["[[module]]".to_owned()];
    let what = if parts.len() > 1 && parts.iter().any(|(_, it)| needs(it, Remedy::JoinParts)) {
        let mut take = |part| {
            let position = parts.iter().position(|(_, clues)| clues.part == part)?;
            Some(quoted(&parts.remove(position)))
        };
        let (first, last) = (take(Part::Opening), take(Part::Closing));
        // The pattern would match the whole modules too.
        let middle =
            if whole.is_empty() { vec![pattern] } else { parts.iter().map(quoted).collect() };
        lines.push(format!(
            "name = {:?}",
            identity(folder).file_name().unwrap_or_default().to_string_lossy()
        ));
        lines.push(format!(
            "parts = [{}]",
            Vec::from_iter(first.into_iter().chain(middle).chain(last)).join(", ")
        ));
        if !whole.is_empty() {
            let files = Vec::from_iter(whole.iter().map(quoted)).join(", ");
            lines.extend(["[[module]]".into(), format!("each = [{files}]")]);
        }
        if whole.is_empty() {
            "the parts of one module"
        } else {
            "whole modules, and the parts of another"
        }
    } else if is_conditional {
        lines.extend([format!("each = {pattern}"), r#"output = "build""#.into()]);
        "modules with conditional text"
    } else {
        return None;
    };
    let mut variables: BTreeMap<&str, Vec<&Value>> = BTreeMap::new();
    for (name, value) in files.iter().flat_map(|(_, clues)| &clues.variables) {
        variables.entry(name).or_default().push(value);
    }
    lines.extend(is_conditional.then(|| "[define]".into()));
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
