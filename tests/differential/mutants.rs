//! Valid modules with one small change, which most often makes them invalid in one subtle way.

use std::ops::Range;

use fastrand::Rng;
use wgc::syntax::{Kind, Node, Tree};

use crate::peers::{Comparison, Proposals};
use crate::seeds::seeded;
use crate::smith;

/// Words that may stand for one another.
const FAMILIES: [&str; 6] = [
    "i32 i64 f32 f64 v128 i8 i16 funcref externref anyref eqref i31ref structref arrayref nullref exnref",
    "any eq i31 struct array none func nofunc extern noextern exn noexn 0 1",
    "block loop if try",
    "catch catch_ref catch_all catch_all_ref",
    "func table memory global tag",
    "param result local",
];

/// `text` with a token or a form dropped, doubled, unwrapped or replaced by one of its kind.
pub fn mutate(text: &str, random: &mut Rng) -> String {
    let tree = Tree::parse(text).unwrap();
    let is_code = |node: &Node| !matches!(node.kind(), Kind::BlockComment | Kind::LineComment);
    let nodes: Vec<Node> = tree.nodes().filter(is_code).collect();
    let node = *random.choice(&nodes).unwrap();
    let new = match (random.u8(..8), node.kind()) {
        (0, _) => String::new(),
        (1, _) => format!("{0} {0}", node.text()),
        (2, Kind::Form) => node.children().last().map_or("", |last| last.text()).to_owned(),
        (2..6, Kind::Number) => random.u8(..6).to_string(),
        (2..6, Kind::Keyword) if let Some(word) = relative(node.text(), random) => word.to_owned(),
        _ => {
            let is_alike = |other: &&Node| {
                let parent_head =
                    |node: &Node| node.parent().map(|parent| parent.head().map(str::to_owned));
                other.kind() == node.kind() && parent_head(other) == parent_head(&node)
            };
            let alike: Vec<&Node> = nodes.iter().filter(is_alike).collect();
            random.choice(alike).unwrap().text().to_owned()
        }
    };
    let Range { start, end } = node.span().range();
    [&text[..start], &new, &text[end..]].concat()
}

fn relative(word: &str, random: &mut Rng) -> Option<&'static str> {
    let mut families = FAMILIES.iter().map(|family| family.split(' ').collect::<Vec<_>>());
    random.choice(families.find(|family| family.contains(&word))?)
}

#[test]
fn mutated_modules_get_the_same_verdict() {
    let mut comparison = Comparison::default();
    for mut random in seeded(100) {
        let binary = smith::module(&mut random, 3);
        let Some(text) = smith::print(&binary, random.u8(..4) == 0, false) else { continue };
        for _ in 0..12 {
            comparison.check(&mutate(&text, &mut random), Proposals::all());
        }
    }
    let is_mixed =
        comparison.valid.min(comparison.refused) * 10 > comparison.valid + comparison.refused;
    comparison.finish("mutants");
    assert!(is_mixed);
}
