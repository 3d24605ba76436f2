//! Hover and completion for annotations, and for the conditions of `(@if …)`.
//!
//! Both work on a file as it is written, since a module's text has these annotations expanded.

use std::iter;

use super::{Category, Completion, Completions, Hover};
use crate::base::{Offset, Span, listed};
use crate::ide::document::Document;
use crate::ide::place::{form_and_child_at, token_at};
use crate::syntax::conditional::{Value, Variable, Variables, is_if};
use crate::syntax::{Kind, Node, nodes};

/// Where an annotation means something.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Validity {
    Always,
    /// In a module whose conditional text is on.
    Expanded,
    /// Directly inside an `(@if …)`.
    Arm,
}

/// Each annotation's name, where it is valid, what follows its name, and what it does.
#[rustfmt::skip]
const ANNOTATIONS: [(&str, Validity, &str, &str); 11] = [
    ("@if", Validity::Expanded, " CONDITION (@then …) (@else …)", "Stands for one of its arms, by the values of the project's variables."),
    ("@then", Validity::Arm, " …", "The text that is on if the condition holds."),
    ("@else", Validity::Arm, " …", "The text that is on if the condition does not hold."),
    ("@string", Validity::Expanded, " $type \"text\"", "An array of the string's bytes, or of its UTF-16 code units if `$type` is an array of `i16`. As a field, with a `$name` first, it is a global."),
    ("@char", Validity::Expanded, " \"c\"", "An `i32.const` of the character's code point."),
    ("@test", Validity::Always, "", "Marks a function without parameters as a test, which `wgc test` runs."),
    ("@name", Validity::Always, " \"name\"", "The name in the name section, in place of the identifier."),
    ("@custom", Validity::Always, " \"name\" (after func) \"bytes\"", "A custom section, at the end unless `before` or `after` gives its place."),
    ("@producers", Validity::Always, " (language \"name\" \"version\") …", "The `producers` section: the languages and tools that made the module."),
    ("@dylink.0", Validity::Always, " (mem-info …) (needed \"library\") …", "The `dylink.0` section, which a dynamic linker reads."),
    ("@metadata.code.branch_hint", Validity::Always, " \"\\01\"", "Says that the next `if` or `br_if` is likely to branch, or with `\"\\00\"` that it is not."),
];

const OPERATORS: [(&str, &str); 9] = [
    ("and", "Whether all of its operands hold."),
    ("or", "Whether any of its operands holds."),
    ("not", "Whether its operand does not hold."),
    ("=", "Whether two values are equal."),
    ("<>", "Whether two values differ."),
    ("<", "Whether the first value is below the second."),
    ("<=", "Whether the first value is at most the second."),
    (">", "Whether the first value is above the second."),
    (">=", "Whether the first value is at least the second."),
];

