//! What scripts rely on in every command alike: streams, exit statuses and message formats.

use crate::sandbox::Sandbox;
use crate::{INVALID, MALFORMED, MESSY, TIDY, binary_of};

/// Each command that reads a text, with `FILE` in the place of its name.
const READERS: [&str; 6] =
    ["asm FILE", "check FILE", "fmt FILE", "fix FILE", "diff good.wat FILE", "types FILE"];

const FAMILY: &str = "(type $pet (sub (struct))) (type $cat (sub $pet (struct (field i32))))";

#[test]
fn bad_input_exits_1_and_a_missing_file_2() {
    let dir = Sandbox::with(&[("good.wat", TIDY), ("bad.wat", MALFORMED)]);
    for command in READERS.into_iter().chain(["dis FILE"]) {
        let on = |file| command.replace("FILE", file);
        dir.run(&on("missing.wat")).exits(2).says("cannot read `missing.wat`");
        assert_eq!(dir.run(&on("bad.wat")).exits(1).says("error[").stdout(), "", "{command}");
        dir.run_with_stdin(&on("-"), MALFORMED).exits(1).says("error[");
    }
    assert_eq!(dir.names(), ["bad.wat", "good.wat"]);
    assert_eq!(dir.text("bad.wat"), MALFORMED);
}

#[test]
fn every_command_places_an_error_alike_in_every_format() {
    let dir = Sandbox::with(&[("good.wat", TIDY), ("bad.wat", MALFORMED)]);
    for command in READERS.map(|command| command.replace("FILE", "bad.wat")) {
        let run = |format| dir.run(&format!("{command} --message-format {format}")).exits(1);
        run("human").says("┌─ bad.wat:2:3");
        run("short").says("bad.wat:2:3: error[E0006]");
        let json = run("json");
        let [error] = &json.json()[..] else { panic!("{command}: {}", json.stdout()) };
        let place = format!("{}:{}:{}", error["file"], error["line"], error["column"]);
        assert_eq!((place.as_str(), json.stderr()), ("\"bad.wat\":2:3", ""), "{command}");
    }
}

#[test]
fn dis_prints_formatted_text_that_assembles_again() {
    let dir = Sandbox::new();
    dir.write("a.wasm", binary_of(TIDY));
    for flags in ["", "--fold", "--stable"] {
        let text = dir.run(&format!("dis a.wasm {flags}")).exits(0).stdout().to_owned();
        let piped = dir.run_with_stdin(&format!("dis - {flags}"), binary_of(TIDY));
        dir.run(&format!("dis a.wasm -o a.wat {flags}")).exits(0).is_silent();
        assert_eq!([piped.stdout(), &dir.text("a.wat")], [&text; 2]);
        dir.run("fmt --check a.wat").exits(0);
        let again = dir.run("asm a.wat -o -").exits(0).0.stdout;
        // Stable text gives a name to what had none.
        assert!(again == binary_of(TIDY) || flags == "--stable", "{flags}");
        dir.run_with_stdin("diff a.wasm -", again).exits(0).is_silent();
    }
}

#[test]
fn diff_exits_1_only_if_the_meaning_differs() {
    let other = TIDY.replace("const 1", "const 2");
    let dir = Sandbox::with(&[("a.wat", MESSY), ("b.wat", &other)]);
    dir.write("a.wasm", binary_of(TIDY));
    dir.run("diff a.wat a.wasm").exits(0).is_silent();
    assert!(dir.run("diff a.wasm b.wat").exits(1).stdout().contains("i32.const 2"));
    dir.run("diff - -").exits(2);
}

#[test]
fn why_exits_1_for_no_subtype_and_answers_on_standard_output() {
    let dir = Sandbox::with(&[("a.wat", FAMILY)]);
    for (types, status) in [("$cat $pet", 0), ("$pet $cat", 1)] {
        let run = dir.run(&format!("types a.wat --why {types}")).exits(status);
        assert!(run.stdout().contains("$pet") && run.stderr().is_empty());
    }
}

#[test]
fn fix_checks_shows_or_writes_as_fmt_does() {
    let old = "(func (param i32) (drop (get_local 0)))\n";
    let new = old.replace("get_local", "local.get");
    let dir = Sandbox::with(&[("a.wat", old), ("invalid.wat", INVALID)]);
    dir.run("fix --check a.wat").exits(1).says("would fix a.wat");
    assert!(dir.run("fix --diff a.wat").exits(0).stdout().ends_with(&format!("-{old}+{new}")));
    assert_eq!(dir.run_with_stdin("fix -", old).exits(0).stdout(), new);
    assert_eq!(dir.text("a.wat"), old);
    dir.run("fix .").exits(1).says("invalid.wat:1:");
    assert_eq!([dir.text("a.wat"), dir.text("invalid.wat")], [&new, INVALID]);
}
