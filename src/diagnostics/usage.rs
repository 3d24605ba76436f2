//! How often the module's code uses its items: what a repair must not break.

use foldhash::{HashMap, HashSet};

use crate::ast::{Func, FuncIdx, Idx, Instr, Module, TypeDef, TypeIdx};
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
        let constants = || module.constant_exprs().flat_map(|expr| &expr.instrs);
        let reads = constants().filter(|instr| instr.op == Op::GlobalGet);
        usage.constant_globals.extend(reads.map(|instr| instr.args[0]));
        let code = (0..).zip(&module.funcs).flat_map(|(own, func)| {
            // A tail call of the function itself suits any results.
            func.body.instrs.iter().filter(move |instr| {
                instr.op != Op::ReturnCall || instr.index(0) != Some(FuncIdx(own))
            })
        });
        for instr in code.chain(constants()) {
            if instr.op.info().spaces[0] == Some(Space::Func)
                && let Some(calls) =
                    instr.index(0).and_then(|func: FuncIdx| usage.calls.get_mut(func.index()))
            {
                *calls += 1;
            } else if let (Op::StructNew, Some(ty)) = (instr.op, instr.index(0)) {
                *usage.allocations.entry(ty).or_default() += 1;
            }
        }
        usage
    }

    pub fn calls_of(&self, module: &Module, func: &Func) -> usize {
        let index = module.funcs.binary_search_by_key(&func.head.span, |other| other.head.span);
        index.map_or(0, |index| self.calls[index])
    }
}

/// Whether validation finds a local set wherever it is read. `is_use` picks its instructions.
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
