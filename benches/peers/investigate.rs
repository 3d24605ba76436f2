//! The commands that answer a question about a binary: a row for each, and a column for each input.

use std::fs;
use std::path::PathBuf;

use wasm_encoder::SectionId;

use crate::binaries::last_function;
use crate::inputs::Input;
use crate::measure::{Process, medians};
use crate::{Bench, Result, table};

/// `@` stands for the binary, `@dwarf` and `@mapped` for it with debug information, `@func` for its
/// last function and `@offset` for that function's last byte.
const COMMANDS: [&str; 12] = [
    "check @ --features all",
    "addr2line @dwarf @offset",
    "addr2line @mapped @offset",
    "dis @mapped --at @offset --stack",
    "size @",
    "size @ --retained",
    "size @ --retained --group",
    "size @ --why @func",
    "size @ @mapped",
    "extract @ --func @func",
    "strip @dwarf",
    "info @",
];

struct Subject {
    binary: PathBuf,
    /// Assembled again from its text, with a line for every instruction.
    dwarf: PathBuf,
    mapped: PathBuf,
    func: u32,
    offset: u64,
}

pub fn run(bench: &Bench, inputs: &[Input]) -> Result<()> {
    let subjects = inputs.iter().enumerate().map(|(number, input)| subject(bench, number, input));
    let subjects = subjects.collect::<Result<Vec<_>>>()?;
    let headings = Vec::from_iter(inputs.iter().map(|input| input.label.as_str()));
    table::start("Questions about a binary, and `check` for scale", "command", &headings);
    for command in COMMANDS {
        let cell = |subject| match medians([process(bench, command, subject)], bench.runs) {
            Ok([cost]) => cost.to_string(),
            Err(error) => error.to_string(),
        };
        table::row(&format!("`{command}`"), &Vec::from_iter(subjects.iter().map(cell)));
    }
    Ok(())
}

fn subject(bench: &Bench, number: usize, input: &Input) -> Result<Subject> {
    let [text, dwarf, mapped] = ["wat", "dwarf.wasm", "mapped.wasm"]
        .map(|ending| bench.path(&format!("subject{number}.{ending}")));
    let assemble = |flag| bench.wgc("asm").arg(&text).arg("--no-validate").arg(flag).arg("-o");
    let print = bench.wgc("dis").arg(&input.path).arg("-o").arg(&text);
    medians([print, assemble("-g").arg(&dwarf), assemble("--source-map").arg(&mapped)], 1)?;
    let binary = fs::read(&dwarf)?;
    let payloads = wasmparser::Parser::new(0).parse_all(&binary).map_while(|it| it.ok());
    let mut sections = payloads.filter_map(|payload| payload.as_section());
    let code_end = sections.find(|it| it.0 == SectionId::Code as u8).map(|it| it.1.end);
    let (func, offset) = (last_function(&binary)?, code_end.ok_or("the module has no code")? - 1);
    Ok(Subject { binary: input.path.clone(), dwarf, mapped, func, offset })
}

fn process(bench: &Bench, command: &str, subject: &Subject) -> Process {
    command.split(' ').fold(Process::new(&bench.wgc), |process, word| match word {
        "@" => process.arg(&subject.binary),
        "@dwarf" => process.arg(&subject.dwarf),
        "@mapped" => process.arg(&subject.mapped),
        "@func" => process.arg(subject.func.to_string()),
        "@offset" => process.arg(subject.offset.to_string()),
        word => process.arg(word),
    })
}
