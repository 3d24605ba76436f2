//! Finds the document that a message is about, and converts between URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;

use crate::lsp::refusal::{Refusal, Reply};

/// Where the parameters name their document: most requests, hierarchy items, and code actions.
const PLACES: [&str; 3] = ["/textDocument/uri", "/item/uri", "/data/uri"];

/// The URI of the document that `params` names. Some editors leave characters such as spaces
/// unescaped; this escapes them, in `params` too.
pub(super) fn of_document(params: &mut Value) -> Reply<String> {
    let place = PLACES.into_iter().find(|place| params.pointer(place).is_some());
    let Some(Value::String(uri)) = place.and_then(|place| params.pointer_mut(place)) else {
        return Err(Refusal::invalid("malformed parameters: they name no document"));
    };
    if let Some(valid) = parse(uri) {
        *uri = valid.as_str().to_owned();
    }
    Ok(uri.clone())
}

pub(super) fn parse(uri: &str) -> Option<Uri> {
    uri.parse().or_else(|_| uri.bytes().map(escape).collect::<String>().parse()).ok()
}

fn escape(byte: u8) -> String {
    if byte.is_ascii_alphanumeric() || b"-._~:/?#@!$&'()*+,;=%".contains(&byte) {
        char::from(byte).into()
    } else {
        format!("%{byte:02X}")
    }
}

/// The file that a `file:` URI names.
pub(super) fn to_file(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    match uri.authority().map_or("", |authority| authority.as_str()) {
        "" | "localhost" => local_path(uri),
        host => {
            Some(format!("//{host}{}", uri.path().as_estr().decode().into_string().ok()?).into())
        }
    }
}

/// A URI's path, whatever its scheme and host.
pub(super) fn local_path(uri: &Uri) -> Option<PathBuf> {
    let path = uri.path().as_estr().decode().into_string().ok()?;
    // A drive comes as `/C:/`.
    Some(if cfg!(windows) { path.trim_start_matches('/') } else { &path }.into())
}

/// The `file:` URI of an absolute path.
pub(super) fn of_file(path: &Path) -> Uri {
    let escaped = |bytes: &[u8], reserved: &[u8]| -> String {
        let one =
            |&byte| if reserved.contains(&byte) { format!("%{byte:02X}") } else { escape(byte) };
        bytes.iter().map(one).collect()
    };
    let on_windows = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/");
    let (host, path) = match on_windows.strip_prefix("UNC/").and_then(|it| it.split_once('/')) {
        _ if !cfg!(windows) => ("", path.as_os_str().as_encoded_bytes()),
        Some((host, path)) => (host, path.as_bytes()),
        None => ("", on_windows.as_bytes()),
    };
    let host = escaped(host.as_bytes(), b"%?#@:");
    let path = escaped(path.strip_prefix(b"/").unwrap_or(path), b"%?#");
    format!("file://{host}/{path}").parse().expect("every byte that a URI forbids is escaped")
}
