//! Detects lints and fixes that are right for one variant, but wrong given the arms that are off.

use foldhash::HashMap;

use super::arms::Arm;
use super::text::{Expanded, Joined};
use crate::base::{Offset, Span};
use crate::diagnostics::Fix;
use crate::language::{Keyword, Space};

use crate::semantics::Program;
use crate::semantics::lint::{Lint, LintKind};
use crate::syntax::{Kind, Locator, Node, Tree, nodes};

/// The uses of names in the arms that are off in one variant.
pub(super) struct OtherArms<'a> {
    joined: &'a Joined<'a>,
    variant: &'a Expanded<'a>,
    /// Where those arms use each name, in the joined text.
    uses: HashMap<&'a str, Vec<Offset>>,
}

impl<'a> OtherArms<'a> {
    pub fn new(joined: &'a Joined, variant: &'a Expanded) -> OtherArms<'a> {
        let text = &*joined.text.text;
        let mut uses: HashMap<&str, Vec<Offset>> = HashMap::default();
        for arm in &variant.off {
            let tree = Tree::of_form(&text[..arm.end as usize], arm.start);
            for name in tree.nodes().filter(|&node| node.kind() == Kind::Id && !is_declared(node)) {
                uses.entry(&text[name.span().range()]).or_default().push(name.span().start);
            }
        }
        OtherArms { joined, variant, uses }
    }

    /// Whether the other arms make a lint about the variant `program` untrue. For example, `$f` is
    /// not unused in `(func $f) (@if $a (@then (start $f)))`, even when `$a` is false.
    pub fn excuse(&self, program: Program, &Lint { at, kind }: &Lint) -> bool {
        let uses = || self.uses.get(Locator::new(program.text).word(at));
        match kind {
            LintKind::Unused { space: Space::Local, .. } => {
                uses().zip(program.func_at(at)).is_some_and(|(uses, func)| {
                    let Span { start, end } = func.head.span;
                    let next = uses.get(uses.partition_point(|&at| at < self.in_joined(start)));
                    next.is_some_and(|&at| at < self.in_joined(end - 1))
                })
            }
            LintKind::Unused { .. } => uses().is_some(),
            // The exit is in an arm that does not hold the code after it:
            // `(@if $a (@then return)) nop`.
            LintKind::Unreachable { exit, dead } => {
                self.arm_at(exit.at).is_some_and(|arm| arm.span.end <= self.in_joined(dead.at))
            }
            _ => false,
        }
    }

    /// Whether a fix moves text into or out of an arm, so that the text would gain or lose a
    /// condition. Moving the import up does that in `(func) (@if $a (@then (import …)))`.
    pub fn is_crossed_by(&self, fix: &Fix) -> bool {
        let removal = fix.edits.iter().find(|edit| edit.text.is_empty());
        let insertion = fix.edits.iter().find(|edit| edit.span.range().is_empty());
        let Some(removal) = removal.filter(|_| insertion.is_some()) else { return false };
        // Skip leading white space, which may map to the start of the enclosing `(@if …)`.
        let arm_of = |span: Span| {
            let code = self.variant.text.text[span.range()].trim_ascii_start();
            self.arm_at(span.end - code.len() as Offset)
        };
        let from = arm_of(removal.span);
        let mut moves =
            fix.edits.iter().filter(|edit| edit.text.is_empty() || edit.span.range().is_empty());
        moves.any(|edit| arm_of(edit.span) != from)
    }

    /// The innermost arm around an offset of the variant.
    fn arm_at(&self, at: Offset) -> Option<Arm> {
        self.joined.arms.around(self.in_joined(at)).next()
    }

    fn in_joined(&self, at: Offset) -> Offset {
        self.joined.offset_of(self.variant, at)
    }
}

/// Whether a name is declared, as in `(func $f (result i32))`. In `(export "f" (func $f))` it is
/// used, since nothing follows it.
fn is_declared(name: Node) -> bool {
    let Some(form) = name.parent().filter(|&form| nodes::name(form) == Some(name)) else {
        return false;
    };
    matches!(form.keyword(), Some(Keyword::Func | Keyword::Type | Keyword::Local))
        && form.code_children().nth(2).is_some()
}
