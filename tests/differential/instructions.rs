//! Every row of the instruction table, with right and wrong immediates, operands and features.
//!
//! Nothing here knows an instruction's type. The peers reveal it: after `unreachable` any missing
//! operand is assumed, so operands can be guessed one at a time, from the top of the stack down.

use fastrand::Rng;

use crate::peers::{Comparison, Proposals};
use crate::phrases::{choices, expand, module_of};
use crate::seeds::seeded;

const MAX_OPERANDS: usize = 6;
/// Random immediates to try before a row counts as never valid.
const MAX_ATTEMPTS: usize = 2000;
/// Random types to try for one operand.
const MAX_GUESSES: usize = 40;

struct Row {
    name: &'static str,
    immediates: &'static str,
    /// Whether its operands and results are all numbers.
    is_numeric: bool,
    feature: Option<&'static str>,
}

fn rows() -> impl Iterator<Item = Row> {
    let lines = include_str!("../../grammar/instructions.tsv").lines();
    lines.filter(|line| !line.starts_with('#')).map(|line| {
        let columns: Vec<&str> = line.split('\t').collect();
        let is_number = |word| matches!(word, "->" | "addr") || choices("number").contains(&word);
        Row {
            name: columns[0],
            immediates: columns[2].split(':').next().unwrap(),
            is_numeric: columns[3].split(' ').all(is_number),
            feature: Some(columns[4]).filter(|&feature| feature != "-"),
        }
    })
}

/// One use of an instruction, in a function and a block of random types.
struct Probe<'a> {
    row: &'a Row,
    random: &'a mut Rng,
    comparison: &'a mut Comparison,
    opening: String,
    /// The types of its operands, the top of the stack last.
    operands: Vec<String>,
    instruction: String,
}

impl<'a> Probe<'a> {
    fn new(row: &'a Row, random: &'a mut Rng, comparison: &'a mut Comparison) -> Probe<'a> {
        let instruction = match row.name {
            "else" | "end" | "catch" | "catch_all" | "delegate" | "rethrow" => {
                format!("<in-block:{}>", row.name)
            }
            name => format!("{name} <{}>", row.immediates),
        };
        let instruction = expand(&instruction, random);
        let mut opening = String::from("(func (type <func-kind>)");
        if instruction.contains("$local") {
            opening += " (local $local <value>)";
        }
        if instruction.contains("$label") {
            opening += " block $label (result <label-types>)";
        } else {
            opening += " block";
        }
        let opening = expand(&opening, random);
        Probe { row, random, comparison, opening, operands: Vec::new(), instruction }
    }

    fn text(&self, before: &str, after: &str) -> String {
        let Probe { opening, instruction, .. } = self;
        let operand = |ty| format!("(block (result {ty}) unreachable) ");
        let operands: String = self.operands.iter().map(operand).collect();
        module_of(&format!(
            "{opening}\n  {before} {operands}\n  {instruction}\n  {after} unreachable end unreachable)"
        ))
    }

    fn is_valid(&mut self, before: &str, after: &str) -> bool {
        self.comparison.check(&self.text(before, after), Proposals::all())
    }

    /// Types worth trying, in random order. The last ones fit any reference that is wanted.
    fn guesses(&mut self) -> Vec<String> {
        let mut guesses: Vec<String> = choices("number").iter().map(|&ty| ty.into()).collect();
        if !self.row.is_numeric || self.instruction.contains("(type") {
            let named = self.instruction.split([' ', ')']).filter(|word| {
                choices("struct-type").contains(word)
                    || choices("array-type").contains(word)
                    || choices("cont-type").contains(word)
                    || choices("func-type").contains(word)
            });
            guesses.extend(named.map(|name| format!("(ref <null> {name})")));
            guesses.extend(["<reftype>"; 4].map(String::from));
            self.random.shuffle(&mut guesses);
            guesses.resize(MAX_GUESSES, "(ref <null> <heaptype>)".into());
        } else {
            self.random.shuffle(&mut guesses);
        }
        guesses.iter().map(|guess| expand(guess, self.random)).collect()
    }

    /// Finds operands that make the instruction valid where it can be reached.
    fn find_operands(&mut self) -> bool {
        if !self.is_valid("unreachable", "") {
            return false;
        }
        while !self.is_valid("", "") {
            self.operands.insert(0, String::new());
            let found = self.guesses().into_iter().any(|guess| {
                self.operands[0] = guess;
                self.is_valid("unreachable", "")
            });
            if !found || self.operands.len() > MAX_OPERANDS {
                return false;
            }
        }
        true
    }

    /// Compares how many results there are, and what each may be used as.
    fn try_results(&mut self) {
        let mut drops = String::new();
        while drops.len() < "drop ".len() * 3 && self.is_valid("", &format!("{drops} drop")) {
            for guess in self.guesses().into_iter().take(10) {
                self.is_valid("", &format!("{drops} (block (param {guess}) drop)"));
            }
            drops += "drop ";
        }
    }

    fn try_features(&mut self, sets: &[Proposals]) {
        let text = self.text("", "");
        let own = self.row.feature.map(Proposals::without);
        for proposals in own.into_iter().chain(self.random.choose_multiple(sets.iter().copied(), 2))
        {
            self.comparison.check(&text, proposals);
        }
    }
}

fn exercise(test: &str, rounds: u64, is_wanted: fn(&Row) -> bool) {
    let mut comparison = Comparison::default();
    let sets = Proposals::partial_sets();
    for mut random in seeded(rounds) {
        for row in rows().filter(is_wanted) {
            let was_valid = (0..MAX_ATTEMPTS).any(|_| {
                let mut probe = Probe::new(&row, &mut random, &mut comparison);
                let is_valid = probe.find_operands();
                if is_valid {
                    probe.try_results();
                    probe.try_features(&sets);
                }
                is_valid
            });
            if !was_valid {
                comparison.differ(&format!("the peers never take `{}`", row.name), String::new());
            }
        }
    }
    comparison.finish(test);
}

#[test]
fn numeric_instructions_agree() {
    exercise("numeric", 1, |row| row.is_numeric);
}

#[test]
fn all_other_instructions_agree() {
    exercise("instructions", 2, |row| !row.is_numeric);
}
