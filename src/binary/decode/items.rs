//! The entries of the known sections.

use super::error::{Malformed, Problem, Region, Result};
use super::reader::{Reader, unknown};
use super::types::type_use;
use super::{Decoder, Extent, RawSection, SectionKind};
use crate::ast::{
    Data, Elem, ElemItems, ElemMode, Export, ExternKind, ExternName, Func, FuncIdx, Global, Head,
    Import, ImportItem, ImportLayout, Memory, MemoryIdx, Placement, RecGroup, Ref, RefType,
    Section, Table, Tag, TypeIdx,
};
use crate::base::Offset;
use crate::binary::{import_code, type_code};
use crate::language::Space;

/// In the order of their codes.
const EXTERN_KINDS: [ExternKind; 5] =
    [ExternKind::Func, ExternKind::Table, ExternKind::Memory, ExternKind::Global, ExternKind::Tag];

/// A module may have this many locals, plus one for each byte of the binary. The limit bounds
/// memory use, because a few bytes can declare billions.
const FREE_LOCALS: usize = 4_000_000;

impl Reader<'_> {
    fn head(&self, start: Offset, imported: bool) -> Head {
        Head { span: self.span_from(start), imported, ..Head::default() }
    }

    fn name(&mut self) -> Result<ExternName> {
        Ok(ExternName { at: self.at(), text: self.bytes.read_unlimited_string()?.into() })
    }

    /// How many locals a body declares, as far as they can be read.
    fn count_locals(&mut self) -> usize {
        let mut total = 0_usize;
        for _ in 0..self.count().unwrap_or(0) {
            let (Ok(count), Ok(_)) = (self.number(), self.val_type()) else { break };
            total = total.saturating_add(count as usize);
        }
        total
    }

    fn elem(&mut self) -> Result<Elem> {
        const HAS_EXPRS: u32 = 4;
        let (start, flags) = (self.at(), self.number()?);
        let mode_flags = flags & !HAS_EXPRS;
        let mode = match mode_flags {
            0 | 2 => ElemMode::Active(Placement {
                target: (mode_flags == 2).then(|| self.index()).transpose()?,
                offset: self.constant()?,
                inline: false,
            }),
            1 => ElemMode::Passive,
            3 => ElemMode::Declared,
            _ => return Err(unknown(start, "kind of element segment", flags)),
        };
        let (at, has_type) = (self.at(), mode_flags != 0);
        let items = if flags & HAS_EXPRS != 0 {
            let ty = if has_type { self.ref_type()? } else { RefType::FUNCREF };
            ElemItems::Exprs { ty, at, exprs: self.list(Self::constant)? }
        } else {
            has_type.then(|| self.code(0, "kind of element")).transpose()?;
            ElemItems::Funcs(self.list(Self::index)?)
        };
        Ok(Elem { head: self.head(start, false), mode, items })
    }

    fn data(&mut self, binary: &[u8]) -> Result<Data> {
        let start = self.at();
        let placement = match self.number()? {
            1 => None,
            flags @ (0 | 2) => {
                let memory = (flags == 2).then(|| self.index()).transpose()?;
                let target = memory.filter(|memory| memory.value != Some(MemoryIdx(0)));
                Some(Placement { target, offset: self.constant()?, inline: false })
            }
            flags => return Err(unknown(start, "kind of data segment", flags)),
        };
        let (bytes, fits) = self.sized()?;
        fits?;
        Ok(Data { head: self.head(start, false), placement, bytes: binary[bytes.range()].to_vec() })
    }
}

/// The index space of a section that need only be counted to print a function. `None` for a section
/// that must be decoded.
fn unread_by_code(section: Section) -> Option<Space> {
    match section {
        Section::Global => Some(Space::Global),
        Section::Elem => Some(Space::Elem),
        Section::Data => Some(Space::Data),
        _ => None,
    }
}

