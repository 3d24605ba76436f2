//! `wgc types`

use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};

use super::binaries;
use super::host::{DialectName, Input, Job, Runner, Step};
use crate::base::{WASM_MAGIC, decode};
use crate::diagnostics::Error;
use crate::driver::Options;
use crate::tools::dis::{DisassembleOptions, Listing};
use crate::tools::hierarchy::{Hierarchy, HierarchyFormat};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Text or a binary, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// How the hierarchy is drawn
    #[arg(long, value_enum, default_value_t, conflicts_with = "why")]
    format: Format,
    /// Draw only this type and the types that extend it, such as '$animal'
    #[arg(long, value_name = "TYPE", conflicts_with = "why")]
    under: Option<String>,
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
        let bytes = job.read_bytes()?;
        let bytes = binaries::without_cut_section(job, bytes);
        let (text, listing) = read_as_text(&bytes).map_err(|error| job.refuse(error))?;
        let (hierarchy, mut errors) = Hierarchy::despite_errors(&text, &options);
        if let Some(listing) = listing {
            errors = errors.into_iter().map(|error| listing.with_location(error)).collect();
        }
        job.report(&text, errors);
        match (hierarchy, &args.why[..]) {
            (Some(hierarchy), [sub, sup]) => return answer(job, &hierarchy, sub, sup),
            (Some(hierarchy), _) => return draw(job, &hierarchy, format, args.under.as_deref()),
            (None, _) => {}
        }
        Ok(())
    })
}

/// A binary is disassembled, so that one set of messages serves both.
fn read_as_text(bytes: &[u8]) -> Result<(String, Option<Listing>), Error> {
    if !bytes.starts_with(WASM_MAGIC) {
        return Ok((decode(bytes.to_vec())?.text.into_owned(), None));
    }
    let mut listing = Listing::new(bytes, &DisassembleOptions::default())?;
    Ok((std::mem::take(&mut listing.text), Some(listing)))
}

fn draw(
    job: &mut Job,
    hierarchy: &Hierarchy,
    format: HierarchyFormat,
    under: Option<&str>,
) -> Step {
    let picture = match under {
        Some(root) => hierarchy.render_under(root, format),
        None => Ok(hierarchy.render(format)),
    };
    let picture = picture.map_err(|error| job.log.fail(bad_query("--under", &error)))?;
    job.log.print(picture);
    Ok(())
}

fn answer(job: &mut Job, hierarchy: &Hierarchy, sub: &str, sup: &str) -> Step {
    let answer =
        hierarchy.why(sub, sup).map_err(|error| job.log.fail(bad_query("--why", &error)))?;
    job.log.print(answer.to_string());
    if !answer.holds {
        job.log.reject();
    }
    Ok(())
}

/// A type that cannot be read is wrong usage, and has no place in the file to point at.
fn bad_query(flag: &str, error: &Error) -> String {
    let parts = error.diagnostics().iter().take(1).flat_map(|first| {
        let advice = first.fixes.iter().map(|fix| &fix.message);
        [&first.message].into_iter().chain(&first.notes).chain(advice)
    });
    format!("in `{flag}`: {}", parts.map(String::as_str).collect::<Vec<_>>().join("; "))
}
