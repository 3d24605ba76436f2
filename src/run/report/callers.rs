//! The stack of a failure: a label on the nearest calls, and a note for each function.

use std::ptr;

use super::{Failure, locate_frame, target_of};
use crate::ast::NameKind;
use crate::base::grouped;
use crate::run::fault::Frame;
use crate::run::replay::Evidence;
use crate::run::source::CompiledFrom;

/// Of a deep stack, this many lines are shown from the inner end, and this many from the outer.
const INNER_LINES: usize = 9;
const OUTER_LINES: usize = 3;

/// How many callers are shown with their source.
const LABELLED_CALLERS: usize = 3;

/// The most functions in a recursion that is shown once.
const MAX_CYCLE: usize = 8;

/// How often a cycle must repeat to be shown once.
const MIN_REPEATS: usize = 4;

/// A line of the stack as it is shown.
pub(super) enum StackLine {
    /// The frame at this depth.
    Frame(usize),
    /// The `len` frames before this line occur `count` times in a row.
    Repeats { len: usize, count: usize },
    /// This many frames are left out.
    Omitted(usize),
}

impl StackLine {
    /// How many frames the line stands for.
    fn frames(&self) -> usize {
        match *self {
            StackLine::Frame(_) => 1,
            StackLine::Repeats { len, count } => len * (count - 1),
            StackLine::Omitted(count) => count,
        }
    }
}

pub(super) fn listed(frames: &[Frame]) -> Vec<StackLine> {
    let (mut lines, mut depth) = (Vec::new(), 0);
    while depth < frames.len() {
        let rest = &frames[depth..];
        let repeats =
            |len: usize| (len, rest.chunks_exact(len).take_while(|it| *it == &rest[..len]).count());
        let cycles = (1..=MAX_CYCLE).map(repeats).find(|&(_, count)| count >= MIN_REPEATS);
        let (len, count) = cycles.unwrap_or((1, 1));
        lines.extend((depth..depth + len).map(StackLine::Frame));
        lines.extend((count > 1).then_some(StackLine::Repeats { len, count }));
        depth += len * count;
    }
    if lines.len() > INNER_LINES + OUTER_LINES + 1 {
        // A count stays with the frames that it is about.
        let is_count = |line: &StackLine| matches!(line, StackLine::Repeats { .. });
        let outer = lines.len() - OUTER_LINES;
        let end = lines[outer..].iter().rposition(is_count).map_or(outer, |last| outer + last + 1);
        let omitted = lines[INNER_LINES..end].iter().map(StackLine::frames).sum();
        lines.splice(INNER_LINES..end, [StackLine::Omitted(omitted)]);
    }
    lines
}

/// The depths of the frames that `lines` show, in order.
pub(super) fn depths(lines: &[StackLine]) -> Vec<usize> {
    let depth =
        |line: &StackLine| if let StackLine::Frame(depth) = *line { Some(depth) } else { None };
    lines.iter().filter_map(depth).collect()
}

pub(super) fn add(
    mut failure: Failure,
    frames: &[Frame],
    lines: &[StackLine],
    evidence: &Evidence,
) -> Failure {
    let depths = depths(lines);
    let origins = origins(&Vec::from_iter(depths.iter().map(|&depth| &frames[depth])));
    failure.diagnostic.origin =
        origins.first().and_then(|it| Some(it.as_ref()?.origin.clone().into()));
    for &depth in depths.iter().skip(1).take(LABELLED_CALLERS) {
        if frames[depth].executable().origin(frames[depth].item()).is_some() {
            failure = failure.label(locate_frame(&frames[depth]), "called from here");
        }
    }
    let mut origins = origins.into_iter();
    failure.notes(lines.iter().map(|line| match *line {
        StackLine::Frame(depth) => {
            frame_line(&frames[depth], depth, evidence, origins.next().flatten())
        }
        StackLine::Repeats { len: 1, count } => {
            format!("that call repeats {} times", grouped(count))
        }
        StackLine::Repeats { len, count } => {
            format!("those {len} calls repeat {} times", grouped(count))
        }
        StackLine::Omitted(count) => format!("… {} more calls", grouped(count)),
    }))
}

/// `called from $legs($pet: null) at pets.wat:12:5, compiled from pets.kt:3:8`
fn frame_line(
    frame: &Frame,
    depth: usize,
    evidence: &Evidence,
    origin: Option<CompiledFrom>,
) -> String {
    let (names, relation) = (frame.executable(), if depth == 0 { "in" } else { "called from" });
    if names.origin(frame.item()).is_none() {
        return "while the modules were instantiated".into();
    }
    let arguments = evidence.arguments.iter().find(|&&(own, _)| own == depth).map(|(_, values)| {
        let shown = (0..).zip(values).map(|(index, value)| {
            match names.id(NameKind::Locals.of(frame.func.0), index) {
                Some(name) => format!("{name}: {}", value.text),
                None => value.text.clone(),
            }
        });
        format!("({})", Vec::from_iter(shown).join(", "))
    });
    let origin = origin.map(|origin| format!(", compiled from {}", origin.shown));
    let (name, at) = (names.func_name(frame.func), locate_frame(frame));
    format!(
        "{relation} {name}{} at {at}{}",
        arguments.unwrap_or_default(),
        origin.unwrap_or_default()
    )
}

/// The origin of each frame's instruction. Each source is read once.
fn origins(frames: &[&Frame]) -> Vec<Option<CompiledFrom>> {
    let sources =
        Vec::from_iter(frames.iter().map(|it| Some(it.executable().origin(it.item())?.0)));
    let mut found = Vec::from_iter(frames.iter().map(|_| None));
    for (first, source) in sources.iter().enumerate() {
        let Some(source) = *source else { continue };
        let is_same = |&other: &usize| sources[other].is_some_and(|it| ptr::eq(it, source));
        let group = Vec::from_iter((0..frames.len()).filter(is_same));
        if group[0] == first {
            let targets = Vec::from_iter(group.iter().map(|&it| target_of(frames[it])));
            group.iter().zip(source.origins(&targets)).for_each(|(&it, origin)| found[it] = origin);
        }
    }
    found
}
