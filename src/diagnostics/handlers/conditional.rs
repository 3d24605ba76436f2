//! Messages for conditional text: the errors in annotations, and the notes that say under which
//! values another error occurs.

use std::collections::BTreeMap;
use std::fmt;

use crate::base::{CompactSort, FileId, Span, clip, counted, nearest};
use crate::diagnostics::frontend::advice;
use crate::diagnostics::{Code, Diagnostic, Edit, Fix, Label, Remedy};
use crate::syntax::Locator;
use crate::syntax::conditional::{
    ConditionalError, ConditionalErrorKind as Kind, Value, ValueKind, Variables,
};
use foldhash::HashSet;

/// The most cases, or the most variables, that one note lists.
const MAX_LISTED: usize = 6;

/// Some variables by name, each with the values that it may have.
pub(crate) type Case<'a> = Vec<(&'a str, Vec<&'a Value>)>;

/// An error for each finding, except that an unknown variable is reported only at its first use.
pub(crate) fn errors(
    text: &str,
    all: &[ConditionalError],
    variables: &Variables,
) -> Vec<Diagnostic> {
    let mut unknown = HashSet::default();
    let is_new = |error: &&ConditionalError| {
        !matches!(error.kind, Kind::UnknownVariable)
            || unknown.insert(text[error.span.range()].trim_start_matches('$'))
    };
    all.iter().filter(is_new).map(|&error| word(text, error, variables)).collect()
}

fn word(
    text: &str,
    ConditionalError { span, kind }: ConditionalError,
    variables: &Variables,
) -> Diagnostic {
    let written = clip(&text[span.range()]);
    let head = Locator::new(text).excerpt(span.start);
    let malformed =
        |message: &str, note: &str| Diagnostic::new(Code::BadConditional, head, message).note(note);
    match kind {
        Kind::BadIf => malformed(
            "an `(@if …)` holds a condition and its arms, and nothing else",
            "write `(@if CONDITION (@then …) (@else …))`; the last arm may be left out",
        ),
        Kind::StrayArm => malformed(
            "this arm is outside any `(@if …)`",
            "the `)` that closes the `(@if …)` belongs after its last arm",
        ),
        Kind::BadString => malformed(
            "an `(@string …)` holds a string, after an optional array type; as a module field, it starts with a name",
            r#"write `(@string "text")` or `(@string $type "text")` for an array, and the field `(@string $name "text")` or `(@string $name $type "text")` for a global"#,
        ),
        Kind::StringType => malformed(
            &format!("the type `{written}` of this `(@string …)` is no array of `i8` or `i16`"),
            "an array of `i8` gets the string's bytes, and one of `i16` its UTF-16 code units",
        ),
        Kind::StringNotUtf8 => malformed(
            "this string is not valid UTF-8, so it has no UTF-16 code units",
            r"an escape such as `\e9` is one byte; the character U+00E9 is `\u{e9}`",
        ),
        Kind::BadChar => malformed(
            "an `(@char …)` holds a string of exactly one character",
            r#"write `(@char "c")` for its code point"#,
        ),
        Kind::BadCondition => malformed(
            "this is no condition",
            r#"a condition is a variable, a "text", a version `(5 1 0)`, `(and …)`, `(or …)`, `(not …)`, or a comparison that starts with `=`, `<>`, `<`, `<=`, `>` or `>=`"#,
        ),
        Kind::BadVersion => malformed(
            "a version is three numbers in parentheses",
            "write `(5 1 0)` for 5.1.0; any other value is a text in quotes",
        ),
        Kind::OperandCount { expected } => {
            let message = format!("this takes exactly {}", counted(expected, "operand"));
            Diagnostic::new(Code::BadConditional, head, message)
        }
        Kind::UnknownVariable => unknown_variable(span, &written, variables),
        Kind::MixedKinds => {
            let message = format!("the values of `{written}` are not all of one kind");
            Diagnostic::new(Code::ConditionKind, span, message).note(KINDS)
        }
        Kind::NotBool(kind) => {
            let message =
                format!("this is {}, where a condition must be true or false", noun(kind));
            Diagnostic::new(Code::ConditionKind, span, message)
                .note("compare it with another value")
                .note(KINDS)
        }
        Kind::UnlikeKinds([(left, left_at), (right, right_at)]) => {
            let [left, right] = [left, right].map(noun);
            Diagnostic::new(
                Code::ConditionKind,
                head,
                format!("{left} cannot be compared with {right}"),
            )
            .label(left_at, left)
            .label(right_at, right)
            .note(KINDS)
        }
    }
}

