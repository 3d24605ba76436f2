//! `wgc fmt`

use super::driver::{Rewrite, RewriteArgs, Runner, Step};
use crate::config::{Config, parse_indent, parse_width};
use crate::format::{FormatOptions, Indent, format};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: RewriteArgs,
    /// The columns that a line may take [default: 100]
    #[arg(long, value_name = "N", value_parser = parse_width)]
    width: Option<usize>,
    /// The spaces of one level of indentation, or `tabs` [default: 2]
    #[arg(long, value_name = "N", value_parser = parse_indent)]
    indent: Option<Indent>,
}

const FORMAT: Rewrite =
    Rewrite { verb: "reformat", extensions: &["wat", "wast"], excludes: Config::excludes };

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    FORMAT.run(&args.files, runner, |job, text| {
        let mut options = job.config.format_options(FormatOptions::default());
        options.width = args.width.unwrap_or(options.width);
        options.indent = args.indent.unwrap_or(options.indent);
        job.accept(text, format(text, &options))
    })
}