/// `variables` is `None` if the module's conditional text is off.
impl Document<'_> {
    pub(in crate::ide) fn annotation_hover(
        &self,
        cursor: Offset,
        variables: Option<&Variables>,
    ) -> Option<Hover> {
        if let Some(span) = self.annotation_name_at(cursor) {
            let (name, validity, syntax, summary) =
                ANNOTATIONS.into_iter().find(|row| row.0 == self.source(span))?;
            let mut paragraphs = vec![summary.to_owned()];
            if validity != Validity::Always && variables.is_none() {
                paragraphs.push(
                    "It is skipped here: a `[define]` table in `wgc.toml` turns it on.".into(),
                );
            }
            return Some(Hover { span, code: format!("({name}{syntax})"), paragraphs });
        }
        let token = token_at(self.tree(), cursor).filter(|&token| is_in_condition(token))?;
        let (span, code) = (token.span(), token.text().to_owned());
        let paragraph = match OPERATORS.into_iter().find(|row| row.0 == token.text()) {
            Some((_, summary)) => summary.to_owned(),
            None => describe(variable_of(token, variables?)?),
        };
        Some(Hover { span, code, paragraphs: vec![paragraph] })
    }

    pub(in crate::ide) fn annotation_completions(
        &self,
        cursor: Offset,
        variables: Option<&Variables>,
    ) -> Option<Completions> {
        if let Some(name) = self.annotation_name_at(cursor).filter(|name| name.start < cursor) {
            let outer = form_and_child_at(self.tree(), name.start - 1).0;
            let wanted = match (outer.is_some_and(is_if), variables) {
                (true, _) => &[Validity::Arm][..],
                (false, Some(_)) => &[Validity::Expanded, Validity::Always],
                (false, None) => &[Validity::Always],
            };
            let rows = ANNOTATIONS.into_iter().filter(|row| wanted.contains(&row.1));
            let items = rows.map(|(name, _, syntax, summary)| Completion {
                detail: Some(format!("({name}{syntax})")),
                summary: Some(summary),
                ..Completion::new(name, Category::Keyword)
            });
            let word = Span::new(name.start, cursor);
            return Some(Completions { word, items: items.collect(), ..Completions::default() });
        }
        let (form, last) = form_and_child_at(self.tree(), cursor);
        let typed = last.filter(|it| cursor <= it.span().end && it.children().next().is_none());
        let typed = typed.filter(|it| !matches!(it.kind(), Kind::Form | Kind::Annotation));
        let (form, variables) = form.zip(variables)?;
        let word = Span::new(typed.map_or(cursor, |it| it.span().start), cursor);
        let mut earlier =
            nodes::items(form).take_while(|it| it.span().start < word.start).peekable();
        let items = match earlier.peek() {
            _ if typed.is_some_and(Node::is_comment) => return None,
            None if is_if(form) => variable_items(variables).collect(),
            _ if !is_in_condition(form) => return None,
            None => Vec::from_iter(OPERATORS.map(|(name, summary)| Completion {
                summary: Some(summary),
                ..Completion::new(name, Category::Keyword)
            })),
            Some(_) => {
                let is_comparison = earlier.next().is_some_and(|it| it.kind() != Kind::Keyword);
                let compared = earlier.next().and_then(|it| variable_of(it, variables));
                let values =
                    compared.filter(|_| is_comparison).into_iter().flat_map(|it| &it.values);
                let values = values.map(|value| Completion::new(&literal(value), Category::String));
                values.chain(variable_items(variables)).collect()
            }
        };
        // An editor closes a string as it is opened, and a value brings its own quotes.
        let end = typed.filter(|it| it.kind() == Kind::String).map_or(cursor, |it| it.span().end);
        Some(Completions { word: Span::new(word.start, end), items, ..Completions::default() })
    }

    /// The `@name` after a `(` that the cursor is in or next to. The name may be missing, and the
    /// lexer then makes no annotation of it.
    fn annotation_name_at(&self, cursor: Offset) -> Option<Span> {
        let is_name = |it: char| it.is_ascii_alphanumeric() || "._-".contains(it);
        let (before, after) = self.text.split_at_checked(cursor as usize)?;
        let start = match before.trim_end_matches(is_name).strip_suffix("(@") {
            Some(rest) => rest.len() + 1,
            None => (before.ends_with('(') && after.starts_with('@')).then_some(before.len())?,
        };
        let rest = self.text[start + 1..].trim_start_matches(is_name);
        let starts_token = self.tree().node_starting_at(start as Offset - 1).is_some();
        starts_token.then(|| Span::of(start..self.text.len() - rest.len()))
    }
}

/// Whether a node is the condition of an `(@if …)`, or a part of it.
fn is_in_condition(node: Node) -> bool {
    let outward = iter::successors(Some(node), |node| node.parent());
    let top = outward.take_while(|node| node.kind() != Kind::Annotation).last();
    top.is_some_and(|top| top.parent().is_some_and(is_if) && nodes::preceding(top).next().is_none())
}

fn variable_of<'v>(token: Node, variables: &'v Variables) -> Option<&'v Variable> {
    let name = match token.kind() {
        Kind::Id => token.spelling(),
        Kind::Keyword | Kind::Reserved => token.text().into(),
        _ => return None,
    };
    Some(&variables.0[variables.find(&name)?])
}

fn variable_items(variables: &Variables) -> impl Iterator<Item = Completion> {
    variables.0.iter().map(|variable| Completion {
        detail: Some(Vec::from_iter(variable.values.iter().map(literal)).join(", ")),
        ..Completion::new(&format!("${}", variable.name), Category::Variable)
    })
}

fn describe(Variable { values, .. }: &Variable) -> String {
    let all = listed(values.iter().map(|value| format!("`{}`", literal(value))));
    match values.len() {
        1 => format!("A variable of the project. Its value is {all}."),
        _ => format!(
            "A variable of the project. It is checked with {all}, and built with the first."
        ),
    }
}

/// A value as a condition writes it.
fn literal(value: &Value) -> String {
    match value {
        Value::Version([major, minor, patch]) => format!("({major} {minor} {patch})"),
        value => value.to_string(),
    }
}
