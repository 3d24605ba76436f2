//! Edits in a module that is large enough for one body to be checked again by itself.

use serde_json::Value;

use crate::projects::Project;

#[test]
fn edits_in_a_large_module_give_what_opening_it_gives() {
    let filler = |index| {
        format!(
            ";; {}\n(func (export \"f{index}\") (local i32)\n  (local.set 0 (i32.const {index})) (nop))\n",
            "-".repeat(4000)
        )
    };
    let head =
        format!("(import \"lib\" \"lost\" (func))\n{}", String::from_iter((0..80).map(filler)));
    let edited =
        "(func (; é ;) (export \"main\")\n  (nop))\n(func (export \"last\") (local $unused i32))\n";
    let settings =
        "[[module]]\nname = 'app'\nparts = ['head.wat', 'a.wat']\n[[module]]\neach = 'lib.wat'";
    let open = |text: &str| {
        Project::of(&[
            ("a.wat", text),
            ("head.wat", &head),
            ("lib.wat", "(module)"),
            ("wgc.toml", settings),
        ])
    };
    let mut project = open(edited);
    let shown = |project: &mut Project| {
        let all = project.editor.diagnostics();
        Vec::from_iter(
            all.iter().map(|it| [&it["range"], &it["code"], &it["message"]].map(Value::to_string)),
        )
    };
    for (old, new, codes) in [
        ("(nop)", "(nop)\n\n  (nop)", &["W0005"][..]),
        ("(nop)", "(drop (i32.ad (i32.const 1) (i32.const 2)))", &["E0104", "W0005"]),
        ("i32.ad", "i64.add", &["E0401", "W0005"]),
        ("i64.add", "i32.add", &["W0005"]),
        ("(drop", "(local $new i32) (drop", &["W0005", "W0005"]),
    ] {
        let at = project.editor.text.content.find(old).unwrap();
        project.editor.edit(at..at + old.len(), new);
        let found = shown(&mut project);
        assert_eq!(Vec::from_iter(found.iter().map(|it| it[1].trim_matches('"'))), codes, "{new}");
        assert_eq!(found, shown(&mut open(&project.editor.text.content)), "{new}");
    }
}
