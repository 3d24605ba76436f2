//! Wasmtime's configuration, and compiling a module with it.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use wasmtime::{Config, HeapType, WasmBacktraceDetails, format_err};

use super::executable::Executable;
use super::prepare;
use crate::ast::{FuncIdx, Idx, Module, TypeIdx};
use crate::base::Threads;
use crate::binary::encode::{self, Encoded, Layout};
use crate::language::{Dialect, Features};

/// The bytes of stack that code may use, which is about what browsers allow.
pub(super) const STACK_SIZE: usize = 1 << 20;

/// How often running code looks at the clock, if it has a time limit.
const TICK: Duration = Duration::from_millis(10);

/// What the code may reach and use.
#[derive(Clone)]
pub(crate) struct Settings {
    /// For each call or instantiation.
    pub timeout: Option<Duration>,
    /// In bytes: memories, tables, the GC heap and strings together.
    pub max_memory: usize,
    /// Each folder, and the name that WASI gives it.
    pub folders: Vec<(PathBuf, String)>,
    pub variables: Vec<(String, String)>,
}

/// The proposals that can be run. [`prepare`] rewrites compact imports, which Wasmtime lacks.
pub(super) fn features() -> Features {
    let list = "wasm3,threads,wide-arithmetic,custom-page-sizes,compact-imports";
    list.parse().expect("these are known features")
}

pub(crate) struct Engine {
    pub(super) wasmtime: wasmtime::Engine,
    pub(super) settings: Settings,
    /// The module `spectest`, which is compiled when it is first imported.
    pub(super) spectest: OnceLock<Option<wasmtime::Module>>,
    /// How long the runs took that have been replayed so far.
    pub(super) replay_time: Mutex<Duration>,
}

impl Engine {
    /// Only with a timeout does compiled code check the time, which slows tight loops.
    pub fn new(settings: Settings) -> Result<Arc<Engine>, String> {
        let mut config = Config::new();
        config
            .wasm_gc(true)
            .wasm_function_references(true)
            .wasm_exceptions(true)
            .wasm_wide_arithmetic(true)
            .wasm_custom_page_sizes(true)
            .wasm_threads(true)
            .shared_memory(true)
            .max_wasm_stack(STACK_SIZE)
            .wasm_backtrace_max_frames(NonZeroUsize::new(STACK_SIZE))
            .wasm_backtrace_details(WasmBacktraceDetails::Disable)
            .epoch_interruption(settings.timeout.is_some())
            .parallel_compilation(Threads::available() == Threads::Many);
        let wasmtime = wasmtime::Engine::new(&config).map_err(|error| format!("{error:#}"))?;
        if settings.timeout.is_some() {
            let weak = wasmtime.weak();
            let tick = move || {
                while weak.upgrade().inspect(wasmtime::Engine::increment_epoch).is_some() {
                    thread::sleep(TICK);
                }
            };
            thread::Builder::new().spawn(tick).map_err(|error| error.to_string())?;
        }
        let (spectest, replay_time) = Default::default();
        Ok(Arc::new(Engine { wasmtime, settings, spectest, replay_time }))
    }

    /// Compiles `code`, which is the module of `executable` or an instrumented copy of it.
    pub(super) fn compile(
        &self,
        executable: &Arc<Executable>,
        code: &Module,
    ) -> wasmtime::Result<Arc<Compiled>> {
        let start = Instant::now();
        let Encoded { binary, layout, .. } = encoded(code);
        let module = without_panic(|| wasmtime::Module::from_binary(&self.wasmtime, &binary))?;
        let (executable, defined_types) = (executable.clone(), OnceLock::new());
        Ok(Arc::new(Compiled { executable, module, took: start.elapsed(), layout, defined_types }))
    }
}

fn encoded(module: &Module) -> Encoded {
    encode::encode(module, encode::Settings { encoding: Dialect::Standard, layout: true })
}

/// Turns a panic in Wasmtime into an error, so that one module does not end all tests.
pub(super) fn without_panic<T>(work: impl FnOnce() -> wasmtime::Result<T>) -> wasmtime::Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(format_err!("Wasmtime panicked")))
}

/// Machine code, with the way back to the module that it was made of.
pub(super) struct Compiled {
    pub executable: Arc<Executable>,
    pub module: wasmtime::Module,
    /// How long compiling took.
    pub took: Duration,
    layout: Layout,
    defined_types: OnceLock<Vec<HeapType>>,
}

impl Compiled {
    /// The position in the body of `func` of the instruction at `offset` of the binary. `None` for
    /// an offset before the first instruction.
    pub fn position_at(&self, func: FuncIdx, offset: usize) -> Option<usize> {
        let layouts = &self.layout.funcs;
        let layout = &layouts[layouts.binary_search_by_key(&func, |it| it.index).ok()?];
        let within = offset.checked_sub(layout.body.start)?;
        layout.instrs.partition_point(|&(start, _)| start as usize <= within).checked_sub(1)
    }

    /// The module's types that are equivalent to the engine's type `ty`.
    pub fn types_equal_to(&self, ty: &HeapType) -> impl Iterator<Item = TypeIdx> {
        let defined = self.defined_types.get_or_init(|| self.find_defined_types());
        let indexed = (0..).map(TypeIdx::new).zip(defined);
        indexed.filter(move |(_, defined)| HeapType::eq(defined, ty)).map(|(index, _)| index)
    }

    /// Wasmtime shows only the types of imports and exports. So this compiles a module with the
    /// same types, which imports a global of each.
    fn find_defined_types(&self) -> Vec<HeapType> {
        let binary = encoded(&prepare::importing_each_type(&self.executable.module)).binary;
        let compile = || wasmtime::Module::from_binary(self.module.engine(), &binary);
        let Ok(module) = without_panic(compile) else { return Vec::new() };
        let heap_type = |import: wasmtime::ImportType| {
            Some(import.ty().global()?.content().as_ref()?.heap_type().clone())
        };
        module.imports().filter_map(heap_type).collect()
    }
}
