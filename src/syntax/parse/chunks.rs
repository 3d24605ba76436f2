//! Parses a large module's fields on several threads.
//!
//! Finding where fields start would take a pass over all tokens. So this guesses: a line that is
//! indented like the first field and opens with a field's keyword. A chunk counts only if the text
//! before it ended exactly there, between two fields, and it parsed without an error. Anything
//! else is parsed again in order, so a wrong guess costs time and changes no result.

use memchr::memmem;

use super::cursor::Parser;
use super::{Output, Settings};
use crate::base::{Offset, Span, Threads};
use crate::language::FIELD_KEYWORDS;
use crate::language::lex::TokenKind;

const CHUNK_SIZE: usize = 128 * 1024;

/// Parses the fields from `start` into `out`, and returns where they end.
pub(super) fn parse_fields(
    text: &str,
    start: Offset,
    settings: Settings,
    out: &mut Output,
) -> Offset {
    let threads = Threads::for_text(text);
    let spans =
        if threads == Threads::Many { guess_chunks(text, start as usize) } else { Vec::new() };
    let chunks = threads.map(&spans, |span| {
        let mut parser = Parser::new(&text[..span.end as usize], span.start, settings);
        parser.fields_until(|_| false);
        let is_last = span.end as usize == text.len();
        let is_whole = is_last || parser.kind() == TokenKind::End;
        (is_whole && parser.out.is_clean()).then(|| (parser.at(), parser.out))
    });
    out.reserve_for(chunks.iter().flatten().map(|(_, chunk)| chunk));

    let starts_chunk = |at: Offset| spans.binary_search_by_key(&at, |span| span.start).is_ok();
    let parse_in_order = |from: Offset| {
        let mut parser = Parser::new(text, from, settings);
        parser.fields_until(|at| at > from && starts_chunk(at));
        (parser.at(), parser.out)
    };
    let mut at = start;
    let mut chunks = spans.iter().zip(chunks).peekable();
    loop {
        while chunks.next_if(|(span, _)| span.start < at).is_some() {}
        let guessed = chunks.next_if(|(span, _)| span.start == at).and_then(|(_, chunk)| chunk);
        let (end, chunk) = guessed.unwrap_or_else(|| parse_in_order(at));
        out.append(chunk);
        if end == at || !starts_chunk(end) {
            return end;
        }
        at = end;
    }
}

fn guess_chunks(text: &str, start: usize) -> Vec<Span> {
    let opens_field = |at: usize| {
        text[at..].strip_prefix('(').is_some_and(|form| {
            FIELD_KEYWORDS.iter().any(|keyword| {
                form.strip_prefix(keyword)
                    .is_some_and(|rest| rest.starts_with([' ', '\n', '\r', '\t']))
            })
        })
    };
    let first_line = text[..start].rfind('\n').unwrap_or(0);
    let line_opening =
        memchr::memchr_iter(b'\n', &text.as_bytes()[first_line..]).find_map(|found| {
            let line = first_line + found;
            let form = text.len() - text[line + 1..].trim_start_matches([' ', '\t']).len();
            opens_field(form).then(|| &text[line..=form])
        });
    let Some(line_opening) = line_opening else { return Vec::new() };
    let finder = memmem::Finder::new(line_opening);

    let mut spans = Vec::new();
    let mut chunk_start = start;
    while chunk_start < text.len() {
        let from = text.len().min(chunk_start + CHUNK_SIZE);
        let mut forms = finder
            .find_iter(&text.as_bytes()[from..])
            .map(|found| from + found + line_opening.len() - 1);
        let end = forms.find(|&form| opens_field(form)).unwrap_or(text.len());
        spans.push(Span::of(chunk_start..end));
        chunk_start = end;
    }
    spans
}
