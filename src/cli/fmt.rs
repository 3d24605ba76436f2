//! `wgc fmt`

use super::host::{Input, Rewrite, RewriteArgs, Runner, Step};
use crate::tools::config::{Config, parse_indent, parse_width};
use crate::tools::fold::{fold, unfold};
use crate::tools::format::{FormatOptions, Indent, Part, format_part};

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
    let (alone, projects) = FORMAT.select(&args.files, runner)?;
    let mut files: Vec<(Input, Part)> =
        alone.into_iter().map(|input| (input, Part::Whole)).collect();
    for project in &projects {
        let with_part = |input: Input| {
            let part = project.layout.part(input.path());
            (input, part)
        };
        files.extend(project.texts().into_iter().map(with_part));
    }
    runner.each_with(
        &files,
        |(input, _)| input.clone(),
        |job, &(_, part)| {
            FORMAT.run(&args.files, job, |job, text| {
                let options = args.layout.options(&job.config);
                job.accept(
                    text,
                    match (args.fold, args.unfold) {
                        (true, _) => fold(text, &options),
                        (_, true) => unfold(text, &options),
                        _ => format_part(text, &options, part),
                    },
                )
            })
        },
    )
}
