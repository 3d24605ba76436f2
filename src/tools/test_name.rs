//! What `wgc test` and the editor call a test.

use super::dis::literal;
use crate::ast::{FuncIdx, Idx, ItemId, Module};
use crate::language::Space;

/// A function's `debug_name` as an identifier, or else its export's name, or else its index.
pub(crate) fn test_name(module: &Module, func: FuncIdx, debug_name: Option<&str>) -> String {
    let item = Some(ItemId::new(Space::Func, func.index()));
    let export = || module.exports.iter().find(|&it| ItemId::exported(it) == item);
    match debug_name {
        Some(name) => literal::identifier(name),
        None => export().map_or(format!("function {}", func.0), |it| it.name.as_str().to_owned()),
    }
}
