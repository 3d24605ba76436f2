//! Reads the files that a script's `(input …)` commands name.

use std::path::{Path, PathBuf};

use super::{File, Included, Script};
use crate::base::{MAX_TEXT_LEN, Offset, Span, decode, read_file};
use crate::syntax::Tree;
use crate::tools::script::parse;

/// The most files that one script includes. A file counts each time that it is included.
const MAX_INPUTS: usize = 1000;

impl<'a> Script<'a> {
    /// The script at `path`, with every file that it includes, directly or not.
    pub fn with_inputs(path: &Path, text: &'a str) -> Script<'a> {
        let mut script = Script::alone(text);
        script.files[0].path = path.to_owned();
        script.include_inputs_of(0, &mut vec![identity(path)]);
        script
    }

    /// The path and the text of the script and of each included file, in the order of their ids.
    pub fn files(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.files.iter().map(|file| (&*file.path, &self.text[file.span.range()]))
    }

    /// `offset` if it is in the script itself, or else the `input` there that leads to its file.
    pub(in crate::tools::script) fn own_offset(&self, offset: Offset) -> Offset {
        self.files[self.file_at(offset).index()].included_at.unwrap_or(offset)
    }

    /// `open` has the identity of `file`, and of each file through which it was included.
    fn include_inputs_of(&mut self, file: usize, open: &mut Vec<PathBuf>) {
        let span = self.files[file].span;
        let text = &self.text[span.range()];
        if !text.contains("input") {
            return;
        }
        for (string, name) in parse::input_names(&Tree::tolerant(text)) {
            let at = span.start + string.start;
            let path = find(name.as_ref(), &self.files[file].path);
            let included = self.include(path, at, open).unwrap_or_else(Included::Failure);
            self.inputs.insert(at, included);
        }
    }

    fn include(
        &mut self,
        path: PathBuf,
        at: Offset,
        open: &mut Vec<PathBuf>,
    ) -> Result<Included, String> {
        let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default().to_owned();
        let identity = identity(&path);
        if !matches!(&*extension, "wast" | "wat" | "wasm") {
            return Err("its name must end in `.wast`, `.wat` or `.wasm`".into());
        } else if open.contains(&identity) {
            return Err("it would include itself".into());
        } else if open.len() > parse::MAX_DEPTH {
            return Err(format!("inputs nest more than {} deep", parse::MAX_DEPTH));
        } else if self.files.len() > MAX_INPUTS {
            return Err(format!("a script includes at most {MAX_INPUTS} files"));
        }
        let bytes = read_file(&path).map_err(|error| error.to_string())?;
        if extension == "wasm" {
            self.add_file(path, "", at)?;
            return Ok(Included::Binary(bytes));
        }
        let text = decode(bytes).map_err(|_| "it is not text")?.text;
        let span = self.add_file(path, text.trim_start_matches('\u{feff}'), at)?;
        if extension == "wat" {
            return Ok(Included::Text(span));
        }
        open.push(identity);
        self.include_inputs_of(self.files.len() - 1, open);
        open.pop();
        Ok(Included::Script(span))
    }

    fn add_file(&mut self, path: PathBuf, text: &str, at: Offset) -> Result<Span, String> {
        let start = self.text.len() + 1;
        if start + text.len() > MAX_TEXT_LEN {
            return Err("the script and its inputs are too large".into());
        }
        let (span, included_at) = (Span::of(start..start + text.len()), Some(self.own_offset(at)));
        self.text.to_mut().extend(["\n", text]);
        self.files.push(File { path, span, included_at });
        Ok(span)
    }
}

/// The reference interpreter looks for `name` in the working folder. If there is no such file, the
/// one beside the including script is taken.
fn find(name: &Path, including: &Path) -> PathBuf {
    let beside = including.with_file_name(name);
    if !name.exists() && beside.exists() { beside } else { name.to_owned() }
}

/// The same path for all the names of one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
