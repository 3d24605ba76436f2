//! Finds the WebAssembly frames in a stack trace.
//!
//! | engine | frame |
//! |---|---|
//! | V8 | `at divide (wasm://wasm/2eac27ee:wasm-function[0]:0x22)` |
//! | Firefox | `divide@http://localhost/app.wasm:wasm-function[0]:0x22` |
//! | Wasmtime | `0:     0x22 - app!divide`, or `0:     0x22 - <unknown>!<wasm function 0>` |

use crate::base::Offset;

#[derive(Clone, Copy)]
pub(crate) struct TracedFrame {
    pub offset: Offset,
    /// The function's index, if the engine prints it.
    pub index: Option<u32>,
}

/// The frames on one line of a trace. A trace that was logged as a JSON string has several.
pub(crate) fn frames(line: &str) -> Vec<TracedFrame> {
    let of_browser = line.split("wasm-function[").skip(1).filter_map(|rest| {
        let (index, rest) = number(rest, 10)?;
        Some(TracedFrame { offset: number(rest.strip_prefix("]:0x")?, 16)?.0, index: Some(index) })
    });
    of_browser.chain(of_wasmtime(line)).collect()
}

/// The frame need not start the line, because a log may put a time or a level before it.
fn of_wasmtime(line: &str) -> Option<TracedFrame> {
    line.match_indices(" 0x").find_map(|(at, prefix)| {
        line[..at].trim_end().strip_suffix(':')?.strip_suffix(|it: char| it.is_ascii_digit())?;
        let (offset, rest) = number(&line[at + prefix.len()..], 16)?;
        let unnamed = rest.strip_prefix(" - ")?.split_once("<wasm function ");
        Some(TracedFrame { offset, index: unnamed.and_then(|(_, rest)| Some(number(rest, 10)?.0)) })
    })
}

/// The number that `text` starts with, and the text after it.
fn number(text: &str, radix: u32) -> Option<(u32, &str)> {
    let rest = text.trim_start_matches(|char: char| char.is_digit(radix));
    Some((u32::from_str_radix(&text[..text.len() - rest.len()], radix).ok()?, rest))
}
