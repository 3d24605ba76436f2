//! Old text with mistakes in it, and of mixed eras: the fuzz targets' invariants still hold.

use std::ops::Range;
use std::panic;

use fastrand::Rng;
use wgc::syntax::{Node, Tree};

use crate::cases::{self, Outcome};
use crate::seeds::seeded;
use crate::{assert_none, invariants};

/// Where each token and form of a text stands. Nothing, if it does not lex.
fn pieces(text: &str) -> Vec<Range<usize>> {
    let Ok(tree) = Tree::parse(text) else { return Vec::new() };
    let (mut nodes, mut pieces): (Vec<Node>, Vec<_>) = (tree.roots().collect(), Vec::new());
    while let Some(node) = nodes.pop() {
        nodes.extend(node.children());
        pieces.extend((!node.is_comment()).then(|| node.span().range()));
    }
    pieces
}

/// Removes a piece, or puts one of `donor` in its place or beside it.
fn mutate(text: &mut String, donor: &str, rng: &mut Rng) {
    let Some((place, gift)) = rng.choice(pieces(text)).zip(rng.choice(pieces(donor))) else {
        return;
    };
    let new = match rng.u8(0..3) {
        0 => String::new(),
        1 => donor[gift].to_owned(),
        _ => format!("{} {}", &donor[gift], &text[place.clone()]),
    };
    text.replace_range(place, &new);
}

#[test]
fn no_mutant_breaks_an_invariant() {
    let mut cases = cases::all();
    cases.retain(|case| case.outcome != Outcome::Valid);
    assert_none(seeded(150).filter_map(|mut rng| {
        let [own, other] = [(); 2].map(|()| &rng.choice(&cases).unwrap().text);
        let mut text = own.clone();
        for _ in 0..rng.u8(1..4) {
            mutate(&mut text, if rng.bool() { own } else { other }, &mut rng);
        }
        let check = || {
            [invariants::assemble, invariants::repair, invariants::fix].map(|holds| holds(&text))
        };
        panic::catch_unwind(check).is_err().then_some(text)
    }));
}
