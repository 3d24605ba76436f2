//! Lines from a source map, which treats the binary as one line whose columns are byte offsets.

use std::path::{Component, Path, PathBuf};

use sourcemap::{DecodedMap, SourceMap};

use super::{BadDebugInfo, SourceLine, url};
use crate::base::{Offset, Span, clip, read_file};
use crate::tools::strip::number_len;

pub(crate) struct SourceMapFile {
    map: SourceMap,
    /// What the map's relative URLs start from.
    folder: PathBuf,
}

impl SourceMapFile {
    pub fn at_path(path: &Path) -> Result<SourceMapFile, BadDebugInfo> {
        let bytes = read_file(path).map_err(|error| error.to_string());
        let map = bytes.and_then(|bytes| SourceMapFile::of_file(path, &bytes));
        map.map_err(|why| BadDebugInfo {
            what: format!("the source map `{}`", path.display()),
            why,
        })
    }

    /// The map that a binary in `folder` names. `url` is an error if its section is damaged.
    pub(super) fn at_url(url: Result<&str, String>, folder: &Path) -> Result<Self, BadDebugInfo> {
        let what = match url {
            Ok(url) => format!("the source map `{}`", clip(url)),
            Err(_) => "the source map".to_owned(),
        };
        let map = url.and_then(|url| {
            if url.starts_with("data:") {
                return SourceMapFile::new(sourcemap::decode_data_url(url), folder);
            }
            let advise = |why| format!("{why}; `wgc addr2line --source-map MAP` takes a copy");
            let (path, bytes) = url::read(url, folder).map_err(advise)?;
            SourceMapFile::of_file(&path, &bytes)
        });
        map.map_err(|why| BadDebugInfo { what, why })
    }

    fn of_file(path: &Path, bytes: &[u8]) -> Result<SourceMapFile, String> {
        SourceMapFile::new(sourcemap::decode_slice(bytes), path.parent().unwrap_or(path))
    }

    fn new(decoded: sourcemap::Result<DecodedMap>, folder: &Path) -> Result<Self, String> {
        let map = decoded.and_then(|decoded| match decoded {
            DecodedMap::Regular(map) => Ok(map),
            DecodedMap::Index(index) => index.flatten(),
            DecodedMap::Hermes(_) => Err(sourcemap::Error::IncompatibleSourceMap),
        });
        let map = map.map_err(|error| format!("it is damaged: {error}"))?;
        Ok(SourceMapFile { map, folder: folder.to_owned() })
    }

    /// The source of `offset`, which is in the function with this `body`.
    pub(super) fn source_line(&self, body: Span, offset: Offset) -> Option<SourceLine> {
        // An entry applies up to the next one. Not every compiler ends a function with an entry, so
        // a function without lines would get the last line of the function before it.
        let first = body.start - number_len(body.range().len()) as Offset;
        let entry = self.map.lookup_token(0, offset).filter(|it| it.get_dst_col() >= first)?;
        let source = entry.get_source()?;
        let file = url::local_path(source, &self.folder).map(|path| tidy(&path));
        Some(SourceLine {
            file: file.unwrap_or_else(|| source.to_owned()),
            line: entry.get_src_line().checked_add(1)?,
            column: entry.get_src_col().checked_add(1),
        })
    }
}

/// `src/a.c` for `out/../src/a.c`.
fn tidy(path: &Path) -> String {
    let mut tidy = PathBuf::new();
    for step in path.components().filter(|&step| step != Component::CurDir) {
        match (step, tidy.components().next_back()) {
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(step),
        }
    }
    tidy.to_string_lossy().into()
}
