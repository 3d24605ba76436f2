//! Every flag of release 0.1.0 is still taken. Add to this list, and change nothing in it.

use crate::sandbox::Sandbox;
use crate::{TIDY, binary_of};

const COMMON: &str =
    "--features all --allow W0005 --deny W0001 --message-format short --color never";

const COMMANDS: [&str; 22] = [
    "asm a.wat -o o --no-validate --no-names --debug-names --dialect standard --encoding standard",
    "asm a.wat --output o --no-check --dialect gc-draft --encoding gc-draft",
    "asm a.wat -o o -g --source-map --source-map-url u --enable-all --disable-simd",
    "asm a.wat -o o --dwarf --generate-dwarf lines --source-map=m --enable-mutable-globals",
    "check a.wat --dialect gc-draft --message-format human --color auto",
    "check a.wat --message-format json --color always",
    "fmt a.wat --check --diff --stdin-filename b.wat --width 100 --indent 2 --fold",
    "fmt a.wat --diff --indent tabs --unfold",
    "fix a.wat --check --diff --stdin-filename b.wat",
    "dis a.wasm -o o -f --no-names --width 80 --indent 4",
    "dis a.wasm --output o --fold --no-debug-names --no-check",
    "dis a.wasm --fold-exprs --ignore-custom-section-errors",
    "dis a.wasm --fold-instructions --stable",
    "diff a.wat a.wasm",
    "types a.wat --format tree --dialect standard",
    "types a.wat --format dot",
    "types a.wat --format mermaid",
    "types a.wat --why eqref anyref",
    "explain",
    "explain E0401",
    "completions bash",
    "man pages",
];

#[test]
fn every_released_flag_is_taken() {
    let dir = Sandbox::with(&[("a.wat", TIDY)]);
    dir.write("a.wasm", binary_of(TIDY));
    for command in COMMANDS {
        let run = dir.run(&format!("{COMMON} {command} {COMMON}"));
        assert_eq!(run.0.status.code(), Some(0), "{command}: {}", run.stderr());
    }
    if cfg!(feature = "lsp") {
        // `--help` ends the run only after the flags before it were read.
        dir.run("lsp --stdio --dialect gc-draft --help").exits(0);
    }
}
