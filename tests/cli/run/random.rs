//! Random modules: none crashes the engine, and a second run finds the values of every trap.

use arbitrary::Unstructured;
use wasm_smith::{Config, Module};
use wasmparser::{ExternalKind, Parser, Payload, Validator, WasmFeatures};

use crate::sandbox::Sandbox;
use crate::seeds::seeded;

/// A script that calls each exported function whose parameters are numbers, with zeros.
fn calls(binary: &[u8]) -> String {
    let types = Validator::new_with_features(WasmFeatures::all()).validate_all(binary).unwrap();
    let exports = Parser::new(0).parse_all(binary).filter_map(|payload| match payload.unwrap() {
        Payload::ExportSection(exports) => Some(exports.into_iter().flatten()),
        _ => None,
    });
    let call = |export: wasmparser::Export| {
        let ty = types[types.as_ref().core_function_at(export.index)].unwrap_func();
        let zero =
            |ty: &wasmparser::ValType| (!ty.is_reference_type()).then(|| format!("({ty}.const 0)"));
        let arguments = ty
            .params()
            .iter()
            .map(zero)
            .collect::<Option<String>>()?
            .replace("v128.const", "v128.const i64x2 0");
        let name = String::from_iter(export.name.bytes().map(|byte| format!("\\{byte:02x}")));
        Some(format!("(invoke $a \"{name}\" {arguments})\n"))
    };
    exports.flatten().filter(|export| export.kind == ExternalKind::Func).filter_map(call).collect()
}

#[test]
fn every_trap_has_its_instruction_and_its_values() {
    let mut traps = 0;
    for mut random in seeded(40) {
        let entropy = Vec::from_iter((0..20_000).map(|_| random.u8(..)));
        let config = Config {
            min_types: 8,
            min_funcs: 8,
            max_funcs: 8,
            max_imports: 0,
            max_element_segments: 0,
            max_data_segments: 0,
            max_memory32_bytes: 1 << 20,
            max_memory64_bytes: 1 << 20,
            max_table_elements: 100,
            export_everything: true,
            allow_start_export: false,
            shared_everything_threads_enabled: false,
            ..Config::default()
        };
        let mut module = Module::new(config, &mut Unstructured::new(&entropy)).unwrap();
        module.ensure_termination(1000).unwrap();
        let (binary, sandbox) = (module.to_bytes(), Sandbox::new());
        sandbox.write("a.wasm", &binary);
        sandbox.write("a.wast", calls(&binary) + "(module)");
        let run = sandbox
            .run("test a.wast --with a.wasm --features all --message-format json --timeout 1");
        assert!(matches!(run.0.status.code(), Some(0 | 1)), "{}", run.stderr());
        for error in run.json().iter().filter(|line| line["severity"] == "error") {
            let (code, message) =
                (error["code"].as_str().unwrap(), error["message"].as_str().unwrap());
            assert!(code.starts_with("E10") && !message.contains("the engine "), "{error}");
            let notes = error["notes"].as_array().unwrap().iter().filter_map(|note| note.as_str());
            for frame in notes.filter(|note| code == "E1001" && note.contains(" at a.wasm:")) {
                assert!(
                    frame.contains(") at a.wasm:") && !message.ends_with("is out of bounds"),
                    "{error}"
                );
                traps += 1;
            }
        }
    }
    assert!(traps > 40, "only {traps} traps");
}
