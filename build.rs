//! Turns `grammar/instructions.tsv` into the `Op` enum, its rows and its name lookup.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

#[path = "src/language/hash.rs"]
mod hash;
#[path = "src/language/slot.rs"]
#[allow(dead_code, reason = "some slots are in no row")]
mod slot;

use slot::{NumberSlot, RefSlot, RunSlot, Slot};

/// The words of the `stack` column, and the slot that each stands for.
const SLOT_WORDS: &[(&str, Slot)] = &[
    ("i32", Slot::Number(NumberSlot::I32)),
    ("i64", Slot::Number(NumberSlot::I64)),
    ("f32", Slot::Number(NumberSlot::F32)),
    ("f64", Slot::Number(NumberSlot::F64)),
    ("v128", Slot::Number(NumberSlot::V128)),
    ("addr", Slot::Number(NumberSlot::Addr)),
    ("addr:source", Slot::SourceAddr),
    ("len", Slot::CopyLength),
    ("t", Slot::Stored),
    ("t:any", Slot::Any),
    ("t:select", Slot::Selected),
    ("(ref null ht)", Slot::Ref(RefSlot::Any)),
    ("(ref null ht):label", Slot::Ref(RefSlot::LabelLast)),
    ("(ref null ht):target", Slot::Ref(RefSlot::Target)),
    ("(ref ht)", Slot::Ref(RefSlot::NonNullOperand)),
    ("anyref", Slot::Ref(RefSlot::AnyRef)),
    ("arrayref", Slot::Ref(RefSlot::ArrayRef)),
    ("eqref", Slot::Ref(RefSlot::EqRef)),
    ("exnref", Slot::Ref(RefSlot::ExnRef)),
    ("externref", Slot::Ref(RefSlot::ExternRef)),
    ("i31ref", Slot::Ref(RefSlot::I31Ref)),
    ("(ref i31)", Slot::Ref(RefSlot::NewI31)),
    ("(ref (shared i31))", Slot::Ref(RefSlot::NewSharedI31)),
    ("(ref null $t)", Slot::Ref(RefSlot::FirstType)),
    ("(ref null $to)", Slot::Ref(RefSlot::FirstType)),
    ("(ref null $from):first", Slot::Ref(RefSlot::FirstType)),
    ("(ref null $from)", Slot::Ref(RefSlot::SecondType)),
    ("(ref null $f)", Slot::Ref(RefSlot::ContFunc)),
    ("(ref $t)", Slot::Ref(RefSlot::New)),
    ("(ref (exact $t))", Slot::Ref(RefSlot::NewExact)),
    ("(ref $t):func", Slot::Ref(RefSlot::Func)),
    ("(ref $t):cont", Slot::Ref(RefSlot::NewCont)),
    ("(ref $to)", Slot::Ref(RefSlot::NewCont)),
    ("rt", Slot::Ref(RefSlot::Target)),
    ("to", Slot::Ref(RefSlot::Target)),
    ("top", Slot::Ref(RefSlot::Top)),
    ("from", Slot::Ref(RefSlot::CastSource)),
    ("from\\to", Slot::Ref(RefSlot::CastFailure)),
    ("descriptor", Slot::Ref(RefSlot::NewDescriptor)),
    ("descriptor:read", Slot::Ref(RefSlot::ReadDescriptor)),
    ("descriptor:cast", Slot::Ref(RefSlot::CastDescriptor)),
    ("t*", Slot::Run(RunSlot::Polymorphic)),
    ("t*:label", Slot::Run(RunSlot::LabelRest)),
    ("t*:elements", Slot::Run(RunSlot::Elements)),
    ("t*:bound", Slot::Run(RunSlot::Bound)),
    ("t*:arguments", Slot::Run(RunSlot::SwitchArguments)),
    ("t*:resumed", Slot::Run(RunSlot::SwitchResults)),
    ("params", Slot::Run(RunSlot::Params)),
    ("params:block", Slot::Run(RunSlot::BlockParams)),
    ("results", Slot::Run(RunSlot::Results)),
    ("results:block", Slot::Run(RunSlot::BlockResults)),
    ("results:func", Slot::Run(RunSlot::FuncResults)),
    ("payload", Slot::Run(RunSlot::Payload)),
    ("label", Slot::Run(RunSlot::Label)),
    ("fields", Slot::Run(RunSlot::Fields)),
];

const TABLE: &str = "grammar/instructions.tsv";

