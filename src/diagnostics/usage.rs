//! Counts the uses of a module's items, so that a fix is not offered where it would break other
//! code.

use foldhash::{HashMap, HashSet};

use crate::ast::{Func, Instr, Module, TypeDef, TypeIdx};
use crate::language::{Op, Space};

#[derive(Default)]
pub(super) struct Usage {
    /// For each function, how many instructions call it or refer to it.
    calls: Vec<usize>,
    /// The globals that constant expressions read.
    pub constant_globals: HashSet<u32>,
    /// For each struct type, how many `struct.new` make it.
    pub allocations: HashMap<TypeIdx, usize>,
    /// The types that have a subtype.
    pub extended: HashSet<TypeIdx>,
}

impl Usage {
    pub fn of(module: &Module) -> Usage {
        let mut usage = Usage { calls: vec![0; module.funcs.len()], ..Usage::default() };
        usage.extended.extend(module.types.iter().filter_map(TypeDef::supertype));
        let bodies = (0..).zip(&module.funcs).map(|(index, func)| (Some(index), &func.body));
        for (owner, expr) in bodies.chain(module.constant_exprs().map(|expr| (None, expr))) {
            for instr in &expr.instrs {
                expr.for_each_index_of(instr, |space, index| match (space, instr.op) {
                    // A function's tail call of itself stays valid whatever its results become.
                    (Space::Func, Op::ReturnCall) if owner == Some(index) => {}
                    (Space::Func, _) => {
                        usage
                            .calls
                            .get_mut(index as usize)
                            .into_iter()
                            .for_each(|calls| *calls += 1);
                    }
                    (Space::Global, Op::GlobalGet) if owner.is_none() => {
                        usage.constant_globals.insert(index);
                    }
                    (Space::Type, Op::StructNew) => {
                        *usage.allocations.entry(TypeIdx(index)).or_default() += 1;
                    }
                    _ => {}
                });
            }
        }
        usage
    }

    pub fn calls_of(&self, module: &Module, func: &Func) -> usize {
        let index = module.funcs.binary_search_by_key(&func.head.span, |other| other.head.span);
        index.map_or(0, |index| self.calls[index])
    }
}

/// Whether a local is set before each read, by the validator's rule for non-nullable locals.
/// `is_use` selects the instructions that name the local.
pub(super) fn is_set_before_use(func: &Func, is_use: impl Fn(&Instr) -> bool) -> bool {
    let (mut depth, mut set_at_depth) = (0_usize, None);
    for instr in &func.body.instrs {
        match instr.op {
            Op::LocalGet if is_use(instr) && set_at_depth.is_none() => return false,
            Op::LocalSet | Op::LocalTee if is_use(instr) => _ = set_at_depth.get_or_insert(depth),
            op if op.ends_arm() => _ = set_at_depth.take_if(|set| *set == depth),
            _ => {}
        }
        depth = depth + usize::from(instr.op.opens_block()) - usize::from(instr.op.closes_block());
    }
    true
}
