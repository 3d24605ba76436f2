//! The `(@test)` annotations. To the parser they are unknown annotations, so they change no byte.

use crate::ast::{FuncIdx, Idx, Module};
use crate::base::Offset;
use crate::semantics::Program;
use crate::syntax::Locator;

/// How the annotation starts.
pub(crate) const TEST_MARK: &str = "(@test";

#[derive(Clone, Copy)]
pub(crate) struct TestMark {
    pub at: Offset,
    /// `None` if the annotation stands outside every function.
    pub func: Option<FuncIdx>,
}

impl TestMark {
    /// The marked function, or else why it cannot be a test.
    pub fn test(self, module: &Module) -> Result<FuncIdx, &'static str> {
        let index = self.func.ok_or("`(@test)` is not inside a function")?;
        let func = &module.funcs[index.index()];
        let signature = func.ty.as_ref().and_then(|ty| module.signature(ty));
        if func.head.imported {
            Err("an imported function cannot be a test")
        } else if signature.is_some_and(|it| !it.params.is_empty()) {
            Err("a test cannot have parameters")
        } else {
            Ok(index)
        }
    }
}

/// The marks in text order, with one for each marked function.
pub(crate) fn test_marks(program: Program) -> Vec<TestMark> {
    let (locator, funcs) = (Locator::new(program.text), &program.module.funcs);
    let starts = program.parsed.unknown_annotations.iter().copied();
    let mut starts = Vec::from_iter(starts.filter(|&at| locator.word(at) == TEST_MARK));
    starts.sort_unstable();
    let mark = |at: Offset| {
        let index = funcs.partition_point(|func| func.head.span.end <= at);
        TestMark { at, func: program.func_at(at).map(|_| FuncIdx(index as u32)) }
    };
    let mut marks = Vec::from_iter(starts.into_iter().map(mark));
    marks.dedup_by(|later, first| {
        later.at == first.at || first.func.is_some() && later.func == first.func
    });
    marks
}
