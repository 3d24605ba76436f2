//! Random programs of several modules that share items with each other and with `host.wat`.

use fastrand::Rng;

#[derive(Default)]
pub struct Module {
    pub name: String,
    pub text: String,
    /// The positions of the earlier modules that it imports from.
    pub exporters: Vec<usize>,
    /// The names of the functions that it exports. Each takes nothing and returns an `i32`.
    pub calls: Vec<String>,
    pub has_reexport: bool,
}

/// Two to four modules. Each imports from those before it.
pub fn program(random: &mut Rng) -> Vec<Module> {
    let of_host = HOST_EXPORTS.map(|(kind, name)| Export { module: None, name: name.into(), kind });
    let mut exports = Vec::from(of_host);
    // Most programs have no segment that is out of bounds, so that their functions get to run.
    let is_reckless = random.usize(..4) == 0;
    let module = |position| {
        let (random, text, items) = (random.fork(), String::new(), Vec::new());
        Writer { random, position, is_reckless, text, items }.module(&mut exports)
    };
    let mut modules = Vec::from_iter((0..4).map(module));
    modules.truncate(random.usize(2..=4));
    modules
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Func,
    Constant,
    Variable,
    Object,
    FuncRef,
    Memory,
    Funcs,
    NullableObjects,
    Objects,
    Tag,
    Data,
    Elem,
}

use Kind::*;

impl Kind {
    /// The keyword and type of an import. `None` for a segment.
    fn import(self) -> Option<(&'static str, &'static str)> {
        Some(match self {
            Func => ("func", "(type $get)"),
            Constant => ("global", "i32"),
            Variable => ("global", "(mut i32)"),
            Object => ("global", "(ref $base)"),
            FuncRef => ("global", "(ref $get)"),
            Memory => ("memory", "1"),
            Funcs => ("table", "4 (ref null $get)"),
            NullableObjects => ("table", "4 (ref null $base)"),
            Objects => ("table", "4 (ref $base)"),
            Tag => ("tag", "(param i32)"),
            Data | Elem => return None,
        })
    }
}

const HOST_EXPORTS: [(Kind, &str); 8] = [
    (Func, "func"),
    (Constant, "constant"),
    (Variable, "variable"),
    (Object, "object"),
    (Memory, "memory"),
    (Funcs, "funcs"),
    (NullableObjects, "objects"),
    (Tag, "tag"),
];

/// The subtypes of `$base`, whose second field is a nullable reference.
const SUBTYPES: [&str; 5] = ["$derived", "$copy", "$sealed", "$ping", "$pong"];

struct Export {
    /// `None` for the host.
    module: Option<usize>,
    name: String,
    kind: Kind,
}

struct Writer {
    random: Rng,
    position: usize,
    is_reckless: bool,
    text: String,
    /// Item number 3 is called `$3`.
    items: Vec<Kind>,
}

