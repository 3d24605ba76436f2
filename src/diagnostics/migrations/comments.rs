//! Comments that start with a single `;` or with `#;`, as in Lisp. Some compilers' preprocessors strip them.

use super::editor::Editor;
use crate::base::{Offset, Span, counted};
use crate::diagnostics::{self, Code, Diagnostic, Edit};
use crate::driver::{Analysis, Mentions, Options};
use crate::language::lex::{Lexer, TokenKind};

const MAX_DATUM_LEN: usize = 200;

/// All the text's errors, if it has such comments. Read as code, a comment is wrong in ways that
/// spoil the rest, so the other errors come from a copy in which they are blank.
pub(super) fn advise(analysis: &Analysis) -> Option<Vec<Diagnostic>> {
    let text = analysis.text;
    if !analysis.diagnostics.iter().any(|error| error.code < Code::UnexpectedToken) {
        return None;
    }
    let comments = single_semicolons(text);
    // After code, a lone `;` is more often the end of a statement, out of habit.
    let editor = Editor::new(text);
    let first = *comments.iter().find(|comment| editor.indentation(comment.start).is_some())?;

    let mut blanked = String::with_capacity(text.len());
    for comment in &comments {
        blanked += &text[blanked.len()..comment.range().start];
        blanked.extend(comment.range().map(|_| ' '));
    }
    blanked += &text[blanked.len()..];
    let Analysis { features, dialect, .. } = *analysis;
    let options = Options { features, dialect, ..Options::default() };
    let mut rest = Analysis::without_advice(&blanked, &options, Mentions::Skip);
    super::advise_on_code(&mut rest);
    // Their edits would move or remove the blanks as if they were no comments.
    rest.diagnostics.iter_mut().for_each(|error| error.fixes.retain(|fix| !fix.certain));
    rest.diagnostics.push(error(first, &comments));
    diagnostics::sort(&mut rest.diagnostics);
    Some(rest.diagnostics)
}

fn error(first: Span, comments: &[Span]) -> Diagnostic {
    let message = "a comment starts with `;;`, not with a single `;`";
    let error = Diagnostic::new(Code::DialectSyntax, first, message)
        .note("this is Lisp's way, as in Bigloo's `;*` lines; only a preprocessor accepts it");
    let error = match comments.len() - 1 {
        0 => error,
        others => error.note(format!("the same goes for {}", counted(others, "other line"))),
    };
    let edits = comments.iter().map(|comment| Edit::insert(comment.start, ";")).collect();
    error.fix("start each such comment with `;;`", edits)
}

/// Scheme's `#;` makes a comment of the word or the form after it.
pub(super) fn repair_datum_comments(text: &str, errors: &mut [Diagnostic]) {
    for error in super::with_code(errors, Code::MalformedToken) {
        let start = error.span().range().start;
        let Some(datum) = text[start..].strip_prefix("#;").and_then(datum) else { continue };
        let edit = Edit::replace(Span::of(start..start + 2 + datum.len()), format!("(;{datum};)"));
        error.fixes.clear();
        *error = error.clone().fix("write it as a block comment, `(; … ;)`", vec![edit]);
    }
}

/// The word or form that `text` starts with, if it is short and plain enough to be sure of.
fn datum(text: &str) -> Option<&str> {
    let mut depth = 0_usize;
    for (at, char) in text.char_indices().take(MAX_DATUM_LEN) {
        match char {
            ';' | '"' | '#' => return None,
            ' ' | '\t' | '\n' | '\r' | ')' if depth == 0 => return (at > 0).then(|| &text[..at]),
            '(' if depth == 0 && at > 0 => return None,
            '(' => depth += 1,
            ')' if depth == 1 => return Some(&text[..=at]),
            ')' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// From each single `;` outside annotations to the end of its line.
fn single_semicolons(text: &str) -> Vec<Span> {
    let mut comments = Vec::new();
    let mut lexer = Lexer::new(text);
    let mut annotation_depth = 0_usize;
    while let Some(token) = lexer.next() {
        let rest = &text[token.span.start as usize..];
        match token.kind {
            TokenKind::Annotation => annotation_depth += 1,
            TokenKind::LParen if annotation_depth > 0 => annotation_depth += 1,
            TokenKind::RParen => annotation_depth = annotation_depth.saturating_sub(1),
            // `;)` is the end of a block comment that has lost its start.
            TokenKind::Reserved | TokenKind::Invalid
                if annotation_depth == 0 && rest.starts_with(';') && !rest.starts_with(";)") =>
            {
                let end =
                    token.span.start + rest.find(['\n', '\r']).unwrap_or(rest.len()) as Offset;
                comments.push(Span::new(token.span.start, end));
                lexer = Lexer::starting_at(text, end);
            }
            _ => {}
        }
    }
    comments
}
