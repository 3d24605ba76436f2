//! `(elem declare func …)` for conditional text.
//!
//! The usual repair would declare a variant's functions in all other variants too, where they may
//! not exist. So a module with conditions gets one repair, which declares each function under the
//! conditions of its `ref.func`.

use std::collections::BTreeMap;

use super::arms::Arm;
use super::text::{Expanded, Joined};
use crate::ast::Instr;
use crate::base::{CompactSort, Offset, Span};
use crate::diagnostics::{Fix, conditional};
use crate::language::{Keyword, Op};

use crate::syntax::{Kind, Locator, Node, Tree};

/// A `ref.func` of an undeclared function, in the joined text. Its keyword and its name may be in
/// different arms, as in `(ref.func (@if $a (@then $f) (@else $g)))`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Undeclared {
    start: Offset,
    name: Span,
}

impl Undeclared {
    /// The `ref.func` that starts at `at` in the text of `variant`.
    pub fn at(joined: &Joined, variant: &Expanded, at: Offset) -> Option<Undeclared> {
        let locator = Locator::new(&variant.text.text);
        let name = locator.index(&Instr::new(Op::RefFunc, at), 0);
        if name == locator.keyword(at) {
            return None;
        }
        let [start, name_start] = [at, name.start].map(|at| joined.offset_of(variant, at));
        Some(Undeclared { start, name: Span::new(name_start, name_start + name.end - name.start) })
    }
}

impl Joined<'_> {
    /// The repair for all of `uses`. It adds fields at the end of the `(module …)` around each use,
    /// or else at the end of the text.
    pub fn declare_functions(&self, mut uses: Vec<Undeclared>) -> Fix {
        uses.compact_sort();
        uses.dedup();
        let tree = Tree::tolerant(&self.text.text);
        let modules: Vec<Node> = tree.nodes().filter(|it| it.is(Keyword::Module)).collect();
        // The uses in each module, by the position of that module.
        let mut by_module: BTreeMap<Option<usize>, Vec<_>> = BTreeMap::new();
        for Undeclared { start, name } in uses {
            let module = modules.partition_point(|it| it.span().start <= start).checked_sub(1);
            let module = module.filter(|&module| start < modules[module].span().end);
            let module_start = module.map_or(0, |module| modules[module].span().start);
            let mut arms: Vec<Arm> =
                self.arms.around(start).chain(self.arms.around(name.start)).collect();
            arms.retain(|arm| arm.span.start >= module_start);
            arms.compact_sort_by_key(|arm| arm.span);
            arms.dedup();
            let conditions = arms.iter().map(|arm| (arm.test, arm.holds)).collect();
            by_module
                .entry(module)
                .or_default()
                .push(conditional::Declaration { name, conditions });
        }
        let is_field = |node: &Node| matches!(node.kind(), Kind::Form | Kind::Annotation);
        let places = by_module.into_iter().filter_map(|(module, declarations)| {
            let last_field = match module {
                Some(module) => modules[module].children().filter(is_field).last(),
                None => tree.roots().filter(is_field).last(),
            };
            Some((last_field?.span(), declarations))
        });
        conditional::declare_functions(&self.text.text, places)
    }
}