impl Writer {
    fn module(mut self, exports: &mut Vec<Export>) -> Module {
        self.types();
        let exporters = self.imports(exports);
        let imported = self.items.len();
        self.definitions();
        let (mut calls, mut has_reexport) = (Vec::new(), false);
        for (item, kind) in self.items.clone().into_iter().enumerate() {
            let Some((keyword, _)) = kind.import().filter(|_| self.random.usize(..3) > 0) else {
                continue;
            };
            // Other modules use the same names.
            let name = format!("e{item}");
            self.field(format!(r#"(export "{name}" ({keyword} ${item}))"#));
            has_reexport |= item < imported;
            calls.extend((kind == Func).then(|| name.clone()));
            exports.push(Export { module: Some(self.position), name, kind });
        }
        Module {
            name: format!("m{}", self.position),
            text: self.text,
            exporters,
            calls,
            has_reexport,
        }
    }

    fn field(&mut self, text: impl AsRef<str>) {
        self.text += text.as_ref();
        self.text.push('\n');
    }

    fn add(&mut self, kind: Kind, keyword: &str, rest: &str) {
        self.field(format!("({keyword} ${} {rest})", self.items.len()));
        self.items.push(kind);
    }

    fn pick(&mut self, kinds: &[Kind]) -> Option<String> {
        let items = (0..self.items.len()).filter(|&item| kinds.contains(&self.items[item]));
        self.random.choice(Vec::from_iter(items)).map(|item| format!("${item}"))
    }

    fn word(&mut self, words: &[&'static str]) -> &'static str {
        words[self.random.usize(..words.len())]
    }

    /// Every module has the same names, in its own order. `$ping` and `$pong` are equivalent to
    /// another module's only if the whole `rec` group is.
    fn types(&mut self) {
        let mut group = vec![
            "(type $ping (sub $base (struct (field i32 (ref null $pong)))))",
            "(type $pong (sub $base (struct (field i32 (ref null $base)))))",
        ];
        group.extend((self.random.usize(..4) == 0).then_some("(type $unused (array i8))"));
        self.random.shuffle(&mut group);
        let group = format!("(rec {})", group.join(" "));
        let mut first =
            ["(type $base (sub (struct (field i32))))", "(type $get (sub (func (result i32))))"];
        let mut rest = [
            "(type $derived (sub $base (struct (field i32 (ref null $base)))))",
            "(rec (type $copy (sub $base (struct (field i32 (ref null $base))))))",
            "(type $sealed (sub final $base (struct (field i32 (ref null $base)))))",
            "(type $narrow (sub $get (func (result i32))))",
            &group,
        ];
        self.random.shuffle(&mut first);
        self.random.shuffle(&mut rest);
        first.into_iter().chain(rest).for_each(|ty| self.field(ty));
    }

    fn imports(&mut self, exports: &[Export]) -> Vec<usize> {
        self.field(r#"(import "host" "log" (func $log (param i32)))"#);
        self.field(r#"(import "host" "foreign_catches" (global $foreign_catches (mut i32)))"#);
        let (mut exporters, skipped) = (Vec::new(), self.random.usize(..6));
        for export in exports.iter().filter(|export| export.module != Some(skipped)) {
            if self.random.usize(..5) < 2 {
                let from = export.module.map_or("host".into(), |module| format!("m{module}"));
                let (keyword, ty) = export.kind.import().unwrap();
                self.add(
                    export.kind,
                    keyword,
                    &format!(r#"(import "{from}" "{}") {ty}"#, export.name),
                );
                exporters.extend(export.module);
            }
        }
        exporters
    }

    fn definitions(&mut self) {
        // A table's initial value can read only imported globals, so the tables come first.
        for kind in [Funcs, NullableObjects, Objects, Memory, Tag, Variable] {
            if self.random.bool() {
                let value = match kind {
                    Funcs => self.func_ref().unwrap_or_default(),
                    NullableObjects | Objects => self.object(),
                    Variable => self.constant(),
                    _ => String::new(),
                };
                let (keyword, ty) = kind.import().unwrap();
                self.add(kind, keyword, &format!("{ty} {value}"));
            }
        }
        // The fuel ends recursion through tables.
        self.field("(global $fuel (mut i32) (i32.const 60))");
        let test = |ty| format!("(call $log (ref.test (ref {ty}) (local.get 0)))");
        self.field(format!(
            "(func $describe (param (ref null $base)) (result i32) {}
               (if (result i32) (ref.is_null (local.get 0))
                 (then (i32.const -1)) (else (struct.get $base 0 (local.get 0)))))",
            SUBTYPES.map(test).join(" ")
        ));
        for _ in 0..self.random.usize(6..16) {
            self.definition();
        }
        self.func();
        if self.random.usize(..5) < 3 {
            let body = self.statements(2);
            // Most start functions catch what they throw, so that the program goes on.
            let catch = if self.is_reckless { "" } else { "(catch_all 0)" };
            self.field(format!("(func $start (try_table {catch} {body})) (start $start)"));
        }
    }

    /// Adds nothing if the choice needs an item that the module lacks.
    fn definition(&mut self) -> Option<()> {
        let bytes = format!(r#""\{:02x}\{:02x}""#, self.random.u8(1..), self.random.u8(1..));
        let (kind, keyword, rest) = match self.random.usize(..12) {
            0 => (Constant, "global", format!("i32 {}", self.constant())),
            1 | 2 => (Object, "global", format!("(ref $base) {}", self.object())),
            3 => (FuncRef, "global", format!("(ref $get) {}", self.func_ref()?)),
            4 => (Data, "data", bytes),
            5 | 6 => {
                let (memory, offset) = (self.pick(&[Memory])?, self.offset());
                (Data, "data", format!("(memory {memory}) {offset} {bytes}"))
            }
            7 => (Elem, "elem", format!("(ref $get) {}", self.func_ref()?)),
            8 => {
                let (table, offset) = (self.pick(&[Funcs])?, self.offset());
                (Elem, "elem", format!("(table {table}) {offset} (ref $get) {}", self.func_ref()?))
            }
            9 => {
                let (table, offset) = (self.pick(&[Objects, NullableObjects])?, self.offset());
                let object = self.object();
                self.field(format!("(elem (table {table}) {offset} (ref $base) {object})"));
                return Some(());
            }
            _ => {
                self.func();
                return Some(());
            }
        };
        self.add(kind, keyword, &rest);
        Some(())
    }

    fn func(&mut self) {
        let (ty, body, result) =
            (self.word(&["$get", "$narrow"]), self.statements(3), self.value());
        let rest = format!(
            "(type {ty})
               (if (i32.eqz (global.get $fuel)) (then (return (i32.const 0))))
               (global.set $fuel (i32.sub (global.get $fuel) (i32.const 1)))
               {body} {result}"
        );
        self.add(Func, "func", &rest);
    }

    /// A constant expression from 0 to 3, which is within every table.
    fn constant(&mut self) -> String {
        match (self.random.usize(..4), self.pick(&[Constant])) {
            (0 | 1, Some(global)) => format!("(global.get {global})"),
            (2, Some(global)) => format!("(i32.sub (i32.const 3) (global.get {global}))"),
            _ => format!("(i32.const {})", self.random.usize(..4)),
        }
    }

    fn offset(&mut self) -> String {
        let is_outside = self.is_reckless && self.random.usize(..5) == 0;
        if is_outside { "(i32.const 1000000)".into() } else { self.constant() }
    }

    /// A constant expression of type `(ref $base)`.
    fn object(&mut self) -> String {
        let global = self.pick(&[Object]).map(|global| format!("(global.get {global})"));
        let (ty, number) = (self.word(&SUBTYPES), self.constant());
        match (self.random.usize(..4), global) {
            (0 | 1, Some(global)) => global,
            (2, Some(global)) if ty != "$ping" => format!("(struct.new {ty} {number} {global})"),
            _ => format!("(struct.new {ty} {number} (ref.null none))"),
        }
    }

    /// A constant expression of type `(ref $get)`.
    fn func_ref(&mut self) -> Option<String> {
        match self.pick(&[FuncRef]).filter(|_| self.random.bool()) {
            Some(global) => Some(format!("(global.get {global})")),
            None => Some(format!("(ref.func {})", self.pick(&[Func])?)),
        }
    }

    fn stored_object(&mut self) -> String {
        match self.pick(&[Objects, NullableObjects]).filter(|_| self.random.usize(..3) > 0) {
            Some(table) => format!("(table.get {table} {})", self.constant()),
            None => self.object(),
        }
    }

    fn value(&mut self) -> String {
        (0..9).find_map(|_| self.try_value()).unwrap_or_else(|| self.constant())
    }

    fn try_value(&mut self) -> Option<String> {
        let index = self.constant();
        Some(match self.random.usize(..10) {
            0 => format!("(global.get {})", self.pick(&[Variable])?),
            1 | 2 => format!("(i32.load {} {index})", self.pick(&[Memory])?),
            3 => format!("(call {})", self.pick(&[Func])?),
            4 => {
                let table = self.pick(&[Funcs])?;
                let call = format!("(call_indirect {table} (type $get) {index})");
                let is_null = format!("(ref.is_null (table.get {table} {index}))");
                let checked =
                    format!("(if (result i32) {is_null} (then (i32.const -2)) (else {call}))");
                if self.random.usize(..6) == 0 { call } else { checked }
            }
            5 => {
                let func = self.pick(&[Func])?;
                self.field(format!("(elem declare func {func})"));
                format!("(call_ref $get (ref.func {func}))")
            }
            6 => {
                let table = self.pick(&[Funcs])?;
                format!("(ref.test (ref $narrow) (table.get {table} {index}))")
            }
            7 => format!("(call $describe {})", self.stored_object()),
            _ => format!("(ref.eq {} {})", self.stored_object(), self.stored_object()),
        })
    }

    fn statements(&mut self, count: usize) -> String {
        let mut statements = Vec::new();
        for _ in 0..count {
            statements.push(format!("(call $log {})", self.value()));
            statements.extend(self.statement());
        }
        statements.join("\n")
    }

    fn statement(&mut self) -> Option<String> {
        let (index, position) = (self.constant(), self.position);
        let len = format!("(i32.const {})", usize::from(self.random.usize(..3) == 0));
        Some(match self.random.usize(..12) {
            0 => format!("(global.set {} {})", self.pick(&[Variable])?, self.value()),
            1 | 2 => format!("(i32.store {} {index} {})", self.pick(&[Memory])?, self.value()),
            3 => {
                let table = self.pick(&[Objects, NullableObjects])?;
                format!("(table.set {table} {index} {})", self.object())
            }
            4 => format!("(table.set {} {index} (ref.null $get))", self.pick(&[Funcs])?),
            5 => {
                let (memory, data) = (self.pick(&[Memory])?, self.pick(&[Data])?);
                format!("(memory.init {memory} {data} {index} (i32.const 0) {len})")
            }
            6 => {
                let (table, elem) = (self.pick(&[Funcs])?, self.pick(&[Elem])?);
                format!("(table.init {table} {elem} {index} (i32.const 0) {len})")
            }
            7 if self.random.bool() => format!("(data.drop {})", self.pick(&[Data])?),
            7 => format!("(call $log (memory.grow {} {len}))", self.pick(&[Memory])?),
            // An exception holds the position of the module that threw it.
            8 => format!("(throw {} (i32.const {position}))", self.pick(&[Tag])?),
            _ => {
                let func = self.pick(&[Func])?;
                let tags = (0..self.items.len()).filter(|&item| self.items[item] == Tag);
                let catches = String::from_iter(tags.map(|tag| format!("(catch ${tag} $caught)")));
                format!(
                    "(block $done
                       (block $caught (result i32)
                         (try_table {catches} (catch_all $done) (call $log (call {func})))
                         (br $done))
                       (i32.ne (i32.const {position}))
                       (global.set $foreign_catches (i32.add (global.get $foreign_catches))))"
                )
            }
        })
    }
}
