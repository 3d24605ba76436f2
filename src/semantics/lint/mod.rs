//! Warnings about code that is valid but probably a mistake. Lints never change the output.

mod annotations;
mod bidi;
mod equivalent_types;
mod limits;
mod segments;
mod unreachable;
mod unused;

pub(crate) use bidi::controls as bidi_controls;
pub(crate) use limits::{Limit, check_binary, may_exceed_size_limits};

use super::Program;
use super::validate::ImpossibleCast;
use crate::ast::{DebugFormat, Func, Instr, Integrity, Module, TypeIdx};
use crate::base::{Offset, Span, Threads};
use crate::language::Space;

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
    /// A function that only a cycle of unused functions refers to.
    UnusedCycle,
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
}

/// The lints that every command runs. They avoid a pass over the code, to keep `asm` fast.
pub(crate) fn default_lints(program: Program, casts: &[ImpossibleCast]) -> Vec<Lint> {
    let mut lints = limits::check(program);
    lints.extend(casts.iter().map(impossible_cast));
    annotations::check(program, &mut lints);
    bidi::check(program.text, &mut lints);
    lints
}

/// The part of [`default_lints`] that applies to the code of `funcs`, for code that is parsed
/// separately from the module.
pub(crate) fn default_lints_in(
    module: &Module,
    funcs: &[Func],
    casts: &[ImpossibleCast],
) -> Vec<Lint> {
    let mut lints = limits::check_code(module, funcs);
    lints.extend(casts.iter().map(impossible_cast));
    lints
}

fn impossible_cast(&cast: &ImpossibleCast) -> Lint {
    Lint { at: cast.cast.at, kind: LintKind::ImpossibleCast(cast) }
}

/// The additional lints of `check` and the editor. `errors` holds the sorted start offsets of the
/// text's errors.
pub(crate) fn check_lints(program: Program, errors: &[Offset]) -> Vec<Lint> {
    let is_sound = |func: &&Func| {
        let span = func.head.span;
        let next = errors.get(errors.partition_point(|&at| at < span.start));
        next.is_none_or(|&at| at >= span.end) && func.body.integrity == Integrity::Whole
    };
    let in_code = || {
        let mut lints = Vec::new();
        for func in program.module.funcs.iter().filter(is_sound) {
            unused::locals(program, func, &mut lints);
            unreachable::check(&func.body.instrs, &mut lints);
        }
        lints
    };
    // These lints need a module without errors, because an item's only use may be in text that did
    // not parse.
    let in_module = || {
        let mut lints = Vec::new();
        if errors.is_empty() {
            unused::items(program, &mut lints);
            segments::check(program, &mut lints);
            equivalent_types::check(program, &mut lints);
        }
        lints
    };
    let (mut lints, in_module) = Threads::for_text(program.text).join(in_code, in_module);
    lints.extend(in_module);
    lints
}
