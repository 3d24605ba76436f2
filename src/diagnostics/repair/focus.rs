//! Finds the lexemes near an error, where edits are proposed.
//!
//! Distance is counted in steps to a sibling, a parent or a child, from the places that the error
//! shows. A declaration counts as near its use, however far away it is written.

use std::collections::{BTreeMap, VecDeque};

use super::budget::Budget;
use super::passage::Passage;
use super::regions::{RegionId, Regions};
use crate::ast::{Func, Instr};
use crate::base::{CompactSort, Offset};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::language::{Form, Space};
use crate::semantics::validate::{CodeError, CodeErrorKind};

pub(super) type Distance = u8;

/// No lexeme is given a greater distance.
pub(super) const FAR: Distance = 6;

const MAX_REGIONS: usize = 8;
pub(super) const MAX_REGION_LEN: usize = 300_000;

/// How many of a list's entries count as near the list: labels, operands, or a form's children.
const MAX_LISTED: usize = 8;

/// A region, with the distance of each lexeme from the error.
pub(super) struct Neighbourhood<'a> {
    pub passage: Passage<'a>,
    pub distances: Vec<Distance>,
    /// Whether the error is in this region.
    pub is_home: bool,
}

impl Neighbourhood<'_> {
    /// The positions that are no further away than `limit`.
    pub fn within(&self, limit: Distance) -> impl Iterator<Item = usize> {
        (0..self.distances.len()).filter(move |&position| self.distances[position] <= limit)
    }
}

/// The error's own region comes first.
pub(super) fn neighbourhoods<'a>(
    cx: &FixContext<'a>,
    regions: &Regions,
    budget: &Budget,
    error: &Diagnostic,
    finding: Finding,
) -> Vec<Neighbourhood<'a>> {
    let mut seeds = vec![(finding.at(), 0), (error.span().start, 0)];
    seeds.extend(error.labels.iter().take(MAX_LISTED).map(|label| (label.span.start, 1)));
    if let Finding::Code(error) = finding {
        seeds_in_code(cx, error, &mut seeds);
    }
    let mut by_region: BTreeMap<RegionId, Vec<(Offset, Distance)>> = BTreeMap::new();
    for (at, distance) in seeds {
        if let Some(region) = regions.at(at)
            && (by_region.len() < MAX_REGIONS || by_region.contains_key(&region))
            && regions.span(region).range().len() <= MAX_REGION_LEN
        {
            by_region.entry(region).or_default().push((at, distance));
        }
    }
    let home = regions.at(finding.at());
    let neighbourhood = |(region, seeds): (RegionId, Vec<_>)| {
        budget.spend(2 * regions.span(region).range().len());
        let passage = Passage::new(cx.text, regions.span(region));
        Neighbourhood { distances: spread(&passage, seeds), passage, is_home: Some(region) == home }
    };
    let mut all: Vec<_> = by_region.into_iter().map(neighbourhood).collect();
    all.compact_sort_by_key(|it| !it.is_home);
    all
}

/// Adds the instruction, the producers of its operands, the declarations that all of those refer
/// to, and the block that it ends.
fn seeds_in_code(cx: &FixContext, error: &CodeError, seeds: &mut Vec<(Offset, Distance)>) {
    let site = error.site;
    let operands = match &error.kind {
        CodeErrorKind::MissingOperands(it) | CodeErrorKind::OperandMismatch(it, _) => &it.found[..],
        CodeErrorKind::ExtraValues(values) => &values.found,
        _ => &[],
    };
    let mut instrs = vec![(site.instr, u8::from(site.is_at_end()))];
    instrs.extend(operands.iter().rev().take(MAX_LISTED).map(|&it| (site.producer(it), 1)));
    // What follows a value was probably meant to take it, and what precedes a gap to fill it.
    let next = operands.iter().take(2).map(|operand| operand.origin as usize + 1);
    let others = next.chain(site.position.checked_sub(1));
    instrs.extend(others.filter_map(|position| Some((*site.expr.instrs.get(position)?, 1))));
    if let Some(parent) = (operands.first())
        .and_then(|first| site.expr.instrs.get(first.origin as usize..site.position))
        .and_then(|later| later.iter().take(500).find(|it| it.at < later[0].at))
    {
        instrs.push((*parent, 1));
    }
    for (instr, distance) in instrs {
        seeds.push((instr.at, distance));
        site.expr.for_each_index_of(&instr, |space, index| {
            let declared = declaration(cx, site.func, &instr, space, index as usize);
            seeds.extend(declared.map(|at| (at, 1 + u8::from(distance > 0))));
        });
    }
    if let CodeErrorKind::LabelTakesNoReference(label) | CodeErrorKind::CatchLabel { label, .. } =
        error.kind
    {
        seeds.extend(label.block.map(|block| (site.expr.instrs[block.opener].at, 1)));
    }
    let owner = site.block.map(|block| site.expr.instrs[block.opener].at);
    seeds.extend(owner.map(|at| (at, if site.is_at_end() { 1 } else { 3 })));
    seeds
        .extend(site.func.map(|func| (func.head.span.start, if site.is_at_end() { 1 } else { 3 })));
}

fn declaration(
    cx: &FixContext,
    func: Option<&Func>,
    instr: &Instr,
    space: Space,
    index: usize,
) -> Option<Offset> {
    match space {
        Space::Local => Some(cx.local(func?, instr)?.at),
        Space::Field => {
            let def = cx.module.types.get(instr.args[0] as usize)?;
            Some(def.composite.fields().get(index)?.at)
        }
        _ => Some(cx.module.head(space, index)?.span.start),
    }
}

fn spread(passage: &Passage, mut seeds: Vec<(Offset, Distance)>) -> Vec<Distance> {
    let mut distances = vec![FAR; passage.all.len()];
    seeds.compact_sort_by_key(|&(_, distance)| distance);
    let position = |at| passage.position_at(at).min(passage.all.len().saturating_sub(1));
    let mut queue: VecDeque<_> = seeds.into_iter().map(|(at, it)| (position(at), it)).collect();
    while let Some((position, distance)) = queue.pop_front() {
        if distances.get(position).is_none_or(|&known| known <= distance) {
            continue;
        }
        let own = &passage.all[position];
        distances[position] = distance;
        // A function's name leads to its header, and not to its code.
        let is_header =
            |&child: &usize| own.form != Some(Form::Func) || passage.all[child].op.is_none();
        let children = passage.children(position).take_while(is_header).take(MAX_LISTED);
        let next = Some(own.last + 1);
        let neighbours = [own.parent, own.previous, next, Some(own.last)].into_iter().flatten();
        queue.extend(neighbours.chain(children).map(|other| (other, distance + 1)));
    }
    distances
}
