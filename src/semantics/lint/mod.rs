//! Warnings about code that is valid but probably a mistake. Lints never change the output.

mod annotations;
mod bidi;
mod equivalent_types;
mod handlers;
mod imports;
mod limits;
mod segments;
mod unreachable;
mod unused;

pub(crate) use bidi::controls as bidi_controls;
pub(crate) use limits::{Limit, may_exceed_size_limits};

use super::Program;
use super::validate::ImpossibleCast;
use crate::ast::{DebugFormat, Expr, ExternKind, Func, Instr, Integrity, Module, TagIdx, TypeIdx};
use crate::base::{Offset, Span};
use crate::language::Space;
use crate::language::hosts::{HostFunc, StandardHost};

pub(crate) struct Lint {
    pub at: Offset,
    pub kind: LintKind,
}

#[derive(Clone, Copy)]
pub(crate) enum LintKind {
    EngineLimit {
        limit: Limit,
        count: u64,
    },
    /// The annotations with one name contain `count` fields or instructions, the first at
    /// `content`.
    Swallowed {
        content: Offset,
        count: usize,
        is_code: bool,
    },
    /// A conditional annotation was not expanded, and contains no field or instruction.
    Unexpanded,
    DroppedAnnotation,
    StaleRelocations,
    /// A `(@custom …)` holds or names a map from byte offsets to source lines.
    StaleDebugInfo(DebugFormat),
    BidiControl {
        token: Span,
        is_comment: bool,
        control: char,
    },
    ImpossibleCast(ImpossibleCast),
    Unused {
        space: Space,
        is_set: bool,
    },
    /// An item that only unused items refer to.
    Unreached(Space),
    Unreachable {
        exit: Instr,
        dead: Instr,
    },
    /// A segment ends past the initial `size` of its table or memory, which is declared at
    /// `limits`.
    SegmentBounds {
        space: Space,
        end: u128,
        size: u128,
        limits: Offset,
    },
    DataOverlap {
        other: Offset,
        first: u64,
        last: u64,
    },
    /// An instruction reads a segment that instantiation has dropped.
    DroppedSegment {
        instr: Instr,
        segment: Offset,
    },
    /// A segment has the same name as the table or memory at `namesake`, but does not initialise
    /// it.
    SegmentName {
        space: Space,
        namesake: Offset,
        is_active: bool,
    },
    EquivalentTypes {
        cast: Instr,
        target: TypeIdx,
        other: TypeIdx,
        allocation: Instr,
    },
    UnknownHostFunc(StandardHost),
    /// The imported item of this `kind` and `index` is not the standard's `func`.
    HostSignature {
        func: &'static HostFunc,
        kind: ExternKind,
        index: u32,
    },
    /// An import from the module of string constants, which is named at `module`, cannot hold one.
    StringConstant {
        module: Offset,
    },
    WasiMemory,
    TailCallInTry {
        call: Instr,
        block: Instr,
    },
    /// The handler at `earlier` takes `tag` first. `None` stands for every tag.
    DeadHandler {
        earlier: Offset,
        tag: Option<TagIdx>,
    },
}

/// A search for lints, by what it reads.
#[derive(Clone, Copy)]
enum Pass {
    /// Reads the text, or the module without its functions' code.
    Module(fn(Program, &mut Vec<Lint>)),
    /// Reads one function. To keep `asm` fast, it must not go through ordinary code.
    Func(fn(Program, &Func, &mut Vec<Lint>)),
    /// Reads one constant expression.
    Constant(fn(&Expr, &mut Vec<Lint>)),
    /// Reads the module's encoding.
    Binary(fn(Program, &[u8], &mut Vec<Lint>)),
    /// Runs only in `check` and the editor, on each function that has no error.
    SoundFunc(fn(Program, &Func, &mut Vec<Lint>)),
    /// Runs only in `check` and the editor, on a module that has no error. With an error, an item's
    /// only use may be in text that did not parse.
    SoundModule(fn(Program, &mut Vec<Lint>)),
    /// As [`Pass::SoundModule`], with the name of the module of string constants.
    Imports(fn(Program, &str, &mut Vec<Lint>)),
}

