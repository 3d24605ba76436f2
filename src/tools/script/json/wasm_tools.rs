//! Commands and values as the `json-from-wast` crate writes them.

use super::object::{Object, array};
use super::{Format, Writer, Written, hierarchy};
use crate::ast::Abstract;
use crate::tools::script::command::{Action, Command, CommandKind};
use crate::tools::script::values::{Value, ValueKind};

const FORMAT: Format = Format::WasmTools;

/// Gives `None` for a command that has no object of its own.
pub(super) fn command<'t>(
    writer: &mut Writer<'t>,
    Command { keyword, kind }: &'t Command,
) -> Written<Option<Object>> {
    let plain = writer.start(&keyword.text, keyword.span);
    Ok(Some(match kind {
        CommandKind::Module(form) => {
            let ty = if form.is_definition { "module_definition" } else { "module" };
            let files = writer.add_module(form, None);
            writer
                .start(ty, form.keyword)
                .optional("name", writer.id(form.id.as_ref()))
                .optional("filename", files.name())
                .text("module_type", files.module_type())
                .optional("binary_filename", files.text.and(files.binary))
        }
        CommandKind::Instance(form) => writer
            .start("module_instance", keyword.span)
            .optional("instance", writer.id(form.id.as_ref()))
            .optional("module", writer.reference(form.definition.as_ref())?),
        CommandKind::Register { name, instance } => {
            plain.optional("name", writer.reference(instance.as_ref())?).text("as", &name.text)
        }
        CommandKind::Action(it) => {
            writer.start("action", keyword.span).raw("action", action(writer, it)?)
        }
        CommandKind::AssertReturn(it, results) => writer
            .start(&keyword.text, it.keyword)
            .raw("action", action(writer, it)?)
            .raw("expected", values(results)),
        CommandKind::AssertFailure { action: it, message } => {
            let at = if keyword.text == "assert_trap" { it.keyword } else { keyword.span };
            writer
                .start(&keyword.text, at)
                .raw("action", action(writer, it)?)
                .optional("text", message.as_ref().map(|message| &message.text))
        }
        CommandKind::AssertModule { claim, subject, message } => {
            let (object, files) = writer.assert_module(keyword, *claim, subject, message)?;
            object.optional("binary_filename", files.text.and(files.binary))
        }
        CommandKind::Thread { id, shared, commands } => plain
            .text("name", &id.text)
            .optional("shared_module", writer.reference(shared.first())?)
            .raw("commands", array(writer.commands(commands))),
        CommandKind::Wait(id) => plain.text("thread", &id.text),
        CommandKind::Script { .. }
        | CommandKind::Input { .. }
        | CommandKind::Output(_)
        | CommandKind::Unknown => return Ok(None),
    }))
}

fn action(writer: &Writer, action: &Action) -> Written<String> {
    // An argument needs a type, so `(ref.null 0)` takes its parameter's.
    let argument = |(position, argument): (usize, &Value)| match argument.kind {
        ValueKind::Null(None) => {
            value(&ValueKind::Null(hierarchy(writer.action_type(action)[0].get(position))))
        }
        ref kind => value(kind),
    };
    let arguments = action.arguments.as_ref();
    writer.action(action, arguments.map(|all| array(all.iter().enumerate().map(argument))))
}

fn values(values: &[Value]) -> String {
    array(values.iter().map(|it| value(&it.kind)))
}

fn value(kind: &ValueKind) -> String {
    let object = match kind {
        ValueKind::Number(ty, literal) => FORMAT.object(ty).text("value", literal),
        ValueKind::Vector(ty, lanes) => {
            let lanes = array(lanes.iter().map(|lane| FORMAT.string(lane)));
            FORMAT.object("v128").text("lane_type", ty).raw("value", lanes)
        }
        ValueKind::Null(None) => FORMAT.object("refnull"),
        ValueKind::Null(Some(ty)) => {
            FORMAT.object(ty.shorthand()).optional("value", (!ty.is_bottom()).then_some("null"))
        }
        ValueKind::NotFunction => FORMAT.object(Abstract::Any.shorthand()),
        ValueKind::Reference { shared: true, .. } => FORMAT.object("i31refshared"),
        ValueKind::Reference { ty: Abstract::Func, number: Some(index), .. } => {
            FORMAT.object("funcref").raw("value", format_args!("{{\"index\": {index}}}"))
        }
        ValueKind::Reference { ty, number, .. } => {
            FORMAT.object(ty.shorthand()).optional("value", *number)
        }
        ValueKind::Either(alternatives) => {
            FORMAT.object("either").raw("values", values(alternatives))
        }
    };
    object.finish()
}
