//! WASI preview 1, from `wasmtime-wasi`.
//!
//! The first run records each call's answer. A replay gets the recorded answers and makes no call, so
//! it reads and writes nothing.

use std::collections::VecDeque;
use std::time::Instant;

use wasmtime::{AsContextMut, Caller, Extern, Func, FuncType, Result, StoreContextMut, Val, bail};
use wasmtime_wasi::p1::wasi_snapshot_preview1::WasiSnapshotPreview1;
use wasmtime_wasi::p1::{WasiP1Ctx, wasi_snapshot_preview1 as abi};
use wasmtime_wasi::runtime::in_tokio;
use wasmtime_wasi::{FsPerms, WasiCtxBuilder};
use wiggle::{GuestMemory, GuestPtr};

use super::{HostState, Stop};
use crate::language::hosts::{HostFunc, WASI_MEMORY};
use crate::run::executable::InputIdx;

/// The most bytes of answers that are recorded. A run that needs more cannot be replayed.
const MAX_RECORDED: usize = 64 << 20;

/// The most bytes that one call may copy between the code's memory and the host.
const MAX_COPIED: usize = 1 << 30;

pub(in crate::run) struct Wasi {
    /// The program's name, and then its arguments.
    arguments: Vec<String>,
    answers: Answers,
    /// Made by the first call.
    context: Option<WasiP1Ctx>,
}

#[derive(Clone)]
enum Answers {
    Recording { answers: Vec<Answer>, bytes: usize },
    TooMany,
    Replaying(VecDeque<Answer>),
}

#[derive(Clone)]
struct Answer {
    errno: i32,
    /// What the memory held after the call, at each address that the call may have written.
    writes: Vec<(u32, Vec<u8>)>,
}

impl Wasi {
    pub fn new(arguments: Vec<String>) -> Wasi {
        Wasi {
            arguments,
            answers: Answers::Recording { answers: Vec::new(), bytes: 0 },
            context: None,
        }
    }

    /// `None` if not all answers were recorded.
    pub fn for_replay(&self) -> Option<Wasi> {
        let Answers::Recording { answers, .. } = &self.answers else { return None };
        let answers = Answers::Replaying(answers.clone().into());
        Some(Wasi { arguments: self.arguments.clone(), answers, context: None })
    }
}

pub(super) fn func(
    store: StoreContextMut<HostState>,
    func: &'static HostFunc,
    ty: FuncType,
    owners: [InputIdx; 2],
) -> Func {
    let memories = owners.map(|input| input.handle(WASI_MEMORY));
    Func::new(store, ty, move |mut caller: Caller<HostState>, values, results| {
        let as_integer = |value: &Val| value.i64().or(value.i32().map(i64::from));
        let arguments = Vec::from_iter(values.iter().filter_map(as_integer));
        if func.name == "proc_exit" {
            return Err(Stop::Exit(arguments[0] as i32).into());
        }
        let call = Call { func, arguments };
        results[0] = Val::I32(match memories.iter().find_map(|name| caller.get_export(name)) {
            Some(Extern::Memory(memory)) => {
                let (bytes, state) = memory.data_and_store_mut(caller.as_context_mut());
                call.answer(state, &mut GuestMemory::Unshared(bytes))?
            }
            Some(Extern::SharedMemory(memory)) => {
                call.answer(caller.data_mut(), &mut GuestMemory::Shared(memory.data()))?
            }
            _ => {
                let reason = format!("needs the module to export its memory as \"{WASI_MEMORY}\"");
                return Err(call.refuse(reason));
            }
        });
        Ok(())
    })
}

fn new_context(state: &HostState) -> Result<WasiP1Ctx> {
    let (settings, mut builder) = (&state.engine.settings, WasiCtxBuilder::new());
    builder.args(&state.wasi.arguments).envs(&settings.variables);
    // A call that blocks this thread is faster, and cannot be timed out.
    builder.allow_blocking_current_thread(settings.timeout.is_none());
    state.output.connect(&mut builder);
    for (folder, name) in &settings.folders {
        builder.preopened_dir(folder, name, FsPerms::ReadWrite)?;
    }
    Ok(builder.build_p1())
}

struct Call {
    func: &'static HostFunc,
    arguments: Vec<i64>,
}

impl Call {
    fn refuse(&self, reason: String) -> wasmtime::Error {
        Stop::Refusal(format!("WASI's `{}` {reason}", self.func.name)).into()
    }

    fn answer(&self, state: &mut HostState, memory: &mut GuestMemory) -> Result<i32> {
        // These give the same answer every time, and change nothing outside the memory.
        let is_repeatable = matches!(self.func.name, "args_get" | "environ_get");
        if let (Answers::Replaying(answers), false) = (&mut state.wasi.answers, is_repeatable) {
            let Some(Answer { errno, writes }) = answers.pop_front() else {
                // The first run ended in this call.
                return Err(self.refuse("has no recorded answer".into()));
            };
            for (address, bytes) in writes {
                memory.copy_from_slice(&bytes, GuestPtr::new((address, bytes.len() as u32)))?;
            }
            return Ok(errno);
        }
        let mut context = state.wasi.context.take().map_or_else(|| new_context(state), Ok)?;
        let outcome = self.perform_until(state.clock.deadline, &mut context, memory);
        state.wasi.context = Some(context);
        let errno = outcome?;
        if let (Answers::Recording { answers, bytes }, false) =
            (&mut state.wasi.answers, is_repeatable)
        {
            let regions = self.written_regions(memory);
            let size = |&(_, len): &(u32, u32)| len as usize + size_of::<Answer>();
            *bytes += size_of::<Answer>() + regions.iter().map(size).sum::<usize>();
            if *bytes > MAX_RECORDED {
                state.wasi.answers = Answers::TooMany;
            } else {
                let read = |region: (u32, u32)| {
                    Some((region.0, memory.to_vec(GuestPtr::new(region)).ok()?))
                };
                answers
                    .push(Answer { errno, writes: regions.into_iter().filter_map(read).collect() });
            }
        }
        Ok(errno)
    }

