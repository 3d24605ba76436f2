//! What every result of the formatter must hold, judged by the `wast` crate and not by our lexer.

use wast::lexer::{Lexer, TokenKind};
use wast::parser::{self, ParseBuffer};
use wast::{Wast, WastDirective};
use wgc::FormatOptions;

/// Formats `text`, and checks that its tokens and comments are kept, that a second pass changes
/// nothing, and that each module in it assembles as before.
pub fn format_faithfully(text: &str, options: &FormatOptions) -> Result<String, String> {
    let format = |text| wgc::format(text, options).map_err(|error| error.to_string());
    let formatted = format(text)?;
    if tokens(text).ok_or("`wast` cannot lex the input")? != tokens(&formatted).unwrap_or_default()
    {
        return Err("the tokens changed".to_owned());
    }
    let again = format(&formatted)?;
    if again != formatted {
        let diff = similar::TextDiff::from_lines(&formatted, &again).unified_diff().to_string();
        return Err(format!("a second pass changes it:\n{diff}"));
    }
    if binaries(text) != binaries(&formatted) {
        return Err("the binaries of `wast` changed".to_owned());
    }
    if assemble(text) != assemble(&formatted) {
        return Err("our binary changed".to_owned());
    }
    Ok(formatted)
}

/// The tokens and comments of a text, or `None` if it does not lex.
pub fn tokens(text: &str) -> Option<Vec<(TokenKind, &str)>> {
    let lexer = lexer(text);
    let all: Vec<_> = lexer.iter(0).collect::<Result<_, _>>().ok()?;
    let visible = all.into_iter().filter(|token| token.kind != TokenKind::Whitespace);
    Some(visible.map(|token| (token.kind, token.src(lexer.input()))).collect())
}

fn lexer(text: &str) -> Lexer<'_> {
    let mut lexer = Lexer::new(text.strip_prefix('\u{feff}').unwrap_or(text));
    lexer.allow_confusing_unicode(true);
    lexer
}

fn assemble(text: &str) -> Option<Vec<u8>> {
    wgc::assemble(text, &wgc::Options::default()).ok().map(|assembly| assembly.binary)
}

/// The binary of each module of a script. A module alone is a script too.
fn binaries(text: &str) -> Option<Vec<Option<Vec<u8>>>> {
    let buffer = ParseBuffer::new_with_lexer(lexer(text)).ok()?;
    let directives = parser::parse::<Wast>(&buffer).ok()?.directives;
    let modules = directives.into_iter().filter_map(|directive| match directive {
        WastDirective::Module(module)
        | WastDirective::ModuleDefinition(module)
        | WastDirective::AssertInvalid { module, .. } => Some(module),
        WastDirective::AssertUnlinkable { module, .. } => Some(wast::QuoteWat::Wat(module)),
        _ => None,
    });
    Some(modules.map(|mut module| module.encode().ok()).collect())
}
