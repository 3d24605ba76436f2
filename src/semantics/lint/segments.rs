//! Warns of segments that will trap, overlap, or initialise the wrong table or memory.

use super::{Lint, LintKind};
use crate::ast::{ElemMode, Head, Idx, Limits, MemoryType, Module, Placement};
use crate::base::CompactSort;
use crate::language::Space;
use crate::semantics::Program;

/// An element or data segment.
struct Segment {
    head: Head,
    len: u64,
    /// For an active segment, the index of its table or memory, and whether the text gives it
    /// explicitly.
    target: Option<(usize, bool)>,
    /// Its offset, if that is a constant.
    start: Option<u64>,
    /// Whether instructions can still read the segment after instantiation.
    is_passive: bool,
}

impl Segment {
    fn new<I: Idx>(
        module: &Module,
        head: Head,
        len: usize,
        placement: Option<&Placement<I>>,
        is_passive: bool,
    ) -> Segment {
        let target =
            placement.and_then(|it| Some((it.target_or(0).value?.index(), it.target.is_some())));
        let start = placement.and_then(|placement| module.constant_integer(&placement.offset));
        Segment { head, len: len as u64, target, start, is_passive }
    }
}

pub(super) fn check(program: Program, lints: &mut Vec<Lint>) {
    let module = program.module;
    let datas = module.datas.iter().map(|data| {
        Segment::new(
            module,
            data.head,
            data.bytes.len(),
            data.placement.as_ref(),
            data.placement.is_none(),
        )
    });
    let elems = module.elems.iter().map(|elem| {
        let placement =
            if let ElemMode::Active(placement) = &elem.mode { Some(placement) } else { None };
        Segment::new(
            module,
            elem.head,
            elem.len(),
            placement,
            matches!(elem.mode, ElemMode::Passive),
        )
    });
    let (datas, elems): (Vec<_>, Vec<_>) = (datas.collect(), elems.collect());
    overlaps(&datas, lints);
    for (segments, own_space, space) in
        [(datas, Space::Data, Space::Memory), (elems, Space::Elem, Space::Table)]
    {
        let is_read = reads(module, &segments, own_space, lints);
        for (segment, is_read) in segments.iter().zip(is_read) {
            lints.extend(bounds(module, segment, space));
            lints.extend(namesake(program, segment, space).filter(|_| !is_read));
        }
    }
}

/// Warns of a segment that does not fit its table or memory. Skips imported ones, which may be
/// larger than declared.
fn bounds(module: &Module, segment: &Segment, space: Space) -> Option<Lint> {
    let (index, _) = segment
        .target
        .filter(|&(index, _)| module.head(space, index).is_some_and(|head| !head.imported))?;
    let (Limits { min, at: limits, .. }, unit_log2) = match space {
        Space::Table => (module.tables[index].ty?.limits, 0),
        _ => module.memories[index].ty.map(|ty| {
            (ty.limits, ty.page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2))
        })?,
    };
    let (end, size) =
        (u128::from(segment.start?) + u128::from(segment.len), u128::from(min) << unit_log2);
    (end > size).then_some(Lint {
        at: segment.head.span.start,
        kind: LintKind::SegmentBounds { space, end, size, limits },
    })
}

fn overlaps(datas: &[Segment], lints: &mut Vec<Lint>) {
    let placed = datas.iter().filter(|data| data.len > 0).filter_map(|data| {
        let start = data.start?;
        Some((data.target?.0, start, start.saturating_add(data.len - 1), data.head.span.start))
    });
    let mut placed: Vec<_> = placed.collect();
    placed.compact_sort();
    // The memory, last address and text offset of the segment that extends furthest so far.
    let mut reach = None;
    for (memory, first, last, at) in placed {
        match reach {
            Some((same, end, other)) if same == memory && first <= end => {
                let kind =
                    LintKind::DataOverlap { other: at.min(other), first, last: last.min(end) };
                lints.push(Lint { at: at.max(other), kind });
                reach = reach.max(Some((memory, last, at)));
            }
            _ => reach = Some((memory, last, at)),
        }
    }
}

/// Reports the first instruction that reads each non-passive segment, which instantiation has
/// already dropped. Returns, for each segment, whether any instruction reads it.
fn reads(module: &Module, segments: &[Segment], space: Space, lints: &mut Vec<Lint>) -> Vec<bool> {
    let mut is_read = vec![false; segments.len()];
    let funcs = if segments.is_empty() { &[] } else { &module.funcs[..] };
    for &instr in funcs.iter().flat_map(|func| &func.body.instrs) {
        let index = instr.args[1] as usize;
        if instr.op.info().spaces[1] == Some(space)
            && let Some(segment) = segments.get(index)
        {
            if !segment.is_passive && !is_read[index] {
                let kind = LintKind::DroppedSegment { instr, segment: segment.head.span.start };
                lints.push(Lint { at: instr.at, kind });
            }
            is_read[index] = true;
        }
    }
    is_read
}

/// Warns of a segment that is named like a table or memory which it does not initialise. In
/// `(data $m (i32.const 0) "")`, `$m` meant the memory in WebAssembly 1.0, but now names the
/// segment.
fn namesake(program: Program, segment: &Segment, space: Space) -> Option<Lint> {
    let id = segment.head.binding.id?;
    let index = program.names.get(space, &id.spelling(program.text))? as usize;
    let namesake = program.module.head(space, index)?.binding.id?.offset();
    let goes_elsewhere = segment
        .target
        .map_or(segment.is_passive, |(target, is_named)| !is_named && target != index);
    let kind = LintKind::SegmentName { space, namesake, is_active: segment.target.is_some() };
    goes_elsewhere.then_some(Lint { at: id.offset(), kind })
}
