//! JavaScript's string builtins, `wasm:js-string`. A string is a sequence of UTF-16 code units.

use std::sync::Arc;

use wasmtime::{ArrayRef, AsContextMut, ExternRef, Result, Rooted, StoreContextMut, Val, bail};

use super::{HostState, Stop};
use crate::run::limits::Reservation;

/// What the `externref` of a string holds.
pub(in crate::run) struct JsString {
    pub units: Arc<[u16]>,
    _reservation: Reservation,
}

type Store<'a> = StoreContextMut<'a, HostState>;

pub(in crate::run) fn new_string(mut store: Store, units: Vec<u16>) -> Result<Val> {
    let reserve = |store: &Store| store.data().memory.reserve(size_of_val(&units[..]));
    let reservation = match reserve(&store) {
        Some(reservation) => reservation,
        None => {
            // The collector does not know how large the strings are that it could free.
            store.gc(None)?;
            reserve(&store).ok_or(Stop::OutOfMemory)?
        }
    };
    let string = JsString { units: units.into(), _reservation: reservation };
    Ok(ExternRef::new(store, string)?.into())
}

/// Calls the builtin `name`. The arguments have the types of its row in `grammar/hosts.tsv`.
pub(super) fn call(store: Store, name: &'static str, arguments: &[Val]) -> Result<Val> {
    let mut call = Call { store, name, arguments };
    let units = match name {
        "cast" => return call.string(0).map(|_| arguments[0]),
        "test" => return Ok(Val::I32(call.as_string(0)?.is_some().into())),
        "length" => return Ok(Val::I32(call.string(0)?.len() as i32)),
        "charCodeAt" => return Ok(Val::I32(call.string_at_index()?[call.index(1)].into())),
        "codePointAt" => {
            return Ok(Val::I32(first_code_point(&call.string_at_index()?[call.index(1)..])));
        }
        "compare" => return Ok(Val::I32(call.string(0)?.cmp(&call.string(1)?) as i32)),
        "equals" => {
            return Ok(Val::I32((call.string_or_null(0)? == call.string_or_null(1)?).into()));
        }
        "intoCharCodeArray" => return call.copy_into_array(),
        "fromCharCodeArray" => call.copy_from_array()?,
        "fromCharCode" => vec![call.index(0) as u16],
        "fromCodePoint" => match (call.index(0) as u32, char::from_u32(call.index(0) as u32)) {
            (_, Some(char)) => char.encode_utf16(&mut [0; 2]).to_vec(),
            (surrogate @ ..=0xffff, None) => vec![surrogate as u16],
            (code, None) => return Err(call.refuse(format!("{code:#x} is not a code point"))),
        },
        "concat" => [call.string(0)?, call.string(1)?].concat(),
        "substring" => {
            let string = call.string(0)?;
            string.get(call.index(1)..call.index(2).min(string.len())).unwrap_or_default().to_vec()
        }
        _ => bail!("there is no string builtin `{name}`"),
    };
    new_string(call.store, units)
}

/// A surrogate that is not the first of a pair stands for itself.
fn first_code_point(units: &[u16]) -> i32 {
    let decoded = char::decode_utf16(units.iter().copied()).next().and_then(Result::ok);
    decoded.map_or(units[0].into(), |char| char as i32)
}

struct Call<'a> {
    store: Store<'a>,
    name: &'static str,
    arguments: &'a [Val],
}

impl Call<'_> {
    fn refuse(&self, reason: String) -> wasmtime::Error {
        Stop::Refusal(format!("the string builtin `{}` failed: {reason}", self.name)).into()
    }

    /// The builtins read every number as unsigned.
    fn index(&self, position: usize) -> usize {
        self.arguments[position].i32().unwrap_or_default() as u32 as usize
    }

    fn as_string(&self, position: usize) -> Result<Option<Arc<[u16]>>> {
        let Val::ExternRef(Some(reference)) = self.arguments[position] else { return Ok(None) };
        let data = reference.data(&self.store)?;
        Ok(data.and_then(|data| data.downcast_ref::<JsString>()).map(|it| it.units.clone()))
    }

    fn string_or_null(&self, position: usize) -> Result<Option<Arc<[u16]>>> {
        match self.arguments[position] {
            Val::ExternRef(None) => Ok(None),
            _ => self.string(position).map(Some),
        }
    }

    fn string(&self, position: usize) -> Result<Arc<[u16]>> {
        self.as_string(position)?.ok_or_else(|| {
            let is_null = matches!(self.arguments[position], Val::ExternRef(None));
            let what = if is_null { "null" } else { "not a string" };
            self.refuse(format!("argument {} is {what}", position + 1))
        })
    }

    /// The first argument, if it is a string and the second is an index into it.
    fn string_at_index(&self) -> Result<Arc<[u16]>> {
        let (string, index) = (self.string(0)?, self.index(1));
        if index >= string.len() {
            let (index, len) = (index as i32, string.len());
            return Err(self.refuse(format!("index {index} is outside a string of length {len}")));
        }
        Ok(string)
    }

    /// The array at `position`, if it has all the elements from `start` up to `end`.
    fn array(&self, position: usize, start: usize, end: usize) -> Result<Rooted<ArrayRef>> {
        let Val::AnyRef(Some(reference)) = self.arguments[position] else {
            return Err(self.refuse("the array is null".into()));
        };
        let array = reference.unwrap_array(&self.store)?;
        let len = array.len(&self.store)? as usize;
        if start > end || end > len {
            let reason = format!("{start} up to {end} is not a range of an array of length {len}");
            return Err(self.refuse(reason));
        }
        Ok(array)
    }

    fn copy_from_array(&mut self) -> Result<Vec<u16>> {
        let (start, end) = (self.index(1), self.index(2));
        let array = self.array(0, start, end)?;
        let unit = |index| Ok(array.get(&mut self.store, index as u32)?.unwrap_i32() as u16);
        (start..end).map(unit).collect()
    }

    fn copy_into_array(&mut self) -> Result<Val> {
        let (string, start) = (self.string(0)?, self.index(2));
        let array = self.array(1, start, start + string.len())?;
        for (index, &unit) in (start..).zip(string.iter()) {
            array.set(self.store.as_context_mut(), index as u32, Val::I32(unit.into()))?;
        }
        Ok(Val::I32(string.len() as i32))
    }
}
