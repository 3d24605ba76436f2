//! Our draft encoding beside that of the draft's reference interpreter.

use std::path::Path;

use wasmparser::BinaryReader;
use wgc::Dialect;

use crate::inputs::assert_none;
use crate::script::{self, Verdict};

const TYPE_SECTION: u8 = 1;
const CODE_SECTION: u8 = 10;
/// `rec`, and a count of one. The interpreter leaves this out.
const REC_OF_ONE: [u8; 2] = [0x4f, 1];

pub fn all(suites: &Path) {
    let (mut compared, mut failures) = (0, Vec::new());
    for path in super::scripts(suites) {
        let [cases, twins] = [path.clone(), path.with_extension("bin.wast")].map(|path| {
            let mut cases = script::cases(&path);
            cases.retain(|case| case.verdict == Verdict::Valid);
            cases
        });
        assert_eq!(cases.len(), twins.len(), "{}", path.display());
        for (case, twin) in cases.iter().zip(twins) {
            let text = std::str::from_utf8(&case.source).unwrap();
            let ours = wgc::assemble(text, &super::options(Dialect::GcDraft));
            let ours = ours.unwrap_or_else(|error| panic!("{}: {error}", case.place)).binary;
            let theirs = script::oracle_bytes(std::str::from_utf8(&twin.source).unwrap()).unwrap();
            let [our_types, their_types] = [&ours, &theirs].map(|it| section(it, TYPE_SECTION));
            if !same_types(our_types, their_types) {
                failures
                    .push(format!("{}: types\n{our_types:02x?}\n{their_types:02x?}", case.place));
            }
            let (ours, theirs) = (bodies(&ours), bodies(&theirs));
            if ours != theirs {
                failures.push(format!("{}: bodies\n{ours:02x?}\n{theirs:02x?}", case.place));
            }
            compared += 1;
        }
    }
    assert_none(&failures);
    println!("{compared} modules have the types and bodies of their twins");
}

/// The content of a section, which is empty if the section is not there.
fn section(binary: &[u8], wanted: u8) -> &[u8] {
    let mut reader = BinaryReader::new(&binary[8..], 0);
    while !reader.eof() {
        let (id, content) = (reader.read_u8().unwrap(), sized(&mut reader));
        if id == wanted {
            return content;
        }
    }
    &[]
}

fn sized<'a>(reader: &mut BinaryReader<'a>) -> &'a [u8] {
    let len = reader.read_var_u32().unwrap();
    reader.read_bytes(len as usize).unwrap()
}

fn bodies(binary: &[u8]) -> Vec<&[u8]> {
    let mut reader = BinaryReader::new(section(binary, CODE_SECTION), 0);
    (0..reader.read_var_u32().unwrap_or(0)).map(|_| sized(&mut reader)).collect()
}

fn same_types(mut ours: &[u8], mut theirs: &[u8]) -> bool {
    loop {
        ours = ours.strip_prefix(&REC_OF_ONE).unwrap_or(ours);
        match (ours.split_off_first(), theirs.split_off_first()) {
            (None, None) => return true,
            (our, their) if our != their => return false,
            _ => {}
        }
    }
}
