//! The imports whose names and types a standard fixes: WASI preview 1, and JavaScript's string
//! builtins and constants. The table is `grammar/hosts.tsv`.

use std::fmt;
use std::sync::LazyLock;

use super::draft;

/// The module that string constants come from, unless `string-constants` in `wgc.toml` names another.
pub(crate) const STRING_CONSTANTS: &str = "'";

/// The export through which WASI reads and writes a module's memory.
pub(crate) const WASI_MEMORY: &str = "memory";

/// Whether `wgc run` prints the arguments of an imported function that has this name and no result.
pub(crate) fn is_printer(name: &str) -> bool {
    name.starts_with("log") || name.starts_with("print")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StandardHost {
    Wasi,
    JsString,
}

impl StandardHost {
    pub const ALL: [StandardHost; 2] = [StandardHost::Wasi, StandardHost::JsString];

    /// The host that an import's module name stands for.
    pub fn named(module: &str) -> Option<StandardHost> {
        StandardHost::ALL.into_iter().find(|host| host.module_name() == module)
    }

    pub fn module_name(self) -> &'static str {
        match self {
            StandardHost::Wasi => "wasi_snapshot_preview1",
            StandardHost::JsString => "wasm:js-string",
        }
    }

    pub fn funcs(self) -> impl Iterator<Item = &'static HostFunc> + Clone {
        FUNCS.iter().filter(move |func| func.host == self)
    }

    pub fn func(self, name: &str) -> Option<&'static HostFunc> {
        self.funcs().find(|func| func.name == name)
    }
}

/// One row of the table. It prints as its signature: `(param $fd i32) (result i32)`.
#[derive(Debug)]
pub(crate) struct HostFunc {
    pub host: StandardHost,
    pub name: &'static str,
    /// Each parameter's name, without a `$`, and its type.
    pub params: Vec<(&'static str, HostValue)>,
    pub result: Option<HostValue>,
    /// One or two sentences. Code in them is in backticks.
    pub summary: &'static str,
}

/// The type of a host function's parameter or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HostValue {
    I32,
    I64,
    ExternRef,
    /// `(ref extern)`
    String,
    /// A nullable reference to `(array (mut i16))`, which is final and alone in its `rec` group.
    CodeUnits,
}

static FUNCS: LazyLock<Vec<HostFunc>> = LazyLock::new(|| {
    let value = |word| match word {
        "i32" => Some(HostValue::I32),
        "i64" => Some(HostValue::I64),
        "externref" => Some(HostValue::ExternRef),
        "string" => Some(HostValue::String),
        "units" => Some(HostValue::CodeUnits),
        _ => None,
    };
    let param =
        |entry: &'static str| entry.split_once(':').and_then(|(name, ty)| Some((name, value(ty)?)));
    let func = |row: Vec<&'static str>| HostFunc {
        host: if row[0] == "wasi" { StandardHost::Wasi } else { StandardHost::JsString },
        name: row[1],
        params: row[2].split(' ').filter_map(param).collect(),
        result: value(row[3]),
        summary: row[4],
    };
    draft::rows(include_str!("../../grammar/hosts.tsv")).map(func).collect()
});

impl fmt::Display for HostFunc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let params = self.params.iter().map(|(name, ty)| format!("(param ${name} {ty})"));
        let result = self.result.map(|ty| format!("(result {ty})"));
        f.write_str(&Vec::from_iter(params.chain(result)).join(" "))
    }
}

impl fmt::Display for HostValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            HostValue::I32 => "i32",
            HostValue::I64 => "i64",
            HostValue::ExternRef => "externref",
            HostValue::String => "(ref extern)",
            HostValue::CodeUnits => "(ref null (array (mut i16)))",
        })
    }
}
