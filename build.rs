//! Turns `grammar/instructions.tsv` into the `Op` enum, its rows and its name lookup.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

#[path = "src/language/hash.rs"]
mod hash;

/// The entries of a stack type that stand for any number of values.
const RUNS: [&str; 6] = ["t*", "params", "results", "payload", "label", "fields"];

const TABLE: &str = "grammar/instructions.tsv";

fn main() {
    println!("cargo::rerun-if-changed={TABLE}");
    let table = fs::read_to_string(TABLE).expect("the instruction table is readable");
    let rows: Vec<Row> =
        table.lines().filter(|line| !line.starts_with('#')).map(Row::parse).collect();

    let variants = joined(&rows, |row| camel_case(row.name));
    let ops = joined(&rows, |row| format!("Op::{}", camel_case(row.name)));
    let infos = joined(&rows, Row::info);
    let slots = joined(&slots(&rows), |slot| match slot {
        Some(row) => format!("Op::{}", camel_case(row.name)),
        None => "Op::Error".to_owned(),
    });
    let (count, run_count) = (rows.len(), RUNS.len());
    let code = format!(
        "/// An instruction without its immediates.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u16)]
        pub(crate) enum Op {{
            {variants}
            /// Stands for text that did not parse. It takes and gives any operands.
            Error,
        }}
        static RUNS: [&str; {run_count}] = {RUNS:?};
        static ALL: [Op; {count}] = [{ops}];
        static INFOS: [OpInfo; {count} + 1] = [{infos} OpInfo::ERROR];
        static SLOTS: [Op; hash::SLOT_COUNT] = [{slots}];"
    );
    let out = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&out).join("ops.rs"), code).expect("OUT_DIR is writable");
}

struct Row<'a> {
    name: &'a str,
    opcode: &'a str,
    immediates: &'a str,
    stack: &'a str,
    feature: &'a str,
    constant: &'a str,
    operands: &'a str,
    summary: &'a str,
}

impl<'a> Row<'a> {
    fn parse(line: &'a str) -> Self {
        let columns: Vec<&str> = line.split('\t').collect();
        let [name, opcode, immediates, stack, feature, constant, operands, summary] = columns[..]
        else {
            panic!("{TABLE}: a row needs eight columns: {line}");
        };
        Row { name, opcode, immediates, stack, feature, constant, operands, summary }
    }

    fn info(&self) -> String {
        let Row { name, stack, summary, .. } = self;
        let opcode = match self.opcode.split_once(' ') {
            Some((prefix, code)) => format!("Opcode::Prefixed(0x{prefix}, 0x{code})"),
            None => format!("Opcode::Byte(0x{})", self.opcode),
        };
        let immediates = match self.immediates.split_once(':') {
            Some((kind, size)) => format!("Immediates::{}({size})", camel_case(kind)),
            None if self.immediates == "-" => "Immediates::None".to_owned(),
            None => format!("Immediates::{}", camel_case(self.immediates)),
        };
        let feature = match self.feature {
            "-" => "None".to_owned(),
            feature => format!("Some(Feature::{})", camel_case(feature)),
        };
        let constant = camel_case(if self.constant == "-" { "no" } else { self.constant });
        let signature = self.signature().unwrap_or_else(|| "None".to_owned());
        let [inputs, outputs] = self.sides();
        let arity = (!inputs.iter().any(|input| RUNS.contains(input))).then_some(inputs.len());
        let operands: Vec<&str> = self.operands.split(", ").filter(|&noun| noun != "-").collect();
        assert_eq!(operands.len(), inputs.len(), "{TABLE}: `{name}` needs a name for each input");
        let ends = hash::ends(name.as_bytes());
        format!(
            "OpInfo {{ name: {name:?}, name_ends: {ends:?}, opcode: {opcode}, \
             immediates: {immediates}, stack: {stack:?}, inputs: &{inputs:?}, \
             operands: &{operands:?}, summary: {summary:?}, \
             outputs: &{outputs:?}, arity: {arity:?}, signature: {signature}, \
             spaces: {immediates}.spaces(), feature: {feature}, \
             feature_set: Features::only({feature}), constant: Constant::{constant} }}"
        )
    }

    /// The inputs and outputs, cut at the spaces outside parentheses.
    fn sides(&self) -> [Vec<&'a str>; 2] {
        let (inputs, outputs) = self.stack.split_once("->").expect("a stack type has an arrow");
        let mut depth = 0;
        [inputs, outputs].map(|side| {
            let is_cut = |character: char| {
                depth += i32::from(character == '(') - i32::from(character == ')');
                character == ' ' && depth == 0
            };
            side.split(is_cut).filter(|entry| !entry.is_empty()).collect()
        })
    }

    /// The stack type as data, if it is fixed.
    fn signature(&self) -> Option<String> {
        let slots = |side: Vec<&str>| -> Option<String> {
            side.into_iter()
                .map(|word| {
                    let fixed = matches!(word, "i32" | "i64" | "f32" | "f64" | "v128" | "addr");
                    fixed.then(|| format!("Slot::{},", camel_case(word)))
                })
                .collect()
        };
        let [inputs, outputs] = self.sides();
        let (inputs, outputs) = (slots(inputs)?, slots(outputs)?);
        Some(format!("Some(Signature {{ inputs: &[{inputs}], outputs: &[{outputs}] }})"))
    }
}

/// An open-addressed table. Rows come in opcode order, so common instructions get their first slot.
fn slots<'a>(rows: &'a [Row<'a>]) -> Vec<Option<&'a Row<'a>>> {
    let mut slots = vec![None; hash::SLOT_COUNT];
    for row in rows {
        let mut slot = hash::first_slot(hash::ends(row.name.as_bytes()), row.name.len());
        while slots[slot].is_some() {
            slot = (slot + 1) % hash::SLOT_COUNT;
        }
        slots[slot] = Some(row);
    }
    slots
}

fn joined<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().fold(String::new(), |mut list, item| {
        let _ = writeln!(list, "{},", show(item));
        list
    })
}

fn camel_case(name: &str) -> String {
    name.split(['.', '_', '-']).map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}
