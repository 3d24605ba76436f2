//! What the host gives to the imports that no module provides.

mod output;
mod strings;
mod wasi;

use std::fmt;
use std::sync::Arc;

pub(super) use output::Output;
pub(super) use strings::{JsString, new_string};
pub(super) use wasi::Wasi;
use wasmtime::{
    AsContextMut, Extern, ExternType, Func, FuncType, Global, Instance, Result, StoreContextMut,
};

use super::engine::{Compiled, Engine};
use super::executable::InputIdx;
use super::limits::{Clock, MemoryBudget};
use super::names::quoted;
use super::values::{Detail, Observer};
use crate::ast::{FuncIdx, Import, ItemId};
use crate::base::{clip, nearest};
use crate::language::hosts::{HostFunc, StandardHost, is_printer};
use crate::semantics::hosts::{has_signature_of, holds_string_constant};
use crate::tools::script::SPECTEST;

/// What a store holds besides the code's own objects.
pub(super) struct HostState {
    pub engine: Arc<Engine>,
    /// One for each instantiation so far.
    pub instances: Vec<Instantiated>,
    pub memory: MemoryBudget,
    pub clock: Clock,
    pub output: Output,
    pub wasi: Wasi,
    pub spectest: Option<Instance>,
}

#[derive(Clone)]
pub(super) struct Instantiated {
    pub compiled: Arc<Compiled>,
    /// `None` while the start function runs, and if instantiation failed.
    pub instance: Option<Instance>,
}

/// Why the host ends a call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// WASI's `proc_exit`, with its status.
    Exit(i32),
    /// A host function cannot do what it was asked, for this reason.
    Refusal(String),
    /// An import that nothing provides was called. This is its module and name, as strings.
    Unprovided(String),
    Timeout,
    OutOfMemory,
    /// Nobody reads standard output any more.
    OutputClosed,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl std::error::Error for Stop {}

/// An import that cannot be provided, and why.
#[derive(Debug)]
pub(super) struct BadImport {
    pub item: ItemId,
    pub message: String,
}

impl fmt::Display for BadImport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for BadImport {}

/// The host's value for `import`, which has one item. `ty` is that item's type in the engine.
pub(super) fn provide(
    mut store: StoreContextMut<HostState>,
    compiled: &Arc<Compiled>,
    import: &Import,
    ty: ExternType,
) -> Result<Extern> {
    let executable = &compiled.executable;
    let (from, input) = InputIdx::of_import(import.module.as_str());
    let (name, item) = (import.items[0].name.as_str(), ItemId::imported(&import.items[0]));
    let shown = format!("{} {}", quoted(&clip(from)), quoted(&clip(name)));
    let refuse = |message| wasmtime::Error::from(BadImport { item, message });
    let (host, index) = (StandardHost::named(from), item.index as usize);
    match ty {
        ExternType::Func(ty) if let Some(func) = host.and_then(|host| host.func(name)) => {
            let declared = executable.module.funcs[index].ty.as_ref().and_then(|it| it.index);
            if !declared.is_some_and(|it| has_signature_of(&executable.module, it, func)) {
                return Err(refuse(format!("the host's {shown} has the type `{func}`")));
            }
            Ok(standard_func(store, func, ty, [input, executable.main]).into())
        }
        ExternType::Func(ty) if is_printer(name) && ty.results().len() == 0 => {
            Ok(printer(store, compiled.clone(), FuncIdx(item.index), ty).into())
        }
        ExternType::Func(ty) => {
            let names = host.into_iter().flat_map(StandardHost::funcs).map(|func| func.name);
            let advice = nearest(name, names).map(|near| format!("; did you mean \"{near}\"?"));
            let stop = Stop::Unprovided(shown + &advice.unwrap_or_default());
            Ok(Func::new(store, ty, move |_, _, _| Err(stop.clone().into())).into())
        }
        ExternType::Global(ty) if from == executable.string_constants => {
            if !executable.module.globals[index].ty.is_some_and(holds_string_constant) {
                let rule = "a string constant is an immutable `externref` or `(ref extern)`";
                return Err(refuse(rule.into()));
            }
            let string = new_string(store.as_context_mut(), name.encode_utf16().collect())?;
            Ok(Global::new(store, ty, string)?.into())
        }
        _ if from == "spectest"
            && let Some(found) = spectest(store.as_context_mut(), name)? =>
        {
            Ok(found)
        }
        ty => ty.default_value(store).map_err(|error| {
            refuse(format!("no module provides {shown}, and the host cannot make one: {error}"))
        }),
    }
}

/// `owners` are the inputs whose exported memory WASI uses, in order of preference.
fn standard_func(
    store: StoreContextMut<HostState>,
    func: &'static HostFunc,
    ty: FuncType,
    owners: [InputIdx; 2],
) -> Func {
    match func.host {
        StandardHost::Wasi => wasi::func(store, func, ty, owners),
        StandardHost::JsString => Func::new(store, ty, |mut caller, arguments, results| {
            results[0] = strings::call(caller.as_context_mut(), func.name, arguments)?;
            Ok(())
        }),
    }
}

/// The function `func` of `home` is an import that prints its arguments on a line.
fn printer(
    store: StoreContextMut<HostState>,
    home: Arc<Compiled>,
    func: FuncIdx,
    ty: FuncType,
) -> Func {
    Func::new(store, ty, move |mut caller, arguments, _| {
        if matches!(caller.data().output, Output::Discarded) {
            return Ok(());
        }
        let params = home.executable.signature(func).map_or(&[][..], |it| &it.params);
        let mut observer = Observer::new(caller.as_context_mut(), &home, Detail::Printed);
        let values = observer.all(arguments, params.iter().map(|param| param.ty));
        let words = Vec::from_iter(values.into_iter().map(|value| value.text));
        Ok(caller.data().output.write_line(words.join(" "))?)
    })
}

/// An export of the store's instance of `spectest`.
fn spectest(mut store: StoreContextMut<HostState>, name: &str) -> Result<Option<Extern>> {
    let engine = store.data().engine.clone();
    let compile =
        || wasmtime::Module::new(&engine.wasmtime, crate::driver::parse_str(SPECTEST).ok()?).ok();
    if let (None, Some(module)) = (store.data().spectest, engine.spectest.get_or_init(compile)) {
        store.data_mut().spectest = Some(Instance::new(&mut store, module, &[])?);
    }
    Ok(store.data().spectest.and_then(|instance| instance.get_export(store, name)))
}
