//! `wgc asm -g` and `wgc asm --source-map`

use std::fmt::Write;
use std::path::{Component, Path, PathBuf, Prefix};

use clap::ValueHint;

use crate::cli::host::{Input, Job, Log, Output, Step};
use crate::driver::DebugOptions;
use crate::tools::config::identity;

#[derive(clap::Args)]
pub struct DebugArgs {
    /// Add DWARF line tables that point back at the text
    #[arg(short = 'g', long)]
    dwarf: bool,
    /// The same; for scripts written for wasm-tools
    #[arg(long, hide = true, value_parser = ["lines"])]
    generate_dwarf: Option<String>,
    /// Write a source map that points back at the text [default MAP: OUT with `.map` added]
    #[arg(long, value_name = "MAP", require_equals = true, value_hint = ValueHint::FilePath)]
    source_map: Option<Option<PathBuf>>,
    /// Where the binary says that its source map is [default: the path from OUT to MAP]
    #[arg(long, value_name = "URL", requires = "source_map")]
    source_map_url: Option<String>,
}

/// The debug information that was asked for.
pub struct Plan {
    dwarf: bool,
    map: Option<Map>,
}

struct Map {
    path: PathBuf,
    url: String,
}

impl DebugArgs {
    pub fn is_wanted(&self) -> bool {
        self.dwarf || self.generate_dwarf.is_some() || self.source_map.is_some()
    }

    /// Whether the flags are for one binary alone.
    pub fn names_a_map(&self) -> bool {
        matches!(self.source_map, Some(Some(_))) || self.source_map_url.is_some()
    }

    pub fn plan(&self, output: &Output, log: &mut Log) -> Step<Plan> {
        let dwarf = self.dwarf || self.generate_dwarf.is_some();
        let (path, binary) = match (self.source_map.clone(), output) {
            (None, _) => return Ok(Plan { dwarf, map: None }),
            (Some(None), Output::Stdout) => {
                return Err(
                    log.fail("name the binary with `-o OUT`, or its map with `--source-map=MAP`")
                );
            }
            (Some(Some(path)), Output::Stdout) => (path.clone(), path),
            (Some(path), Output::File(binary)) => {
                (path.unwrap_or_else(|| binary.with_added_extension("map")), binary.clone())
            }
        };
        if matches!(output, Output::File(_)) && identity(&path) == identity(&binary) {
            return Err(log.fail("the source map and the binary cannot be the same file"));
        }
        let url = self.source_map_url.clone().unwrap_or_else(|| relative_url(&binary, &path));
        Ok(Plan { dwarf, map: Some(Map { path, url }) })
    }
}

impl Plan {
    /// Where the source map goes, if one was asked for.
    pub fn map_path(&self) -> Option<&Path> {
        Some(&self.map.as_ref()?.path)
    }

    pub fn write(
        &self,
        job: &mut Job,
        output: &Output,
        binary: Vec<u8>,
        map: Option<String>,
    ) -> Step {
        match self.map.as_ref().zip(map) {
            Some((Map { path, .. }, map)) => job.write_binary_and_text(output, binary, path, &map),
            None => job.write_binary(output, binary),
        }
    }

    /// The options for a module whose first file is `input`, which DWARF calls `path`.
    pub fn options(&self, input: &Input, path: &str) -> DebugOptions {
        let options = DebugOptions::default();
        let options = if self.dwarf { options.dwarf(path) } else { options };
        match &self.map {
            Some(map) => options.source_map(&map.url, self.url_of(input)),
            None => options,
        }
    }

    /// What the source map calls an input.
    pub fn url_of(&self, input: &Input) -> String {
        match (&self.map, input) {
            (Some(map), Input::File(path)) => relative_url(&map.path, path),
            _ => input.path().to_string_lossy().into(),
        }
    }

    /// What the source map calls the file that a `;;@` comment names by a `path` relative to `folder`.
    pub fn url_of_source(&self, folder: &Path, path: &str) -> String {
        self.url_of(&Input::File(folder.join(path)))
    }
}

/// The full path of a file that need not exist yet.
fn located(file: &Path) -> PathBuf {
    let full = || Some(identity(std::path::absolute(file).ok()?.parent()?).join(file.file_name()?));
    full().unwrap_or_else(|| file.to_owned())
}

/// The URL by which the file `from` refers to the file `to`.
fn relative_url(from: &Path, to: &Path) -> String {
    let (from, to) = (located(from), located(to));
    let folder = from.parent().unwrap_or(&from);
    let shared = folder.iter().zip(&to).take_while(|(one, other)| one == other).count();
    let (mut url, skipped) = match to.components().next() {
        // No relative path leads to another drive. The two steps are the drive and its root.
        Some(Component::Prefix(drive)) if shared == 0 => (drive_url(drive.kind()), 2),
        _ => ("../".repeat(folder.iter().count() - shared), shared),
    };
    let steps: Vec<_> = to.iter().skip(skipped).map(|step| step.to_string_lossy()).collect();
    for char in steps.join("/").chars() {
        match char {
            '%' | '#' | '?' | ':' | '\\' => _ = write!(url, "%{:02X}", char as u8),
            _ => url.push(char),
        }
    }
    url
}

/// The URL of the root of a drive or a network share on Windows.
fn drive_url(drive: Prefix) -> String {
    match drive {
        Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => {
            format!("file:///{}:/", char::from(letter))
        }
        Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => {
            format!("file://{}/{}/", server.display(), share.display())
        }
        Prefix::Verbatim(name) | Prefix::DeviceNS(name) => format!("file://./{}/", name.display()),
    }
}

#[cfg(test)]
mod tests {
    use super::{Prefix, drive_url};

    #[test]
    fn another_drive_gets_a_file_url() {
        assert_eq!(drive_url(Prefix::VerbatimDisk(b'D')), "file:///D:/");
        let share = Prefix::VerbatimUNC("files".as_ref(), "build".as_ref());
        assert_eq!(drive_url(share), "file://files/build/");
    }
}
