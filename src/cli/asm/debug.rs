//! `wgc asm -g` and `wgc asm --source-map`

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::ast::Module;
use crate::binary::debug_info::{LineTable, dwarf, source_map};
use crate::binary::encode::Layout;
use crate::cli::host::{Input, Job, Log, Output, Step};
use crate::driver::Analysis;

#[derive(clap::Args)]
pub(super) struct DebugArgs {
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
pub(super) struct Plan {
    dwarf: bool,
    map: Option<Map>,
}

struct Map {
    path: PathBuf,
    url: String,
}

impl DebugArgs {
    pub fn plan(self, output: &Output, log: &mut Log) -> Step<Plan> {
        let dwarf = self.dwarf || self.generate_dwarf.is_some();
        let (path, binary) = match (self.source_map, output) {
            (None, _) => return Ok(Plan { dwarf, map: None }),
            (Some(Some(path)), Output::File(binary)) if located(&path) == located(binary) => {
                return Err(log.fail("the source map and the binary cannot be the same file"));
            }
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
        let url = self.source_map_url.unwrap_or_else(|| relative_url(&binary, &path));
        Ok(Plan { dwarf, map: Some(Map { path, url }) })
    }
}

impl Plan {
    pub fn is_wanted(&self) -> bool {
        self.dwarf || self.map.is_some()
    }

    /// Text that was disassembled may still hold the sections that are about to be written anew.
    pub fn drop_old_sections(&self, module: &mut Module) {
        module.customs.retain(|custom| {
            !(self.dwarf && custom.name.starts_with(dwarf::SECTION_PREFIX)
                || self.map.is_some() && custom.name == source_map::URL_SECTION)
        });
    }

    /// Adds sections to `binary`, and writes the map.
    pub fn write(
        &self,
        job: &mut Job,
        analysis: &Analysis,
        layout: &Layout,
        binary: &mut Vec<u8>,
    ) -> Step {
        if !self.is_wanted() {
            return Ok(());
        }
        if analysis.parsed.opaque.is_some() {
            return Err(job
                .log
                .fail("a component or `(module binary …)` cannot get debug information"));
        }
        let table = LineTable::new(analysis.text, analysis.module(), layout);
        let name = job.input.path().to_string_lossy().into_owned();
        if self.dwarf {
            dwarf::append(&table, &name, binary)
                .map_err(|error| job.log.fail(format_args!("cannot write DWARF: {error}")))?;
        }
        let Some(map) = &self.map else { return Ok(()) };
        let source = match &job.input {
            Input::File(path) => relative_url(&map.path, path),
            Input::Stdin { .. } => name,
        };
        source_map::append_url(&map.url, binary);
        job.write_text(&Output::File(map.path.clone()), source_map::json(&table, &source))
    }
}

/// The full path of a file that need not exist yet.
fn located(file: &Path) -> PathBuf {
    let full = || {
        Some(std::path::absolute(file).ok()?.parent()?.canonicalize().ok()?.join(file.file_name()?))
    };
    full().unwrap_or_else(|| file.to_owned())
}

/// The URL by which the file `from` refers to the file `to`.
fn relative_url(from: &Path, to: &Path) -> String {
    let (from, to) = (located(from), located(to));
    let folder = from.parent().unwrap_or(&from);
    let shared = folder.iter().zip(&to).take_while(|(one, other)| one == other).count();
    let mut url = "../".repeat(folder.iter().count() - shared);
    let steps: Vec<_> = to.iter().skip(shared).map(|step| step.to_string_lossy()).collect();
    for char in steps.join("/").chars() {
        match char {
            '%' | '#' | '?' | ':' | '\\' => _ = write!(url, "%{:02X}", char as u8),
            _ => url.push(char),
        }
    }
    url
}
