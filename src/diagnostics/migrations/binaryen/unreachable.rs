//! Blocks that never reach their end. In Binaryen their type is `unreachable`, which fits
//! anywhere; in the standard, the code after a block is checked as if it could run.

use foldhash::{HashMap, HashSet};

use crate::ast::{Expr, Func, Idx, Instr, LabelDepth};
use crate::base::Offset;
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::{Advice, Replaces, version};
use crate::diagnostics::{Edit, Fix, Label};

use crate::language::{Op, Space};
use crate::semantics::validate::CodeErrorKind as Kind;

/// An open block.
struct Frame {
    opener: Instr,
    /// The instruction that began the current arm.
    arm: Op,
    /// Whether an earlier arm, or a branch, can reach the block's end.
    is_left: bool,
    /// Whether the current arm cannot reach its end.
    is_dead: bool,
    /// The last block in this arm that is never left, with its end, if no branch has followed.
    dead_block: Option<(Instr, Instr)>,
    /// An error about a value in this arm that nothing takes.
    surplus: Option<Offset>,
}

impl Frame {
    fn new(opener: Instr) -> Frame {
        Frame {
            opener,
            arm: opener.op,
            is_left: false,
            is_dead: false,
            dead_block: None,
            surplus: None,
        }
    }
}

/// `groups` are the field's own.
pub(super) fn repair(cx: &FixContext, field: &Field, groups: &mut [Group]) {
    let is_about_count = |group: &&mut Group| {
        group.first().code_error().is_some_and(|error| {
            matches!(error.kind, Kind::MissingOperands(_) | Kind::ExtraValues(_))
        })
    };
    let mut errors: HashMap<Offset, &mut Group> =
        groups.iter_mut().filter(is_about_count).map(|group| (group.first().at(), group)).collect();
    let Some(Func { body, head, .. }) = field.func.filter(|_| !errors.is_empty()) else { return };
    // What did not parse or resolve may be a branch, and so may a preprocessor's macro.
    let is_plain = |name: &str| name == "pop" || name.contains('.') && !name.starts_with("br");
    let plain = field.code.iter().filter(|instr| is_plain(version::today(instr.name)));
    let plain: HashSet<Offset> = plain.map(|instr| instr.at()).collect();
    let is_unclear = |instr: &Instr| {
        instr.op == Op::Error && !plain.contains(&instr.at) || labels(body, instr).contains(&None)
    };
    if body.instrs.iter().any(is_unclear) || cx.has_annotated_code(head.span) {
        return;
    }
    let end = Instr::new(Op::End, head.span.end - 1);
    let mut frames = vec![Frame::new(Instr::new(Op::Block, head.span.start))];
    for instr in body.instrs.iter().chain([&end]) {
        for depth in labels(body, instr).into_iter().flatten() {
            if let Some(target) = frames.iter_mut().rev().nth(depth.index()) {
                target.is_left |= target.opener.op != Op::Loop;
            }
        }
        let Some(frame) = frames.last_mut() else { return };
        match (errors.get_mut(&instr.at), frame.dead_block) {
            (Some(error), Some(block)) if !is_surplus(error) => {
                mark_unreachable(cx, error, block);
                frame.dead_block = None;
            }
            (Some(error), None) if is_surplus(error) => frame.surplus = Some(instr.at),
            _ => {}
        }
        if instr.op.opens_block() {
            frames.push(Frame::new(*instr));
        } else if instr.op.ends_arm() {
            if let Some((at, block)) = frame.surplus.zip(frame.dead_block) {
                errors.entry(at).and_modify(|error| mark_unreachable(cx, error, block));
            }
            end_arm(&mut frames, instr);
        } else if instr.op.never_goes_on() {
            (frame.is_dead, frame.dead_block) = (true, None);
        }
    }
}

fn is_surplus(group: &Group) -> bool {
    group.first().code_error().is_some_and(|error| matches!(error.kind, Kind::ExtraValues(_)))
}

fn end_arm(frames: &mut Vec<Frame>, instr: &Instr) {
    let Some(frame) = frames.pop() else { return };
    let is_left = frame.is_left || !frame.is_dead;
    if instr.op.starts_arm() {
        frames.push(Frame { arm: instr.op, is_left, ..Frame::new(frame.opener) });
    } else if let Some(outer) = frames.last_mut().filter(|_| !is_left && frame.arm != Op::If) {
        (outer.is_dead, outer.dead_block) = (true, Some((frame.opener, *instr)));
    }
}

/// Where an instruction may branch to.
fn labels(body: &Expr, instr: &Instr) -> Vec<Option<LabelDepth>> {
    match instr.op {
        Op::Delegate | Op::Rethrow => Vec::new(),
        op if op.info().spaces[0] == Some(Space::Label) && op != Op::BrTable => {
            vec![instr.index(0)]
        }
        _ => body.listed_labels(instr).iter().map(|label| label.value).collect(),
    }
}

fn mark_unreachable(cx: &FixContext, group: &mut Group, (opener, end): (Instr, Instr)) {
    let gap = cx.editor.gap(opener.at);
    let (last, code) = match cx.locator.is_form(opener.at) {
        true => (opener, "(unreachable)"),
        false => (end, "unreachable"),
    };
    let Some(last) = cx.instr_node(&last) else { return };
    let edit = Edit::insert(last.span().end, gap + code);
    let (name, keyword) = (opener.op.name(), cx.locator.keyword(opener.at));
    let message = format!("add `unreachable` after the `{name}`");
    group.advice = Advice {
        replaces: Replaces::Explanation,
        label: Some(Label::new(keyword, format!("this `{name}` never reaches its end"))),
        notes: vec![
            "Binaryen lets such a block stand for any type; the standard checks what follows it as if it could run",
        ],
        fix: Some(Fix { message, edits: vec![edit], certain: true }),
    };
}
