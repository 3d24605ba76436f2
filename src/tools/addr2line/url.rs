//! The URLs by which a binary names its debug information. Only local files are read.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::base::read_file;
use crate::binary::decode::RawSection;

/// The URL in the custom section called `name`, if there is such a section.
pub(super) fn in_section<'a>(
    sections: &[RawSection<'a>],
    name: &str,
) -> Option<Result<&'a str, String>> {
    let section = sections.iter().find(|section| section.custom_name() == Some(name))?;
    let url = section.reader().read_unlimited_string();
    Some(url.map_err(|error| format!("the section `{name}` is damaged: {}", error.message())))
}

/// The path and the bytes of the file at `url`. The binary chose the URL, so a device or a pipe is
/// refused: reading one might never end.
pub(super) fn read(url: &str, folder: &Path) -> Result<(PathBuf, Vec<u8>), String> {
    let without_query = url.split(['?', '#']).next().unwrap_or(url);
    let path = local_path(without_query, folder).ok_or("`wgc` reads only local files")?;
    if !path.is_file() {
        return Err(format!("there is no file `{}`", path.display()));
    }
    let bytes = read_file(&path).map_err(|error| error.to_string())?;
    Ok((path, bytes))
}

/// The file that `url` names in a document in `folder`. `None` if the URL names a host, or has a
/// scheme other than `file`.
pub(super) fn local_path(url: &str, folder: &Path) -> Option<PathBuf> {
    let has_drive = |path: &str| matches!(path.as_bytes(), [_, b':', b'/' | b'\\', ..]);
    let path = match url.strip_prefix("file://") {
        Some(path) if path.strip_prefix('/').is_some_and(has_drive) => &path[1..],
        Some(path) => Some(path).filter(|path| path.starts_with('/'))?,
        None if url.split('/').next()?.contains(':') && !has_drive(url) => return None,
        None => url,
    };
    let path = percent_decode_str(path).decode_utf8_lossy();
    let has_host = matches!(path.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..]);
    (!has_host).then(|| folder.join(&*path))
}

#[cfg(test)]
mod tests {
    use super::{Path, local_path};

    #[test]
    fn only_a_url_without_a_host_is_a_path() {
        let path = |url| local_path(url, Path::new("out"));
        assert_eq!(path("maps/a%20b.map"), Some("out/maps/a b.map".into()));
        assert_eq!(path("file:///src/a.map"), Some("/src/a.map".into()));
        for url in ["https://a.test/m", "//a.test/m", "file://a.test/m", "%2f%2fa.test/m", r"\\a\m"]
        {
            assert_eq!(path(url), None, "{url}");
        }
    }
}
