//! Conditional text: the annotations `(@if …)`, `(@string …)` and `(@char …)`.
//!
//! [`Conditionals::read`] reads a text once, whatever errors it has. For each choice of arms,
//! [`expand`] then gives the replacements that turn it into standard text for the parser.

mod condition;
mod expand;
mod extents;
mod faults;
mod strings;
mod value;

pub(crate) use condition::{Condition, guess_variables};
pub(crate) use expand::PLACEHOLDER;
pub(crate) use expand::{BadAnnotations, Choice, Replaced};
use faults::Fault;
use foldhash::HashMap;
use strings::Strings;
pub use value::Value;
pub(crate) use value::{ValueKind, Variable, Variables};

use super::{Kind, Node, SyntaxError, Tree, balance};
use crate::base::{MAX_TEXT_LEN, Offset, Span};
use crate::language::lex::{self, string};
use crate::language::{FIELD_KEYWORDS, Keyword};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Annotation {
    If,
    Then,
    Else,
    String,
    Char,
}

impl Annotation {
    const NAMES: [(&str, Annotation); 5] = [
        ("@if", Annotation::If),
        ("@then", Annotation::Then),
        ("@else", Annotation::Else),
        ("@string", Annotation::String),
        ("@char", Annotation::Char),
    ];

    fn named(name: &str) -> Option<Annotation> {
        Annotation::NAMES.iter().find(|row| row.0 == name).map(|row| row.1)
    }

    fn of(node: Node) -> Option<Annotation> {
        (node.kind() == Kind::Annotation).then(|| Annotation::named(node.head()?))?
    }

    fn is_arm(self) -> bool {
        matches!(self, Annotation::Then | Annotation::Else)
    }
}

#[cfg(feature = "lsp")]
pub(crate) fn is_if(node: Node) -> bool {
    Annotation::of(node) == Some(Annotation::If)
}

