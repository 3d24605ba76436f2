//! Where the bytes of a binary are: in which sections, and in which functions.

use std::cmp::Reverse;
use std::fmt::Write;

use foldhash::HashMap;
use serde::Serialize;

use crate::ast::ExternKind;
use crate::base::{Offset, counted, grouped};
use crate::binary::decode::{Decoder, Extent, NameSource, SectionKind, Settings};
use crate::diagnostics::Result;
use crate::diagnostics::binary::section_name;
use crate::diagnostics::render::escape;
use crate::language::Space;
use crate::tools::dis::input;

/// The columns of the longest bar.
const BAR_WIDTH: usize = 20;
/// The most characters shown of a name.
const NAME_WIDTH: usize = 60;
/// Smaller sections share one row.
const MAX_SECTION_ROWS: usize = 12;

/// Scripts rely on these field names.
#[derive(Serialize)]
pub(crate) struct Sizes {
    size: usize,
    /// In the order of the binary.
    sections: Vec<SectionSize>,
    /// How many functions have a body.
    function_count: usize,
    /// The largest, largest first.
    functions: Vec<FuncSize>,
}

#[derive(Serialize)]
struct SectionSize {
    name: String,
    custom: bool,
    offset: Offset,
    /// With its id and its size field.
    size: usize,
}

#[derive(Serialize)]
struct FuncSize {
    index: usize,
    /// From the name section, a symbol or an export.
    name: Option<String>,
    offset: Offset,
    /// Of its locals and code.
    size: usize,
}

impl Sizes {
    /// Lists the `top` largest functions.
    pub fn of(binary: &[u8], top: usize) -> Result<Sizes> {
        let (extent, names) = (Extent::KnownSections, NameSource::NameSectionAndSymbols);
        let settings = Settings { extent, names, ..Settings::whole() };
        let decoder = input::whole_declarations(binary, settings, "measured")?;
        let sections = decoder.sections.iter().map(|section| SectionSize {
            name: match section.kind {
                SectionKind::Known(known) => section_name(known).to_owned(),
                SectionKind::Custom(name) => name.to_owned(),
            },
            custom: section.custom_name().is_some(),
            offset: section.span.start,
            size: section.span.range().len(),
        });
        Ok(Sizes {
            size: binary.len(),
            sections: sections.collect(),
            function_count: decoder.bodies.len(),
            functions: largest_functions(&decoder, top),
        })
    }

    /// Two tables with bars.
    pub fn render(&self) -> String {
        let mut rows = Vec::from_iter(self.sections.iter().map(|section| {
            let name = &section.name;
            (section.size, if section.custom { format!("custom \"{name}\"") } else { name.clone() })
        }));
        rows.sort_by_key(|row| Reverse(row.0));
        if rows.len() > MAX_SECTION_ROWS {
            let rest = rows.split_off(MAX_SECTION_ROWS - 1);
            rows.push((rest.iter().map(|row| row.0).sum(), counted(rest.len(), "other section")));
        }
        let mut out = format!(
            "{} bytes in {}\n",
            grouped(self.size),
            counted(self.sections.len(), "section")
        );
        self.table(&rows, &mut out);
        if !self.functions.is_empty() {
            let all = counted(self.function_count, "function");
            _ = writeln!(out, "\nthe largest {} of {all}", self.functions.len());
            let rows = self.functions.iter().map(|FuncSize { index, name, size, .. }| match name {
                Some(name) => (*size, format!("{name} (;{index};)")),
                None => (*size, format!("(;{index};)")),
            });
            self.table(&Vec::from_iter(rows), &mut out);
        }
        out
    }

    /// Shares are of the file, and bars are relative to the table's largest row.
    fn table(&self, rows: &[(usize, String)], out: &mut String) {
        let largest = rows.iter().map(|row| row.0).max().unwrap_or(0);
        let width = grouped(self.size).len();
        for (size, name) in rows {
            let share = 100.0 * *size as f64 / self.size as f64;
            let (bar, name) = (bar(*size as f64 / largest as f64), shortened(&escape(name)));
            _ = writeln!(
                out,
                "  {:>width$} {share:5.1}%  {bar:BAR_WIDTH$}  {name}",
                grouped(*size)
            );
        }
    }
}

fn largest_functions(decoder: &Decoder, top: usize) -> Vec<FuncSize> {
    let module = &decoder.module;
    let names = module.debug_names.list(Space::Func, module.funcs.len());
    let exports = module.exports.iter().rev().filter(|export| export.kind == ExternKind::Func);
    let exports: HashMap<_, _> = exports.map(|export| (export.item.value, &export.name)).collect();

    let body = |index: usize| module.funcs[index].head.span;
    let mut indices = Vec::from_iter(decoder.bodies.clone());
    indices.sort_by_key(|&index| Reverse(body(index).range().len()));
    let largest = indices.into_iter().take(top).map(|index| {
        let exported = || Some(exports.get(&Some(index as u32))?.as_str().into());
        let name = names[index].map(str::to_owned).or_else(exported);
        FuncSize { index, name, offset: body(index).start, size: body(index).range().len() }
    });
    largest.collect()
}

/// In eighths of a column.
fn bar(fraction: f64) -> String {
    let eighths = (fraction * (8 * BAR_WIDTH) as f64).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

/// Both ends of a qualified name say most.
fn shortened(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    if chars.len() <= NAME_WIDTH {
        return name.to_owned();
    }
    let (start, end) = (&chars[..NAME_WIDTH / 3], &chars[chars.len() + 1 - 2 * NAME_WIDTH / 3..]);
    start.iter().chain(&['…']).chain(end).collect()
}
