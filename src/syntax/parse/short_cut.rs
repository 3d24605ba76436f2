//! A fast path for the most common instructions, which reads bytes instead of tokens.
//!
//! It accepts an instruction only if the immediates have their usual spelling and another
//! instruction or a `)` follows, so it cannot miss an optional immediate. It reports no errors and
//! leaves everything else to `body.rs`. A test checks that the two agree.

use super::body::Frame;
use super::cursor::Parser;
use crate::ast::{Abstract, Extra, HeapType, Instr, Mention, RefType, ValType};
use crate::base::{MAX_NESTING, Offset, Span};
use crate::language::lex::{self, integer};
use crate::language::{Dialect, Immediates, Op, Space};

/// An instruction, and the offset at which its name ends.
type OpName = (Op, usize);

impl Parser<'_> {
    /// Reads as many flat instructions as the fast path can. No branch hint may be pending.
    #[inline(never)]
    pub fn flat_short_cut(&mut self) {
        let bytes = self.text.as_bytes();
        let (mut at, mut taken) = (self.at() as usize, None);
        let Some(mut word) = word_at(bytes, at) else { return };
        let mut mention_count = self.out.mentions.len();
        while let Some((instr, end)) = self.plain_instr(bytes, at, word) {
            let next_at = lex::skip_trivia(bytes, end);
            let Some(next) = word_at(bytes, next_at).filter(|_| next_at > end) else {
                self.put_back(&instr);
                if instr.op.opens_block()
                    && let Some(end) = self.block_with_result(bytes, instr, next_at)
                {
                    (taken, mention_count) = (Some(end), self.out.mentions.len());
                }
                break;
            };
            if instr.op == Op::End {
                let is_flat = |frame: &mut Frame| matches!(frame, Frame::Flat { .. });
                let Some(_) = self.scratch.frames.pop_if(is_flat) else { break };
            } else if instr.op.opens_block() {
                let frame = Frame::Flat { arm: instr.op, at: instr.at, label: instr.label() };
                let Some(()) = self.try_push(frame) else { break };
            }
            self.emit(instr);
            (at, word, taken, mention_count) = (next_at, next, Some(end), self.out.mentions.len());
        }
        self.end_short_cut(taken, mention_count);
    }

    /// As [`Self::flat_short_cut`], for folded instructions other than blocks, and their `)`.
    #[inline(never)]
    pub fn folded_short_cut(&mut self) {
        let bytes = self.text.as_bytes();
        let (mut at, mut taken) = (self.at() as usize, None);
        let mut word = folded_word_at(bytes, at);
        let mut mention_count = self.out.mentions.len();
        loop {
            let mut end = at + 1;
            if let Some(own @ (op, _)) = word {
                let plain = self.plain_instr(bytes, at, own);
                let Some((instr, last)) = plain.filter(|_| !op.opens_block() && op != Op::End)
                else {
                    break;
                };
                if bytes.get(last) == Some(&b')') {
                    self.emit(instr);
                    end = last + 1;
                } else {
                    let next_at = lex::skip_trivia(bytes, last);
                    let next = folded_word_at(bytes, next_at);
                    let is_followed = next.is_some() || bytes.get(next_at) == Some(&b')');
                    if !is_followed || self.try_push(Frame::Operands(instr)).is_none() {
                        self.put_back(&instr);
                        break;
                    }
                    self.depth += 1;
                    (at, taken, mention_count) = (next_at, Some(last), self.out.mentions.len());
                    word = next;
                    continue;
                }
            } else if let (Some(b')'), Some(&Frame::Operands(instr))) =
                (bytes.get(at), self.scratch.frames.last())
            {
                self.scratch.frames.pop();
                self.emit(instr);
                self.depth = self.depth.saturating_sub(1);
            } else {
                break;
            }
            (taken, mention_count) = (Some(end), self.out.mentions.len());
            at = lex::skip_trivia(bytes, end);
            word = folded_word_at(bytes, at);
        }
        self.end_short_cut(taken, mention_count);
    }

    /// Resumes lexing at `taken`, the end of the accepted text. Drops the mentions of an
    /// instruction that was read but not accepted.
    #[inline(always)]
    fn end_short_cut(&mut self, taken: Option<usize>, mention_count: usize) {
        self.out.mentions.truncate(mention_count);
        if let Some(end) = taken {
            self.jump_to(end as Offset);
        }
    }

    /// Drops the `Extra` of an instruction that was read but not accepted.
    #[inline(always)]
    fn put_back(&mut self, instr: &Instr) {
        instr.extra_index().inspect(|&position| self.scratch.extras.truncate(position));
    }

    #[inline(always)]
    fn try_push(&mut self, frame: Frame) -> Option<()> {
        (self.scratch.frames.len() < MAX_NESTING).then(|| self.scratch.frames.push(frame))
    }

    /// The instruction at `at`, and where its immediates end.
    #[inline(always)]
    fn plain_instr(
        &mut self,
        bytes: &[u8],
        at: usize,
        (op, mut end): OpName,
    ) -> Option<(Instr, usize)> {
        use Immediates as I;
        let mut instr = Instr::new(op, at as Offset);
        match op.info().immediates {
            I::None | I::Select if !op.ends_arm() => {}
            I::Closer if op == Op::End => {}
            I::Label | I::Func | I::Type | I::Local | I::Global | I::Tag if !op.ends_arm() => {
                end = self.plain_index(bytes, end, &mut instr, 0)?;
            }
            I::TypeField => {
                end = self.plain_index(bytes, end, &mut instr, 0)?;
                end = self.plain_index(bytes, end, &mut instr, 1)?;
            }
            I::I32 | I::I64 => {
                let is_negative = bytes.get(end + 1) == Some(&b'-');
                let (value, last) =
                    number_at(bytes, after_space(bytes, end)? + usize::from(is_negative))?;
                let value = u64::from(value);
                instr.set_bits(if is_negative { value.wrapping_neg() } else { value });
                end = last;
            }
            I::Memarg(size) => {
                const OFFSET: &[u8] = b" offset=";
                instr.small = size.ilog2() as u8;
                if bytes[end..].starts_with(OFFSET) {
                    (instr.args[1], end) = number_at(bytes, end + OFFSET.len())?;
                }
            }
            I::Block if bytes[end..].starts_with(b" $") => {
                instr.args[0] = end as Offset + 1;
                end = lex::plain_id_end(bytes, end + 1)?;
                (self.scratch.has_names, self.scratch.has_labels) = (true, true);
            }
            I::Block => {}
            _ => return self.rarer_instr(bytes, at, (op, end)),
        }
        Some((instr, end))
    }

    /// As [`Self::plain_instr`], for instructions that are common only in code with GC types. They are
    /// kept out of the loop over all instructions, which they would slow.
    #[inline(never)]
    fn rarer_instr(
        &mut self,
        bytes: &[u8],
        at: usize,
        (op, mut end): OpName,
    ) -> Option<(Instr, usize)> {
        use Immediates as I;
        let mut instr = Instr::new(op, at as Offset);
        match op.info().immediates {
            I::Heaptype => {
                let (heap, last) = self.plain_heap_type(bytes, end)?;
                self.attach(&mut instr, Extra::Type(heap.nullable().into()));
                end = last;
            }
            I::Reftype if self.settings.dialect == Dialect::Standard => {
                let (ty, last) = self.plain_ref_type(bytes, end)?;
                self.attach(&mut instr, Extra::Type(ty.into()));
                end = last;
            }
            I::TypeCount => {
                end = self.plain_index(bytes, end, &mut instr, 0)?;
                (instr.args[1], end) = number_at(bytes, after_space(bytes, end)?)?;
            }
            I::TypeData => {
                end = self.plain_index(bytes, end, &mut instr, 0)?;
                end = self.plain_index(bytes, end, &mut instr, 1)?;
            }
            _ => return None,
        }
        Some((instr, end))
    }

    /// Accepts the flat block that `opener` starts if one result follows at `at`, as in
    /// `block (result i32)`, and returns where that ends.
    #[inline(never)]
    fn block_with_result(&mut self, bytes: &[u8], mut opener: Instr, at: usize) -> Option<usize> {
        const RESULT: &[u8] = b"(result";
        let rest = bytes[at..].strip_prefix(RESULT)?;
        let is_spelt = |name: &str| rest.get(1..).is_some_and(|it| it.starts_with(name.as_bytes()));
        let (ty, end) = match ValType::NUMERIC.into_iter().find(|row| is_spelt(row.1)) {
            Some((ty, name)) => (ty, after_space(bytes, at + RESULT.len())? + name.len()),
            None => self.plain_ref_type(bytes, at + RESULT.len()).map(|it| (it.0.into(), it.1))?,
        };
        word_at(bytes, lex::skip_trivia(bytes, end + 1))
            .filter(|_| bytes.get(end) == Some(&b')'))?;
        self.try_push(Frame::Flat { arm: opener.op, at: opener.at, label: opener.label() })?;
        self.attach(&mut opener, Extra::Type(ty));
        self.emit(opener);
        Some(end + 1)
    }

    /// Reads a space and `(ref $t)` or `(ref null $t)`, and returns where that ends.
    fn plain_ref_type(&mut self, bytes: &[u8], at: usize) -> Option<(RefType, usize)> {
        let rest = bytes[at..].strip_prefix(b" (ref")?;
        let nullable = rest.starts_with(b" null ");
        let heap_at = bytes.len() - rest.len() + if nullable { " null".len() } else { 0 };
        let (heap, end) = self.plain_heap_type(bytes, heap_at)?;
        (bytes.get(end) == Some(&b')')).then_some((RefType { nullable, heap }, end + 1))
    }

    /// Reads a space and a heap type of one token, and returns where that ends.
    #[inline]
    fn plain_heap_type(&mut self, bytes: &[u8], at: usize) -> Option<(HeapType, usize)> {
        let start = after_space(bytes, at)?;
        if bytes.get(start)?.is_ascii_lowercase() {
            let end = start + lex::word_len(bytes[start..].first_chunk()?);
            return Some((Abstract::from_keyword(self.text.get(start..end)?)?.heap(), end));
        }
        let mut holder = Instr::new(Op::StructNew, at as Offset);
        let end = self.plain_index(bytes, at, &mut holder, 0)?;
        let named = HeapType::Named { at: start as Offset, exact: false };
        Some((holder.index(0).map_or(named, HeapType::defined), end))
    }

    /// Reads a space and an index into a slot of `instr`, and returns where that ends.
    #[inline(always)]
    fn plain_index(
        &mut self,
        bytes: &[u8],
        at: usize,
        instr: &mut Instr,
        slot: usize,
    ) -> Option<usize> {
        let start = after_space(bytes, at)?;
        let end = if bytes.get(start) == Some(&b'$') {
            instr.set_name(slot, start as Offset);
            self.scratch.has_names = true;
            lex::plain_id_end(bytes, start)?
        } else {
            let (index, end) = number_at(bytes, start)?;
            instr.set_index(slot, index);
            end
        };
        let space = instr.op.info().spaces[slot].unwrap_or(Space::Type);
        self.mention(Mention { span: Span::of(start..end), space });
        Some(end)
    }
}

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> Option<OpName> {
    let window = bytes.get(at..)?.first_chunk()?;
    let len = lex::word_len(window);
    let is_whole = matches!(window.get(len), Some(b' ' | b'\n' | b'\r' | b')'));
    Some((Op::from_window(window, len).filter(|_| is_whole)?, at + len))
}

#[inline(always)]
fn folded_word_at(bytes: &[u8], at: usize) -> Option<OpName> {
    if bytes.get(at) == Some(&b'(') { word_at(bytes, at + 1) } else { None }
}

#[inline(always)]
fn after_space(bytes: &[u8], at: usize) -> Option<usize> {
    (bytes.get(at) == Some(&b' ')).then_some(at + 1)
}

#[inline(always)]
fn number_at(bytes: &[u8], at: usize) -> Option<(u32, usize)> {
    let (value, len) = integer::leading_digits(*bytes.get(at..)?.first_chunk()?)?;
    Some((value, at + len))
}
