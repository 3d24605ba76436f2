//! Reads `grammar/wat.ebnf`, with the instruction names that it takes from the table.

use std::collections::BTreeMap;
use std::iter::Peekable;

const EBNF: &str = include_str!("../../grammar/wat.ebnf");

pub enum Term {
    /// One token out of these.
    Words(Vec<&'static str>),
    Class(Class),
    Rule(&'static str),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat {
        term: Box<Term>,
        min: usize,
        max: usize,
    },
}

/// A kind of token, as the spellings that these tests use. None is out of range anywhere.
pub type Class = &'static [&'static str];

pub const CLASSES: [(&str, Class); 8] = [
    ("ID", &["$a", "$\"b c\""]),
    ("STRING", &["\"text\"", "\"\\00\"", "\"\\01\""]),
    ("HINT", &["\"\\00\"", "\"\\01\""]),
    ("NAT", &["1", "0x0_2"]),
    ("INT", &["1", "0x0_2", "-3"]),
    ("FLOAT", &["1", "0x0_2", "-3", "0x1.8p-1", "nan:0x1", "-inf"]),
    ("OFFSET", &["offset=3"]),
    ("ALIGN", &["align=1"]),
];

pub type Grammar = BTreeMap<&'static str, Term>;

pub fn read() -> Grammar {
    let mut tokens = tokens().peekable();
    let mut grammar = Grammar::new();
    while let Some(name) = tokens.next() {
        assert_eq!(tokens.next(), Some("="), "after {name}");
        assert!(grammar.insert(name, choice(&mut tokens)).is_none(), "{name} is defined twice");
        assert_eq!(tokens.next(), Some(";"), "in {name}");
    }
    grammar
}

/// The tokens that the grammar spells out.
pub fn words() -> impl Iterator<Item = &'static str> {
    tokens().filter_map(|token| token.strip_prefix('"')?.strip_suffix('"'))
}

fn tokens() -> impl Iterator<Item = &'static str> {
    let lines = EBNF.lines().filter(|line| !line.starts_with('#'));
    lines.flat_map(str::split_whitespace).flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let len = match rest.chars().next()? {
                '"' => rest[1..].find('"').unwrap() + 2,
                '<' => rest.find('>').unwrap() + 1,
                '{' => rest.find('}').unwrap() + 1,
                'a'..='z' | 'A'..='Z' => rest.find([')', '?', '*', '+', '{']).unwrap_or(rest.len()),
                _ => 1,
            };
            let token;
            (token, rest) = rest.split_at(len);
            Some(token)
        })
    })
}

fn choice(tokens: &mut Peekable<impl Iterator<Item = &'static str>>) -> Term {
    let mut choices = Vec::new();
    loop {
        let mut terms = Vec::new();
        while !matches!(tokens.peek(), Some(&("|" | ")" | ";"))) {
            terms.push(repeated(tokens));
        }
        choices.push(Term::Sequence(terms));
        if tokens.next_if_eq(&"|").is_none() {
            return Term::Choice(choices);
        }
    }
}

fn repeated(tokens: &mut Peekable<impl Iterator<Item = &'static str>>) -> Term {
    let term = primary(tokens);
    let (min, max) = match tokens.next_if(|token| token.starts_with(['?', '*', '+', '{'])) {
        None => return term,
        Some("?") => (0, 1),
        Some("*") => (0, usize::MAX),
        Some("+") => (1, usize::MAX),
        Some(count) => count.trim_matches(['{', '}']).parse().map(|count| (count, count)).unwrap(),
    };
    Term::Repeat { term: Box::new(term), min, max }
}

fn primary(tokens: &mut Peekable<impl Iterator<Item = &'static str>>) -> Term {
    let token = tokens.next().expect("a rule ends with `;`");
    if token == "(" {
        let term = choice(tokens);
        assert_eq!(tokens.next(), Some(")"));
        term
    } else if token.starts_with('"') {
        Term::Words(vec![token.trim_matches('"')])
    } else if token.starts_with('<') {
        Term::Words(instructions_of_kind(&token[1..token.len() - 1]))
    } else {
        let class = CLASSES.iter().find(|(name, _)| *name == token);
        class.map_or(Term::Rule(token), |(_, class)| Term::Class(class))
    }
}

fn instructions_of_kind(kind: &str) -> Vec<&'static str> {
    // `switch` is an instruction, and also a keyword in a handler.
    let spelt_out: Vec<&str> = words().filter(|&word| word != "switch").collect();
    let names: Vec<&str> = crate::table::rows()
        .filter(|row| row.immediates.split(':').next() == Some(kind))
        .map(|row| row.name)
        .filter(|name| !spelt_out.contains(name))
        .collect();
    assert!(!names.is_empty(), "no instruction has the immediates <{kind}>");
    names
}
