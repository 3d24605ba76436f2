//! `wgc types`

use crate::assert_snapshot;
use crate::sandbox::{Run, Sandbox};

const ZOO: &str = include_str!("types/zoo.wat");

fn why(text: &str, sub: &str, sup: &str) -> Run {
    let sandbox = Sandbox::with(&[("a.wat", text)]);
    Run::of(sandbox.command("types a.wat --why").args([sub, sup]))
}

fn transcript(questions: &[(&str, &str)], status: i32) -> String {
    let answer = |&(sub, sup): &(&str, &str)| {
        format!("--why {sub} {sup}\n{}\n", why(ZOO, sub, sup).exits(status).stdout())
    };
    questions.iter().map(answer).collect()
}

#[test]
fn each_format_marks_groups_finality_and_equivalence() {
    for format in ["tree", "dot", "mermaid"] {
        let run = Sandbox::new().run_with_stdin(&format!("types - --format {format}"), ZOO);
        assert_snapshot(&format!("types-{format}"), run.exits(0).stdout());
    }
}

#[test]
fn a_binary_has_the_hierarchy_of_its_text() {
    let sandbox = Sandbox::with(&[("zoo.wat", ZOO)]);
    sandbox.run("asm zoo.wat").exits(0);
    let graph = |file| sandbox.run(&format!("types {file} --format dot")).exits(0);
    assert_eq!(graph("zoo.wasm").stdout(), graph("zoo.wat").stdout());
    sandbox.run("types zoo.wasm --why $cat $animal").exits(0);
    sandbox.run_with_stdin("types -", &sandbox.bytes("zoo.wasm")[..30]).exits(1);
}

#[test]
fn a_yes_comes_with_its_derivation() {
    let questions = [
        ("$cat", "(ref null $animal)"),
        ("(ref null $cat)", "anyref"),
        ("cat", "pet"),
        ("$size", "$point"),
        ("nullref", "(ref null $cat)"),
        ("1", "func"),
        ("i31", "eq"),
        ("i32", "i32"),
    ];
    assert_snapshot("why-yes", &transcript(&questions, 0));
}

#[test]
fn a_no_comes_with_the_rule_that_fails() {
    let questions = [
        ("(ref null $cat)", "$animal"),
        ("$animal", "$cat"),
        ("$stray", "$animal"),
        ("$voxel", "$point"),
        ("$point", "$voxel"),
        ("$wolf", "$pet"),
        ("$chair", "$animal"),
        ("$basket", "$cage"),
        ("$cat_feeder", "$feeder"),
        ("$cage", "$animal"),
        ("$feeder", "anyref"),
        ("i31ref", "(ref null $cat)"),
        ("anyref", "nullref"),
        ("i32", "i64"),
    ];
    assert_snapshot("why-no", &transcript(&questions, 1));
}

/// A function that returns its parameter is valid just where the answer is yes.
#[test]
fn answers_agree_with_wasmparser() {
    let hierarchy = wgc::Hierarchy::parse(ZOO, &wgc::Options::default()).unwrap();
    let abstract_types =
        ["any", "eq", "i31", "struct", "array", "none", "func", "nofunc", "extern"];
    let defined = hierarchy.types().filter_map(|ty| Some(format!("${}", ty.name?)));
    let heaps = defined.chain(abstract_types.map(String::from));
    let types: Vec<_> =
        heaps.flat_map(|heap| [format!("(ref {heap})"), format!("(ref null {heap})")]).collect();
    let definitions = ZOO.split("(func (export").next().unwrap();
    for sub in &types {
        for sup in &types {
            let text = format!("{definitions} (func (param {sub}) (result {sup}) local.get 0))");
            let is_valid = wasmparser::validate(&wat::parse_str(text).unwrap()).is_ok();
            let answer = hierarchy.why(sub, sup).unwrap();
            assert_eq!(answer.holds, is_valid, "{answer}");
            assert_eq!(hierarchy.is_subtype(sub, sup).unwrap(), is_valid);
            assert!(answer.to_string().lines().count() > 1, "no reason: {answer}");
        }
    }
}

#[test]
fn a_type_that_cannot_be_read_is_wrong_usage() {
    why(ZOO, "$wolv", "$pet").exits(2).says("did you mean `$wolf`?");
    why(ZOO, "$cat", "99").exits(2).says("the module has 14 types");
    why(ZOO, "$cat", "eqrf").exits(2).says("did you mean `eqref`?");
    why(ZOO, "(ref $cat", "").exits(2).says("a `)` is missing");
}

#[test]
fn errors_are_reported_and_the_question_is_still_answered() {
    let narrowed = include_str!("../cases/subtype-narrows-mutable-field.wat");
    let run = why(narrowed, "$jar", "$crate").exits(1).says("E0312");
    assert!(run.stdout().starts_with("no: ") && run.stdout().contains("invariant"));
    let run = why("(type $a (struct)) (func (i32.ad))", "$a", "eq").exits(1).says("E0104");
    assert!(run.stdout().starts_with("yes: "));
    for unclear in
        ["(type $a (sub $a (struct)))", "(type $a (sub 7 (struct)))", "(type $a (strut))"]
    {
        assert_eq!(why(unclear, "$a", "eq").exits(1).stdout(), "");
    }
}

#[test]
fn a_name_cannot_leave_its_label() {
    let text = "(type $\"a\\\"]; <b>&amp;$$`x`\\\\\u{9b}\u{202e}\" (struct))";
    let drawn = ["tree", "dot", "mermaid"].map(|format| {
        let run = Sandbox::new().run_with_stdin(&format!("types - --format {format}"), text);
        run.exits(0).stdout().to_owned()
    });
    assert_snapshot("types-hostile-name", &drawn.join("\n"));
}

#[test]
fn a_long_chain_gives_output_in_proportion() {
    const LENGTH: usize = 5000;
    let links = (1..LENGTH).map(|index| format!("(type (sub {} (struct)))", index - 1));
    let text = "(type (sub (struct)))".to_owned() + &links.collect::<String>();
    let hierarchy = wgc::Hierarchy::parse(&text, &wgc::Options::default()).unwrap();
    let tree = hierarchy.render(wgc::HierarchyFormat::Tree);
    assert!(tree.len() < 400 * LENGTH && tree.contains("type 4999 [depth 4999]"));
    assert_eq!(hierarchy.why("4999", "0").unwrap().to_string().lines().count(), LENGTH + 1);
}
