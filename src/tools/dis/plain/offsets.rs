//! Adds byte offsets and stack types to formatted text. They are comments, so the text still assembles.

use std::fmt::Write;

use super::{Pointer, Stacks, window};
use crate::tools::dis::print::{Chunk, Mark};

/// Adds offsets to a chunk. If `binary_len` is given, every line gets a margin with its offset. The
/// line of the instruction that contains the offset of `pointer` gets an arrow, and lines far from it
/// are left out.
pub(super) fn annotate(
    chunk: &Chunk,
    binary_len: Option<usize>,
    pointer: Option<&Pointer>,
    mut stacks: Option<&mut Stacks>,
) -> String {
    let (pointed, mut pointed_line) = (pointer.map(|pointer| pointer.offset), None);
    let margin = binary_len.map(|len| format!("(;{len:#x};)").len());
    let up_to_pointed = chunk.marks.iter().filter(|mark| Some(mark.offset) <= pointed);
    let target = up_to_pointed
        .max_by_key(|mark| mark.offset)
        .or(chunk.marks.first())
        .filter(|_| pointed.is_some());
    let mut out = String::with_capacity(chunk.text.len() * 2);
    let (mut marks, mut start) = (&chunk.marks[..], 0);
    // A chunk starts with the previous line's break, and its last line may be incomplete.
    for (number, line) in chunk.text.split('\n').enumerate() {
        let end = start + line.len();
        let mut on_line: &[Mark];
        (on_line, marks) =
            marks.split_at(marks.iter().take_while(|mark| mark.position < end).count());
        let arrow = target.filter(|target| on_line.contains(target));
        let last_instr = on_line.iter().rfind(|mark| mark.is_instr);
        let opening = on_line
            .split_first()
            .filter(|(first, _)| first.position == end - line.trim_start().len());
        on_line = opening.map_or(on_line, |(_, others)| others);
        out.extend((number > 0).then_some('\n'));
        if let Some(margin) = margin.filter(|_| !line.is_empty()) {
            let comment = opening.map(|(mark, _)| format!("(;{:#x};)", mark.offset));
            _ = write!(out, "{:margin$} ", comment.unwrap_or_default());
        }
        for mark in on_line
            .iter()
            .filter(|&mark| mark.is_instr && (margin.is_some() || Some(mark) == arrow))
        {
            _ = write!(out, "{}(;{:#x};) ", &chunk.text[start..mark.position], mark.offset);
            start = mark.position;
        }
        out.push_str(&chunk.text[start..end]);
        let stack = stacks.as_mut().zip(last_instr).and_then(|(it, mark)| it.after(mark.offset));
        out.extend(stack.into_iter().flat_map(|stack| [" ;; ", stack]));
        if let Some((mark, pointer)) = arrow.zip(pointer) {
            _ = write!(out, " ;; <-- {:#x}", mark.offset);
            out.extend(pointer.source.iter().flat_map(|source| [", ", source]));
            pointed_line = Some(number);
        }
        start = end + 1;
    }
    match pointed_line.zip(pointer) {
        Some((line, pointer)) => window::around(&out, line, pointer.context),
        None => out,
    }
}
