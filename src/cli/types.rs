//! `wgc types`

use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};

use super::host::{DialectName, Input, Job, Runner, Step};
use crate::base::{WASM_MAGIC, decode};
use crate::diagnostics::Error;
use crate::driver::Options;
use crate::tools::dis::{DisassembleOptions, disassemble};
use crate::tools::hierarchy::{Hierarchy, HierarchyFormat};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Text or a binary, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// How the hierarchy is drawn
    #[arg(long, value_enum, default_value_t, conflicts_with = "why")]
    format: Format,
    /// Say why SUB is or is not a subtype of SUPER: each a name, an index or a reference type,
    /// such as '$cat', '(ref null $cat)' or eqref
    #[arg(long, num_args = 2, value_names = ["SUB", "SUPER"], action = clap::ArgAction::Set)]
    why: Vec<String>,
    /// Which text is read
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// An indented tree
    #[default]
    Tree,
    /// A graph for Graphviz
    Dot,
    /// A Mermaid flowchart
    Mermaid,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let format = match args.format {
        Format::Tree => HierarchyFormat::Tree,
        Format::Dot => HierarchyFormat::Dot,
        Format::Mermaid => HierarchyFormat::Mermaid,
    };
    runner.one(Input::new(args.file), |job| {
        let options = Options { dialect: args.dialect.into(), ..job.options() };
        let text = read_as_text(job)?;
        let (hierarchy, errors) = Hierarchy::despite_errors(&text, &options);
        job.report(&text, errors);
        match (hierarchy, &args.why[..]) {
            (Some(hierarchy), [sub, sup]) => return answer(job, &hierarchy, sub, sup),
            (Some(hierarchy), _) => job.log.print(hierarchy.render(format)),
            (None, _) => {}
        }
        Ok(())
    })
}

/// A binary is disassembled, so that one validator and one set of messages serve both.
fn read_as_text(job: &mut Job) -> Step<String> {
    let bytes = job.read_bytes()?;
    let text = match bytes.starts_with(WASM_MAGIC) {
        true => disassemble(&bytes, &DisassembleOptions::default()),
        false => decode(bytes).map(|source| source.text.into_owned()).map_err(Error::from),
    };
    text.map_err(|error| job.refuse(error))
}

fn answer(job: &mut Job, hierarchy: &Hierarchy, sub: &str, sup: &str) -> Step {
    let answer = hierarchy.why(sub, sup).map_err(|error| job.log.fail(bad_query(&error)))?;
    job.log.print(answer.to_string());
    if !answer.holds {
        job.log.reject();
    }
    Ok(())
}

/// A type that cannot be read is wrong usage, and has no place in the file to point at.
fn bad_query(error: &Error) -> String {
    let parts = error.diagnostics().iter().take(1).flat_map(|first| {
        let advice = first.fixes.iter().map(|fix| &fix.message);
        [&first.message].into_iter().chain(&first.notes).chain(advice)
    });
    format!("in `--why`: {}", parts.map(String::as_str).collect::<Vec<_>>().join("; "))
}