    fn perform_until(
        &self,
        deadline: Option<Instant>,
        context: &mut WasiP1Ctx,
        memory: &mut GuestMemory,
    ) -> Result<i32> {
        context.set_hostcall_fuel(MAX_COPIED);
        let call = self.perform(context, memory);
        let outcome = in_tokio(async {
            match deadline {
                Some(deadline) => tokio::time::timeout_at(deadline.into(), call).await,
                None => Ok(call.await),
            }
        });
        outcome.map_err(|_| Stop::Timeout)?.map_err(|error| {
            self.refuse(format!("was given a bad argument: {}", error.root_cause()))
        })
    }

    async fn perform(&self, context: &mut WasiP1Ctx, memory: &mut GuestMemory<'_>) -> Result<i32> {
        macro_rules! dispatch {
            ($($name:ident($($position:literal)*) $(.$await:tt)?,)*) => {
                match self.func.name {
                    $(stringify!($name) => {
                        abi::$name(context, memory, $(self.arguments[$position] as _),*)$(.$await)?
                    })*
                    name => bail!("there is no function `{name}`"),
                }
            };
        }
        dispatch! {
            args_get(0 1), args_sizes_get(0 1), environ_get(0 1), environ_sizes_get(0 1),
            clock_res_get(0 1), clock_time_get(0 1 2), proc_raise(0), sched_yield(), random_get(0 1),
            fd_advise(0 1 2 3).await, fd_allocate(0 1 2), fd_close(0).await, fd_datasync(0).await,
            fd_fdstat_get(0 1).await, fd_fdstat_set_flags(0 1), fd_fdstat_set_rights(0 1 2),
            fd_filestat_get(0 1).await, fd_filestat_set_size(0 1).await,
            fd_filestat_set_times(0 1 2 3).await, fd_pread(0 1 2 3 4).await, fd_prestat_get(0 1),
            fd_prestat_dir_name(0 1 2), fd_pwrite(0 1 2 3 4).await, fd_read(0 1 2 3).await,
            fd_readdir(0 1 2 3 4).await, fd_renumber(0 1).await, fd_seek(0 1 2 3).await,
            fd_sync(0).await, fd_tell(0 1), fd_write(0 1 2 3).await,
            path_create_directory(0 1 2).await, path_filestat_get(0 1 2 3 4).await,
            path_filestat_set_times(0 1 2 3 4 5 6).await, path_link(0 1 2 3 4 5 6).await,
            path_open(0 1 2 3 4 5 6 7 8).await, path_readlink(0 1 2 3 4 5).await,
            path_remove_directory(0 1 2).await, path_rename(0 1 2 3 4 5).await,
            path_symlink(0 1 2 3 4).await, path_unlink_file(0 1 2).await, poll_oneoff(0 1 2 3).await,
            sock_accept(0 1 2), sock_recv(0 1 2 3 4 5), sock_send(0 1 2 3 4), sock_shutdown(0 1),
        }
    }

    /// The address and length of each region that the call may have written, by the names of its
    /// parameters in `grammar/hosts.tsv`. A region may be too long: a replay's memory has the same
    /// bytes there anyway.
    fn written_regions(&self, memory: &GuestMemory) -> Vec<(u32, u32)> {
        const EVENT_SIZE: u32 = 32;
        let (name, argument) = (self.func.name, |position: usize| self.arguments[position] as u32);
        let word = |address: u32| memory.read(GuestPtr::<u32>::new(address)).unwrap_or(0);
        let mut regions = Vec::new();
        for (position, &(param, _)) in self.func.params.iter().enumerate() {
            let address = argument(position);
            match param {
                "buf" => regions.push((address, argument(position + 1))),
                "path" if name == "fd_prestat_dir_name" => {
                    regions.push((address, argument(position + 1)))
                }
                "iovs" if matches!(name, "fd_read" | "fd_pread") => {
                    let mut left = word(argument(self.arguments.len() - 1));
                    let entries = (address..=u32::MAX - 4).step_by(8);
                    for entry in entries.take(argument(position + 1).min(MAX_BUFFERS) as usize) {
                        let len = word(entry + 4).min(left);
                        regions.push((word(entry), len));
                        left -= len;
                    }
                }
                "events_out" => {
                    regions.push((address, argument(position + 1).saturating_mul(EVENT_SIZE)))
                }
                "stat_out" => regions.push((address, 64)),
                _ if param.ends_with("_out") => regions.push((address, 8)),
                _ => {}
            }
        }
        let size = match memory {
            GuestMemory::Unshared(bytes) => bytes.len(),
            GuestMemory::Shared(bytes) => bytes.len(),
        };
        let room =
            |address: u32| u32::try_from(size.saturating_sub(address as usize)).unwrap_or(u32::MAX);
        regions.into_iter().map(|(address, len)| (address, len.min(room(address)))).collect()
    }
}

/// The most buffers of one read that are recorded, which is POSIX's usual `IOV_MAX`.
const MAX_BUFFERS: u32 = 1024;
