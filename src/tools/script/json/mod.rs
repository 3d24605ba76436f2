//! Writes a script for a test runner: its commands as JSON, and a file for each module.
//!
//! This file has what the two formats share. [`wasm_tools`] and [`wabt`] write each one's commands.

mod object;
mod wabt;
mod wasm_tools;

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use object::Object;

use super::check::{Targets, check_commands};
use super::command::{Action, Claim, Command, CommandKind, ModuleForm, Source, Subject, Word};
use super::files::Script;
use super::load::{Embedding, Modules};
use super::{messages, parse};
use crate::ast::{Abstract, HeapType, ValType};
use crate::base::{LineIndex, Offset, Span};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::{Options, assemble};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    /// What `wasm-tools json-from-wast` writes.
    WasmTools,
    /// What wabt's `wast2json` writes, and its `spectest-interp` reads.
    Wabt,
}

pub(crate) struct Converted {
    pub json: String,
    /// The name and content of each module's file.
    pub files: Vec<(String, Vec<u8>)>,
}

/// The files are called `STEM.0.wasm`, `STEM.1.wat` and so on. No assertion is checked.
pub(crate) fn to_json(
    script: &Script,
    source_name: &str,
    stem: &str,
    format: Format,
    options: &Options,
) -> Result<Converted, Vec<Diagnostic>> {
    let tree = script.tree().map_err(|errors| script.move_to_files(errors))?;
    let (commands, errors) = parse::script(script, &tree);
    let options = Options { validate: false, ..options.clone() };
    let mut writer = Writer {
        script,
        commands: &commands,
        format,
        lines: LineIndex::new(&script.text),
        stem,
        options: &options,
        targets: OnceCell::new(),
        aliases: HashSet::default(),
        modules: HashMap::default(),
        files: Vec::new(),
        errors: errors.iter().map(|error| messages::syntax(&script.text, error)).collect(),
    };
    let commands = writer.commands(&commands);
    if !writer.errors.is_empty() {
        return Err(script.move_to_files(writer.errors));
    }
    let (name, commands) = (format.string(source_name), commands.join(",\n  "));
    let json = format!("{{\"source_filename\": {name},\n \"commands\": [\n  {commands}]}}\n");
    Ok(Converted { json, files: writer.files })
}

struct Writer<'t> {
    script: &'t Script<'t>,
    commands: &'t [Command<'t>],
    format: Format,
    lines: LineIndex<&'t str>,
    stem: &'t str,
    options: &'t Options,
    /// Found on first use, since that validates every module.
    targets: OnceCell<(Modules<'t>, Targets)>,
    /// The identifiers that `input` commands gave to modules that have no such name in the JSON.
    aliases: HashSet<&'t str>,
    /// The files of each module so far, by the offset of its keyword.
    modules: HashMap<Offset, ModuleFiles>,
    files: Vec<(String, Vec<u8>)>,
    errors: Vec<Diagnostic>,
}

/// The names of a module's `.wat` and `.wasm` files. It has one of them, or both.
#[derive(Clone, Default)]
struct ModuleFiles {
    text: Option<String>,
    binary: Option<String>,
}

impl ModuleFiles {
    /// The name of the file that a runner reads.
    fn name(&self) -> Option<&str> {
        self.text.as_deref().or(self.binary.as_deref())
    }

    fn module_type(&self) -> &'static str {
        if self.text.is_some() { "text" } else { "binary" }
    }
}

/// An error unless the format can express the command or value.
type Written<T> = Result<T, Box<Diagnostic>>;

impl<'t> Writer<'t> {
    /// Neither format has the meta commands: `script` and `input` are replaced by their commands,
    /// and `output` is left out.
    fn commands(&mut self, commands: &'t [Command]) -> Vec<String> {
        let mut objects = Vec::new();
        for command in commands {
            if let CommandKind::Script { commands, .. } | CommandKind::Input { commands, .. } =
                &command.kind
            {
                objects.extend(self.commands(commands));
            }
            if let CommandKind::Input { id: Some(id), commands } = &command.kind
                && !matches!(commands.last(), Some(Command { kind: CommandKind::Module(form), .. })
                    if form.id.as_ref().is_some_and(|own| own.text == id.text))
            {
                self.aliases.insert(&id.text);
            }
            let written = match self.format {
                Format::WasmTools => wasm_tools::command(self, command),
                Format::Wabt => wabt::command(self, command),
            };
            match written {
                Ok(object) => objects.extend(object.map(Object::finish)),
                Err(error) => self.errors.push(*error),
            }
        }
        objects
    }

    /// Starts a command. One from an included file gets the line of its `input`.
    fn start(&self, ty: &str, at: Span) -> Object {
        let line = self.lines.line_of(self.script.own_offset(at.start)) + 1;
        self.format.object(ty).raw("line", line)
    }

    /// How the JSON spells an identifier that a command defines.
    fn id(&self, id: Option<&Word>) -> Option<String> {
        let sigil = if self.format == Format::Wabt { "$" } else { "" };
        id.map(|id| format!("{sigil}{}", id.text))
    }

