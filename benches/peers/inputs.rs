//! The files that the tools are compared on.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Bench, Result, generate};

/// Gives a text of about 5 MB.
const GENERATED_CLASSES: usize = 5_000;

pub struct Input {
    /// Its name and size.
    pub label: String,
    pub path: PathBuf,
    pub megabytes: f64,
}

/// A generated module, then each file: a text as it is, a binary printed flat and folded.
pub fn prepare(bench: &Bench, files: &[&Path]) -> Result<Vec<Input>> {
    let generated = generate::program(GENERATED_CLASSES / bench.shrink);
    let mut inputs = vec![input("generated", bench.save("generated.wat", &generated)?)?];
    for file in files {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        if file.extension().is_none_or(|extension| extension != "wasm") {
            inputs.push(input(&name, file.to_path_buf())?);
            continue;
        }
        let binary = fs::read(file)?;
        for (form, fold) in [("flat", false), ("folded", true)] {
            match print(&binary, fold) {
                Ok(text) => {
                    let path = bench.save(&format!("{}.wat", inputs.len()), &text)?;
                    inputs.push(input(&format!("{name}, {form}"), path)?);
                }
                Err(error) => println!("wasmprinter cannot print {name} {form}: {error}"),
            }
        }
    }
    Ok(inputs)
}

/// The generated module, assembled, then each file that is a binary.
pub fn binaries(bench: &Bench, files: &[&Path]) -> Result<Vec<Input>> {
    let generated = bench.path("generated.wasm");
    fs::write(&generated, wgc::parse_str(generate::program(GENERATED_CLASSES / bench.shrink))?)?;
    let paths = [&*generated].into_iter().chain(files.iter().copied());
    let binaries =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "wasm"));
    binaries
        .map(|path| input(&path.file_stem().unwrap_or_default().to_string_lossy(), path.into()))
        .collect()
}

fn input(name: &str, path: PathBuf) -> Result<Input> {
    let megabytes = path.metadata()?.len() as f64 / 1e6;
    Ok(Input { label: format!("{name} ({megabytes:.1} MB)"), path, megabytes })
}

fn print(binary: &[u8], fold: bool) -> Result<String> {
    let mut text = String::new();
    let mut config = wasmprinter::Config::new();
    config.fold_instructions(fold).print(binary, &mut wasmprinter::PrintFmtWrite(&mut text))?;
    Ok(text)
}
