//! The diagnostics of scripts.

use super::command::{Action, Claim, Word};
use super::load::{Embedding, Loaded};
use super::parse::{COMMANDS, MAX_DEPTH};
use super::parts::{ScriptError, ScriptErrorKind};
use super::values::{Value, ValueUse};
use crate::ast::{Export, Import, ImportItem, TypePrinter, ValType};
use crate::base::{FileId, Span, clip, counted, nearest};
use crate::diagnostics::link::{self, IMPORTER, Side, SuggestionBudget};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::semantics::difference::Pair;
use crate::semantics::link::LinkError;

pub(super) fn syntax(text: &str, error: &ScriptError) -> Diagnostic {
    let found = clip(&text[error.span.range()]);
    let message = match &error.kind {
        ScriptErrorKind::Expected(what) => format!("expected {what}, found `{found}`"),
        ScriptErrorKind::UnknownCommand => format!("a script has no command `{found}`"),
        ScriptErrorKind::OutOfRange => format!("`{found}` is out of range"),
        ScriptErrorKind::NotUtf8 => "this string is not UTF-8".to_owned(),
        ScriptErrorKind::TooDeep => format!("commands nest more than {MAX_DEPTH} deep"),
        ScriptErrorKind::UnreadableInput(why) => {
            let message = format!("cannot include {found}: {why}");
            return Diagnostic::new(Code::UnknownInScript, error.span, message);
        }
    };
    let diagnostic = Diagnostic::new(Code::ScriptSyntax, error.span, message);
    match nearest(&found, COMMANDS)
        .filter(|_| matches!(error.kind, ScriptErrorKind::UnknownCommand))
    {
        Some(meant) => diagnostic
            .suggest(format!("did you mean `{meant}`?"), vec![Edit::replace(error.span, meant)]),
        None => diagnostic,
    }
}

pub(super) fn quote_is_not_utf8(keyword: Span) -> Diagnostic {
    Diagnostic::new(Code::Encoding, keyword, "the quoted text is not UTF-8")
}

/// `failure` is the phase in which the module does fail, and its first error.
pub(super) fn false_claim(
    claim: Claim,
    keyword: Span,
    failure: Option<(Claim, Diagnostic)>,
) -> Diagnostic {
    let adjective = |claim| match claim {
        Claim::Malformed => "malformed",
        Claim::Invalid => "invalid",
        Claim::Unlinkable => "unlinkable",
        Claim::Uninstantiable => "trapping",
    };
    let truth = match &failure {
        Some((phase, _)) => format!("is {}", adjective(*phase)),
        None if claim == Claim::Unlinkable => "links".to_owned(),
        None => "is valid".to_owned(),
    };
    let message = format!("this module is not {}: it {truth}", adjective(claim));
    let error = Diagnostic::new(Code::FalseAssertion, keyword, message);
    let Some((phase, cause)) = failure else { return error };
    let rule =
        "a malformed module cannot be read, and an invalid one is read and then fails validation";
    let is_confusable = phase.max(claim) == Claim::Invalid;
    error.label(cause.span(), cause.message).notes_from(is_confusable.then(|| rule.to_owned()))
}

pub(super) fn unknown_id<'a>(
    what: &str,
    id: &Word,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let message = format!("no {what} before this is called `${}`", clip(&id.text));
    Diagnostic::new(Code::UnknownInScript, id.span, message)
        .notes_from(nearest(&id.text, known).map(|meant| format!("did you mean `${meant}`?")))
}

pub(super) fn no_module_yet(user: Span) -> Diagnostic {
    Diagnostic::new(Code::UnknownInScript, user, "no module comes before this")
}

pub(super) fn unregistered<'a>(
    importer: &Loaded,
    import: &Import,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let name = import.module.as_str();
    let span = importer.embedding.span(import.module.span(&importer.text));
    let advice = match nearest(name, known) {
        Some(meant) => format!("did you mean \"{meant}\"?"),
        None => {
            "a script imports from \"spectest\", and from what `(register …)` has named".to_owned()
        }
    };
    let message = format!("no module is registered as \"{}\"", clip(name));
    Diagnostic::new(Code::UnknownInScript, span, message).note(advice)
}