    /// How the JSON spells an identifier that a command refers to.
    fn reference(&self, id: Option<&Word>) -> Written<Option<String>> {
        match id {
            Some(id) if self.aliases.contains(&*id.text) => {
                Err(self.unwritable(id.span, "a name that `input` gives to a script's last module"))
            }
            _ => Ok(self.id(id)),
        }
    }

    /// `arguments` is the JSON for the arguments of an `invoke`.
    fn action(&self, action: &Action, arguments: Option<String>) -> Written<String> {
        let object = self.format.object(if arguments.is_some() { "invoke" } else { "get" });
        let object = object
            .optional("module", self.reference(action.instance.as_ref())?)
            .text("field", &action.export.text);
        Ok(arguments.into_iter().fold(object, |object, json| object.raw("args", json)).finish())
    }

    /// An assertion about a module. Neither format has one about an instance, so that is written
    /// as one about the instance's definition.
    fn assert_module(
        &mut self,
        keyword: &Word,
        claim: Claim,
        subject: &Subject,
        message: &Word,
    ) -> Written<(Object, ModuleFiles)> {
        let (at, files) = match subject {
            Subject::Module(form) => (form.keyword, self.add_module(form, Some(claim))),
            Subject::Instance(form) => (form.keyword, self.files_of_definition(form.keyword)?),
        };
        let ty =
            if claim == Claim::Uninstantiable { "assert_uninstantiable" } else { &keyword.text };
        let object = self.start(ty, at).optional("filename", files.name());
        Ok((object.text("text", &message.text).text("module_type", files.module_type()), files))
    }

    /// Makes the files of a module.
    fn add_module(&mut self, form: &ModuleForm, claim: Option<Claim>) -> ModuleFiles {
        let is_malformed = claim == Some(Claim::Malformed);
        let (text, binary) = match &form.source {
            Source::Binary(bytes) => (None, Some(bytes.to_vec())),
            Source::Quote { text, spaced } => {
                let binary_of =
                    |text| Some(assemble(str::from_utf8(text).ok()?, self.options).ok()?.binary);
                let binary = binary_of(text);
                let text = match self.format {
                    // wabt reads text only where it expects an error.
                    Format::Wabt if binary.is_some() && !is_malformed => None,
                    // The spaces that `wasm-tools` adds are kept wherever they change nothing.
                    Format::WasmTools if binary_of(spaced) == binary => Some(spaced.clone()),
                    _ => Some(text.clone()),
                };
                (text, binary.filter(|_| !is_malformed))
            }
            Source::Inline(text) => match assemble(text, self.options) {
                Ok(assembly) => (None, Some(assembly.binary)),
                Err(_) if is_malformed => (Some(text.as_bytes().to_vec()), None),
                Err(error) => {
                    for mut error in error.diagnostics().iter().cloned() {
                        Embedding::Inline(form.span.start).move_into_script(&mut error);
                        self.errors.push(error);
                    }
                    (None, None)
                }
            },
        };
        let [text, binary] = [(text, "wat"), (binary, "wasm")].map(|(content, extension)| {
            let name = format!("{}.{}.{extension}", self.stem, self.modules.len());
            self.files.push((name.clone(), content?));
            Some(name)
        });
        self.modules.insert(form.keyword.start, ModuleFiles { text, binary });
        self.modules[&form.keyword.start].clone()
    }

    fn targets(&self) -> &(Modules<'t>, Targets) {
        self.targets.get_or_init(|| {
            let modules = Modules::load(self.commands, self.options, &Default::default());
            let (_, targets) = check_commands(self.commands, &modules);
            (modules, targets)
        })
    }

    /// The files of the module that the `(module instance …)` with this keyword instantiates.
    fn files_of_definition(&self, keyword: Span) -> Written<ModuleFiles> {
        let form = self.targets().1.definitions.get(&keyword.start);
        let files = form.and_then(|form| self.modules.get(form));
        files.cloned().ok_or_else(|| self.unwritable(keyword, "an instance of an unknown module"))
    }

    /// The types that an action takes and gives, with each reference widened to the top of its
    /// hierarchy. Both lists are empty if the export is unknown.
    fn action_type(&self, action: &Action) -> [Vec<ValType>; 2] {
        let (modules, targets) = self.targets();
        let Some(&item) = targets.items.get(&action.keyword.start) else {
            return Default::default();
        };
        let loaded = &modules.valid[item.instance.module.0];
        let widen =
            |ty: ValType| ty.as_ref().map_or(ty, |it| loaded.types.top(it.heap).nullable().into());
        loaded.action_type(item).map(|types| types.into_iter().map(widen).collect())
    }

    fn unwritable(&self, span: Span, what: &str) -> Box<Diagnostic> {
        let format = if self.format == Format::Wabt { "wabt" } else { "wasm-tools" };
        let message = format!("the JSON of {format} cannot express {what}");
        Diagnostic::new(Code::NotInScriptFormat, span, message).into()
    }
}

/// The top of the hierarchy of a type from [`Writer::action_type`], if that is a reference.
fn hierarchy(ty: Option<&ValType>) -> Option<Abstract> {
    match ty?.as_ref()?.heap {
        HeapType::Abstract { ty, .. } => Some(ty),
        _ => None,
    }
}
