//! The options of `bindings/js/src/types.ts`, from JSON to the library's.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use wgc::javascript::Levels;
use wgc::{DebugOptions, Dialect, DisassembleOptions, FormatOptions, Indent, Options};

use crate::failure::Failure;

pub fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Failure> {
    // Through a value, so that the message gives no position in JSON that the caller never saw.
    let options = serde_json::from_str(json).and_then(serde_json::from_value);
    options.map_err(|error| Failure::Options(error.to_string()))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Read {
    pub file: Option<String>,
    features: Option<String>,
    dialect: Option<DialectName>,
    encoding: Option<DialectName>,
    validate: Option<bool>,
    names: Option<bool>,
    dwarf: Option<String>,
    source_map: Option<SourceMap>,
    #[serde(default)]
    allow: Vec<String>,
    #[serde(default)]
    deny: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum DialectName {
    Standard,
    GcDraft,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct SourceMap {
    map_url: String,
    text_url: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Format {
    pub file: Option<String>,
    width: Option<usize>,
    indent: Option<IndentName>,
    pub instructions: Option<Instructions>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Instructions {
    Folded,
    Flat,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "the indent is a number of spaces, or \"tabs\"")]
enum IndentName {
    Spaces(usize),
    Tabs(Tabs),
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Tabs {
    Tabs,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Disassemble {
    pub file: Option<String>,
    fold: Option<bool>,
    stable: Option<bool>,
    names: Option<bool>,
    width: Option<usize>,
    indent: Option<IndentName>,
}

impl Read {
    pub fn options(&self) -> Result<Options, Failure> {
        let mut options = Options::default();
        if let Some(list) = &self.features {
            options.features =
                list.parse().map_err(|error| Failure::Options(format!("{error}")))?;
        }
        options.dialect = self.dialect.map_or(options.dialect, Dialect::from);
        options.encoding = self.encoding.map_or(options.encoding, Dialect::from);
        options.validate = self.validate.unwrap_or(options.validate);
        options.names = self.names.unwrap_or(options.names);
        Ok(options)
    }

    pub fn levels(&self) -> Result<Levels, Failure> {
        Levels::new(&self.allow, &self.deny).map_err(Failure::Options)
    }

    pub fn debug(&self) -> DebugOptions {
        let mut debug = DebugOptions::default();
        if let Some(path) = &self.dwarf {
            debug = debug.dwarf(path);
        }
        if let Some(urls) = &self.source_map {
            debug = debug.source_map(&urls.map_url, &urls.text_url);
        }
        debug
    }
}

impl From<DialectName> for Dialect {
    fn from(name: DialectName) -> Dialect {
        match name {
            DialectName::Standard => Dialect::Standard,
            DialectName::GcDraft => Dialect::GcDraft,
        }
    }
}

impl Format {
    pub fn options(&self) -> FormatOptions {
        layout(self.width, self.indent.as_ref())
    }
}

impl Disassemble {
    pub fn options(&self) -> DisassembleOptions {
        let mut options = DisassembleOptions::default();
        options.fold = self.fold.unwrap_or(options.fold);
        options.stable = self.stable.unwrap_or(options.stable);
        options.names = self.names.unwrap_or(options.names);
        options.format = layout(self.width, self.indent.as_ref());
        options
    }
}

fn layout(width: Option<usize>, indent: Option<&IndentName>) -> FormatOptions {
    let mut options = FormatOptions::default();
    options.width = width.unwrap_or(options.width);
    options.indent = match indent {
        Some(&IndentName::Spaces(count)) => Indent::Spaces(count),
        Some(IndentName::Tabs(Tabs::Tabs)) => Indent::Tabs,
        None => options.indent,
    };
    options
}
