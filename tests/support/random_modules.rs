//! Random valid modules, from `wasm-smith`.

use arbitrary::{Arbitrary, Unstructured};
use fastrand::Rng;
use wasm_smith::{Config, InstructionKinds, Module};

/// A valid module with up to `size` items of each kind.
pub fn module(random: &mut Rng, size: usize) -> Vec<u8> {
    loop {
        let mut entropy = vec![0; 1000 * size];
        random.fill(&mut entropy);
        let mut entropy = Unstructured::new(&entropy);
        let config = config(random, &mut entropy, size);
        if let Ok(module) = Module::new(config, &mut entropy) {
            return module.to_bytes();
        }
    }
}

fn config(random: &mut Rng, entropy: &mut Unstructured, size: usize) -> Config {
    let base = if random.bool() { Config::default() } else { Config::arbitrary(entropy).unwrap() };
    let (gc, threads) = (base.gc_enabled, base.threads_enabled);
    Config {
        min_types: 1,
        min_funcs: 1,
        max_types: 2 * size,
        max_imports: size,
        max_tags: size,
        max_funcs: size,
        max_globals: size,
        max_exports: size,
        max_element_segments: size / 2,
        max_elements: size / 2,
        max_data_segments: size / 2,
        max_instructions: 15 * size,
        max_memories: random.usize(1..4),
        max_tables: if base.reference_types_enabled { 3 } else { 1 },
        const_expr_fuel: 6,
        allowed_instructions: InstructionKinds::all(),
        generate_custom_sections: random.bool(),
        branch_hinting_enabled: random.bool(),
        custom_page_sizes_enabled: random.bool(),
        wide_arithmetic_enabled: random.bool(),
        acquire_release_atomics_enabled: threads && random.bool(),
        multibyte_array_access_enabled: gc && random.bool(),
        custom_descriptors_enabled: gc && random.u8(..4) == 0,
        shared_everything_threads_enabled: gc && threads && random.u8(..4) == 0,
        ..base
    }
}

/// `None` where `wasmprinter` cannot fold the module.
pub fn print(binary: &[u8], folded: bool, named: bool) -> Option<String> {
    let mut text = String::new();
    let mut config = wasmprinter::Config::new();
    config.fold_instructions(folded).name_unnamed(named);
    config.print(binary, &mut wasmprinter::PrintFmtWrite(&mut text)).ok().map(|()| text)
}
