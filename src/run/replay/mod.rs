//! Finds the operands of a failed instruction, and the arguments of each call on the stack.
//!
//! Optimised code does not keep these values, and keeping them would slow every run. So the steps of
//! the session are performed again in a new store, with [`instrument`]ed copies of the functions on the
//! stack. Code is deterministic, and WASI gives its recorded answers, so the second run fails in the
//! same place. It writes no output and no file.

mod instrument;

use std::sync::Arc;
use std::time::Duration;

use instrument::{Capture, FIRST_PARAM_FIELD, FUNC_FIELD, PARENT_FIELD, Probe};
use wasmtime::{AsContextMut, Global, GlobalType, Mutability, Rooted, StructRef, Trap, Val};

use super::engine::{Engine, Settings};
use super::fault::{Fault, FaultKind, Frame};
use super::host::{Output, Stop};
use super::prepare::params_of;
use super::session::{Session, Step};
use super::values::{Detail, Observed, Observer};
use crate::ast::Idx;

/// A run that took longer than this, compiling included, is not repeated.
const MAX_FIRST_RUN: Duration = Duration::from_secs(10);

/// No more runs are repeated once those that were have taken this long together.
const MAX_TOTAL: Duration = Duration::from_secs(30);

/// What a replay has found.
#[derive(Default)]
pub(super) struct Evidence {
    /// `None` if the instruction's operands could not be kept.
    pub operands: Option<Operands>,
    /// For some of the frames, the depth and the arguments.
    pub arguments: Vec<(usize, Vec<Observed>)>,
}

/// What the innermost frame's instruction had before it ran.
pub(super) struct Operands {
    pub values: Vec<Observed>,
    /// The size of each table or memory that the instruction names, in entries or pages.
    pub sizes: Vec<u64>,
    /// For an indirect call to a function of the wrong type, that function.
    pub callee: Option<Observed>,
}

/// The values behind `fault`, which ended the last step of `session`. Only the frames at `depths` get
/// their arguments.
pub(super) fn of_fault(session: &Session, fault: &Fault, depths: &[usize]) -> Option<Evidence> {
    let is_repeatable = match &fault.kind {
        FaultKind::Trap(trap) => *trap != Trap::StackOverflow,
        FaultKind::Exception { .. } | FaultKind::Host(Stop::Refusal(_) | Stop::Unprovided(_)) => {
            true
        }
        FaultKind::Host(_) | FaultKind::BadImport(..) | FaultKind::Engine(_) => false,
    };
    let keeps_callee = matches!(fault.kind, FaultKind::Trap(Trap::BadSignature));
    let capture = Capture::new(fault.frames.first().filter(|_| is_repeatable)?, keeps_callee);
    let (mut second, last) = repeat(session, &fault.frames, &capture)?;
    let again = last.err()?;
    let is_same_kind = match (&fault.kind, &again.kind) {
        (FaultKind::Trap(first), FaultKind::Trap(second)) => first == second,
        (first, second) => std::mem::discriminant(first) == std::mem::discriminant(second),
    };
    let is_same_stack = fault.frames.len() == again.frames.len()
        && fault
            .frames
            .iter()
            .zip(&again.frames)
            .all(|(first, second)| first.is_in_same_func(second));
    (is_same_kind && is_same_stack).then(|| read(&mut second, &again.frames, &capture, depths))?
}

/// The operands that the instruction at `frame` last had, in a session whose last step returned.
pub(super) fn of_instr(session: &Session, frame: &Frame) -> Option<Operands> {
    let capture = Capture::new(frame, false);
    let (mut second, last) = repeat(session, std::slice::from_ref(frame), &capture)?;
    last.ok()?;
    let compiled = second.store.data().instances.first()?.compiled.clone();
    read(&mut second, &[Frame { compiled, ..*frame }], &capture, &[])?.operands
}

/// Performs the steps of `first` again. Gives the new session and the outcome of the last step.
fn repeat(
    first: &Session,
    frames: &[Frame],
    capture: &Capture,
) -> Option<(Session, Result<Vec<Observed>, Fault>)> {
    let state = first.store.data();
    let (cost, mut spent) =
        (first.elapsed + frames[0].compiled.took, state.engine.replay_time.lock().ok()?);
    if cost > MAX_FIRST_RUN || *spent > MAX_TOTAL {
        return None;
    }
    *spent += cost;
    drop(spent);
    // Should the second run take another path after all, it must still end.
    let timeout = Some(first.elapsed * 10 + Duration::from_secs(2));
    let engine = match state.engine.settings.timeout {
        Some(_) => state.engine.clone(),
        None => Engine::new(Settings { timeout, ..state.engine.settings.clone() }).ok()?,
    };
    let mut second =
        Session { timeout, ..Session::new(&engine, Output::Discarded, state.wasi.for_replay()?) };
    for _ in Probe::ALL {
        let ty = GlobalType::new(wasmtime::ValType::ANYREF, Mutability::Var);
        second.probes.push(Global::new(&mut second.store, ty, Val::null_any_ref()).ok()?);
    }
    let mut last = Ok(Vec::new());
    for mut step in first.journal.iter().cloned() {
        if let Step::Instantiate { compiled, .. } = &mut step {
            let executable = &compiled.executable;
            if frames.iter().any(|frame| Arc::ptr_eq(&frame.compiled.executable, executable)) {
                let code = instrument::instrumented(executable, frames, capture);
                *compiled = engine.compile(executable, &code).ok()?;
            } else if !Arc::ptr_eq(&engine, &state.engine) {
                *compiled = engine.compile(executable, &executable.module).ok()?;
            }
        }
        last = second.perform(step);
    }
    Some((second, last))
}

/// Follows the records that the instrumented code has left, one for each of `frames`.
fn read(
    session: &mut Session,
    frames: &[Frame],
    capture: &Capture,
    depths: &[usize],
) -> Option<Evidence> {
    let (store, mut evidence) = (&mut session.store, Evidence::default());
    let mut next = session.probes[Probe::Failing as usize].get(&mut *store);
    for (depth, frame) in frames.iter().enumerate().take(depths.last().map_or(1, |last| last + 1)) {
        let record: Rooted<StructRef> = next.anyref()??.as_struct(&*store).ok()??;
        let fields = Vec::from_iter(record.fields(&mut *store).ok()?);
        if fields[FUNC_FIELD as usize].i32()? as u32 != frame.func.0 {
            break;
        }
        next = fields[PARENT_FIELD as usize];
        let module = &frame.executable().module;
        let params = params_of(module, &module.funcs[frame.func.index()]);
        let (arguments, captured) =
            fields[FIRST_PARAM_FIELD as usize..].split_at_checked(params.len())?;
        let mut observer = Observer::new(store.as_context_mut(), &frame.compiled, Detail::Brief);
        if depths.contains(&depth) {
            evidence
                .arguments
                .push((depth, observer.all(arguments, params.iter().map(|it| it.ty))));
        }
        if depth == 0 && !capture.operands.is_empty() {
            let mut values = observer.all(captured, capture.operands.iter().copied());
            let callee = values.pop_if(|_| capture.callee.is_some());
            let sizes = values.split_off(capture.operands.len());
            let sizes = sizes.iter().filter_map(Observed::unsigned).collect();
            evidence.operands = Some(Operands { values, sizes, callee });
        }
    }
    Some(evidence)
}
