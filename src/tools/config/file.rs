//! Reads the text of a `wgc.toml`, and points at what is wrong in it.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::module::{ModuleTable, Setting, When};
use super::{Config, Level, ModuleTables, Selector, parse_indent, parse_width};
use crate::base::{Span, clip, nearest};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Features;
use crate::syntax::conditional::{self, Variables};

const NOT_A_MODULE: &str = "expected tables that each start with `[[module]]`";

type Parsed<T> = Result<T, Box<Diagnostic>>;
type Value<'a> = Spanned<DeValue<'a>>;

/// Patterns are relative to the folder of `path`, which is the file's.
pub(super) fn parse(text: &str, path: &Path) -> Parsed<Config> {
    let folder = path.parent().unwrap_or(path);
    let root = DeTable::parse(text)
        .map_err(|error| invalid(error.span().unwrap_or_default(), error.message()))?;
    let keys = ["features", "allow", "deny", "fmt", "module", "define", "string-constants"];
    let [features, allow, deny, fmt, module, define, string_constants] =
        fields(root.get_ref(), keys)?;
    let mut config = Config { features: feature_list(features)?.1, ..Config::default() };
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
    if let Some(module) = module {
        let tables =
            module.get_ref().as_array().ok_or_else(|| invalid(module.span(), NOT_A_MODULE))?;
        let tables = tables.iter().map(module_table).collect::<Parsed<_>>()?;
        config.modules =
            Some(Arc::new(ModuleTables { tables, path: path.into(), text: text.into() }));
    }
    config.variables = define.map(variables).transpose()?;
    config.string_constants = string_constants.map(one_string).transpose()?.map(|it| it.text);
    Ok(config)
}

fn module_table(value: &Value<'_>) -> Parsed<ModuleTable> {
    let table = value.get_ref().as_table().ok_or_else(|| invalid(value.span(), NOT_A_MODULE))?;
    let [name, parts, each, output, define, features, when, link] =
        fields(table, ["name", "parts", "each", "output", "define", "features", "when", "link"])?;
    let list = match (parts, each, name) {
        (Some(list), None, Some(_)) | (None, Some(list), None) => list,
        (Some(_), None, None) => {
            return Err(invalid(value.span(), "a module with `parts` needs a `name`"));
        }
        (None, Some(_), Some(name)) => {
            return Err(invalid(name.span(), "with `each`, every module is named by its file"));
        }
        _ => return Err(invalid(value.span(), "a module has either `parts` or `each`")),
    };
    let files: Vec<Setting> = strings(Some(list))?.into_iter().map(setting).collect();
    if files.is_empty() {
        return Err(invalid(list.span(), "a module needs at least one file"));
    }
    Ok(ModuleTable {
        name: name.map(one_string).transpose()?,
        files,
        output: output.map(one_string).transpose()?,
        link: link.map(truth_value).transpose()?.unwrap_or(false),
        variables: define.map(variables).transpose()?,
        features: feature_list(features)?.0,
        when: when.map(conditions).transpose()?.unwrap_or(When::Always),
    })
}

/// The value of `features` as one list, and what that list makes of the default features.
fn feature_list(value: Option<&Value<'_>>) -> Parsed<(String, Features)> {
    let (mut lists, mut features) = (Vec::new(), Features::default());
    for (span, list) in strings(value)? {
        features = features.with_list(list).map_err(|error| invalid(span, error))?;
        lists.push(list);
    }
    Ok((lists.join(","), features))
}

fn conditions(when: &Value<'_>) -> Parsed<When> {
    let Some(table) = when.get_ref().as_table() else { return one_string(when).map(When::All) };
    let mut named = Vec::new();
    for (name, condition) in table {
        named.push((setting((name.span(), name.get_ref())), one_string(condition)?));
    }
    Ok(When::Named(named))
}

fn setting((span, text): (Range<usize>, &str)) -> Setting {
    Setting { span: Span::of(span), text: text.into() }
}

fn one_string(value: &Value<'_>) -> Parsed<Setting> {
    let text =
        value.get_ref().as_str().ok_or_else(|| invalid(value.span(), "expected a string"))?;
    Ok(setting((value.span(), text)))
}

fn truth_value(value: &Value<'_>) -> Parsed<bool> {
    value.get_ref().as_bool().ok_or_else(|| invalid(value.span(), "expected `true` or `false`"))
}

fn variables(define: &Value<'_>) -> Parsed<Variables> {
    let table = define.get_ref().as_table();
    let mut variables = Variables::default();
    for (name, list) in
        table.ok_or_else(|| invalid(define.span(), "expected a table, `[define]`"))?
    {
        let mut values: Vec<conditional::Value> = Vec::new();
        for item in items(Some(list)) {
            let value = match item.get_ref() {
                DeValue::Boolean(value) => conditional::Value::Bool(*value),
                DeValue::String(text) => conditional::Value::parse(text),
                _ => {
                    return Err(invalid(
                        item.span(),
                        "a value is `true`, `false`, or a string such as \"5.1.0\"",
                    ));
                }
            };
            if values.first().is_some_and(|first| first.kind() != value.kind()) {
                return Err(invalid(
                    item.span(),
                    "a variable's values are all truth values, all versions, or all text",
                ));
            }
            values.push(value);
        }
        if values.is_empty() {
            return Err(invalid(list.span(), "a variable needs at least one value"));
        }
        variables.set(name.get_ref(), values);
    }
    Ok(variables)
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

/// The items of an array, or one value alone.
fn items<'a>(value: Option<&'a Value<'a>>) -> &'a [Value<'a>] {
    match value.and_then(|value| value.get_ref().as_array()) {
        Some(array) => array,
        None => value.map_or(&[][..], std::slice::from_ref),
    }
}

/// An array of strings, or one string alone.
fn strings<'a>(value: Option<&'a Value<'a>>) -> Parsed<Vec<(Range<usize>, &'a str)>> {
    let string = |item: &'a Value<'a>| match item.get_ref().as_str() {
        Some(string) => Ok((item.span(), string)),
        None => Err(invalid(item.span(), "expected a string, or an array of strings")),
    };
    items(value).iter().map(string).collect()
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