/// Whether the annotation that starts at `at` is an `(@if …)`, an `(@string …)` or an `(@char …)`.
pub(crate) fn is_conditional(text: &str, at: Offset) -> bool {
    let name = text[lex::token_at(text, at).range()].trim_start_matches('(');
    Annotation::named(name).is_some_and(|annotation| !annotation.is_arm())
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ConditionalError {
    pub span: Span,
    pub kind: ConditionalErrorKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ConditionalErrorKind {
    /// An `(@if …)` holds something other than a condition and its arms.
    BadIf,
    /// An arm outside an `(@if …)`.
    StrayArm,
    BadString,
    /// The type of an `(@string …)` is no array of `i8` or `i16`.
    StringType,
    /// An `(@string …)` for an array of `i16` holds bytes that are not UTF-8.
    StringNotUtf8,
    BadChar,
    BadCondition,
    BadVersion,
    OperandCount {
        expected: usize,
    },
    UnknownVariable,
    /// A variable's values are not all of one kind.
    MixedKinds,
    NotBool(ValueKind),
    UnlikeKinds([(ValueKind, Span); 2]),
}

impl ConditionalError {
    fn new(span: Span, kind: ConditionalErrorKind) -> ConditionalError {
        ConditionalError { span, kind }
    }
}

/// An `(@if …)`.
pub(crate) struct Branch {
    pub span: Span,
    /// Where the condition is written.
    pub test: Span,
    /// The condition's position in [`Conditionals::conditions`], or `None` if it has an error.
    condition: Option<usize>,
    /// `@then`, and `@else` if there is one.
    arms: Vec<Arm>,
}

#[derive(Clone, Copy)]
struct Arm {
    span: Span,
    content: Span,
}

impl Branch {
    /// The span of each arm, and whether the condition must hold for that arm to be on.
    pub fn arms(&self) -> impl Iterator<Item = (Span, bool)> {
        self.arms.iter().map(|arm| arm.span).zip([true, false])
    }

    /// The arm that is on if the condition `holds`, or if it does not.
    fn arm(&self, holds: bool) -> Option<Arm> {
        self.arms.get(usize::from(!holds)).copied()
    }
}

/// The conditional annotations of a text.
#[derive(Default)]
pub(crate) struct Conditionals {
    /// In the order of their starts.
    branches: Vec<Branch>,
    /// One for each different spelling of a condition.
    conditions: Vec<Condition>,
    strings: Strings,
    /// Spans that stand for the same text in every variant, such as an `(@char …)`.
    abbreviations: Vec<(Span, String)>,
    /// The annotations that have one of `errors`.
    unreadable: Vec<Span>,
    pub errors: Vec<ConditionalError>,
    /// The bad tokens of the whole text, or else its parentheses that do not pair up.
    pub malformed: Vec<SyntaxError>,
    /// Where those are among the annotations.
    pub faults: Vec<Fault>,
    /// If parentheses do not pair up, the indentation that lines have only because of their arms.
    extra_indentation: Vec<Span>,
}

impl Conditionals {
    pub fn read(text: &str, variables: &Variables) -> Conditionals {
        let mut all = Conditionals::default();
        let starts_known =
            |at: usize| Annotation::NAMES.iter().any(|row| text[at + 1..].starts_with(row.0));
        if text.len() > MAX_TEXT_LEN
            || !memchr::memmem::find_iter(text.as_bytes(), "(@").any(starts_known)
        {
            return all;
        }
        let mut is_balanced = true;
        let tree = Tree::strict(text).unwrap_or_else(|malformed| {
            (all.malformed, is_balanced) = (malformed.errors, balance::is_balanced(text));
            let extents = if is_balanced { Default::default() } else { extents::find(text) };
            all.extra_indentation = extents.extra_indentation;
            let tree = Tree::with_known_forms(text, &extents.spans);
            all.faults = faults::find(&tree);
            tree
        });
        if memchr::memmem::find(text.as_bytes(), b"(@string").is_some() {
            all.strings = Strings::new(&tree);
        }
        all.read_annotations(&tree, variables, is_balanced);
        all
    }

    fn read_annotations(&mut self, tree: &Tree, variables: &Variables, is_balanced: bool) {
        let mut numbers = HashMap::default();
        // The end of the last module field. An annotation between fields is not one, but may hold some.
        let mut field_end = 0;
        for node in tree.nodes().filter(|node| matches!(node.kind(), Kind::Form | Kind::Annotation))
        {
            let (span, annotation) = (node.span(), Annotation::of(node));
            let is_field = span.start >= field_end && !node.is(Keyword::Module);
            if is_field && node.kind() == Kind::Form {
                field_end = span.end;
            }
            if is_field
                && (annotation == Some(Annotation::String)
                    || node.head().is_some_and(|head| FIELD_KEYWORDS.contains(&head)))
            {
                self.strings.fields.push(span.start);
            }
            let bad_token = || {
                let mut tokens =
                    node.children().take_while(|child| child.children().next().is_none());
                tokens.find(|child| child.kind() == Kind::Invalid)
            };
            let read = match annotation {
                None => continue,
                Some(Annotation::If) => self.read_branch(node, variables, &mut numbers),
                Some(Annotation::Then | Annotation::Else) => {
                    match node.parent().and_then(Annotation::of) {
                        Some(Annotation::If) => continue,
                        _ => Err(ConditionalError::new(span, ConditionalErrorKind::StrayArm)),
                    }
                }
                // The token stays, for the parser to report: in `(@char "a))`, it hides two `)`.
                Some(Annotation::String | Annotation::Char) if let Some(token) = bad_token() => {
                    let before = Span::new(span.start, token.span().start);
                    let start = &node.text()[..before.range().len()];
                    self.abbreviations.push((before, expand::unclosed_placeholder(start)));
                    continue;
                }
                Some(Annotation::String) => self.strings.add(node, is_balanced.then_some(is_field)),
                Some(Annotation::Char) => self.read_char(node),
            };
            if let Err(error) = read {
                self.errors.push(error);
                self.unreadable.push(span);
            }
        }
    }

    /// `numbers` has the position of each condition so far, by its spelling. An `(@if …)` with a bad
    /// condition is still a branch, so that an editor can work in its first arm.
    fn read_branch<'t>(
        &mut self,
        node: Node<'t>,
        variables: &Variables,
        numbers: &mut HashMap<&'t str, usize>,
    ) -> Result<(), ConditionalError> {
        let bad = |node: Node| ConditionalError::new(node.span(), ConditionalErrorKind::BadIf);
        let mut items = node.code_children();
        let test = items.next().filter(|test| test.kind() != Kind::Annotation).ok_or(bad(node))?;
        let (mut wanted, mut arms) = ([Annotation::Then, Annotation::Else].into_iter(), Vec::new());
        for arm in items {
            wanted.next().filter(|&wanted| Annotation::of(arm) == Some(wanted)).ok_or(bad(arm))?;
            arms.push(Arm { span: arm.span(), content: content_of(arm) });
        }
        if arms.is_empty() {
            return Err(bad(node));
        }
        let number = match numbers.get(test.text()) {
            Some(&number) => Ok(number),
            None => Condition::read(test, variables).map(|condition| {
                numbers.insert(test.text(), self.conditions.len());
                self.conditions.push(condition);
                self.conditions.len() - 1
            }),
        };
        self.branches.push(Branch {
            span: node.span(),
            test: test.span(),
            condition: number.ok(),
            arms,
        });
        number.map(drop)
    }

    fn read_char(&mut self, node: Node) -> Result<(), ConditionalError> {
        let text = bytes_of(node.code_children()).and_then(|bytes| String::from_utf8(bytes).ok());
        let char = text.and_then(|text| text.parse::<char>().ok());
        let char = char.ok_or(ConditionalError::new(node.span(), ConditionalErrorKind::BadChar))?;
        self.abbreviations.push((node.span(), format!("(i32.const {})", u32::from(char))));
        Ok(())
    }

    pub fn is_malformed(&self) -> bool {
        !self.malformed.is_empty()
    }

    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.branches.iter()
    }

    /// The numbers of the variables that the conditions test, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.conditions.iter().flat_map(Condition::variables)
    }
}

/// Whether a form or an annotation ends with a `)` of its own.
fn is_closed(form: Node) -> bool {
    let last = form.children().last();
    form.text().ends_with(')') && last.is_none_or(|last| last.span().end < form.span().end)
}

/// What lies between the name of an arm and its `)`.
fn content_of(arm: Node) -> Span {
    let (span, name) = (arm.span(), arm.head().unwrap_or_default());
    Span::new(span.start + 1 + name.len() as Offset, span.end - Offset::from(is_closed(arm)))
}

/// The bytes of one or more strings, or `None` if `nodes` hold anything else.
fn bytes_of<'t>(nodes: impl Iterator<Item = Node<'t>>) -> Option<Vec<u8>> {
    let mut bytes = None;
    for node in nodes {
        let token = (node.kind() == Kind::String).then(|| node.text())?;
        string::decode_into(token, bytes.get_or_insert_default());
    }
    bytes
}
