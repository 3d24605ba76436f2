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
