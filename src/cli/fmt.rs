//! `wgc fmt`

use super::host::{Rewrite, RewriteArgs, Runner, Step};
use crate::tools::config::{Config, parse_indent, parse_width};
use crate::tools::fold::{fold, unfold};
use crate::tools::format::{FormatOptions, Indent, format};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: RewriteArgs,
    #[command(flatten)]
    layout: LayoutArgs,
    /// Also fold the instructions, and prove that the binary stays the same
    #[arg(long, conflicts_with = "unfold")]
    fold: bool,
    /// Also make the instructions flat, and prove that the binary stays the same
    #[arg(long)]
    unfold: bool,
}

#[derive(clap::Args)]
pub(super) struct LayoutArgs {
    /// The columns that a line may take [default: 100]
    #[arg(long, value_name = "N", value_parser = parse_width)]
    width: Option<usize>,
    /// The spaces of one level of indentation, or `tabs` [default: 2]
    #[arg(long, value_name = "N", value_parser = parse_indent)]
    indent: Option<Indent>,
}

impl LayoutArgs {
    /// The layout that `config` asks for, with these flags put over it.
    pub fn options(&self, config: &Config) -> FormatOptions {
        let mut options = config.format_options(FormatOptions::default());
        options.width = self.width.unwrap_or(options.width);
        options.indent = self.indent.unwrap_or(options.indent);
        options
    }
}

const FORMAT: Rewrite =
    Rewrite { verb: "reformat", extensions: &["wat", "wast"], excludes: Config::excludes };

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let transform = match (args.fold, args.unfold) {
        (true, _) => fold,
        (_, true) => unfold,
        _ => format,
    };
    FORMAT.run(&args.files, runner, |job, text| {
        let options = args.layout.options(&job.config);
        job.accept(text, transform(text, &options))
    })
}
