//! Commands and values as wabt's `wast2json` writes them.
//!
//! `spectest-interp` reads the keys in one order only, and refuses a whole file for one command or
//! type that it does not know. So whatever it has no spelling for is an error here.

use super::object::{Object, array};
use super::{Format, ModuleFiles, Writer, Written, hierarchy};
use crate::ast::{Abstract, ValType};
use crate::base::{Span, clip};
use crate::tools::script::command::{Action, Command, CommandKind, Word};
use crate::tools::script::values::{Literal, Scalar, Value, ValueKind};

const FORMAT: Format = Format::Wabt;

/// Gives `None` for a command that has no object of its own.
///
/// Debian's wabt has no module definitions. A definition gets only its file, and each instance of
/// it is a `module` command with that file.
pub(super) fn command(
    writer: &mut Writer,
    Command { keyword, kind }: &Command,
) -> Written<Option<Object>> {
    let module = |writer: &Writer, at, id: &Option<Word>, files: ModuleFiles| {
        let object = writer.start("module", at).optional("name", writer.id(id.as_ref()));
        object.optional("filename", files.name())
    };
    let unwritable =
        |writer: &Writer| writer.unwritable(keyword.span, &format!("`{}`", keyword.text));
    Ok(Some(match kind {
        _ if keyword.text == "assert_suspension" || keyword.text.ends_with("_custom") => {
            return Err(unwritable(writer));
        }
        CommandKind::Thread { .. } | CommandKind::Wait(_) => return Err(unwritable(writer)),
        CommandKind::Module(form) if form.is_component => return Err(unwritable(writer)),
        CommandKind::Module(form) => {
            let files = writer.add_module(form, None);
            if form.is_definition {
                return Ok(None);
            }
            module(writer, form.keyword, &form.id, files)
        }
        CommandKind::Instance(form) => {
            module(writer, form.keyword, &form.id, writer.files_of_definition(form.keyword)?)
        }
        CommandKind::Register { name, instance } => writer
            .start("register", keyword.span)
            .optional("name", writer.reference(instance.as_ref())?)
            .text("as", &name.text),
        CommandKind::Action(action) => {
            start(writer, "action", action)?.raw("expected", result_types(writer, action)?)
        }
        CommandKind::AssertReturn(action, results) => {
            let (object, [_, types]) =
                (start(writer, &keyword.text, action)?, writer.action_type(action));
            match &results[..] {
                [Value { kind: ValueKind::Either(alternatives), .. }] => {
                    object.raw("either", values(writer, alternatives, |_| types.first())?)
                }
                _ => object.raw("expected", values(writer, results, |at| types.get(at))?),
            }
        }
        CommandKind::AssertFailure { action, message } => start(writer, &keyword.text, action)?
            .optional("text", message.as_ref().map(|message| &message.text))
            .raw("expected", result_types(writer, action)?),
        CommandKind::AssertModule { claim, subject, message } => {
            writer.assert_module(keyword, *claim, subject, message)?.0
        }
        CommandKind::Script { .. }
        | CommandKind::Input { .. }
        | CommandKind::Output(_)
        | CommandKind::Unknown => return Ok(None),
    }))
}

/// Starts a command that performs an action.
fn start(writer: &Writer, ty: &str, action: &Action) -> Written<Object> {
    let [types, _] = writer.action_type(action);
    let arguments = action.arguments.as_ref().map(|all| values(writer, all, |at| types.get(at)));
    Ok(writer
        .start(ty, action.keyword)
        .raw("action", writer.action(action, arguments.transpose()?)?))
}

fn result_types(writer: &Writer, action: &Action) -> Written<String> {
    let object = |ty: &ValType| {
        let number = ValType::NUMERIC.iter().find(|(number, _)| number == ty).map(|row| row.1);
        let name = number.or_else(|| reference_type(hierarchy(Some(ty))?));
        let unwritable =
            || writer.unwritable(action.export.span, "the type of this export's result");
        Ok(FORMAT.object(name.ok_or_else(unwritable)?).finish())
    };
    writer.action_type(action)[1].iter().map(object).collect::<Written<Vec<_>>>().map(array)
}

/// wabt's name for the references of a type's hierarchy. It has none for those under `any`.
fn reference_type(ty: Abstract) -> Option<&'static str> {
    let top = ty.bounds().0;
    matches!(top, Abstract::Func | Abstract::Extern | Abstract::Exn).then(|| top.shorthand())
}

/// `type_at` gives the type of the parameter or result for the value at a position.
fn values<'a>(
    writer: &Writer,
    values: &[Value],
    type_at: impl Fn(usize) -> Option<&'a ValType>,
) -> Written<String> {
    let unwritable = |span: Span| {
        writer.unwritable(span, &format!("`{}`", clip(&writer.script.text[span.range()])))
    };
    let json =
        |(at, it): (usize, &Value)| value(it, type_at(at)).ok_or_else(|| unwritable(it.span));
    values.iter().enumerate().map(json).collect::<Written<Vec<_>>>().map(array)
}

fn value(value: &Value, ty: Option<&ValType>) -> Option<String> {
    let object = match value.kind {
        ValueKind::Number(ty, ref literal) => {
            FORMAT.object(ty).text("value", unsigned(ty, literal))
        }
        ValueKind::Vector(ty, ref lanes) => {
            let lanes = array(lanes.iter().map(|lane| FORMAT.string(unsigned(ty, lane))));
            FORMAT.object("v128").text("lane_type", ty).raw("value", lanes)
        }
        ValueKind::Null(written) => {
            FORMAT.object(reference_type(written.or(hierarchy(ty))?)?).text("value", "null")
        }
        // wabt takes any number here to mean any function.
        ValueKind::Reference { ty: Abstract::Func, number, .. } => {
            FORMAT.object("funcref").text("value", number.unwrap_or(0))
        }
        ValueKind::Reference { ty: Abstract::Extern, number: Some(number), .. } => {
            FORMAT.object("externref").text("value", number)
        }
        ValueKind::Reference { .. } | ValueKind::NotFunction | ValueKind::Either(_) => return None,
    };
    Some(object.finish())
}

fn unsigned(ty: Scalar, literal: &Literal) -> String {
    match *literal {
        Literal::Integer(value) => (value as u64 & u64::MAX >> (64 - ty.bits())).to_string(),
        Literal::Bits(_) | Literal::Nan(_) => literal.to_string(),
    }
}
