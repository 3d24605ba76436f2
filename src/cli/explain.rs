//! `wgc explain`

use super::host::{Runner, Step};
use crate::base::clip;
use crate::diagnostics::{Code, error_index};
use crate::language::{Op, OpInfo, StackEntry};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A code such as E0312 or W0005, or an instruction such as array.copy [default: list the codes]
    #[arg(value_name = "CODE", value_parser = topic)]
    topic: Option<Topic>,
}

#[derive(Clone, Copy)]
enum Topic {
    Code(Code),
    Instruction(Op),
}

/// Takes `312` for `E0312` too.
fn topic(name: &str) -> Result<Topic, String> {
    if let Some(code) = Code::parse(name).or_else(|| Code::parse(&format!("E{name:0>4}"))) {
        return Ok(Topic::Code(code));
    }
    Op::from_name(name.as_bytes()).map(Topic::Instruction).ok_or_else(|| {
        let name = clip(name);
        format!("`{name}` is no instruction, and not a code of wgc; `wgc explain` lists them all")
    })
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let text = match args.topic {
        Some(Topic::Code(code)) => {
            error_index::all().filter(|rule| rule.code == code).map(|rule| rule.page()).collect()
        }
        Some(Topic::Instruction(op)) => instruction_page(op.info()),
        None => error_index::all().map(|rule| rule.heading()).collect(),
    };
    runner.log.print(text);
    Ok(())
}

fn instruction_page(info: &OpInfo) -> String {
    let notation = |entry: &StackEntry| entry.notation;
    let (inputs, outputs) = (info.inputs.iter().map(notation), info.outputs.iter().map(notation));
    let stack: Vec<&str> = inputs.chain(["->"]).chain(outputs).collect();
    let mut page = format!("{}: {}\n\n{}\n", info.name, stack.join(" "), info.summary);
    if !info.inputs.is_empty() {
        page += "\nOperands, in the order they are pushed:\n";
    }
    for input in info.inputs {
        page += &format!("  {}: {}\n", input.noun, input.notation);
    }
    if let Some(feature) = info.feature {
        page += &format!("\nFeature: {}\n", feature.name());
    }
    page
}
