//! Shows the errors of a `wgc.toml` in that file.

use lsp_types::{DiagnosticSeverity as Severity, Location, Position, Range};
use serde_json::{Value, json};

use super::uri;
use crate::base::{LineIndex, Offset, Span, decode, files};
use crate::diagnostics::Code;
use crate::ide::problems;
use crate::lsp::files::{File, Files};
use crate::lsp::requests;
use crate::lsp::settings::Settings;

/// The parameters of `publishDiagnostics` for `files`, and for each `wgc.toml` of theirs that has an
/// error.
///
/// If the settings have never been usable, the files are not checked. Without the other parts and
/// the features they would seem full of errors. Each then gets one remark that says so.
pub(super) fn diagnostics(files: &Files) -> Vec<Value> {
    let mut all = Vec::from_iter(files.list.iter().map(|file| &*file.settings));
    all.push(files.settings);
    all.retain(|settings| settings.error.is_some());
    all.sort_by_key(|settings| &settings.path);
    all.dedup_by_key(|settings| &settings.path);
    let mut lists = Vec::from_iter(all.into_iter().filter_map(|it| errors(files, it)));
    let own = errors(files, files.settings).filter(|_| !files.settings.is_usable);
    let Some(own) = own else {
        lists.extend(requests::diagnostics(files));
        return lists;
    };
    let first = &own["diagnostics"][0];
    let cause = json!({"location": {"uri": own["uri"], "range": first["range"]}, "message": first["message"]});
    let remark = json!({
        "range": Range::default(), "source": "wgc", "severity": Severity::INFORMATION,
        "message": "this file is not checked or formatted, because `wgc.toml` has an error",
        "relatedInformation": [cause],
    });
    let list =
        |file: &File| json!({"uri": file.uri, "version": file.version, "diagnostics": [remark]});
    lists.extend(files.list.iter().map(list));
    lists
}

fn errors(files: &Files, settings: &Settings) -> Option<Value> {
    let (path, error) = settings.path.as_deref().zip(settings.error.as_ref())?;
    let text = files::current().read(path).ok().and_then(|bytes| decode(bytes).ok());
    let text = text.map(|source| source.text).unwrap_or_default();
    let (lines, uri) = (LineIndex::new(&*text), uri::of_file(path));
    let position = |at: Offset| {
        // The file may have changed since its settings were read.
        let at = text.floor_char_boundary(at as usize) as Offset;
        let (line, column) = lines.position(at, files.client.unit);
        Position::new(line as u32, column as u32)
    };
    let locate = |(_, span): (_, Span)| {
        Location::new(uri.clone(), Range::new(position(span.start), position(span.end)))
    };
    let found = problems(error.diagnostics(), Span::new(0, Offset::MAX));
    let mut shown =
        Vec::from_iter(found.iter().map(|it| {
            requests::diagnostic_at(files.client, Default::default(), it, locate, |_| "")
        }));
    if shown.is_empty() {
        shown.push(json!({
            "range": Range::default(), "code": Code::Config.as_str(), "source": "wgc",
            "severity": Severity::ERROR, "message": error.to_string(),
        }));
    }
    Some(json!({"uri": uri, "diagnostics": shown}))
}
