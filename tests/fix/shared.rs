//! Text that several modules or variants read. `tests/external/fix_shared.rs` runs the results.

use std::fmt::Write;

use crate::sandbox::Sandbox;

/// Each case has a title, a command, and files that each start with `--- NAME`.
const CASES: &str = include_str!("shared.txt");

#[test]
fn a_repair_is_made_for_every_reader_or_refused() {
    let mut shown = String::new();
    for case in CASES.replace('\r', "").split("\n\n") {
        let mut sections = case.trim_end().split("\n--- ");
        let (title, command) = sections.next().unwrap().split_once("\n$ wgc ").unwrap();
        let files: Vec<_> = sections.map(|file| file.split_once('\n').unwrap()).collect();
        let sandbox = Sandbox::with(&files);
        let is_refused = title.starts_with("# Refused");
        let run = sandbox.run(command).exits(is_refused.into());
        write!(shown, "{title}\n{}", run.stderr()).unwrap();
        for (name, old) in files {
            let (new, listing) = (sandbox.text(name), format!("{name}:"));
            let mut lines = run.stderr().lines();
            let is_listed = lines.any(|it| it.starts_with(&listing) && it.contains(": fixed: "));
            assert_eq!(is_listed, new != old, "{title}: {name}");
            if new != old {
                assert!(!is_refused, "{title}: {name} was written");
                writeln!(shown, "--- {name}\n{new}").unwrap();
            }
        }
        if !is_refused {
            sandbox.run(&command.replace("fix", "check")).exits(0);
        }
        shown.push('\n');
    }
    insta::with_settings!({snapshot_path => "../../snapshots/projects", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("fix", shown);
    });
}

fn case(name: &str) -> Sandbox {
    Sandbox::copy_of(format!("{}/tests/fix/shared-text/{name}", env!("CARGO_MANIFEST_DIR")))
}

#[test]
fn a_certain_fix_has_the_edits_of_every_module() {
    let sandbox = case("types-move");
    for command in ["check", "check one.wat", "asm"] {
        let errors = sandbox.run(&format!("{command} --message-format json")).exits(1).json();
        let fix = &errors[0]["fixes"][0];
        let files = fix["edits"].as_array().unwrap().iter().map(|edit| edit["file"].as_str());
        assert_eq!(Vec::from_iter(files.flatten()), ["types.wat", "one.wat", "two.wat"]);
        assert_eq!(fix["certain"], true);
    }
}

#[test]
fn a_filter_leaves_a_repair_that_needs_other_files() {
    let sandbox = case("types-move");
    let old = sandbox.text("types.wat");
    let run = sandbox.run_with_stdin("fix - --stdin-filename types.wat", &old).exits(1);
    assert_eq!(run.stdout(), old);
}

#[test]
fn arms_are_repaired_however_many_variables_there_are() {
    let arms = (0..40).map(|n| format!("(@if $v{n} (@then (drop (local.get 1))))"));
    let text = format!("(func (local (tuple i32 i32) i64) {})", String::from_iter(arms));
    let mut project = wgc::Project::new();
    let file = project.add_file("a.wat", &text);
    project.add_module("a", &[file]);
    (0..40).for_each(|n| project.define(&format!("v{n}"), [wgc::Value::Bool(false)]));
    let fixed = project.fix(&wgc::Options::default()).remove(0);
    assert_eq!(fixed.text, text.replace("(tuple i32 i32)", "i32 i32").replace("get 1", "get 2"));
}

#[test]
fn the_fixes_for_undeclared_functions_grow_linearly() {
    let size_of_fixes = |count: usize| {
        let func = |n| format!("(func $f{n} (@if $a (@then (drop (ref.func $f{n})))))\n");
        let mut project = wgc::Project::new();
        let file = project.add_file("a.wat", (0..count).map(func).collect::<String>());
        project.add_module("a", &[file]);
        project.define("a", [false, true].map(wgc::Value::Bool));
        assert_eq!(project.fix(&wgc::Options::default())[0].errors, []);
        let errors = project.check(&wgc::Options::default());
        let edits = errors.iter().flat_map(|error| error.fixes()).flat_map(|fix| &fix.edits);
        edits.map(|edit| edit.text.len()).sum::<usize>()
    };
    assert!(size_of_fixes(2000) < 15 * size_of_fixes(200));
}

#[test]
#[cfg(target_os = "linux")]
fn nothing_is_called_fixed_if_the_write_fails() {
    let text = format!("(func (param i32) (drop (get_local 0))) ;; {}", "long".repeat(1000));
    let sandbox = Sandbox::with(&[("a.wat", &text), ("b.wat", "(memory 1)")]);
    for command in ["fix a.wat", "fix --join a.wat b.wat", "fix - < a.wat > /dev/full"] {
        let run = sandbox.shell(&format!("trap '' XFSZ; ulimit -f 2; \"$WGC\" {command}"));
        assert!(!run.exits(2).says("cannot write").stderr().contains("fixed"), "{command}");
    }
}

/// A shell waits for the moment, and sends the signal with its builtin `kill`.
#[test]
#[cfg(target_os = "linux")]
fn a_signal_leaves_all_parts_fixed_or_none() {
    use std::os::unix::process::ExitStatusExt;

    const PARTS: usize = 300;
    const WHILE_WRITING: &str = "files=(.wgc-*.tmp); [ -e $files ]";
    const WHILE_RENAMING: &str = "[ ! 0.wat -ef first ]";
    let mut ended = 0;
    for (signal, moment) in [libc::SIGINT, libc::SIGTERM]
        .into_iter()
        .flat_map(|signal| [(signal, WHILE_WRITING), (signal, WHILE_RENAMING)])
    {
        let sandbox = Sandbox::with(&[("wgc.toml", "[[module]]\nname = 'm'\nparts = '*.wat'")]);
        let parts = Vec::from_iter((0..PARTS).map(|number| format!("{number}.wat")));
        parts.iter().for_each(|it| sandbox.write(it, "(func (param i32) (drop (get_local 0)))"));
        std::fs::hard_link(sandbox.path("0.wat"), sandbox.path("first")).unwrap();
        // `exec` gives `wgc` the shell's process id.
        let run = sandbox.shell(&format!(
            "(while kill -0 $$; do if {moment}; then kill -{signal} $$; break; fi; done) &
            exec env --default-signal \"$WGC\" fix"
        ));
        ended += usize::from(run.0.status.signal() == Some(signal));
        let fixed = parts.iter().filter(|part| sandbox.text(part).contains("local.get")).count();
        assert!(fixed == PARTS || fixed == 0 && moment == WHILE_WRITING, "{fixed} parts");
        assert_eq!(sandbox.names().len(), PARTS + 2, "temporary files are left");
    }
    assert!(ended > 0, "a held signal must still end the program");
}
