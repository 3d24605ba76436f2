//! Our features beside those of `wasmparser`, whose names and presets `wasm-tools` uses.

use wasmparser::WasmFeatures;
use wgc::Features;

fn ours(list: &str) -> Features {
    list.parse().unwrap()
}

fn theirs(flags: WasmFeatures) -> Features {
    let names = flags.iter_names().map(|(name, _)| name.to_lowercase().replace('_', "-"));
    ours(&format!("-all,{}", names.collect::<Vec<_>>().join(",")))
}

#[test]
fn the_presets_differ_only_as_the_manual_says() {
    for (list, flags) in [
        ("all", WasmFeatures::all()),
        ("lime1", WasmFeatures::LIME1),
        ("mvp,-component-model,-mutable-global", WasmFeatures::MVP),
        ("wasm1,-component-model", WasmFeatures::WASM1),
        ("wasm2,-component-model", WasmFeatures::WASM2),
        ("wasm3,-component-model,threads", WasmFeatures::WASM3),
        ("-legacy-exceptions,compact-imports", WasmFeatures::default()),
    ] {
        assert_eq!(ours(list), theirs(flags), "{list}");
    }
}

#[cfg(feature = "components")]
#[test]
fn a_component_is_held_to_the_features() {
    let is_valid = |text, list| {
        let mut options = wgc::Options::default();
        options.features = ours(list);
        wgc::assemble(text, &options).is_ok()
    };
    let stream = "(component (type (stream u8)))";
    assert!(is_valid(stream, "wasm2") && !is_valid(stream, "-cm-async"));
    let fill = "(component (core module (memory 1)
        (func (memory.fill (i32.const 0) (i32.const 0) (i32.const 0)))))";
    assert!(is_valid(fill, "lime1,component-model") && !is_valid(fill, "wasm1"));
}