const KINDS: &str =
    "a variable's value is `true` or `false`, a version such as `5.1.0`, or else text";

fn noun(kind: ValueKind) -> &'static str {
    match kind {
        ValueKind::Bool => "a truth value",
        ValueKind::Version => "a version",
        ValueKind::Text => "a text",
    }
}

fn unknown_variable(span: Span, written: &str, variables: &Variables) -> Diagnostic {
    let name = written.trim_start_matches('$');
    let error = Diagnostic::new(Code::UnknownVariable, span, format!("unknown variable `{name}`"))
        .note(advice(
            format!("give it a value with `-D {name}=VALUE`, or under `[define]` in `wgc.toml`"),
            "give it a value in the project's `define`",
        ));
    let Some(meant) = nearest(name, variables.0.iter().map(|it| &it.name)) else { return error };
    let edit = Edit::replace(span, written.replace(name, meant));
    error.suggest(format!("did you mean `{meant}`?"), vec![edit])
}

/// Adds a note on how to turn the annotations on, to a diagnostic that occurs because they are off.
pub(super) fn advise_expanding(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { remedy: Some(Remedy::Expand), ..diagnostic }.note(advice("turn on `@if`, `@string` and `@char` with `--expand`, with `-D NAME=VALUE` for each variable, or with `[define]` in a `wgc.toml`", "`@if`, `@string` and `@char` work in a project that has `define`: see `assembleProject`"))
}

/// The error for more than `limit` combinations of values. `span` is the module's first condition,
/// or its first import from the module whose variables exceed the limit.
pub(crate) fn too_many_combinations(span: Span, names: &[&str], limit: usize) -> Diagnostic {
    let message = format!(
        "the values of {} make more than {limit} combinations",
        counted(names.len(), "variable")
    );
    let rest = if names.len() > MAX_LISTED { ", …" } else { "" };
    let listed = names[..names.len().min(MAX_LISTED)].join("`, `");
    Diagnostic::new(Code::TooManyCombinations, span, message)
        .here("too many to check them all")
        .note(format!("the variables are `{listed}`{rest}"))
        .note(advice(
            "list fewer values in `wgc.toml`, or pick some with `-D NAME=VALUE`",
            "list fewer values in `define`",
        ))
}

/// "`a` is true and `b` is 1 or 2".
fn describe(case: &[(&str, Vec<&Value>)]) -> String {
    let variable = |(name, values): &(&str, Vec<&Value>)| {
        let values = Vec::from_iter(values.iter().map(ToString::to_string));
        format!("`{name}` is {}", values.join(" or "))
    };
    Vec::from_iter(case.iter().map(variable)).join(" and ")
}

/// The note for a diagnostic that occurs in these cases, and no others.
pub(crate) fn only_when(cases: &[Case]) -> String {
    let listed = Vec::from_iter(cases.iter().take(MAX_LISTED).map(|case| describe(case)));
    let listed = listed.join("; or when ");
    match cases.len().saturating_sub(MAX_LISTED) {
        0 => format!("this occurs only when {listed}"),
        more => format!("this occurs when {listed}; and in {}", counted(more, "more case")),
    }
}

/// The note for a diagnostic in a part that other modules have too.
pub(crate) fn only_in(modules: &[&str]) -> String {
    format!("this occurs where the file is a part of `{}`", modules.join("`, `"))
}

/// The note for a diagnostic in the expansion of an annotation.
pub(crate) fn stands_for(expansion: &str) -> String {
    format!("this annotation stands for `{}`", clip(expansion.trim()))
}

/// A function to declare for `ref.func`. It may exist only under the conditions of its use.
pub(crate) struct Declaration {
    pub name: Span,
    /// Each condition, the outermost first, and whether it must hold.
    pub conditions: Vec<(Span, bool)>,
}

/// The fix that adds each list of declarations after its field.
pub(crate) fn declare_functions(
    text: &str,
    places: impl Iterator<Item = (Span, Vec<Declaration>)>,
) -> Fix {
    let edits = places.map(|(field, declarations)| declare_after(text, field, &declarations));
    let message =
        "declare each such function in `(elem declare func …)`, under the conditions of its use";
    Fix { message: message.into(), edits: edits.collect(), certain: true }
}

