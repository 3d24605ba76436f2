//! A script as `wast2json` writes it: its commands as JSON, and a file for each module.
//!
//! The keys keep that tool's order, on which some test runners rely.

use std::fmt::Display;

use super::command::{Action, Claim, Command, CommandKind, ModuleForm, Source, Word};
use super::load::Place;
use super::values::{Value, ValueKind};
use super::{messages, parse};
use crate::ast::Abstract;
use crate::base::{LineIndex, Span};
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::driver::{Options, assemble};
use crate::syntax::Tree;

pub(crate) struct Converted {
    pub json: String,
    /// The name and content of each file that the JSON mentions.
    pub files: Vec<(String, Vec<u8>)>,
}

/// The files are called `STEM.0.wasm`, `STEM.1.wat` and so on. No claim is checked.
pub(crate) fn to_json(
    text: &str,
    source_name: &str,
    stem: &str,
    options: &Options,
) -> Result<Converted> {
    let tree = Tree::parse(text)?;
    let (commands, errors) = parse::script(text, &tree);
    let mut writer = Writer {
        lines: LineIndex::new(text),
        stem,
        options: Options { validate: false, ..options.clone() },
        module_count: 0,
        files: Vec::new(),
        errors: errors.iter().map(|error| messages::syntax(text, error)).collect(),
    };
    let commands: Vec<String> = commands.iter().map(|command| writer.command(command)).collect();
    if !writer.errors.is_empty() {
        return Err(Error::new(text, writer.errors));
    }
    let (name, commands) = (quoted(source_name), commands.join(",\n  "));
    let json = format!("{{\"source_filename\": {name},\n \"commands\": [\n  {commands}]}}\n");
    Ok(Converted { json, files: writer.files })
}

struct Writer<'a> {
    lines: LineIndex<&'a str>,
    stem: &'a str,
    options: Options,
    module_count: usize,
    files: Vec<(String, Vec<u8>)>,
    errors: Vec<Diagnostic>,
}

impl Writer<'_> {
    fn command(&mut self, Command { keyword, kind }: &Command) -> String {
        let start =
            |ty: &str, at: Span| Object::new(ty).raw("line", self.lines.line_of(at.start) + 1);
        let plain = start(&keyword.text, keyword.span);
        let object = match kind {
            CommandKind::Module(form) => {
                let ty = if form.is_definition { "module_definition" } else { "module" };
                self.module(start(ty, form.keyword).word("name", &form.id), form, None)
            }
            CommandKind::Instance { id, definition } => start("module_instance", keyword.span)
                .word("instance", id)
                .word("module", definition),
            CommandKind::Register { name, instance } => {
                plain.word("name", instance).text("as", &name.text)
            }
            CommandKind::Action(it) => start("action", keyword.span).raw("action", action(it)),
            CommandKind::AssertReturn(it, results) => start(&keyword.text, it.keyword)
                .raw("action", action(it))
                .raw("expected", values(results)),
            CommandKind::AssertFailure { action: it, message } => {
                let object = if keyword.text == "assert_trap" {
                    start(&keyword.text, it.keyword)
                } else {
                    plain
                };
                object.raw("action", action(it)).word("text", message)
            }
            CommandKind::AssertModule { claim, module, message } => {
                let ty = if *claim == Claim::Uninstantiable {
                    "assert_uninstantiable"
                } else {
                    &keyword.text
                };
                self.module(start(ty, module.keyword), module, Some((*claim, message)))
            }
            CommandKind::Thread { id, shared, commands } => {
                let commands = array(commands.iter().map(|command| self.command(command)));
                plain
                    .text("name", &id.text)
                    .word("shared_module", shared.first())
                    .raw("commands", commands)
            }
            CommandKind::Wait(id) => plain.text("thread", &id.text),
        };
        object.finish()
    }

    /// Makes the module's files, and adds their names to `object`.
    fn module(
        &mut self,
        object: Object,
        form: &ModuleForm,
        assertion: Option<(Claim, &Word)>,
    ) -> Object {
        let is_malformed = assertion.is_some_and(|(claim, _)| claim == Claim::Malformed);
        let (text, binary) = match &form.source {
            Source::Binary(bytes) => (None, Some(bytes.clone())),
            Source::Quote(bytes) => {
                let text = str::from_utf8(bytes).ok().filter(|_| !is_malformed);
                (
                    Some(bytes.clone()),
                    text.and_then(|text| Some(assemble(text, &self.options).ok()?.binary)),
                )
            }
            Source::Inline(text) => match assemble(text, &self.options) {
                Ok(assembly) => (None, Some(assembly.binary)),
                Err(_) if is_malformed => (Some(text.as_bytes().to_vec()), None),
                Err(error) => {
                    for mut error in error.diagnostics().iter().cloned() {
                        Place::Inline(form.span.start).move_into_script(&mut error);
                        self.errors.push(error);
                    }
                    return object;
                }
            },
        };
        let [text, binary] = [(text, "wat"), (binary, "wasm")].map(|(content, extension)| {
            let name = format!("{}.{}.{extension}", self.stem, self.module_count);
            self.files.push((name.clone(), content?));
            Some(name)
        });
        self.module_count += 1;
        let object = object
            .optional("filename", text.as_deref().or(binary.as_deref()))
            .word("text", assertion.map(|(_, message)| message));
        match text {
            Some(_) => {
                object.text("module_type", "text").optional("binary_filename", binary.as_deref())
            }
            None => object.text("module_type", "binary"),
        }
    }
}

