//! How `fix` checks its result where several modules or variants read one text.
//!
//! The reference for a variant is what `fix` makes of that variant's text alone. The repaired
//! project must give the same program, once `fix` has added any repairs that the project left out.

use super::fix;
use crate::driver::{Options, assemble};
use crate::language::lex::{self, TokenKind};

/// Whether a variant's texts before and after the repairs are the same program.
pub(super) fn is_same_program(before: &str, after: &str, options: &Options) -> bool {
    if before == after || code_of(before) == code_of(after) {
        return true;
    }
    let [expected, found] = [before, after].map(|text| code_of(&fix(text, options).text));
    // Repairs that are made in another order may choose other names for what they add.
    let options = Options { validate: false, names: false, ..options.clone() };
    let binary = |code: &str| assemble(code, &options).ok().map(|assembly| assembly.binary);
    expected == found || binary(&expected).is_some_and(|expected| Some(expected) == binary(&found))
}

/// The tokens of `text`, without each `(elem declare …)`. Conditional text gets one of those for
/// each set of conditions, where a text alone gets one in all.
fn code_of(text: &str) -> String {
    let tokens: Vec<_> = lex::tokens_from(text, 0).collect();
    let word = |position: usize| tokens.get(position).map_or("", |it| &text[it.span.range()]);
    let (mut code, mut skipped_depth) = (String::with_capacity(text.len()), 0);
    for (position, token) in tokens.iter().enumerate() {
        let starts_declaration =
            [0, 1, 2].map(|it| word(position + it)) == ["(", "elem", "declare"];
        if skipped_depth > 0 || starts_declaration {
            skipped_depth += usize::from(token.kind.opens());
            skipped_depth -= usize::from(token.kind == TokenKind::RParen);
        } else {
            code.extend([word(position), " "]);
        }
    }
    code
}
