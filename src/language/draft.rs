//! The GC draft of December 2022: its names, opcodes and type codes, from the tables in `grammar/`.

use std::sync::LazyLock;

use super::{Op, Opcode};

/// An instruction that the draft names or encodes in its own way.
pub(crate) struct DraftOp {
    pub op: Op,
    pub name: &'static str,
    pub opcode: Opcode,
    /// The opcode of a cast whose target is nullable.
    pub nullable_opcode: Option<Opcode>,
}

/// The rows of a table, split into columns.
pub(crate) fn rows(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').collect())
}

fn byte(hex: &str) -> Option<u8> {
    u8::from_str_radix(hex, 16).ok()
}

fn opcode(column: &str) -> Option<Opcode> {
    Some(match column.split_once(' ') {
        Some((prefix, code)) => Opcode::Prefixed(byte(prefix)?, byte(code)?.into()),
        None => Opcode::Byte(byte(column)?),
    })
}

pub(crate) static OPS: LazyLock<Vec<DraftOp>> = LazyLock::new(|| {
    let read = |row: Vec<&'static str>| {
        Some(DraftOp {
            op: Op::from_name(row[0].as_bytes())?,
            name: row[1],
            opcode: opcode(row[2])?,
            nullable_opcode: opcode(row[3]),
        })
    };
    rows(include_str!("../../grammar/draft-instructions.tsv"))
        .map(|row| read(row).expect("the table is well formed"))
        .collect()
});

/// The instruction that has this name in the draft's table.
pub(crate) fn op_named(name: &[u8]) -> Option<Op> {
    OPS.iter().find(|row| row.name.as_bytes() == name).map(|row| row.op)
}

/// The draft's code for a type code of the standard.
pub(crate) fn type_code(standard: u8) -> Option<u8> {
    static CODES: LazyLock<Vec<(u8, u8)>> = LazyLock::new(|| {
        let read =
            |row: Vec<&str>| byte(row[1]).zip(byte(row[2])).expect("the table is well formed");
        rows(include_str!("../../grammar/draft-types.tsv")).map(read).collect()
    });
    CODES.iter().find(|(code, _)| *code == standard).map(|(_, draft)| *draft)
}
