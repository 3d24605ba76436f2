//! Why a call or an instantiation did not return, as plain data.

use std::sync::Arc;

use wasmtime::{
    FrameInfo, GcHeapOutOfMemory, StoreContextMut, ThrownException, Trap, WasmBacktrace,
};

use super::engine::Compiled;
use super::executable::Executable;
use super::host::{BadImport, HostState, Stop};
use super::limits::Clock;
use super::values::{Detail, HostNumber, Observed, Observer};
use crate::ast::{Expr, FuncIdx, Idx, Instr, ItemId};
use crate::language::{Op, Space};
use crate::semantics::instr_type::walk_blocks;

pub(super) struct Fault {
    pub kind: FaultKind,
    /// The innermost first. Empty if no code was running.
    pub frames: Vec<Frame>,
    /// The module that was called or instantiated.
    pub home: Arc<Executable>,
    /// Whether the memory limit kept something from growing, before or at the fault.
    pub met_memory_limit: bool,
}

pub(super) enum FaultKind {
    Trap(Trap),
    Exception {
        tag: Option<String>,
        payload: Vec<Observed>,
    },
    Host(Stop),
    BadImport(ItemId, String),
    /// Any other error, in Wasmtime's words.
    Engine(String),
}

/// A function that was running, and where it was.
#[derive(Clone)]
pub(super) struct Frame {
    pub compiled: Arc<Compiled>,
    pub func: FuncIdx,
    /// In the function's body. `None` at the function's entry.
    pub position: Option<usize>,
}

impl PartialEq for Frame {
    fn eq(&self, other: &Frame) -> bool {
        self.is_in_same_func(other) && self.position == other.position
    }
}

impl Frame {
    pub fn executable(&self) -> &Executable {
        &self.compiled.executable
    }

    pub fn item(&self) -> ItemId {
        ItemId::new(Space::Func, self.func.index())
    }

    pub fn body(&self) -> &Expr {
        &self.executable().module.funcs[self.func.index()].body
    }

    pub fn instr(&self) -> Option<Instr> {
        self.body().instrs.get(self.position?).copied()
    }

    pub fn is_in_same_func(&self, other: &Frame) -> bool {
        Arc::ptr_eq(&self.compiled.executable, &other.compiled.executable)
            && self.func == other.func
    }

    /// The positions of the loops that the frame is in or at the start of, the outermost first.
    fn loops(&self) -> Vec<usize> {
        let (body, mut around) = (self.body(), Vec::new());
        walk_blocks(body, |position, _, open| {
            if Some(position) == self.position {
                around.extend(open.iter().map(|&block| block as usize).chain([position]));
            }
        });
        around.retain(|&position| body.instrs[position].op == Op::Loop);
        around
    }
}

impl Fault {
    /// Reads an error of a step on `home`. `None` is for a step that returned after its deadline.
    pub fn new(
        mut store: StoreContextMut<HostState>,
        home: &Arc<Compiled>,
        error: Option<wasmtime::Error>,
    ) -> Fault {
        let Clock { samples, .. } = std::mem::take(&mut store.data_mut().clock);
        let state = store.data();
        let backtrace = error.as_ref().and_then(|error| error.downcast_ref::<WasmBacktrace>());
        let mut frames = backtrace.map(|it| frames_of(state, it)).unwrap_or_default();
        let met_memory_limit = state.memory.refusals > 0;
        let kind = match error {
            Some(error) if samples.is_empty() => {
                let innermost = frames.first().map_or(home, |frame| &frame.compiled);
                FaultKind::new(store, innermost, error, met_memory_limit)
            }
            _ => {
                frames = endless_loop(samples.iter().map(|it| frames_of(state, it)).collect());
                FaultKind::Host(Stop::Timeout)
            }
        };
        match (&kind, &mut frames[..]) {
            // The innermost function had no room to start.
            (FaultKind::Trap(Trap::StackOverflow), [_, _, ..]) => _ = frames.remove(0),
            (&FaultKind::Trap(trap), [innermost, ..]) => move_to_trapping_instr(innermost, trap),
            _ => {}
        }
        Fault { kind, frames, home: home.executable.clone(), met_memory_limit }
    }
}

