//! Comments as other languages write them, and the C preprocessor's lines.

use crate::base::Span;
use crate::diagnostics::edits::Editor;
use crate::diagnostics::handlers::same_goes_for;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::syntax::CommentStyle;

/// One error for all the comments of a style.
pub(super) fn word(text: &str, style: CommentStyle, comments: &[Span]) -> Diagnostic {
    let editor = Editor::new(text);
    let error = |code, message: &str| {
        Diagnostic::new(code, comments[0], message)
            .notes_from(same_goes_for(comments.len() - 1, "other line"))
    };
    let start_with = |len: u32, new: &str| {
        comments.iter().map(|it| Edit::replace(Span::new(it.start, it.start + len), new)).collect()
    };
    match style {
        CommentStyle::Slashes => {
            error(Code::MalformedToken, "a comment starts with `;;`, not with `//`")
                .suggest("write `;;`", start_with(2, ";;"))
        }
        CommentStyle::Hash => {
            error(Code::MalformedToken, "a comment starts with `;;`, not with `#`")
                .suggest("write `;;`", start_with(1, ";;"))
        }
        CommentStyle::SlashStar => {
            let error = error(
                Code::MalformedToken,
                "a comment stands between `(;` and `;)`, not between `/*` and `*/`",
            );
            let inside = |span: &Span| {
                text[span.range()][2..]
                    .strip_suffix("*/")
                    .filter(|it| !it.contains("(;") && !it.contains(";)"))
            };
            let edits = comments
                .iter()
                .map(|span| Some(Edit::replace(*span, format!("(;{};)", inside(span)?))));
            error.suggest_some("write `(;` and `;)`", edits.collect())
        }
        CommentStyle::Semicolon => {
            let (message, advice) = (
                "a comment starts with `;;`, not with a single `;`",
                "start each such comment with `;;`",
            );
            // The fix is uncertain if every `;` follows code. It may end a statement, as in
            // `nop ; nop`, and `;;` would hide the rest of the line.
            if comments.iter().all(|comment| editor.indentation(comment.start).is_none()) {
                return error(Code::MalformedToken, message).suggest(advice, start_with(0, ";"));
            }
            error(Code::DialectSyntax, message)
                .note(
                    "this is Lisp's way, as in Bigloo's `;*` lines; only a preprocessor accepts it",
                )
                .fix(advice, start_with(0, ";"))
        }
        CommentStyle::Prose => error(Code::UnexpectedToken, "these words are not WebAssembly text")
            .suggest("if they are a comment, start it with `;;`", start_with(0, ";; ")),
        CommentStyle::Fence => {
            error(Code::MalformedToken, "this is a Markdown fence, and no part of the module")
                .suggest(
                    "remove it",
                    comments.iter().map(|&fence| Edit::replace(fence, "")).collect(),
                )
        }
        CommentStyle::Directive => {
            error(Code::MalformedToken, "this line is for the C preprocessor")
                .note("run that first: `cpp -P FILE | wgc asm - -o OUT.wasm`")
        }
        CommentStyle::LineMarker => {
            error(Code::MalformedToken, "this is a line marker of the C preprocessor")
                .note("`cpp -P` leaves the markers out")
        }
    }
}