impl<'a> Decoder<'a> {
    /// Decodes the known sections, except for function bodies. `framing_error` is the error from
    /// `split_sections`, if any.
    pub(super) fn declarations(&mut self, framing_error: Option<Box<Malformed>>) -> Result<()> {
        // Decode the types in parallel with the other sections, which do not need them. In a GC
        // program the types take as long as all the rest.
        let (binary, settings, sections) = (self.binary, self.settings, self.sections.clone());
        let is_types = |section: &&RawSection| section.kind == SectionKind::Known(Section::Type);
        let mut types = Decoder::empty(binary, settings, Vec::new());
        let (of_types, of_others) = self.module.threads.join(
            || types.known_sections(sections.iter().filter(is_types)),
            || self.known_sections(sections.iter().filter(|section| !is_types(section))),
        );
        if of_types.is_err() {
            *self = Decoder::empty(binary, settings, sections);
        }
        (self.module.types, self.module.groups) = (types.module.types, types.module.groups);
        of_types.and(of_others)?;
        framing_error.map_or(Ok(()), Err)?;
        let end = self.binary.len() as Offset;
        self.check_body_count(end, self.bodies.len())?;
        match (self.data_count, self.len(Space::Data)) {
            (Some(declared), found) if declared as usize != found => {
                Err(Malformed::new(end, Problem::DataCount { declared, found }))
            }
            _ => Ok(()),
        }
    }