impl FaultKind {
    fn new(
        mut store: StoreContextMut<HostState>,
        home: &Arc<Compiled>,
        error: wasmtime::Error,
        met_memory_limit: bool,
    ) -> FaultKind {
        let is_out_of_memory = error.is::<GcHeapOutOfMemory<()>>()
            || error.is::<GcHeapOutOfMemory<super::host::JsString>>()
            || error.is::<GcHeapOutOfMemory<HostNumber>>();
        if let Some(&trap) = error.downcast_ref::<Trap>() {
            FaultKind::Trap(trap)
        } else if let Some(stop) = error.downcast_ref::<Stop>() {
            FaultKind::Host(stop.clone())
        } else if let Some(BadImport { item, message }) = error.downcast_ref() {
            FaultKind::BadImport(*item, message.clone())
        } else if error.is::<ThrownException>()
            && let Some(exception) = store.take_pending_exception()
            && let Ok((tag, payload)) =
                Observer::new(store, home, Detail::Brief).exception(exception)
        {
            FaultKind::Exception { tag, payload }
        } else if is_out_of_memory || met_memory_limit {
            FaultKind::Host(Stop::OutOfMemory)
        } else if error.is::<WasmBacktrace>() {
            FaultKind::Engine(error.root_cause().to_string())
        } else {
            FaultKind::Engine(format!("{error:#}"))
        }
    }
}

fn frames_of(state: &HostState, backtrace: &WasmBacktrace) -> Vec<Frame> {
    let frame = |info: &FrameInfo| {
        let mut modules = state.instances.iter().rev().map(|it| &it.compiled);
        let compiled =
            modules.find(|it| wasmtime::Module::same(&it.module, info.module()))?.clone();
        let func = FuncIdx(info.func_index());
        compiled.executable.module.funcs.get(func.index())?;
        let position = info.module_offset().and_then(|offset| compiled.position_at(func, offset));
        Some(Frame { compiled, func, position })
    };
    backtrace.frames().iter().filter_map(frame).collect()
}

/// The stack up to the innermost loop that every sample is in. For
/// `(loop $a (call $f) (br $a))` that is `$a`, even if some samples are in a loop of `$f`. If there is
/// no such loop, as in a long recursion, this gives the last sample.
fn endless_loop(mut samples: Vec<Vec<Frame>>) -> Vec<Frame> {
    samples.iter_mut().for_each(|sample| sample.reverse());
    let mut stack = samples.pop().unwrap_or_default();
    let all_agree = |depth: usize, agrees: fn(&Frame, &Frame) -> bool| {
        samples.iter().all(|sample| sample.get(depth).is_some_and(|it| agrees(it, &stack[depth])))
    };
    let mut shared = (0..stack.len()).take_while(|&depth| all_agree(depth, Frame::eq)).count();
    shared += usize::from(shared < stack.len() && all_agree(shared, Frame::is_in_same_func));
    let common_loop = |depth: usize| {
        let mut loops = stack[depth].loops();
        for other in samples.iter().filter(|sample| sample[depth] != stack[depth]) {
            let others = other[depth].loops();
            loops.retain(|position| others.contains(position));
        }
        Some((depth, loops.pop()?))
    };
    if let Some((depth, position)) =
        (0..shared).rev().take(MAX_SEARCHED_FRAMES).find_map(common_loop)
    {
        stack.truncate(depth + 1);
        stack[depth].position = Some(position);
    }
    stack.reverse();
    stack
}

/// Each frame that is searched for a loop costs a walk over its function.
const MAX_SEARCHED_FRAMES: usize = 100;

/// The compiler may merge a load into the instruction that uses its result, and then reports a trap
/// there: at `i32.add` in `(i32.add (local.get $x) (i32.load …))`. It moves no load past another
/// that can trap, so the trap is that of the nearest earlier instruction that accesses memory.
fn move_to_trapping_instr(frame: &mut Frame, trap: Trap) {
    let can_trap = |instr: &Instr| {
        let info = instr.op.info();
        match trap {
            Trap::MemoryOutOfBounds => {
                info.spaces[0] == Some(Space::Memory) && !info.inputs.is_empty()
            }
            Trap::NullReference => super::report::dereferenced_operands(instr.op).next().is_some(),
            _ => true,
        }
    };
    let upto = frame.position.and_then(|position| frame.body().instrs.get(..=position));
    frame.position = upto.and_then(|instrs| instrs.iter().rposition(can_trap)).or(frame.position);
}
