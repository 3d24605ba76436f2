//! One store, and the steps that are performed in it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use wasmtime::{
    AnyRef, AsContextMut, Extern, ExternRef, Global, I31, Instance, Result, RootScope, Store,
    StoreContextMut, Val, format_err,
};

use super::engine::{Compiled, Engine, without_panic};
use super::executable::{INITIALIZER, InputIdx};
use super::fault::Fault;
use super::host::{self, HostState, Instantiated, Output, Wasi, new_string};
use super::limits::{Clock, MemoryBudget};
use super::values::{Detail, HostNumber, Observed, Observer};
use crate::ast::{FuncIdx, ValType};
use crate::language::Space;
use crate::tools::script::Constant;

/// One input of an instance: what an import or a call names.
#[derive(Clone, Copy)]
pub(super) struct Exporter {
    /// The position in [`HostState::instances`].
    pub instance: usize,
    pub input: InputIdx,
}

#[derive(Clone)]
pub(super) enum Step {
    /// The host provides the imports of a module name that `imports` lacks.
    Instantiate { compiled: Arc<Compiled>, imports: HashMap<String, Exporter> },
    /// Calls the function or reads the global that is exported as `name`.
    Use { exporter: Exporter, name: String, arguments: Vec<Constant> },
}

pub(super) struct Session {
    pub store: Store<HostState>,
    /// The steps so far, which a replay repeats.
    pub journal: Vec<Step>,
    /// How long they took.
    pub elapsed: Duration,
    /// For each step.
    pub timeout: Option<Duration>,
    /// In a replay, the globals that instrumented modules import before all else.
    pub probes: Vec<Global>,
}

impl Session {
    pub fn new(engine: &Arc<Engine>, output: Output, wasi: Wasi) -> Session {
        let state = HostState {
            engine: engine.clone(),
            instances: Vec::new(),
            memory: MemoryBudget::new(engine.settings.max_memory),
            clock: Clock::default(),
            output,
            wasi,
            spectest: None,
        };
        let mut store = Store::new(&engine.wasmtime, state);
        store.limiter(|state| &mut state.memory);
        store.set_epoch_deadline(1);
        store.epoch_deadline_callback(Clock::on_tick);
        let (journal, elapsed, probes) = Default::default();
        Session { store, journal, elapsed, timeout: engine.settings.timeout, probes }
    }

    /// Instantiates a module whose imports are all the host's, and initialises its main input unless
    /// the caller is about to call `entry` for that.
    pub fn start(&mut self, compiled: &Arc<Compiled>, entry: &str) -> Result<Exporter, Fault> {
        let (instance, input) = (self.store.data().instances.len(), compiled.executable.main);
        let exporter = Exporter { instance, input };
        self.perform(Step::Instantiate {
            compiled: compiled.clone(),
            imports: HashMap::default(),
        })?;
        let initializer = compiled.executable.export(input, INITIALIZER);
        let takes_nothing = |index| {
            compiled.executable.signature(FuncIdx(index)).is_some_and(|it| it.params.is_empty())
        };
        if initializer.is_some_and(|it| it.space == Space::Func && takes_nothing(it.index))
            && entry != INITIALIZER
        {
            self.perform(Step::Use { exporter, name: INITIALIZER.into(), arguments: Vec::new() })?;
        }
        Ok(exporter)
    }

    /// Gives the results of a call, the value of a global, or nothing for an instantiation.
    pub fn perform(&mut self, step: Step) -> Result<Vec<Observed>, Fault> {
        let start = Instant::now();
        self.store.data_mut().clock = Clock::starting_now(self.timeout);
        let mut scope = RootScope::new(&mut self.store);
        let home = match &step {
            Step::Instantiate { compiled, .. } => compiled.clone(),
            Step::Use { exporter, .. } => {
                scope.as_context_mut().data().instances[exporter.instance].compiled.clone()
            }
        };
        let outcome = without_panic(|| match &step {
            Step::Instantiate { imports, .. } => {
                instantiate(scope.as_context_mut(), &home, imports, &self.probes)
                    .map(|()| Vec::new())
            }
            Step::Use { exporter, name, arguments } => {
                let values = call_or_get(scope.as_context_mut(), *exporter, name, arguments)?;
                let declared = declared_results(&home, *exporter, name, &values);
                Ok(Observer::new(scope.as_context_mut(), &home, Detail::Full)
                    .all(&values, declared))
            }
        });
        self.journal.push(step);
        self.elapsed += start.elapsed();
        match outcome {
            Ok(values) if scope.as_context_mut().data().clock.samples.is_empty() => Ok(values),
            outcome => Err(Fault::new(scope.as_context_mut(), &home, outcome.err())),
        }
    }
}

