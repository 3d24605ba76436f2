//! After `fix`, every module and variant that reads a shared text returns what it should.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use libtest_mimic::Trial;
use wgc::{Options, Project, Value};

use crate::sandbox::Sandbox;
use crate::seeds::seeded;
use crate::wasmtime::{call_main, with_wasmtime};

pub fn trials() -> Vec<Trial> {
    vec![
        with_wasmtime("fix_shared::cases_run", cases_run),
        with_wasmtime("fix_shared::random_projects_keep_their_results", random_projects),
    ]
}

/// The first line of each case's `wgc.toml` says what `main` returns in every module and variant.
fn cases_run() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fix/shared-text");
    let (mut binaries, mut expected) = (Vec::new(), Vec::new());
    for case in fs::read_dir(folder).unwrap() {
        let sandbox = Sandbox::copy_of(case.unwrap().path());
        let settings = sandbox.text("wgc.toml");
        let result = settings.lines().next().unwrap().strip_prefix("# expect: main=").unwrap();
        sandbox.run("fix").exits(0);
        for wide in [false, true] {
            sandbox.run(&format!("asm -D wide={wide}")).exits(0);
            for name in sandbox.names().iter().filter(|name| name.ends_with(".wasm")) {
                binaries.push(sandbox.bytes(name));
                expected.push(result.to_owned());
            }
        }
    }
    assert_eq!(binaries.len(), 10);
    assert_eq!(call_main(&binaries), expected);
}

/// Each seed gives a project in today's text, and a copy with old syntax and slips. `fix` sees only
/// some values of the variables, and its result is run under all of them.
fn random_projects() {
    let options = Options::default();
    let (mut expected, mut found, mut sources) = (Vec::new(), Vec::new(), Vec::new());
    let (mut tried, mut refused) = (0, 0);
    for mut random in seeded(40) {
        let [today, old] = [false, true].map(|is_old| Generator::files(random.clone(), is_old));
        let listed =
            [(); 2].map(|()| random.choice([&[false][..], &[true], &[false, true]]).unwrap());
        let fix = |files: &[String]| project(files, listed).fix(&options);
        // A typo is for a person to mend, between two runs of `fix`.
        let mended = fix(&old).into_iter().map(|file| file.text.replace(TYPO, "i32.mul"));
        let mended = Vec::from_iter(mended);
        let fixed = fix(&mended);
        let texts = Vec::from_iter(fixed.iter().map(|file| file.text.clone()));
        let errors = Vec::from_iter(fixed.iter().flat_map(|file| &file.errors));
        tried += 1;
        if errors.iter().any(|error| error.code() == "E0707") {
            assert_eq!(texts, mended, "a refusal changed the text");
            // A `let` in an arm needs a new local, which the other arm does not.
            assert!(old.concat().contains("(let "), "{}\n{errors:#?}", old.concat());
            refused += 1;
            continue;
        }
        for values in [[false, false], [false, true], [true, false], [true, true]] {
            // A `let` in an arm that no listed value turns on is left, and stays an error there.
            let is_listed = listed.iter().zip(values).all(|(listed, it)| listed.contains(&it));
            if !is_listed && texts.concat().contains("(let ") {
                continue;
            }
            let values = values.each_ref().map(std::slice::from_ref);
            let source =
                format!("{values:?}\n{}\nbecame\n{}", old.join("\n--\n"), texts.join("\n--\n"));
            for (files, binaries) in [(&today[..], &mut expected), (&texts, &mut found)] {
                let project = project(files, values);
                for module in project.modules() {
                    let assembly = project.assemble(module, &options);
                    binaries.push(assembly.unwrap_or_else(|it| panic!("{it}\n{source}")).binary);
                }
            }
            sources.resize(found.len(), source);
        }
    }
    for ((expected, found), source) in
        call_main(&expected).iter().zip(call_main(&found)).zip(sources)
    {
        assert!(expected.parse::<i32>().is_ok(), "{expected}\n{source}");
        assert_eq!(*expected, found, "{source}");
    }
    println!("{} programs ran; {refused} of {tried} projects were refused", found.len());
    assert!(refused * 3 < tried, "{refused} of {tried} projects were refused");
}

/// Two modules that share the first two of four files, with the values of `a` and `b`.
fn project<'a>(files: &'a [String], values: [&[bool]; 2]) -> Project<'a> {
    let mut project = Project::new();
    let names = ["types.wat", "common.wat", "one.wat", "two.wat"];
    let [types, common, one, two] = [0, 1, 2, 3].map(|it| project.add_file(names[it], &files[it]));
    project.add_module("one", &[types, common, one]);
    project.add_module("two", &[types, common, two]);
    for (name, values) in ["a", "b"].into_iter().zip(values) {
        project.define(name, values.iter().copied().map(Value::Bool));
    }
    project
}

const TYPO: &str = "i32.mull";

/// Writes a project. It draws the same random numbers whether or not it writes the old text.
struct Generator {
    random: Rng,
    is_old: bool,
    has_lets: bool,
    /// Whether `$outer` is defined before `$inner`, which it refers to.
    has_forward_type: bool,
    /// Whether `$getter` lacks its `sub`, so that an inline signature picks it.
    has_final_getter: bool,
    /// Whether the function that is being written has a tuple before its local `$count`.
    has_tuple: bool,
}

