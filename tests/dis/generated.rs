//! Modules that no one would write: random ones, and very deep or wide ones.

use arbitrary::Unstructured;

use crate::round_trip::{self, dis};

#[test]
fn random_modules_come_back() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let entropy: Vec<u8> = (0..2000).map(|_| random.u8(..)).collect();
        let config = wasm_smith::Config { min_funcs: 2, min_types: 2, ..Default::default() };
        let Ok(module) = wasm_smith::Module::new(config, &mut Unstructured::new(&entropy)) else {
            continue;
        };
        // The text cannot tell two encodings of a segment apart, so the binary is made once by us.
        let text = wasmprinter::print_bytes(module.to_bytes()).unwrap();
        let binary = wgc::parse_str(&text).unwrap();
        assert_eq!(round_trip::plain(&binary), Ok(()), "seed {seed}");
        assert_eq!(round_trip::stable(&binary), Ok(()), "seed {seed}");
        assert_eq!(round_trip::additions(&binary), Ok(()), "seed {seed}");
        assert_eq!(round_trip::refolding(&text), Ok(()), "seed {seed}");
    }
}

const DEPTH: usize = 50_000;

fn comes_back(text: &str) {
    let binary = wgc::parse_str(text).unwrap();
    assert!(wgc::parse_str(dis(&binary, true, false).unwrap()).unwrap() == binary);
    assert!(wgc::parse_str(dis(&binary, true, true).unwrap()).is_ok());
    let options = wgc::FormatOptions::default();
    wgc::unfold(&wgc::fold(text, &options).unwrap(), &options).unwrap();
}

#[test]
fn deep_blocks_come_back() {
    let blocks: String = (0..DEPTH).map(|depth| format!("block $b{depth} br $b0 ")).collect();
    comes_back(&format!("(func {blocks}{})", "end ".repeat(DEPTH)));
}

#[test]
fn a_long_chain_of_operands_comes_back() {
    comes_back(&format!("(func (result i32) i32.const 0 {})", "i32.eqz ".repeat(DEPTH)));
}

#[test]
fn a_long_chain_of_twins_gets_names() {
    let funcs: String = (1..=DEPTH / 2).map(|next| format!("(func call {next})")).collect();
    let binary = wgc::parse_str(format!(r#"{funcs} (func) (export "first" (func 0))"#)).unwrap();
    assert!(round_trip::is_valid(&wgc::parse_str(dis(&binary, false, true).unwrap()).unwrap()));
}

/// At each of several widths, the text must be in the formatter's style and give the binary back.
fn is_laid_out(text: &str) {
    let binary = wgc::parse_str(text).unwrap();
    for width in [24, 41, 100] {
        let mut options = wgc::DisassembleOptions::default();
        options.format.width = width;
        let printed = wgc::disassemble(&binary, &options).unwrap();
        assert_eq!(wgc::format(&printed, &options.format).unwrap(), printed);
        assert!(wgc::parse_str(printed).unwrap() == binary);
    }
}

#[test]
fn a_group_that_takes_many_chunks_is_laid_out() {
    let member =
        |size: usize| format!("(type (sub (struct {})))", "(field (ref null 1))".repeat(size % 9));
    let group = format!("(rec {})", (0..1000).map(member).collect::<String>());
    is_laid_out(&group);
    is_laid_out(&format!("(type (func)) {group} {group} (type (func)) (func)"));
}

#[test]
fn data_of_every_length_is_laid_out() {
    for len in 0..110 {
        let bytes = "x".repeat(len);
        let heads = ["", "$d", "$\"é é\" (i32.const 8)", "$long_name (memory 1) (i32.const 4096)"];
        let datas = heads.map(|head| format!("(data {head} \"{bytes}\")")).concat();
        is_laid_out(&format!("(memory 1) (memory 1) {datas} (data (i32.const 0) \"{bytes}\")"));
    }
}
