//! `wgc info`

use serde_json::{Value, json};

use crate::sandbox::Sandbox;
use crate::{random_modules, seeds};

fn info(module: impl AsRef<[u8]>) -> Value {
    Sandbox::new().run_with_stdin("info - --message-format json", module).exits(0).json().remove(0)
}

#[test]
fn imports_and_exports_have_their_types() {
    let text = r#"(module $app (type $list (struct))
        (import "env" "log" (func (param i32 (ref $list)) (result f64)))
        (import "env" "heap" (memory 1 2 shared)) (import "a\nb" "oops" (tag (param i64)))
        (table (export "table") 3 funcref) (global (export "count") (mut i32) (i32.const 0))
        (func $main (export "main")) (start $main)
        (@producers (language "Lisp" "") (processed-by "lispc" "1.2")))"#;
    crate::assert_snapshot("info", Sandbox::new().run_with_stdin("info -", text).exits(0).stdout());
    let info = info(text);
    let heap = json!({
        "module": "env", "name": "heap", "kind": "memory", "index": 0, "type": "(memory 1 2 shared)"
    });
    assert_eq!(info["imports"][1], heap);
    assert_eq!(
        info["exports"][2],
        json!({"name": "main", "kind": "func", "index": 1, "type": "(func)"})
    );
    assert_eq!(
        info["producers"][1],
        json!({"field": "processed-by", "name": "lispc", "version": "1.2"})
    );
}

#[test]
fn of_two_features_that_would_do_only_one_is_listed() {
    let copy = "(memory 1) (func (memory.copy (i32.const 0) (i32.const 0) (i32.const 0)))";
    for (text, features) in [
        ("(func)", json!([])),
        (copy, json!(["bulk-memory-opt"])),
        (&format!("{copy} (data \"\") (func (data.drop 0))"), json!(["bulk-memory"])),
        ("(tag) (func (throw 0))", json!(["exceptions"])),
        ("(tag) (func try (throw 0) catch_all end)", json!(["legacy-exceptions"])),
        ("(tag (result i32))", json!(["legacy-exceptions", "stack-switching"])),
        ("(func (result i32)) (export \"f\" (func 7))", Value::Null),
    ] {
        assert_eq!(info(text)["features"], features, "{text}");
    }
}

#[test]
fn a_random_module_is_valid_with_its_features_and_with_no_fewer() {
    for mut random in seeds::seeded(40) {
        let binary = random_modules::module(&mut random, 5);
        let is_valid = |features: &[String]| {
            let mut options = wgc::Options::default();
            options.features = format!("wasm1,{}", features.join(",")).parse().unwrap();
            wgc::check_binary(&binary, &options).is_ok()
        };
        let features =
            serde_json::from_value::<Option<Vec<String>>>(info(&binary)["features"].take());
        let Some(features) = features.unwrap() else {
            assert!(!is_valid(&["all".to_owned()]));
            continue;
        };
        assert!(is_valid(&features), "{features:?}");
        for position in 0..features.len() {
            let fewer = [&features[..position], &features[position + 1..]].concat();
            assert!(!is_valid(&fewer), "{features:?} without {}", features[position]);
        }
    }
}