fn declare_after(text: &str, Span { start, end }: Span, declarations: &[Declaration]) -> Edit {
    let mut names: BTreeMap<Vec<String>, Vec<&str>> = BTreeMap::new();
    for Declaration { name, conditions } in declarations {
        let spell = |&(test, holds): &(Span, bool)| match &text[test.range()] {
            test if holds => test.to_owned(),
            test => format!("(not {test})"),
        };
        names.entry(conditions.iter().map(spell).collect()).or_default().push(&text[name.range()]);
    }
    let line = text[..start as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    let mut fields = String::new();
    for (conditions, mut names) in names {
        names.compact_sort();
        names.dedup();
        let field = format!("(elem declare func {})", names.join(" "));
        fields += &match &conditions[..] {
            [] => format!("\n{indent}{field}"),
            [test] => format!("\n{indent}(@if {test} (@then {field}))"),
            all => format!("\n{indent}(@if (and {}) (@then {field}))", all.join(" ")),
        };
    }
    // A comment that trails the last field stays with it.
    let rest = text[end as usize..].split(['\n', '\r']).next().unwrap_or_default();
    let comment = if rest.trim_start().starts_with(";;") { rest.len() as u32 } else { 0 };
    Edit::insert(end + comment, fields)
}

/// A module with one choice of arms, as a message names it.
pub(crate) struct Reader<'a> {
    pub module: &'a str,
    /// The variables that the module tests. `None` if no values were found that choose these arms.
    pub values: Option<Case<'a>>,
}

impl fmt::Display for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.module)?;
        match self.values.as_deref() {
            Some([]) => Ok(()),
            Some(values) => write!(f, " when {}", describe(values)),
            None => f.write_str(" with arms on that no listed value turns on"),
        }
    }
}

/// Why a repair that is right for one module and its arms may not be made.
pub(crate) enum Objection<'a> {
    /// `reader` also contains the text that `edit` changes, and does not need that edit.
    NotShared { edit: &'a Edit, reader: Reader<'a> },
    /// `module` contains the text that `edit` changes, and could not be checked with all of its
    /// arms.
    Unchecked { edit: &'a Edit, module: &'a str },
    /// Two repairs that must be made together both change the text of `edit`.
    Overlap { edit: &'a Edit },
    /// The repair would edit an annotation, or move text into or out of an arm.
    Uneditable,
}

const REPAIR_BY_HAND: &str = "repair this by hand, and run `wgc fix` again for the rest";

/// The error with which `wgc fix` stops, because the repair `fix` of `error` may not be made.
pub(crate) fn refusal(error: &Diagnostic, fix: Option<&Fix>, objection: &Objection) -> Diagnostic {
    let (edit, reason) = match objection {
        Objection::NotShared { edit, reader } => {
            (Some(edit), format!("the same text needs another edit, or none, for {reader}"))
        }
        Objection::Unchecked { edit, module } => (
            Some(edit),
            format!("`{module}` reads the same text, and could not be checked with all its arms"),
        ),
        Objection::Overlap { edit } => {
            (Some(edit), "another module or arm needs two edits there at once".into())
        }
        Objection::Uneditable => {
            (None, "the repair would edit an annotation, or move text into or out of an arm".into())
        }
    };
    let message = "no repair of this error suits every module and arm, so nothing was changed";
    let mut refusal = Diagnostic::new(Code::RepairRefused, error.span(), message)
        .here(&error.message)
        .notes_from(fix.map(|fix| format!("the repair would be to {}", fix.message)))
        .note(reason)
        .note(REPAIR_BY_HAND);
    refusal.labels[0].file = error.file();
    refusal.labels.extend(edit.map(|&&Edit { file, span, .. }| Label {
        file,
        ..Label::new(span, "the repair edits this")
    }));
    refusal
}

/// The error with which `wgc fix` stops, because its result fails the check for `reader`. `span` is
/// the first edit of that module.
pub(crate) fn changed_program(file: FileId, span: Span, reader: &Reader) -> Diagnostic {
    let message = "the repairs do not suit every module and arm, so nothing was changed";
    let mut error = Diagnostic::new(Code::RepairRefused, span, message)
        .here("the module's first edit is here")
        .note(format!("repaired by itself, {reader} would be another program"))
        .note("`wgc check` lists the errors: repair those in shared parts and around `(@if …)` by hand");
    error.labels[0].file = file;
    error
}
