//! What changes when output is a terminal. `script`, of util-linux, supplies one.

use crate::sandbox::{Run, Sandbox, WGC};
use crate::{MALFORMED, TIDY};

/// Everything that `script` prints to its terminal comes back as standard output.
fn on_terminal(dir: &Sandbox, script: &str) -> Run {
    let mut command = dir.program("script");
    command.args(["--quiet", "--return", "--command", script, "/dev/null"]);
    Run::of(command.env("WGC", WGC).env("SHELL", "/bin/sh"))
}

#[test]
fn a_binary_is_refused() {
    let dir = Sandbox::with(&[("a.wat", TIDY)]);
    for output in ["-", "/dev/stdout", "/dev/fd/2"] {
        let run = on_terminal(&dir, &format!("$WGC asm a.wat -o {output}")).exits(2);
        assert!(run.stdout().contains("garble the terminal") && !run.stdout().contains("\0asm"));
    }
}

#[test]
fn colour_is_on_unless_declined() {
    let dir = Sandbox::with(&[("a.wat", MALFORMED)]);
    for (script, coloured) in [
        ("$WGC check a.wat", true),
        ("NO_COLOR= $WGC check a.wat", true),
        ("NO_COLOR=1 $WGC check a.wat", false),
        ("TERM=dumb $WGC check a.wat", false),
        ("$WGC check a.wat --color never", false),
    ] {
        assert_eq!(
            on_terminal(&dir, script).exits(1).stdout().contains('\x1b'),
            coloured,
            "{script}"
        );
    }
}

#[test]
fn source_text_is_escaped() {
    let dir = Sandbox::with(&[("a.wat", "(module)   ;; \x1b[2J")]);
    for script in ["$WGC fmt - <a.wat", "$WGC fmt --diff a.wat", "NO_COLOR=1 $WGC fmt --diff a.wat"]
    {
        let run = on_terminal(&dir, script).exits(0);
        assert!(run.stdout().contains(r"\u{1b}[2J") && !run.stdout().contains("\x1b[2J"));
    }
}

#[cfg(feature = "run")]
#[test]
fn tests_show_their_progress_and_then_erase_it() {
    let dir = Sandbox::with(&[("a.wat", "(func $first (@test)) (func $second (@test))")]);
    let run = on_terminal(&dir, "$WGC test").exits(0);
    assert!(run.stdout().contains("1 of 2 done; running $second\r "), "{}", run.stdout());
    assert!(run.stdout().ends_with(" \r2 passed, 0 failed\r\n"));
}