/// Every search. Only impossible casts are found elsewhere, by the validator.
const PASSES: &[Pass] = &[
    Pass::Module(limits::check),
    Pass::Constant(limits::check_expr),
    Pass::Func(limits::check_func),
    Pass::Binary(limits::check_binary),
    Pass::Module(annotations::check),
    Pass::Module(bidi::check),
    Pass::SoundFunc(unused::locals),
    Pass::SoundFunc(unreachable::check),
    Pass::SoundFunc(handlers::check),
    Pass::Imports(imports::check),
    Pass::SoundModule(unused::items),
    Pass::SoundModule(segments::check),
    Pass::SoundModule(equivalent_types::check),
];

/// Runs the [`PASSES`] of a command.
#[derive(Clone, Copy)]
pub(crate) struct Linter<'a> {
    program: Program<'a>,
    /// For `check`: the sorted start offsets of the text's errors.
    errors: Option<&'a [Offset]>,
    string_constants: &'a str,
}

impl<'a> Linter<'a> {
    /// For the lints that every command gives.
    pub fn new(program: Program<'a>) -> Linter<'a> {
        Linter { program, errors: None, string_constants: "" }
    }

    /// For all the lints of `check` and the editor.
    pub fn for_check(
        program: Program<'a>,
        errors: &'a [Offset],
        string_constants: &'a str,
    ) -> Linter<'a> {
        Linter { program, errors: Some(errors), string_constants }
    }

    /// The lints of the module and its functions, and of its `binary` if that is made already.
    pub fn run(self, casts: &[ImpossibleCast], binary: Option<&[u8]>) -> Vec<Lint> {
        let (others, mut lints) = self.run_apart(casts);
        lints.extend(others);
        lints.extend(binary.into_iter().flat_map(|binary| self.in_binary(binary)));
        lints
    }

    /// The lints that a module with errors gets too, and those of a module without errors.
    pub fn run_apart(self, casts: &[ImpossibleCast]) -> (Vec<Lint>, Vec<Lint>) {
        let Module { funcs, threads, .. } = self.program.module;
        let ((mut lints, if_sound), in_code) =
            threads.join(|| self.in_module(), || self.in_code(funcs, casts));
        lints.extend(in_code);
        (lints, if_sound)
    }

    fn in_module(self) -> (Vec<Lint>, Vec<Lint>) {
        let mut lints = self.in_constants(self.program.module.constant_exprs());
        let mut if_sound = Vec::new();
        for &pass in PASSES {
            match (pass, self.errors) {
                (Pass::Module(search), _) => search(self.program, &mut lints),
                (Pass::SoundModule(search), Some([])) => search(self.program, &mut if_sound),
                (Pass::Imports(search), Some([])) => {
                    search(self.program, self.string_constants, &mut if_sound)
                }
                _ => {}
            }
        }
        (lints, if_sound)
    }

    /// The lints of `funcs` alone, whose code may have been parsed separately from the module.
    pub fn in_code(self, funcs: &[Func], casts: &[ImpossibleCast]) -> Vec<Lint> {
        let lint = |&cast: &ImpossibleCast| Lint {
            at: cast.cast.at,
            kind: LintKind::ImpossibleCast(cast),
        };
        let mut lints = Vec::from_iter(casts.iter().map(lint));
        for func in funcs {
            let is_sound = self.errors.is_some_and(|errors| is_sound(func, errors));
            for &pass in PASSES {
                if let (Pass::Func(search), _) | (Pass::SoundFunc(search), true) = (pass, is_sound)
                {
                    search(self.program, func, &mut lints);
                }
            }
        }
        lints
    }

    /// The lints of constant expressions alone.
    pub fn in_constants<'e>(self, exprs: impl Iterator<Item = &'e Expr>) -> Vec<Lint> {
        let mut lints = Vec::new();
        for expr in exprs {
            for &pass in PASSES {
                if let Pass::Constant(search) = pass {
                    search(expr, &mut lints);
                }
            }
        }
        lints
    }

    /// The lints of the module's encoding alone.
    pub fn in_binary(self, binary: &[u8]) -> Vec<Lint> {
        let mut lints = Vec::new();
        for &pass in PASSES {
            if let Pass::Binary(search) = pass {
                search(self.program, binary, &mut lints);
            }
        }
        lints
    }
}

fn is_sound(func: &Func, errors: &[Offset]) -> bool {
    let span = func.head.span;
    let next = errors.get(errors.partition_point(|&at| at < span.start));
    next.is_none_or(|&at| at >= span.end) && func.body.integrity == Integrity::Whole
}