fn main() {
    println!("cargo::rerun-if-changed={TABLE}");
    let table = fs::read_to_string(TABLE).expect("the instruction table is readable");
    let rows: Vec<Row> =
        table.lines().filter(|line| !line.starts_with('#')).map(Row::parse).collect();

    let variants = joined(&rows, |row| camel_case(row.name));
    let ops = joined(&rows, |row| format!("Op::{}", camel_case(row.name)));
    let infos = joined(&rows, Row::info);
    let by_hash = joined(&hash_table(&rows), |row| match row {
        Some(row) => format!("Op::{}", camel_case(row.name)),
        None => "Op::Error".to_owned(),
    });
    let count = rows.len();
    let code = format!(
        "/// An instruction without its immediates.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u16)]
        pub(crate) enum Op {{
            {variants}
            /// Stands for text that did not parse. It takes and gives any operands.
            Error,
        }}
        static ALL: [Op; {count}] = [{ops}];
        static INFOS: [OpInfo; {count} + 1] = [{infos} OpInfo::ERROR];
        static BY_HASH: [Op; hash::SLOT_COUNT] = [{by_hash}];"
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
        let Row { name, summary, .. } = self;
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
        let [inputs, outputs] = self.sides();
        let signature = signature(&inputs, &outputs).unwrap_or_else(|| "None".to_owned());
        let has_run = inputs.iter().any(|input| matches!(input.slot, Slot::Run(_)));
        let arity = (!has_run).then_some(inputs.len());
        let nouns: Vec<&str> = self.operands.split(", ").filter(|&noun| noun != "-").collect();
        assert_eq!(nouns.len(), inputs.len(), "{TABLE}: `{name}` needs a name for each input");
        let inputs: String = inputs.iter().zip(nouns).map(|(it, noun)| it.code(noun)).collect();
        let outputs: String = outputs.iter().map(|output| output.code("")).collect();
        let ends = hash::ends(name.as_bytes());
        format!(
            "OpInfo {{ name: {name:?}, name_ends: {ends:?}, opcode: {opcode}, \
             immediates: {immediates}, inputs: &[{inputs}], outputs: &[{outputs}], \
             summary: {summary:?}, arity: {arity:?}, signature: {signature}, \
             spaces: {immediates}.spaces(), feature: {feature}, \
             feature_set: Features::only({feature}), constant: Constant::{constant} }}"
        )
    }

    /// The inputs and outputs, cut at the spaces outside parentheses.
    fn sides(&self) -> [Vec<Entry<'a>>; 2] {
        let (inputs, outputs) = self.stack.split_once("->").expect("a stack type has an arrow");
        let mut depth = 0;
        [inputs, outputs].map(|side| {
            let is_cut = |character: char| {
                depth += i32::from(character == '(') - i32::from(character == ')');
                character == ' ' && depth == 0
            };
            side.split(is_cut).filter(|word| !word.is_empty()).map(Entry::parse).collect()
        })
    }
}

/// One word of the `stack` column.
struct Entry<'a> {
    slot: Slot,
    /// The word without its suffix.
    notation: &'a str,
}

impl<'a> Entry<'a> {
    fn parse(word: &'a str) -> Self {
        let Some(&(_, slot)) = SLOT_WORDS.iter().find(|(known, _)| *known == word) else {
            panic!("{TABLE}: `{word}` is not in `SLOT_WORDS`");
        };
        Entry { slot, notation: word.split_once(':').map_or(word, |(shown, _)| shown) }
    }

    fn code(&self, noun: &str) -> String {
        let slot = match self.slot {
            Slot::Number(slot) => format!("Number(NumberSlot::{slot:?})"),
            Slot::Ref(slot) => format!("Ref(RefSlot::{slot:?})"),
            Slot::Run(slot) => format!("Run(RunSlot::{slot:?})"),
            slot => format!("{slot:?}"),
        };
        format!(
            "StackEntry {{ slot: Slot::{slot}, notation: {:?}, noun: {noun:?} }},",
            self.notation
        )
    }
}

/// The code of a `Signature`, if all entries are numbers.
fn signature(inputs: &[Entry], outputs: &[Entry]) -> Option<String> {
    let numbers = |side: &[Entry]| -> Option<String> {
        let number = |entry: &Entry| match entry.slot {
            Slot::Number(slot) => Some(format!("NumberSlot::{slot:?},")),
            _ => None,
        };
        side.iter().map(number).collect()
    };
    let (inputs, outputs) = (numbers(inputs)?, numbers(outputs)?);
    Some(format!("Some(Signature {{ inputs: &[{inputs}], outputs: &[{outputs}] }})"))
}

/// An open-addressed table. Rows come in opcode order, so common instructions get their first slot.
fn hash_table<'a>(rows: &'a [Row<'a>]) -> Vec<Option<&'a Row<'a>>> {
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
