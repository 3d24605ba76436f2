//! Finds and runs the functions that are marked `(@test)`.

use std::sync::Arc;

use super::engine::{Compiled, Engine};
use super::executable::{HANDLE_MARK, InputIdx, Modules, new_export, position_of};
use super::fault::{FaultKind, Frame};
use super::host::{Output, Stop, Wasi};
use super::replay;
use super::report::{self, Failure};
use super::session::{Session, Step};
use super::source::{FileSpan, Source, Target};
use super::values::{Observed, ObservedKind};
use crate::ast::{ExternKind, FuncIdx, Idx, Module};
use crate::diagnostics::{Code, Error, Result};
use crate::driver::ModuleId;
use crate::language::{Op, Space};
use crate::semantics::test_marks::TestMark;
use crate::tools::script::Constant;
use crate::tools::test_name::test_name;

pub(crate) struct Test {
    /// The function's identifier, or else its export, or else its index.
    pub name: String,
    pub file: String,
    pub line: usize,
    /// Shared by the tests of a module.
    compiled: Arc<Compiled>,
    export: String,
}

/// How a test or a script went.
#[derive(Default)]
pub(crate) struct Verdict {
    /// Empty if it passed.
    pub errors: Vec<Error>,
    /// How many failed assertions `errors` leaves out.
    pub omitted: usize,
    /// What the code printed.
    pub output: String,
}

/// The tests of `module` for whose file and name `is_wanted` holds, compiled.
pub(crate) fn tests_of(
    engine: &Engine,
    modules: Modules,
    module: ModuleId,
    is_wanted: impl Fn(&str, &str) -> bool,
) -> Result<Vec<Test>> {
    let mut inputs = modules.read(&[module])?;
    for (position, read) in inputs.iter_mut().enumerate() {
        InputIdx(position).add_handles(&mut read.module, false);
    }
    let main = position_of(&inputs, module);
    let (source, read) = (modules.source(&inputs[main.0]), &mut inputs[main.0]);
    let mut found = Vec::new();
    for &mark in &read.tests {
        let func = marked_func(&read.module, &source, mark)?;
        let at = source.locate(Target::At(read.module.funcs[func.index()].head.span.start));
        let name = test_name(&read.module, func, read.module.debug_names.get(Space::Func, func.0));
        let export = format!("{HANDLE_MARK}test {}", func.0);
        if is_wanted(&at.file.name, &name) {
            read.module.exports.push(new_export(main.handle(&export), ExternKind::Func, func.0));
            found.push((name, at, export));
        }
    }
    if found.is_empty() {
        return Ok(Vec::new());
    }
    let compiled = modules.compile(engine, inputs, main)?;
    let test = |(name, at, export): (_, FileSpan, _)| Test {
        name,
        file: at.file.name.clone(),
        line: at.line(),
        compiled: compiled.clone(),
        export,
    };
    Ok(found.into_iter().map(test).collect())
}

/// The function that `mark` is in, if that can be a test.
fn marked_func(module: &Module, source: &Source, mark: TestMark) -> Result<FuncIdx, Failure> {
    mark.test(module).map_err(|problem| {
        let example =
            "a test looks like `(func $name (@test) (result i32) …)`, with or without the result";
        Failure::new(Code::BadTest, source.locate(Target::At(mark.at)), problem).notes([example])
    })
}

impl Test {
    /// Runs the test on an instance of its own.
    pub fn run(&self, engine: &Arc<Engine>) -> Verdict {
        let mut session =
            Session::new(engine, Output::captured(), Wasi::new(vec![self.file.clone()]));
        let outcome = session.start(&self.compiled, &self.export).and_then(|exporter| {
            session.perform(Step::Use {
                exporter,
                name: self.export.clone(),
                arguments: Vec::new(),
            })
        });
        let is_zero =
            |result: &Observed| matches!(result.kind, ObservedKind::Constant(Constant::I32(0)));
        let failure = match outcome {
            Ok(results) => results.iter().any(is_zero).then(|| self.returned_zero(&session)),
            Err(fault) if matches!(fault.kind, FaultKind::Host(Stop::Exit(0))) => None,
            Err(fault) => Some(report::fault(&session, &fault)),
        };
        let errors = Vec::from_iter(failure.map(Error::from));
        Verdict { errors, omitted: 0, output: session.store.data().output.text() }
    }

    /// If the test ends in a comparison, as in `(i32.eq (call $f) (i32.const 4))`, the report has the
    /// two values.
    fn returned_zero(&self, session: &Session) -> Failure {
        let executable = &self.compiled.executable;
        let item =
            executable.export(executable.main, &self.export).expect("every test has a handle");
        let position =
            executable.module.funcs[item.index as usize].body.instrs.len().checked_sub(1);
        let last = Frame { compiled: self.compiled.clone(), func: FuncIdx(item.index), position };
        let message = format!("the test `{}` returned 0", self.name);
        let compared = last.instr().filter(|instr| is_comparison(instr.op)).and_then(|instr| {
            let values = replay::of_instr(session, &last)?.values;
            let texts = Vec::from_iter(values.iter().map(|value| format!("`{}`", value.text)));
            Some(format!("`{}` is false for {}", instr.op.info().name, texts.join(" and ")))
        });
        match compared {
            Some(compared) => Failure::new(
                Code::TestFailed,
                report::locate_frame(&last),
                format!("{message}: {compared}"),
            ),
            None => Failure::new(Code::TestFailed, executable.locate_item(item), message),
        }
    }
}

fn is_comparison(op: Op) -> bool {
    let operation = op.info().name.split(['.', '_']).nth(1).unwrap_or_default();
    ["eq", "eqz", "ne", "lt", "le", "gt", "ge", "test"].contains(&operation)
}
