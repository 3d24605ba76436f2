//! Times `wgc` beside its peers, as whole processes: `cargo bench -- [SECTION…] [FILE…]`.

mod baseline;
mod binaries;
mod child;
mod compare;
mod generate;
mod growth;
mod inputs;
mod investigate;
mod latency;
mod library;
mod linking;
mod links;
mod measure;
mod phases;
mod projects;
#[cfg(feature = "run")]
mod running;
mod table;

use std::error::Error;
use std::path::{Path, PathBuf};

use clap::{Parser, ValueEnum};
use tempfile::TempDir;

use crate::measure::Process;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Times wgc beside its peers, as whole processes.
#[derive(Parser)]
struct Args {
    /// Sections to run (asm, phases, library, fmt, startup, growth, projects, lsp, binaries, investigate,
    /// link, run, baseline; all by default), and `.wat` or `.wasm` files to run them on; also folders, of parts
    /// for `lsp` and of binaries for `link`
    #[arg(value_name = "SECTION|FILE")]
    words: Vec<String>,
    /// The runs that each median is taken of
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Make the generated inputs a hundred times smaller, to try the benchmark itself
    #[arg(long)]
    small: bool,
    /// The program to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_wgc"))]
    wgc: PathBuf,
    /// Another build of wgc, for the section `baseline` and a column of the tables with a peer
    #[arg(long)]
    baseline: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    Asm,
    Phases,
    Library,
    Fmt,
    Startup,
    Growth,
    Projects,
    Lsp,
    Binaries,
    Investigate,
    Link,
    #[cfg(feature = "run")]
    Run,
    Baseline,
}

/// What every section needs.
struct Bench {
    wgc: PathBuf,
    baseline: Option<PathBuf>,
    runs: usize,
    /// What the sizes of generated inputs are divided by.
    shrink: usize,
    scratch: TempDir,
}

impl Bench {
    fn wgc(&self, command: &str) -> Process {
        Process::new(&self.wgc).arg(command)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    fn save(&self, name: &str, text: &str) -> Result<PathBuf> {
        std::fs::write(self.path(name), text)?;
        Ok(self.path(name))
    }
}

fn main() -> Result<()> {
    if let Some(result) = child::run_if_asked() {
        return result;
    }
    let args = Args::parse();
    let (mut sections, mut files, mut folders) = (Vec::new(), Vec::new(), Vec::new());
    for word in &args.words {
        match Section::from_str(word, false) {
            Ok(section) => sections.push(section),
            Err(_) if Path::new(word).is_file() => files.push(Path::new(word)),
            Err(_) if Path::new(word).is_dir() => folders.push(Path::new(word)),
            Err(_) => return Err(format!("`{word}` is neither a section nor a file").into()),
        }
    }
    if sections.is_empty() {
        sections = Section::value_variants().to_vec();
    }
    let bench = Bench {
        wgc: args.wgc,
        baseline: args.baseline,
        runs: args.runs.into(),
        shrink: if args.small { 100 } else { 1 },
        scratch: TempDir::new()?,
    };
    let inputs = inputs::prepare(&bench, &files)?;
    println!("Medians of {} runs, on {} cores.", bench.runs, std::thread::available_parallelism()?);
    sections.into_iter().try_for_each(|section| match section {
        Section::Asm => compare::asm(&bench, &inputs),
        Section::Phases => phases::run(&bench, &inputs),
        Section::Library => library::run(&bench, &inputs),
        Section::Fmt => compare::fmt(&bench, &inputs),
        Section::Startup => compare::startup(&bench),
        Section::Growth => growth::run(&bench),
        Section::Binaries => binaries::run(&bench, &inputs::binaries(&bench, &files)?),
        Section::Investigate => investigate::run(&bench, &inputs::binaries(&bench, &files)?),
        Section::Projects => projects::run(&bench).and_then(|()| links::run(&bench)),
        Section::Link => linking::run(&bench, &inputs::binaries(&bench, &files)?, &folders),
        #[cfg(feature = "run")]
        Section::Run => running::run(&bench),
        Section::Baseline => {
            let binaries = inputs::binaries(&bench, &files)?;
            bench.baseline.iter().for_each(|it| baseline::run(&bench, it, &inputs, &binaries));
            Ok(())
        }
        Section::Lsp => latency::run(&bench, &inputs, &folders),
    })
}
