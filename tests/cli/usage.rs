//! Help, wrong usage, completions and manual pages.

use crate::sandbox::Sandbox;

#[test]
fn help_goes_to_standard_output_and_wrong_usage_exits_2() {
    let dir = Sandbox::new();
    assert!(dir.run("--help").exits(0).stdout().contains("Exit status"));
    assert!(dir.run("asm --help").exits(0).stdout().starts_with("Assemble text"));
    assert_eq!(dir.run("--version").stdout(), concat!("wgc ", env!("CARGO_PKG_VERSION"), "\n"));
    for arguments in ["", "asm", "fmt", "assemble a.wat", "asm a.wat --loud", "completions ed"] {
        assert_eq!(dir.run(arguments).exits(2).says("--help").stdout(), "");
    }
}

#[test]
fn a_flag_may_be_repeated_and_the_last_one_counts() {
    let run = Sandbox::new().run_with_stdin("fmt - --indent 8 --indent 1", "(module (memory 1))");
    assert_eq!(run.exits(0).stdout(), "(module\n (memory 1))\n");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let run = Sandbox::new().run(&format!("completions {shell}")).exits(0);
        assert!(run.stdout().contains("no-validate") && run.stdout().contains("message-format"));
    }
}

#[test]
fn each_command_gets_a_manual_page() {
    let dir = Sandbox::new();
    dir.run("man share/man1").exits(0).is_silent();
    assert!(dir.text("share/man1/wgc-fmt.1").contains(r"stdin\-filename"));
    assert_eq!(dir.run("man").exits(0).stdout(), dir.text("share/man1/wgc.1"));
}
