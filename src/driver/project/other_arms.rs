//! Lints and fixes that are right for one variant, and not for the text as it is written.

use foldhash::HashMap;

use super::text::{Expanded, Joined};
use crate::base::{Offset, SourceMap, Span};
use crate::diagnostics::Fix;
use crate::language::Space;
use crate::language::lex::{self, TokenKind};
use crate::semantics::Program;
use crate::semantics::lint::{Lint, LintKind};

/// What a variant does not see, because it is in the arms that are off.
pub(super) struct OtherArms<'a> {
    joined: &'a Joined<'a>,
    map: &'a SourceMap,
    any_is_off: bool,
    /// Where those arms use each name, in the joined text.
    uses: HashMap<&'a str, Vec<Offset>>,
}

impl<'a> OtherArms<'a> {
    pub fn new(joined: &'a Joined, variant: &'a Expanded) -> OtherArms<'a> {
        let text = &*joined.text.text;
        let mut uses: HashMap<&str, Vec<Offset>> = HashMap::default();
        for arm in &variant.off {
            let tokens: Vec<_> = lex::tokens_from(&text[..arm.end as usize], arm.start).collect();
            for [head, name, next] in tokens.array_windows() {
                let declares = matches!(&text[head.span.range()], "func" | "type" | "local")
                    && !matches!(next.kind, TokenKind::RParen | TokenKind::Id);
                if name.kind == TokenKind::Id && !declares {
                    uses.entry(&text[name.span.range()]).or_default().push(name.span.start);
                }
            }
        }
        OtherArms { joined, map: &variant.text.map, any_is_off: !variant.off.is_empty(), uses }
    }

    /// Whether the other arms make a lint about the variant `program` untrue.
    pub fn excuse(&self, program: Program, &Lint { at, kind }: &Lint) -> bool {
        let uses = || self.uses.get(&program.text[lex::token_at(program.text, at).range()]);
        match kind {
            LintKind::Unused { space: Space::Local, .. } => {
                uses().zip(program.func_at(at)).is_some_and(|(uses, func)| {
                    let Span { start, end } = func.head.span;
                    let next = uses.get(uses.partition_point(|&at| at < self.in_joined(start)));
                    next.is_some_and(|&at| at < self.in_joined(end - 1))
                })
            }
            LintKind::Unused { .. } => uses().is_some(),
            // The exit is in an arm that the code after it is not in.
            LintKind::Unreachable { exit, dead } => {
                !self.conditions_at(dead.at).starts_with(&self.conditions_at(exit.at))
            }
            _ => false,
        }
    }

    /// Whether a fix for the variant may be offered. Text must not move into or out of an arm; and
    /// where it moves past one that is off, the indices in there would need renumbering.
    pub fn vet(&self, fix: &mut Fix) -> bool {
        let removal = fix.edits.iter().find(|edit| edit.text.is_empty());
        let insertion = fix.edits.iter().find(|edit| edit.span.range().is_empty());
        let Some(removal) = removal.filter(|_| insertion.is_some()) else { return true };
        fix.certain &= !self.any_is_off;
        let from = self.conditions_at(removal.span.start);
        let mut moves =
            fix.edits.iter().filter(|edit| edit.text.is_empty() || edit.span.range().is_empty());
        moves.all(|edit| self.conditions_at(edit.span.start) == from)
    }

    fn conditions_at(&self, at: Offset) -> Vec<(Span, bool)> {
        self.joined.conditionals.conditions_at(self.in_joined(at))
    }

    fn in_joined(&self, at: Offset) -> Offset {
        let (file, span) = self.map.to_file(Span::at(at));
        self.joined.text.map.to_text(file, span.start).unwrap_or(at)
    }
}
