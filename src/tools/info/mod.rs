//! What a module needs and offers: its features, imports and exports, and what produced it.

mod features;

use std::fmt::Write;

use serde::Serialize;

use crate::ast::{ItemId, Module, PerItem, WriteTypes};
use crate::base::counted;
use crate::binary::decode::{Extent, Hints, Settings};
use crate::diagnostics::render::escape;
use crate::diagnostics::{Diagnostic, Result};
use crate::language::Space;
use crate::tools::dis::print::{PrintContext, Style, keyword, producer_entries};
use crate::tools::dis::{ids, input, messages, warnings};

/// Scripts rely on these field names.
#[derive(Serialize)]
pub(crate) struct Info {
    name: Option<String>,
    /// Beyond `wasm1`. `None` if the module is invalid with any features.
    features: Option<Vec<&'static str>>,
    producers: Vec<Producer>,
    /// The index of the start function.
    start: Option<u32>,
    imports: Vec<Extern>,
    exports: Vec<Extern>,
}

#[derive(Serialize)]
struct Producer {
    /// `language`, `processed-by` or `sdk`.
    field: String,
    name: String,
    version: String,
}

/// An import or an export.
#[derive(Serialize)]
struct Extern {
    #[serde(skip_serializing_if = "Option::is_none")]
    module: Option<String>,
    name: String,
    kind: &'static str,
    index: u32,
    /// As in the text format: `(func (param i32))`.
    #[serde(rename = "type")]
    ty: String,
}

impl Info {
    /// Also gives the warnings about damaged custom sections.
    pub fn of(binary: &[u8]) -> Result<(Info, Vec<Diagnostic>)> {
        let settings =
            Settings { extent: Extent::KnownSections, hints: Hints::None, ..Settings::whole() };
        let decoder = input::whole_declarations(binary, settings, "described")?;
        let mut warnings = warnings::of_names(&decoder.module);
        let mut producers = Vec::new();
        for section in decoder.sections.iter().filter(|it| it.custom_name() == Some("producers")) {
            let entries = producer_entries(section.content);
            warnings.extend(
                entries.is_none().then(|| warnings::dropped_section("producers", "it is damaged")),
            );
            producers.extend(entries.into_iter().flatten().map(|entry| {
                let [field, name, version] = entry.map(str::to_owned);
                Producer { field, name, version }
            }));
        }
        let module = &decoder.finish().map_err(|fault| messages::malformed(&fault, binary))?;

        let ids = PerItem::new(|space| match space {
            Space::Type => {
                ids::unique(&module.debug_names.list(space, module.len(space)), |_| None)
            }
            _ => Vec::new(),
        });
        let cx = PrintContext::new(Style::Plain, module, &module.debug_names, &ids);
        let describe = |from: Option<&str>, name: &str, item: ItemId| {
            let mut printer = cx.printer();
            printer.form(keyword(item.space), |printer| _ = write_type(printer, module, item));
            let (module, name) = (from.map(str::to_owned), name.to_owned());
            Extern { module, name, kind: keyword(item.space), index: item.index, ty: printer.out }
        };
        let imports = module.imports.iter().flat_map(|import| {
            let from = Some(import.module.as_str());
            import
                .items
                .iter()
                .map(move |it| describe(from, it.name.as_str(), ItemId::imported(it)))
        });
        let exports = module.exports.iter();
        let exports =
            exports.filter_map(|it| Some(describe(None, it.name.as_str(), ItemId::exported(it)?)));
        let info = Info {
            name: module.debug_names.module().map(str::to_owned),
            features: features::least(module)
                .map(|it| it.into_iter().map(|it| it.name()).collect()),
            producers,
            start: module.starts.first().and_then(|start| Some(start.value?.0)),
            imports: imports.collect(),
            exports: exports.collect(),
        };
        Ok((info, warnings))
    }

    pub fn render(&self) -> String {
        let mut out = String::new();
        let mut line =
            |text: std::fmt::Arguments| _ = writeln!(out, "{}", escape(&text.to_string()));
        self.name.iter().for_each(|name| line(format_args!("name: {name}")));
        match &self.features {
            Some(names) => {
                line(format_args!("features: {}", [&["wasm1"], &names[..]].concat().join(",")))
            }
            None => line(format_args!(
                "features: unknown, as the module is invalid; `wgc check` says why"
            )),
        }
        for Producer { field, name, version } in &self.producers {
            line(format_args!("{field}: {}", format!("{name} {version}").trim_end()));
        }
        self.start.iter().for_each(|index| line(format_args!("start: function {index}")));
        for (noun, list) in [("import", &self.imports), ("export", &self.exports)] {
            line(format_args!(""));
            line(format_args!("{}", counted(list.len(), noun)));
            for Extern { module, name, ty, .. } in list {
                let module =
                    module.as_ref().map(|module| format!("{module:?} ")).unwrap_or_default();
                line(format_args!("  {module}{name:?} {ty}"));
            }
        }
        out
    }
}

/// Writes nothing if an invalid module lacks the item or its type.
fn write_type(out: &mut impl WriteTypes, module: &Module, item: ItemId) -> Option<()> {
    let index = item.index as usize;
    match item.space {
        Space::Table => out.table_type(module.tables.get(index)?.ty?),
        Space::Memory => out.memory_type(module.memories.get(index)?.ty?),
        Space::Global => out.global_type(module.globals.get(index)?.ty?),
        space => {
            let (ty, is_exact) = match space {
                Space::Func => module.funcs.get(index).map(|func| (&func.ty, func.exact))?,
                _ => (&module.tags.get(index)?.ty, false),
            };
            let ty = ty.as_ref()?.index?;
            let signature = module.func_type(ty)?;
            out.form_if(is_exact, "exact", |out| out.params_and_results(ty, signature));
        }
    }
    Some(())
}