fn action(action: &Action) -> String {
    let object = Object::new(if action.arguments.is_some() { "invoke" } else { "get" });
    let object = object.word("module", &action.instance).text("field", &action.export.text);
    match &action.arguments {
        Some(arguments) => object.raw("args", values(arguments)).finish(),
        None => object.finish(),
    }
}

fn values(values: &[Value]) -> String {
    array(values.iter().map(|it| value(it).finish()))
}

fn value(value: &Value) -> Object {
    match &value.kind {
        ValueKind::Number(ty, literal) => Object::new(ty).text("value", literal),
        ValueKind::Vector(ty, lanes) => {
            Object::new("v128").text("lane_type", ty).raw("value", array(lanes.iter().map(quoted)))
        }
        ValueKind::Null(None) => Object::new("refnull"),
        ValueKind::Null(Some(ty)) => {
            Object::new(ty.shorthand()).optional("value", (!ty.is_bottom()).then_some("null"))
        }
        ValueKind::Reference { shared: true, .. } => Object::new("i31refshared"),
        ValueKind::Reference { ty: Abstract::Func, number: Some(index), .. } => {
            Object::new("funcref").raw("value", format_args!("{{\"index\": {index}}}"))
        }
        ValueKind::Reference { ty, number, .. } => {
            Object::new(ty.shorthand()).optional("value", *number)
        }
        ValueKind::Either(alternatives) => {
            Object::new("either").raw("values", values(alternatives))
        }
    }
}

/// A JSON object that starts with its `type`, and is not closed yet.
struct Object(String);

impl Object {
    fn new(ty: impl Display) -> Object {
        Object(format!("{{\"type\": {}", quoted(ty)))
    }

    fn raw(self, key: &str, json: impl Display) -> Object {
        Object(format!("{}, \"{key}\": {json}", self.0))
    }

    fn text(self, key: &str, text: impl Display) -> Object {
        self.raw(key, quoted(text))
    }

    fn optional(self, key: &str, text: Option<impl Display>) -> Object {
        text.into_iter().fold(self, |object, text| object.text(key, text))
    }

    fn word<'w>(self, key: &str, word: impl Into<Option<&'w Word<'w>>>) -> Object {
        self.optional(key, word.into().map(|word| &word.text))
    }

    fn finish(self) -> String {
        self.0 + "}"
    }
}

fn array(elements: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(elements).join(", "))
}

fn quoted(text: impl Display) -> String {
    serde_json::Value::String(text.to_string()).to_string()
}