impl Generator {
    fn files(mut random: Rng, is_old: bool) -> [String; 4] {
        let has_lets = random.u8(..3) == 0;
        let mut it = Generator {
            has_lets,
            random,
            is_old,
            has_forward_type: false,
            has_final_getter: false,
            has_tuple: false,
        };
        [it.types(), it.common(), it.own_part(), it.own_part()]
    }

    fn is_old_here(&mut self) -> bool {
        self.random.bool() & self.is_old
    }

    fn either<T>(&mut self, today: T, old: T) -> T {
        if self.is_old_here() { old } else { today }
    }

    /// Two different texts from `write` in the arms of an `(@if …)`, or else one text.
    fn in_arms(&mut self, mut write: impl FnMut(&mut Generator) -> String) -> String {
        match self.random.choice(["", "", "$a", "$b", "(not $a)", "(and $a $b)"]).unwrap() {
            "" => write(self),
            test => format!("(@if {test} (@then {}) (@else {}))", write(self), write(self)),
        }
    }

    fn types(&mut self) -> String {
        self.has_forward_type = self.is_old_here();
        let mut pair =
            ["(type $inner (struct))", "(type $outer (struct (field (ref null $inner))))"];
        pair.rotate_left(self.has_forward_type.into());
        let signature = "(func (param i64) (result i32))";
        self.has_final_getter = self.is_old_here();
        let getter = if self.has_final_getter { signature } else { &format!("(sub {signature})") };
        let cycle =
            "(type $odd (array (ref null $even))) (type $even (struct (field (ref null $odd))))";
        let cycle = self.either(format!("(rec {cycle})"), cycle.into());
        format!(
            "{}\n(type $getter {getter})\n(type $cached (sub $getter {signature}))\n{cycle}\n",
            pair.join("\n")
        )
    }

    fn common(&mut self) -> String {
        let space = self.either(" ", "\u{a0}");
        format!("(global $seed{space}i32 (i32.const 3))\n{}", self.function("$common", ""))
    }

    fn own_part(&mut self) -> String {
        let getter = |it: &mut Generator, name: &str| {
            it.in_arms(|it| {
                let value = it.random.u8(..);
                let ty =
                    if it.has_final_getter { "(param i64) (result i32)" } else { "(type $getter)" };
                format!("(func {name} {ty} (i32.const {value}))")
            })
        };
        let getters = ["$listed", "$first", "$second"].map(|name| getter(self, name)).join("\n");
        let main = self.function("(export \"main\")", "(call $common) (i32.add)");
        let declaration = self.either("(elem declare func $first $second)", "");
        format!("(table funcref (elem $listed))\n{getters}\n{main}{declaration}\n")
    }

    /// A function whose result depends on each of a few values.
    fn function(&mut self, name: &str, last: &str) -> String {
        self.has_tuple = self.is_old_here();
        let pair = if self.has_tuple { "(local (tuple i32 i32))" } else { "(local i32 i32)" };
        let mut code =
            format!("(local.set $count (i32.const {}))\n  (i32.const 1)", self.random.u8(1..));
        for _ in 0..self.random.usize(1..5) {
            let multiply = if (self.random.u8(..20) == 0) & self.is_old { TYPO } else { "i32.mul" };
            code +=
                &format!("\n  (i32.const 31) ({multiply}) {} (i32.add)", self.in_arms(Self::value));
        }
        format!("(func {name} (result i32) {pair} (local $count i32)\n  {code} {last})\n")
    }

    /// Code that leaves one `i32`.
    fn value(&mut self) -> String {
        let number = self.random.u8(..);
        let object =
            self.random.choice(["(struct.new_default $outer)", "(struct.new $inner)"]).unwrap();
        match self.random.usize(..8 + usize::from(self.has_lets)) {
            0 => self.in_arms(Self::value),
            1 => format!("({} $seed)", self.either("global.get", "get_global")),
            2 => format!("(local.get {})", if self.has_tuple { 1 } else { 2 }),
            3 => format!("(ref.test (ref {}) {object})", if self.has_forward_type { 0 } else { 1 }),
            4 => format!("(ref.test {} {object})", self.either("(ref $outer)", "$outer")),
            5 => "(call_indirect (type $getter) (i64.const 0) (i32.const 0))".into(),
            6 => {
                let name =
                    self.in_arms(|it| it.random.choice(["$first", "$second"]).unwrap().into());
                format!("(call_ref $getter (i64.const 0) (ref.func {name}))")
            }
            7 => {
                let start = format!("(if (result i32) (i32.const {})", number % 2);
                self.either(
                    format!("{start} (then (i32.const {number})) (else (i32.const 9)))"),
                    format!("{start} (i32.const {number}) (i32.const 9))"),
                )
            }
            _ => {
                // Inside a `let`, local 0 is its own.
                let read =
                    self.in_arms(|it| format!("(i32.xor (OWN) (i32.const {}))", it.random.u8(..)));
                let (constant, own) = (format!("i32.const {number}"), "local.get 0");
                let old = format!(
                    "({constant}) (let (result i32) (local i32) {})",
                    read.replace("OWN", own)
                );
                self.either(read.replace("OWN", &constant), old)
            }
        }
    }
}
