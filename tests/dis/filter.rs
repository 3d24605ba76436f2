//! `--filter` and `--exclude`, for snapshots and comparisons.

use crate::sandbox::Sandbox;

const PROGRAM: &str = r#"
    (rec (type $app.point (struct)) (type $rt.object (struct)))
    (import "env" "log" (func $rt.log)) (memory $rt.heap (export "memory") 1)
    (func $rt.alloc nop) (func $"app.a b" (export "main") (call $rt.alloc) (drop (i32.const 1)))
    (func $my.app.test) (start $rt.alloc) (@custom "note" "")"#;

#[test]
fn a_snapshot_holds_only_the_chosen_items() {
    let sandbox = Sandbox::with(&[("a.wat", PROGRAM)]);
    let text =
        |flags| sandbox.run(&format!("dis a.wat --stable {flags}")).exits(0).stdout().to_owned();
    crate::assert_snapshot("filtered", &text("--filter app.*"));
    assert_eq!(text("--filter app. --exclude $my.*"), text("--filter app.*"));
    assert_eq!(text("--exclude nothing"), text(""));
    let of_library = wgc::snapshot_filtered(PROGRAM, |name| name.starts_with("app."));
    assert_eq!(of_library.unwrap(), text("--filter app.*"));
    sandbox.run("dis a.wat --stable --filter ap.* -o b.wat").exits(2).says("leave no item");
    sandbox.run("dis a.wat --filter app").exits(2).says("need `--stable`");
}

#[test]
fn a_comparison_sees_only_the_chosen_items() {
    let sandbox = Sandbox::with(&[
        ("a.wat", PROGRAM),
        ("runtime.wat", &PROGRAM.replace("nop", "unreachable")),
        ("renamed.wat", &PROGRAM.replace("app.a b", "lib.main").replace("const 1", "const 2")),
    ]);
    for flags in ["--filter app.*", "--exclude rt.", "--filter app.* --renames"] {
        sandbox.run(&format!("diff a.wat runtime.wat {flags}")).exits(0).is_silent();
    }
    sandbox.run("diff a.wat runtime.wat --filter rt.").exits(1);
    for name in ["app.*", "lib.*"] {
        let run = sandbox.run(&format!("diff a.wat renamed.wat --filter {name}")).exits(1);
        assert!(run.stdout().contains("-    i32.const 1\n+    i32.const 2\n"), "{name}");
    }
    sandbox.run("diff a.wat runtime.wat --filter nothing").exits(2).says("leave no item");
}