    fn known_sections<'s>(
        &mut self,
        sections: impl Iterator<Item = &'s RawSection<'s>>,
    ) -> Result<()> {
        for &section in sections {
            let SectionKind::Known(kind) = section.kind else { continue };
            match self.section(kind, section) {
                // In a truncated section, report the truncation instead, unless the error names a
                // function.
                Err(error) if section.is_truncated && error.region == Region::Module => break,
                result => result.map_err(|error| error.within(Region::Section(kind)))?,
            }
        }
        Ok(())
    }

    fn check_body_count(&self, at: Offset, found: usize) -> Result<()> {
        match self.module.funcs.iter().filter(|func| !func.head.imported).count() {
            declared if declared == found => Ok(()),
            declared => Err(Malformed::new(at, Problem::BodyCount { declared, found })),
        }
    }

    fn section(&mut self, kind: Section, section: RawSection) -> Result<()> {
        let reader = &mut Reader::new(self.binary, section.content_span(), self.settings);
        match kind {
            Section::Start => self.module.starts.push(reader.index()?),
            Section::DataCount => self.data_count = Some(reader.number()?),
            _ => {
                let at = reader.at();
                let count = if section.is_truncated { reader.number()? } else { reader.count()? };
                if kind == Section::Code {
                    self.check_body_count(at, count as usize)?;
                    self.find_bodies(reader, count as usize)?;
                } else if let Some(space) = unread_by_code(kind)
                    && self.settings.extent == Extent::Functions
                    && !section.is_truncated
                {
                    self.unread[space as usize] = count as usize;
                    return Ok(());
                } else {
                    self.reserve(kind, reader.bytes.bytes_remaining().min(count as usize));
                    (0..count).try_for_each(|_| self.entry(kind, reader))?;
                }
            }
        }
        reader.finish()
    }

    /// Makes room for the entries of a section that may have very many.
    fn reserve(&mut self, section: Section, count: usize) {
        /// The most items that engines take. A damaged binary may claim more.
        const MAX_ITEMS: usize = 1_000_000;
        let (module, count) = (&mut self.module, count.min(MAX_ITEMS));
        _ = match section {
            Section::Func => module.funcs.try_reserve_exact(count),
            Section::Global => module.globals.try_reserve_exact(count),
            Section::Data => module.datas.try_reserve_exact(count),
            _ => Ok(()),
        };
    }

    fn entry(&mut self, section: Section, reader: &mut Reader) -> Result<()> {
        match section {
            Section::Type => self.rec_group(reader)?,
            Section::Import => self.import(reader)?,
            Section::Func => self.item(reader, ExternKind::Func, false)?,
            Section::Table => self.item(reader, ExternKind::Table, false)?,
            Section::Memory => self.item(reader, ExternKind::Memory, false)?,
            Section::Global => self.item(reader, ExternKind::Global, false)?,
            Section::Tag => self.item(reader, ExternKind::Tag, false)?,
            Section::Export => {
                let name = reader.name()?;
                let kind = EXTERN_KINDS[usize::from(reader.code(4, "kind of export")?)];
                let item = Ref { at: reader.at(), value: Some(reader.number()?) };
                self.module.exports.push(Export { name, kind, item, inline: false });
            }
            Section::Elem => self.module.elems.push(reader.elem()?),
            Section::Data => self.module.datas.push(reader.data(self.binary)?),
            Section::Start | Section::DataCount | Section::Code => {}
        }
        Ok(())
    }

    fn rec_group(&mut self, reader: &mut Reader) -> Result<()> {
        let (start, types) = (reader.at(), &mut self.module.types);
        let first = TypeIdx(types.len() as u32);
        let explicit = reader.eat_type_code(type_code::REC);
        let count = if explicit { reader.count()? } else { 1 };
        let result = (0..count).try_for_each(|_| reader.type_def().map(|def| types.push(def)));
        let len = types.len() as u32 - first.0;
        if explicit || len > 0 {
            self.module.groups.push(RecGroup {
                span: reader.span_from(start),
                explicit,
                first,
                len,
            });
        }
        result
    }

    /// Adds a function, table, memory, global or tag. Only a definition has an initial value.
    fn item(&mut self, reader: &mut Reader, kind: ExternKind, imported: bool) -> Result<()> {
        let (start, module) = (reader.at(), &mut self.module);
        match kind {
            ExternKind::Func => {
                let ty = Some(type_use(reader.index()?));
                module.funcs.push(Func {
                    head: reader.head(start, imported),
                    ty,
                    ..Func::default()
                });
            }
            ExternKind::Table => {
                let has_init = !imported && reader.eat(0x40);
                has_init.then(|| reader.code(0, "kind of table")).transpose()?;
                let ty = Some(reader.table_type()?);
                let init = has_init.then(|| reader.constant()).transpose()?;
                module.tables.push(Table { head: reader.head(start, imported), ty, init });
            }
            ExternKind::Memory => {
                let ty = Some(reader.memory_type()?);
                module.memories.push(Memory { head: reader.head(start, imported), ty });
            }
            ExternKind::Global => {
                let ty = Some(reader.global_type()?);
                (!imported)
                    .then(|| reader.skip_constant(&mut self.funcs_in_globals))
                    .transpose()?;
                let head = reader.head(start, imported);
                module.globals.push(Global { head, ty, ..Global::default() });
            }
            ExternKind::Tag => {
                let ty = Some(reader.tag_type()?);
                module.tags.push(Tag { head: reader.head(start, imported), ty });
            }
        }
        Ok(())
    }

    fn import(&mut self, reader: &mut Reader) -> Result<()> {
        let (start, module, name) = (reader.at(), reader.name()?, reader.name()?);
        let may_be_compact = name.text.is_empty();
        let (layout, items) = if may_be_compact && reader.eat(import_code::SHARED_MODULE) {
            let read = |reader: &mut Reader| {
                let name = reader.name()?;
                self.import_item(reader, name)
            };
            (ImportLayout::SharedModule, reader.list(read)?.into())
        } else if may_be_compact && reader.eat(import_code::SHARED_TYPE) {
            (ImportLayout::SharedType, self.imports_of_one_type(reader)?)
        } else {
            (ImportLayout::Single, vec![self.import_item(reader, name)?])
        };
        self.module.imports.push(Import { span: reader.span_from(start), module, layout, items });
        Ok(())
    }

    /// Reads a compact import with a shared type. The type precedes the names, and is decoded again
    /// for each name.
    fn imports_of_one_type(&mut self, reader: &mut Reader) -> Result<Vec<ImportItem>> {
        let start = reader.at();
        // The list may be empty, so skip the type without adding an item to the module.
        let module = std::mem::take(&mut self.module);
        let skipped = self.import_item(reader, ExternName::default());
        self.module = module;
        skipped?;
        let ty = reader.span_from(start);
        let read = |reader: &mut Reader| {
            let name = reader.name()?;
            self.import_item(&mut self.reader(ty), name)
        };
        Ok(reader.list(read)?.into())
    }

    fn import_item(&mut self, reader: &mut Reader, name: ExternName) -> Result<ImportItem> {
        let exact = reader.eat(import_code::EXACT_FUNC);
        let code = if exact { 0 } else { reader.code(4, "kind of import")? };
        let kind = EXTERN_KINDS[usize::from(code)];
        let index = self.module.len(kind.space());
        self.item(reader, kind, true)?;
        if exact {
            self.module.funcs[index].exact = true;
        }
        Ok(ImportItem { name, kind, index: index as u32 })
    }

    fn find_bodies(&mut self, reader: &mut Reader, count: usize) -> Result<()> {
        let first = self.module.funcs.len() - count;
        let (limit, mut locals) = (FREE_LOCALS + self.binary.len(), 0_usize);
        for index in first..first + count {
            let in_func = |error: Box<Malformed>| error.within(Region::Func(FuncIdx(index as u32)));
            let (span, fits) = reader.sized().map_err(in_func)?;
            locals = locals.saturating_add(self.reader(span).count_locals());
            if locals > limit {
                return Err(in_func(Malformed::new(span.start, Problem::TooManyLocals { limit })));
            }
            self.module.funcs[index].head.span = span;
            self.bodies = first..index + 1;
            fits.map_err(in_func)?;
        }
        Ok(())
    }
}
