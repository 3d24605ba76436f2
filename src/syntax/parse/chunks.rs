//! Parses a large module's fields on several threads.
//!
//! The text is split into chunks at guessed field starts. A chunk's result is used only if it has
//! no error and the previous field ended exactly at its start. Any other chunk is parsed again
//! sequentially.

use super::cursor::Parser;
use super::field_lines::FieldLines;
use super::{Code, Output, Settings};
use crate::base::{Offset, Span, Threads};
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
    let needs_lines = threads == Threads::Many || settings.code == Code::Skip;
    let lines = needs_lines.then(|| FieldLines::new(text, start)).flatten();
    let spans = match &lines {
        Some(lines) if threads == Threads::Many => guess_chunks(lines, start, text.len()),
        _ => Vec::new(),
    };
    let parser_for = |span: Span| {
        let mut parser = Parser::new(&text[..span.end as usize], span.start, settings);
        parser.field_lines = lines.as_ref();
        parser
    };
    let chunks = threads.map(&spans, |&span| {
        let mut parser = parser_for(span);
        parser.fields_until(|_| false);
        let is_last = span.end as usize == text.len();
        let is_whole = is_last || parser.kind() == TokenKind::End;
        (is_whole && parser.out.is_clean()).then(|| (parser.at(), parser.out))
    });
    out.reserve_for(chunks.iter().flatten().map(|(_, chunk)| chunk));

    let starts_chunk = |at: Offset| spans.binary_search_by_key(&at, |span| span.start).is_ok();
    let parse_in_order = |from: Offset| {
        let mut parser = parser_for(Span::of(from as usize..text.len()));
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

fn guess_chunks(lines: &FieldLines, start: Offset, len: usize) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut start = start as usize;
    while start < len {
        let end = lines.next(start + CHUNK_SIZE).map_or(len, |field| field as usize);
        spans.push(Span::of(start..end));
        start = end;
    }
    spans
}