pub(super) fn unknown_export<'a>(name: &Word, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let message = format!("the module has no export \"{}\"", clip(&name.text));
    let meant = nearest(&name.text, known);
    Diagnostic::new(Code::UnknownInScript, name.span, message)
        .notes_from(meant.map(|meant| format!("did you mean \"{meant}\"?")))
}

pub(super) fn wrong_kind(action: &Action, loaded: &Loaded, export: &Export) -> Diagnostic {
    let needs = if action.arguments.is_some() {
        "`invoke` needs a function"
    } else {
        "`get` needs a global"
    };
    let (name, kind) = (clip(&action.export.text), export.kind.space().noun());
    let message = format!("{needs}, and \"{name}\" is a {kind}");
    *action_error(action.export.span, message, loaded, export)
}

pub(super) fn wrong_count(
    action: &Action,
    count: usize,
    types: &[ValType],
    used_as: ValueUse,
    loaded: &Loaded,
    export: &Export,
) -> Box<Diagnostic> {
    let name = clip(&action.export.text);
    let message = match used_as {
        ValueUse::Argument => {
            format!("\"{name}\" takes {}, not {count}", counted(types.len(), "argument"))
        }
        ValueUse::Result => {
            format!("\"{name}\" gives {}, not {count}", counted(types.len(), "result"))
        }
    };
    action_error(action.export.span, message, loaded, export)
}

pub(super) fn wrong_type(
    value: &Value,
    ty: ValType,
    used_as: ValueUse,
    loaded: &Loaded,
    export: &Export,
) -> Box<Diagnostic> {
    let ty = TypePrinter { text: &loaded.text, module: &loaded.module }.show(ty);
    let message = match used_as {
        ValueUse::Argument => format!("this argument is not of type `{ty}`"),
        ValueUse::Result => format!("a result of type `{ty}` can never match this"),
    };
    action_error(value.span, message, loaded, export)
}

fn action_error(span: Span, message: String, loaded: &Loaded, export: &Export) -> Box<Diagnostic> {
    let exported = loaded.embedding.span(export.name.span(&loaded.text));
    let exported = (!matches!(loaded.embedding, Embedding::Outside)).then_some(exported);
    Diagnostic::new(Code::ActionTypes, span, message).label_some(exported, "exported here").into()
}

/// `modules` are the importer and the exporter, and `name` is the exporter's registered name.
pub(super) fn unknown_import(
    modules: Pair<&Loaded>,
    name: &str,
    item: &ImportItem,
    budget: &mut SuggestionBudget,
) -> Diagnostic {
    placed(link::unknown_export(modules.map(|it| side(name, it)), item, budget), modules)
}

pub(super) fn import_mismatch(
    modules: Pair<&Loaded>,
    name: &str,
    item: &ImportItem,
    export: &Export,
    error: &LinkError,
) -> Diagnostic {
    placed(link::mismatch(modules.map(|it| side(name, it)), item, export, error, &[]), modules)
}

fn side<'a>(name: &'a str, loaded: &'a Loaded) -> Side<'a> {
    Side { name, text: &loaded.text, module: &loaded.module }
}

/// Moves an error about two modules into the script. A label in a module outside the script becomes a note.
fn placed(mut error: Diagnostic, [importer, exporter]: Pair<&Loaded>) -> Diagnostic {
    let others = error.labels.extract_if(.., |label| label.file != IMPORTER).collect::<Vec<_>>();
    importer.embedding.move_into_script(&mut error);
    for mut label in others {
        if let Embedding::Outside = exporter.embedding {
            error.notes.push(label.message);
        } else {
            (label.file, label.span) = (FileId::default(), exporter.embedding.span(label.span));
            error.labels.push(label);
        }
    }
    error
}
