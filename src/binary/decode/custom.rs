//! Branch hints, and the custom sections that the module keeps as bytes.

use super::{Decoder, Hints, SectionKind};
use crate::ast::{BRANCH_HINT_SECTION, Custom, CustomPosition, Func, FuncIdx, Idx, NAME_SECTION};

impl Decoder<'_> {
    /// Copies the custom sections that precede any error. Skips names and branch hints, which the
    /// module stores in decoded form.
    pub(super) fn read_custom_sections(&mut self) {
        let last_known = self.sections.iter().rposition(|section| section.custom_name().is_none());
        let fault = self.error.as_ref().map_or(u32::MAX, |error| error.offset);
        let mut position = CustomPosition::First;
        for (number, section) in self.sections.iter().enumerate() {
            match section.kind {
                _ if section.span.end > fault => break,
                SectionKind::Known(_) if Some(number) == last_known => {
                    position = CustomPosition::Last
                }
                SectionKind::Known(section) => position = CustomPosition::After(section),
                SectionKind::Custom(NAME_SECTION | BRANCH_HINT_SECTION) => {}
                SectionKind::Custom(name) => self.module.customs.push(Custom {
                    at: section.span.start,
                    name: name.to_owned(),
                    position,
                    bytes: section.content.to_vec(),
                    is_written_as_bytes: true,
                }),
            }
        }
    }

    /// Reads the hints and groups them by function, for [`Decoder::put_hints`].
    pub(super) fn read_branch_hints(&mut self) {
        let sections = self.sections.iter();
        for section in sections.filter(|section| section.custom_name() == Some(BRANCH_HINT_SECTION))
        {
            let mut read = || {
                for func in wasmparser::BranchHintSectionReader::new(section.reader())? {
                    let func = func?;
                    self.module.has_lost_hints |= !self.bodies.contains(&(func.func as usize));
                    let hints = self.hints.entry(func.func as usize).or_default();
                    for hint in func.hints {
                        hints.push(hint.map(|hint| (hint.func_offset, hint.taken))?);
                    }
                }
                Ok::<(), wasmparser::Error>(())
            };
            let is_damaged = read().is_err();
            self.module.has_lost_hints |= is_damaged;
        }
    }

    /// Attaches a function's hints to its instructions. Returns whether all could be attached.
    pub(super) fn put_hints(&self, index: FuncIdx, func: &mut Func) -> bool {
        let (instrs, mut are_all_put) = (&mut func.body.instrs, true);
        for &(offset, is_likely) in self.hints.get(&index.index()).into_iter().flatten() {
            let at = func.head.span.start.saturating_add(offset);
            match instrs.binary_search_by_key(&at, |instr| instr.at).map(|found| &mut instrs[found])
            {
                Ok(instr) if self.settings.hints == Hints::All || instr.op.takes_hint() => {
                    instr.set_hint(is_likely);
                }
                _ => are_all_put = false,
            }
        }
        are_all_put
    }
}
