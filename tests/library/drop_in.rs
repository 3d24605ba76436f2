//! The stand-ins for the `wat` crate's types.

use std::path::Path;

#[test]
fn detect_agrees_with_wat() {
    let inputs: [&[u8]; 14] = [
        b"",
        b"(module)",
        b"(",
        b")",
        b" ;; a\n(; b (; c ;) ;)\t(func)",
        b"(; never closed",
        b";; only a comment",
        b"(@custom \"a\")",
        b"module",
        b"\"(\"",
        b"\0asm",
        b"\0asm\x0d\0\x01\0",
        b"\x7fELF",
        b"(module) \xff",
    ];
    for bytes in inputs {
        let (ours, theirs) = (wgc::Detect::from_bytes(bytes), wat::Detect::from_bytes(bytes));
        assert_eq!(format!("{ours:?}"), format!("{theirs:?}"), "{}", bytes.escape_ascii());
        assert_eq!(ours.is_wasm(), theirs.is_wasm());
    }
    assert_eq!(wgc::Detect::from_bytes("\u{feff}(module)"), wgc::Detect::WasmText);
}

#[test]
fn the_parser_gives_the_bytes_of_wat_and_names_the_file() {
    let (parser, path) = (wgc::Parser::new(), Some(Path::new("sum.wat")));
    let invalid = "(func $f (result i32))";
    assert_eq!(parser.parse_str(path, invalid).unwrap(), wat::parse_str(invalid).unwrap());
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/shapes.wat");
    assert_eq!(parser.parse_file(example).unwrap(), wat::parse_file(example).unwrap());
    for bytes in [&b"(func (call $g))"[..], b"(module \xff)"] {
        assert!(parser.parse_bytes(path, bytes).unwrap_err().to_string().contains("sum.wat:1:"));
    }
}

#[cfg(feature = "debug-info")]
#[test]
fn the_parser_adds_dwarf_to_a_module_and_takes_a_binary_one() {
    let mut parser = wgc::Parser::new();
    parser.generate_dwarf(wgc::GenerateDwarf::Lines);
    let binary = parser.parse_str(Some(Path::new("sum.wat")), "(func nop)").unwrap();
    let added = binary.strip_prefix(&wat::parse_str("(func nop)").unwrap()[..]).unwrap();
    let added = String::from_utf8_lossy(added);
    assert!(added.contains(".debug_line") && added.contains("sum.wat"));
    let empty = parser.parse_str(None, r#"(module binary "\00asm\01\00\00\00")"#).unwrap();
    assert_eq!(empty, b"\0asm\x01\0\0\0");
}
