//! Reads the text of a `wgc.toml`, and points at what is wrong in it.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Config, Level, Selector, parse_indent, parse_width};
use crate::base::{Span, clip, nearest};
use crate::diagnostics::{Code, Diagnostic};

type Parsed<T> = Result<T, Box<Diagnostic>>;
type Value<'a> = Spanned<DeValue<'a>>;

/// `folder` holds the file: patterns are relative to it.
pub(super) fn parse(text: &str, folder: &Path) -> Parsed<Config> {
    let root = DeTable::parse(text)
        .map_err(|error| invalid(error.span().unwrap_or_default(), error.message()))?;
    let [features, allow, deny, fmt] =
        fields(root.get_ref(), ["features", "allow", "deny", "fmt"])?;
    let mut config = Config::default();
    for (span, list) in strings(features)? {
        config.features = config.features.with_list(list).map_err(|error| invalid(span, error))?;
    }
    for (value, level) in [(allow, Level::Allow), (deny, Level::Deny)] {
        for (span, name) in strings(value)? {
            let selector = Selector::parse(name, level).map_err(|error| invalid(span, error))?;
            config.lints.set(selector, level);
        }
    }
    if let Some(fmt) = fmt {
        let table = fmt.get_ref().as_table();
        let table = table.ok_or_else(|| invalid(fmt.span(), "expected a table, `[fmt]`"))?;
        let [width, indent, exclude] = fields(table, ["width", "indent", "exclude"])?;
        config.width = width.map(|value| scalar(value, parse_width)).transpose()?;
        config.indent = indent.map(|value| scalar(value, parse_indent)).transpose()?;
        config.exclude = exclude.map(|value| patterns(value, folder)).transpose()?;
    }
    Ok(config)
}

/// The value of each of `keys`, which are all that `table` may hold.
fn fields<'a, const N: usize>(
    table: &'a DeTable<'a>,
    keys: [&str; N],
) -> Parsed<[Option<&'a Value<'a>>; N]> {
    let Some(unknown) = table.keys().find(|key| !keys.contains(&key.get_ref().as_ref())) else {
        return Ok(keys.map(|key| table.get(key)));
    };
    let error = invalid(unknown.span(), format!("unknown key `{}`", clip(unknown.get_ref())));
    Err(Box::new(match nearest(unknown.get_ref(), keys) {
        Some(key) => error.here(format!("did you mean `{key}`?")),
        None => error.note(format!("the keys here are `{}`", keys.join("`, `"))),
    }))
}

/// An array of strings, or one string alone.
fn strings<'a>(value: Option<&'a Value<'a>>) -> Parsed<Vec<(Range<usize>, &'a str)>> {
    let items = match value.and_then(|value| value.get_ref().as_array()) {
        Some(array) => array,
        None => value.map_or(&[][..], std::slice::from_ref),
    };
    let string = |item: &'a Value<'a>| match item.get_ref().as_str() {
        Some(string) => Ok((item.span(), string)),
        None => Err(invalid(item.span(), "expected a string, or an array of strings")),
    };
    items.iter().map(string).collect()
}

/// A number or a word, read as the flag of the same name reads it.
fn scalar<T>(value: &Value<'_>, parse: fn(&str) -> Result<T, String>) -> Parsed<T> {
    let spelling = match value.get_ref() {
        DeValue::Integer(integer) if integer.radix() == 10 => integer.as_str(),
        other => other.as_str().unwrap_or_default(),
    };
    parse(spelling).map_err(|error| invalid(value.span(), error))
}

fn patterns(value: &Value<'_>, folder: &Path) -> Parsed<Gitignore> {
    let mut builder = GitignoreBuilder::new(folder);
    for (span, pattern) in strings(Some(value))? {
        // People write `./vendor`, which in a `.gitignore` would match nothing.
        let anchored = pattern.strip_prefix('.').filter(|rest| rest.starts_with('/'));
        builder
            .add_line(None, anchored.unwrap_or(pattern))
            .map_err(|error| invalid(span, error))?;
    }
    builder.build().map_err(|error| invalid(value.span(), error))
}

fn invalid(span: Range<usize>, message: impl Display) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::Config, Span::of(span), message.to_string()))
}
