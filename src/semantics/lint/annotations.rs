//! Annotations whose content looks like a part of the module, and does not reach the binary.

use foldhash::HashMap;

use super::{Lint, LintKind};
use crate::base::Offset;
use crate::language::FIELD_KEYWORDS;
use crate::language::lex::{self, TokenKind};
use crate::semantics::Program;
use crate::syntax::conditional::is_conditional;
use crate::syntax::typos;

pub(super) fn check(program: Program, lints: &mut Vec<Lint>) {
    let text = program.text;
    // Looking ahead, the parser passes some annotations twice.
    let mut starts = program.parsed.unknown_annotations.clone();
    starts.sort_unstable();
    starts.dedup();
    // The position in `lints` of the one lint for each name.
    let mut positions: HashMap<&str, usize> = HashMap::default();
    for at in starts {
        let (name, is_code) =
            (&text[lex::token_at(text, at).range()], program.func_at(at).is_some());
        let mut contents = contents(text, at, is_code);
        let kind = match contents.next() {
            _ if name.starts_with("(@metadata.code.") => LintKind::DroppedAnnotation,
            Some(content) => LintKind::Swallowed { content, count: 0, is_code },
            None if is_conditional(text, at) => LintKind::Unexpanded,
            None => continue,
        };
        let position = *positions.entry(name).or_insert_with(|| {
            lints.push(Lint { at, kind });
            lints.len() - 1
        });
        if let (LintKind::Swallowed { count, .. }, LintKind::Swallowed { .. }) =
            (&mut lints[position].kind, kind)
        {
            *count += 1 + contents.count();
        }
    }
    let is_for_linker = |&&at: &&Offset| {
        let name = lex::name_at(text, at);
        name == "linking" || name.starts_with("reloc.")
    };
    let first = program.parsed.custom_names.iter().find(is_for_linker);
    lints.extend(first.map(|&at| Lint { at, kind: LintKind::StaleRelocations }));
}

/// Where the outermost module fields start in the annotation at `at`; in code, the instructions.
fn contents(text: &str, at: Offset, is_code: bool) -> impl Iterator<Item = Offset> {
    let (mut depth, mut content_depth) = (0_usize, None);
    let inside = lex::tokens_from(text, at).map_while(move |token| {
        depth += usize::from(token.kind.opens());
        depth -= usize::from(token.kind == TokenKind::RParen);
        (depth > 0).then_some((token, depth))
    });
    inside.filter_map(move |(token, depth)| {
        content_depth = content_depth.filter(|&outer| depth >= outer);
        let head = || &text[lex::token_at(text, token.span.end).range()];
        let word = &text[token.span.range()];
        let is_content = match token.kind {
            _ if content_depth.is_some() => false,
            TokenKind::LParen if is_code => typos::is_instruction(head()),
            TokenKind::LParen => FIELD_KEYWORDS.contains(&head()),
            TokenKind::Keyword => is_code && word.contains('.') && typos::is_instruction(word),
            _ => false,
        };
        if is_content && token.kind.opens() {
            content_depth = Some(depth);
        }
        is_content.then_some(token.span.start)
    })
}
