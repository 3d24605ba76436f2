//! `wgc run`

use super::args::RunArgs;
use super::setup::{self, Runnable};
use crate::cli::host::{Input, Job, Runner, Step, Stopped};
use crate::driver::ModuleId;
use crate::run::{Program, ProgramError, on_code_stack};

pub(in crate::cli) fn run(args: RunArgs, runner: &mut Runner) -> Step {
    args.host.defines.apply(runner);
    let (input, with) = (Input::new(args.file.clone()), args.host.with());
    if input.has_extension("wast") {
        let file = input.path().display();
        return Err(runner
            .log
            .fail(format_args!("`{file}` is a script: `wgc test {file}` runs it")));
    }
    let engine = setup::engine(&args.host, args.timeout, &mut runner.log)?;
    let selection = runner.runnable(input.clone(), std::slice::from_ref(&input), with.clone())?;
    let program = runner.one_project(&selection, |job| {
        let runnable = Runnable::read(job, &selection, with.len())?;
        let main = main_module(job, &runnable, &input)?;
        let mut program =
            Program::new(&engine, runnable.modules(), main).map_err(|error| job.refuse(error))?;
        job.report_in(&runnable.workspace.project, std::mem::take(&mut program.warnings));
        job.stop_on_errors()?;
        Ok(program)
    })?;
    let name = input.path().to_string_lossy().into_owned();
    let command = Vec::from_iter([name].into_iter().chain(args.arguments));
    let log = &mut runner.log;
    match on_code_stack(|| program.run(&engine, args.invoke.as_deref(), &command)) {
        Ok(results) => results.into_iter().for_each(|result| log.print(result + "\n")),
        Err(ProgramError::Exit(status)) => log.exit_with(u8::try_from(status).unwrap_or(u8::MAX)),
        Err(ProgramError::Failed(error)) => return Err(log.error(input.path(), error)),
        Err(ProgramError::Usage(lines)) => {
            log.fail(&lines[0]);
            lines[1..].iter().for_each(|line| log.note(line));
            return Err(Stopped);
        }
    }
    Ok(())
}

fn main_module(job: &mut Job, runnable: &Runnable, input: &Input) -> Step<ModuleId> {
    let (project, file) = (&runnable.workspace.project, input.path().display());
    match &runnable.modules_of(input)[..] {
        [only] => Ok(*only),
        [] => Err(job.log.fail(format_args!("`{file}` is in a module whose `when` does not hold"))),
        several => {
            let names = Vec::from_iter(several.iter().map(|&module| project.module_name(module)));
            let names = names.join("`, `");
            Err(job.log.fail(format_args!(
                "`{file}` is a part of `{names}`: name a file that only one of them has"
            )))
        }
    }
}
