//! `wgc.toml`, `--allow` and `--deny`.

use crate::sandbox::Sandbox;
use crate::{MESSY, TIDY, WARNED};

#[test]
fn the_nearest_file_counts_and_flags_win() {
    let dir = Sandbox::with(&[
        ("wgc.toml", "[fmt]\nindent = 4\n"),
        ("tabs/wgc.toml", "\u{feff}[fmt]\r\nindent = \"tabs\"\r\n"),
        ("deep/er/a.wat", MESSY),
        ("tabs/b.wat", MESSY),
    ]);
    let (four, tabs) = (TIDY.replace("  ", "    "), TIDY.replace("  ", "\t"));
    dir.run("fmt tabs/b.wat tabs/../deep/er/a.wat").exits(0);
    assert_eq!((&dir.text("deep/er/a.wat"), &dir.text("tabs/b.wat")), (&four, &tabs));
    assert_eq!(dir.run_with_stdin("fmt -", MESSY).stdout(), four);
    assert_eq!(dir.run_with_stdin("fmt - --stdin-filename tabs/new/c.wat", MESSY).stdout(), tabs);
    assert_eq!(dir.run_with_stdin("fmt - --indent 2", MESSY).stdout(), TIDY);
}

#[test]
fn features_are_a_string_or_an_array_that_the_flag_continues() {
    for setting in [r#"features = "wasm1,simd""#, r#"features = ["wasm1", "simd"]"#] {
        let dir = Sandbox::with(&[
            ("wgc.toml", setting),
            ("simd.wat", "(func (export \"f\") (result v128) (v128.const i64x2 0 0))"),
            ("tail.wat", "(func (return_call 0))"),
        ]);
        dir.run("asm simd.wat").exits(0);
        dir.run("asm tail.wat").exits(1).says("tail-call");
        dir.run("asm tail.wat --features tail-call").exits(0);
    }
}

#[test]
fn excluded_files_are_left_alone_however_they_are_reached() {
    let excluded = ["vendor/deep/a.wat", "src/b.gen.wat"];
    let dir = Sandbox::with(&[
        ("wgc.toml", "[fmt]\nexclude = [\"./vendor\", \"*.gen.wat\"]"),
        ("src/c.wat", MESSY),
    ]);
    excluded.iter().for_each(|name| dir.write(name, MESSY));
    dir.run("fmt .").exits(0).is_silent();
    dir.run("fmt --check src/b.gen.wat").exits(0).says("wgc.toml excludes it");
    assert_eq!(dir.run_with_stdin("fmt - --stdin-filename vendor/x.wat", MESSY).stdout(), MESSY);
    assert_eq!(excluded.map(|name| dir.text(name)), [MESSY; 2]);
    assert_eq!(dir.text("src/c.wat"), TIDY);
}

#[test]
fn a_bad_file_gets_one_located_error() {
    for (text, place, words) in [
        ("[fmt]\nwidht = 80", "2:1", "did you mean `width`?"),
        ("colour = true", "1:1", "the keys here are `features`"),
        ("[fmt]\nwidth = -1", "2:9", "from 1 to"),
        ("[fmt]\nindent = 2.5", "2:10", "\"tabs\""),
        ("[fmt]\nexclude = [\"{a\"]", "2:12", "glob"),
        ("fmt = 1", "1:7", "expected a table"),
        ("features = [\"gc\", \"sind\"]", "1:19", "did you mean `simd`"),
        ("features = 3", "1:12", "expected a string"),
        ("allow = [\"E0401\"]", "1:10", "only warnings"),
        ("deny = [", "1:9", "unclosed array"),
    ] {
        let dir = Sandbox::with(&[("bad/wgc.toml", text), ("good.wat", MESSY)]);
        ["bad/a.wat", "bad/b.wat"].iter().for_each(|name| dir.write(name, MESSY));
        let run = dir.run("fmt .").exits(2).says(&format!("wgc.toml:{place}")).says(words);
        assert_eq!(run.stderr().matches("error[").count(), 1, "{text}");
        assert_eq!([dir.text("bad/a.wat"), dir.text("good.wat")], [MESSY, TIDY]);
    }
}

#[test]
fn a_warning_is_shown_hidden_or_made_an_error() {
    for (setting, flags, severity) in [
        ("", "", Some("warning")),
        ("", "--allow w0004", None),
        ("", "--allow W0001,warnings", None),
        ("", "--deny W0001", Some("warning")),
        ("", "--deny W0004", Some("error")),
        ("", "--deny warnings", Some("error")),
        ("", "--allow W0004 --deny warnings", None),
        ("deny = \"warnings\"", "", Some("error")),
        ("deny = [\"W0004\"]", "--allow W0004", None),
        ("allow = [\"W0004\"]", "--deny warnings", None),
        ("allow = [\"W0004\"]", "--deny W0004", Some("error")),
    ] {
        let dir = Sandbox::with(&[("wgc.toml", setting), ("a.wat", WARNED)]);
        let denied = severity == Some("error");
        for command in ["check", "asm"] {
            let run =
                dir.run(&format!("{flags} {command} a.wat --message-format json --deny W0002"));
            let shown = run.exits(denied.into()).json().pop().map(|line| line["severity"].clone());
            assert_eq!(shown, severity.map(Into::into), "{setting} {flags} {command}");
        }
        assert_eq!(dir.path("a.wasm").exists(), !denied);
    }
}

#[test]
fn only_known_warnings_can_be_allowed() {
    Sandbox::new().run("check . --allow E0401").exits(2).says("only warnings can be allowed");
    Sandbox::new().run("check . --deny W9999").exits(2).says("unknown code `W9999`");
}