fn export(store: StoreContextMut<HostState>, exporter: Exporter, name: &str) -> Result<Extern> {
    let instance = store.data().instances[exporter.instance].instance;
    let found =
        instance.and_then(|instance| instance.get_export(store, &exporter.input.handle(name)));
    found.ok_or_else(|| format_err!("there is no export \"{name}\""))
}

fn instantiate(
    mut store: StoreContextMut<HostState>,
    compiled: &Arc<Compiled>,
    exporters: &HashMap<String, Exporter>,
    probes: &[Global],
) -> Result<()> {
    let position = store.data().instances.len();
    store.data_mut().instances.push(Instantiated { compiled: compiled.clone(), instance: None });
    let own_imports = &compiled.executable.module.imports;
    let added = compiled.module.imports().len() - own_imports.len();
    let mut values = Vec::from_iter(probes[..added].iter().copied().map(Extern::Global));
    for (import, declared) in own_imports.iter().zip(compiled.module.imports().skip(added)) {
        values.push(match exporters.get(import.module.as_str()) {
            Some(&exporter) => export(store.as_context_mut(), exporter, declared.name())?,
            None => host::provide(store.as_context_mut(), compiled, import, declared.ty())?,
        });
    }
    let instance = Instance::new(&mut store, &compiled.module, &values)?;
    store.data_mut().instances[position].instance = Some(instance);
    Ok(())
}

fn call_or_get(
    mut store: StoreContextMut<HostState>,
    exporter: Exporter,
    name: &str,
    arguments: &[Constant],
) -> Result<Vec<Val>> {
    let func = match export(store.as_context_mut(), exporter, name)? {
        Extern::Func(func) => func,
        Extern::Global(global) => return Ok(vec![global.get(store)]),
        _ => return Err(format_err!("\"{name}\" is neither a function nor a global")),
    };
    let ty = func.ty(&store);
    let value = |(argument, ty)| new_value(store.as_context_mut(), argument, ty);
    let arguments = arguments.iter().zip(ty.params()).map(value).collect::<Result<Vec<_>>>()?;
    let mut results = vec![Val::I32(0); ty.results().len()];
    func.call(store, &arguments, &mut results)?;
    Ok(results)
}

/// The types that the module declares for `values`. They matter only for structs and arrays.
fn declared_results(
    home: &Compiled,
    exporter: Exporter,
    name: &str,
    values: &[Val],
) -> Vec<ValType> {
    let (executable, has_objects) =
        (&home.executable, values.iter().any(|it| matches!(it, Val::AnyRef(_))));
    let func = has_objects.then(|| executable.export(exporter.input, name)).flatten();
    let func = func.filter(|item| item.space == Space::Func);
    let signature = func.and_then(|item| executable.signature(FuncIdx(item.index)));
    signature.into_iter().flat_map(|it| &it.results).map(|result| result.ty).collect()
}

fn new_value(
    mut store: StoreContextMut<HostState>,
    constant: &Constant,
    ty: wasmtime::ValType,
) -> Result<Val> {
    let external = match *constant {
        Constant::I32(value) => return Ok(Val::I32(value)),
        Constant::I64(value) => return Ok(Val::I64(value)),
        Constant::F32(bits) => return Ok(Val::F32(bits)),
        Constant::F64(bits) => return Ok(Val::F64(bits)),
        Constant::V128(bits) => return Ok(Val::V128(bits.into())),
        Constant::I31(value) => return Ok(AnyRef::from_i31(store, I31::wrapping_i32(value)).into()),
        Constant::Null => {
            return Val::default_for_ty(&ty).ok_or_else(|| format_err!("`{ty}` has no null"));
        }
        Constant::Host(number) => ExternRef::new(&mut store, HostNumber(number))?.into(),
        Constant::String(ref text) => {
            new_string(store.as_context_mut(), text.encode_utf16().collect())?
        }
    };
    match (external, ty.as_ref().map(|ty| ty.heap_type())) {
        (Val::ExternRef(Some(external)), Some(wasmtime::HeapType::Any)) => {
            Ok(AnyRef::convert_extern(store, external)?.into())
        }
        _ => Ok(external),
    }
}
