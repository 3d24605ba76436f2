//! Input as people save it.

use crate::sandbox::Sandbox;
use crate::{MALFORMED, MESSY, TIDY, binary_of};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

/// `text` in every encoding that is read, with every kind of line end.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let encode = |line_end| {
        let plain = text.replace('\n', line_end);
        let marked = format!("\u{feff}{plain}");
        let wide = [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| utf16(&marked, bytes));
        [plain.into_bytes(), marked.into_bytes()].into_iter().chain(wide)
    };
    ["\n", "\r\n", "\r"].into_iter().flat_map(encode).collect()
}

#[test]
fn every_saved_form_gives_the_clean_files_binary() {
    let text = format!(";; 🦀\n{TIDY}");
    for bytes in saved_forms(&text) {
        let run = Sandbox::new().run_with_stdin("asm -", bytes).exits(0);
        assert_eq!(run.0.stdout, binary_of(&text));
    }
}

#[test]
fn fmt_keeps_the_encoding_the_mark_and_the_line_ends() {
    let dir = Sandbox::new();
    for (messy, tidy) in saved_forms(MESSY).into_iter().zip(saved_forms(TIDY)) {
        assert_eq!(dir.run_with_stdin("fmt -", &messy).exits(0).0.stdout, tidy);
        dir.write("a.wat", messy);
        dir.run("fmt a.wat").exits(0);
        assert_eq!(dir.bytes("a.wat"), tidy);
        dir.run("fmt --check a.wat").exits(0);
    }
}

#[test]
fn fix_keeps_them_too_and_diff_and_types_read_them() {
    let old = "(module\n  (type $t (func))\n  (table 1 anyfunc)) ;; é\n";
    let new = old.replace("anyfunc", "funcref");
    let dir = Sandbox::with(&[("clean.wat", &new)]);
    let hierarchy = dir.run("types clean.wat").exits(0);
    for (old, new) in saved_forms(old).into_iter().zip(saved_forms(&new)) {
        dir.write("a.wat", old);
        dir.run("fix a.wat").exits(0);
        assert_eq!(dir.bytes("a.wat"), new);
        dir.run("diff a.wat clean.wat").exits(0).is_silent();
        assert_eq!(dir.run("types a.wat").exits(0).stdout(), hierarchy.stdout());
    }
}

#[test]
fn what_a_word_processor_or_a_terminal_put_in_is_named() {
    for (text, cause) in [
        ("(memory\u{a0}1)", "no-break space"),
        ("(data “text”)", "curly quote"),
        ("(\x1b[1mmodule)", "colour code"),
    ] {
        for command in ["asm -", "check -", "fmt -"] {
            Sandbox::new().run_with_stdin(command, text).exits(1).says(cause);
        }
    }
}

#[test]
fn positions_are_the_same_in_every_saved_form() {
    for (text, place) in [(MALFORMED, "<stdin>:2:3:"), ("(;é🦀;) (;", "<stdin>:1:8:")] {
        for bytes in saved_forms(text) {
            let run = Sandbox::new().run_with_stdin("fmt - --message-format short", bytes);
            run.exits(1).says(place);
        }
    }
}

#[test]
fn what_cannot_be_read_is_named_and_left_alone() {
    let marked = format!("\u{feff}{MESSY}");
    let whole = utf16(&marked, u16::to_le_bytes);
    let dir = Sandbox::new();
    for (bytes, place, cause) in [
        (b"(module)\n;; caf\xe9 noir\n".to_vec(), "2:7", "Latin-1"),
        (b"(module) ;; \xe2\x82".to_vec(), "1:13", "cut short"),
        (utf16(MESSY, u16::to_le_bytes), "1:1", "UTF-16 without a byte-order mark"),
        (utf16(MESSY, u16::to_be_bytes), "1:1", "UTF-16 without a byte-order mark"),
        (utf32(&marked, u32::to_le_bytes), "1:1", "UTF-32"),
        (utf32(&marked, u32::to_be_bytes), "1:1", "UTF-32"),
        (utf32(MESSY, u32::to_le_bytes), "1:1", "UTF-32"),
        (whole[..7].to_vec(), "1:3", "in the middle of a character"),
        ([&whole[..6], b"\x00\xd8a\0"].concat(), "1:3", "surrogate"),
        (binary_of(TIDY), "1:1", "WebAssembly binary"),
        (b"\x1f\x8b\x08\0\0\0".to_vec(), "1:1", "binary file"),
    ] {
        dir.write("a.wat", &bytes);
        let takes_it = |command: &&str| *command == "check" && bytes.starts_with(b"\0asm");
        for command in ["asm", "check", "fmt", "fix"].into_iter().filter(|it| !takes_it(it)) {
            dir.run(&format!("{command} a.wat"))
                .exits(1)
                .says(&format!("a.wat:{place}"))
                .says(cause);
        }
        assert_eq!(dir.bytes("a.wat"), bytes);
        assert_eq!(dir.names(), ["a.wat"]);
    }
}
