//! Makes sentences of a grammar, and recognises them.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

use crate::ebnf::{Grammar, Term};

pub type Sentence = Vec<&'static str>;

/// Past this many tokens a sentence takes nothing optional, so it ends.
const ROOM: usize = 50;

pub fn generate(grammar: &Grammar, term: &Term, rng: &mut Rng, out: &mut Sentence) {
    match term {
        Term::Words(words) => out.push(rng.choice(words).unwrap()),
        Term::Class(spellings) => out.push(rng.choice(*spellings).unwrap()),
        Term::Rule(name) => generate(grammar, &grammar[name], rng, out),
        Term::Sequence(terms) => terms.iter().for_each(|term| generate(grammar, term, rng, out)),
        Term::Choice(terms) => generate(grammar, rng.choice(terms).unwrap(), rng, out),
        Term::Repeat { term, min, max } => {
            let count = if out.len() > ROOM { *min } else { rng.usize(*min..=(min + 2).min(*max)) };
            (0..count).for_each(|_| generate(grammar, term, rng, out));
        }
    }
}

pub fn derives(grammar: &Grammar, rule: &'static str, sentence: &[&str]) -> bool {
    let mut recogniser = Recogniser { grammar, sentence, known: HashMap::new() };
    recogniser.ends(&Term::Rule(rule), 0).contains(&sentence.len())
}

type Positions = BTreeSet<usize>;

struct Recogniser<'a> {
    grammar: &'a Grammar,
    sentence: &'a [&'a str],
    known: HashMap<(&'static str, usize), Positions>,
}

impl Recogniser<'_> {
    /// Every position at which `term` can end if it starts at `start`.
    fn ends(&mut self, term: &Term, start: usize) -> Positions {
        let one_of = |words: &[&str]| {
            let matches = self.sentence.get(start).is_some_and(|token| words.contains(token));
            matches.then_some(start + 1).into_iter().collect()
        };
        match term {
            Term::Words(words) => one_of(words),
            Term::Class(spellings) => one_of(spellings),
            Term::Rule(name) => self.known.get(&(name, start)).cloned().unwrap_or_else(|| {
                let ends = self.ends(&self.grammar[name], start);
                self.known.insert((name, start), ends.clone());
                ends
            }),
            Term::Sequence(terms) => {
                terms.iter().fold([start].into(), |starts, term| self.after(term, &starts))
            }
            Term::Choice(terms) => terms.iter().flat_map(|term| self.ends(term, start)).collect(),
            Term::Repeat { term, min, max } => {
                let (mut ends, mut reached) = (Positions::new(), Positions::from([start]));
                for count in 0..=*max {
                    if reached.is_empty() {
                        break;
                    } else if count >= *min {
                        ends.extend(&reached);
                    }
                    reached = self.after(term, &reached);
                }
                ends
            }
        }
    }

    fn after(&mut self, term: &Term, starts: &Positions) -> Positions {
        starts.iter().flat_map(|&start| self.ends(term, start)).collect()
    }
}
