//! Conditional text: the annotations `(@if …)`, `(@string …)` and `(@char …)`.
//!
//! A text is read once. For each choice of arms, it then gives the replacements that turn it into
//! standard text, which the parser reads like any other.

mod condition;
mod value;

use std::fmt::Write;

use condition::Condition;
pub(crate) use condition::guess_variables;
use foldhash::HashMap;
pub use value::Value;
pub(crate) use value::{ValueKind, Variables};

use super::{Kind, Node, Tree};
use crate::base::{Offset, Span};
use crate::language::Form;
use crate::language::lex::{self, string};

/// The annotations that stand for other text.
const ANNOTATIONS: [&str; 3] = ["@if", "@string", "@char"];

/// Whether the annotation that starts at `at` is one of them.
pub(crate) fn is_conditional(text: &str, at: Offset) -> bool {
    ANNOTATIONS.contains(&text[lex::token_at(text, at).range()].trim_start_matches('('))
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
    /// The condition's number. Conditions that are spelt alike share one.
    condition: Option<usize>,
    /// `@then`, and `@else` if there is one.
    arms: Vec<Arm>,
}

impl Branch {
    /// The span of each arm, and whether the condition must hold for that arm to be on.
    pub fn arms(&self) -> impl Iterator<Item = (Span, bool)> {
        self.arms.iter().map(|arm| arm.span).zip([true, false])
    }
}

#[derive(Clone, Copy)]
struct Arm {
    span: Span,
    content: Span,
}

enum Item {
    Branch(Branch),
    /// Text that stands for this other text.
    Abbreviation(Span, String),
}

/// For each `(@if …)` that is reached, in text order, whether its condition holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Choice(Vec<bool>);

/// What one choice of arms does to a text.
#[derive(Default)]
pub(crate) struct Expansion<'a> {
    /// In text order.
    pub replacements: Vec<(Span, &'a str)>,
    /// The outermost arms that are off, in text order.
    pub off: Vec<Span>,
}

/// The conditional annotations of a text.
#[derive(Default)]
pub(crate) struct Conditionals {
    /// In the order of their starts.
    items: Vec<Item>,
    conditions: Vec<Condition>,
    pub errors: Vec<ConditionalError>,
}

impl Conditionals {
    /// Whether `text` may hold any, by a quick search.
    pub fn may_be_in(text: &str) -> bool {
        let is_known = |at: usize| {
            let rest = &text[at + 1..];
            ANNOTATIONS.iter().chain(&["@then", "@else"]).any(|name| rest.starts_with(name))
        };
        memchr::memmem::find_iter(text.as_bytes(), "(@").any(is_known)
    }

    pub fn read(tree: &Tree, variables: &Variables) -> Conditionals {
        let mut all = Conditionals::default();
        let mut numbers = HashMap::default();
        // Where the outermost form ends that is inside a module field, or is one.
        let mut field_end = 0;
        for node in tree.nodes() {
            let span = node.span();
            let is_module = || node.head() == Some(Form::Module.keyword());
            let is_field = span.start >= field_end
                && matches!(node.kind(), Kind::Form | Kind::Annotation)
                && !is_module();
            if is_field && node.kind() == Kind::Form {
                field_end = span.end;
            }
            let read = match (node.kind() == Kind::Annotation).then(|| node.head()).flatten() {
                Some("@if") => all.branch(node, variables, &mut numbers),
                Some("@string") => all.string(node, is_field),
                Some("@char") => all.char(node),
                Some("@then" | "@else") if node.parent().and_then(Node::head) != Some("@if") => {
                    Err(ConditionalError::new(span, ConditionalErrorKind::StrayArm))
                }
                _ => Ok(()),
            };
            all.errors.extend(read.err());
        }
        all
    }

    /// An `(@if …)` with a bad condition still counts, so that an editor can work in its first arm.
    fn branch<'t>(
        &mut self,
        node: Node<'t>,
        variables: &Variables,
        numbers: &mut HashMap<&'t str, usize>,
    ) -> Result<(), ConditionalError> {
        let bad = |node: Node| ConditionalError::new(node.span(), ConditionalErrorKind::BadIf);
        let mut items = node.code_children();
        let test = items.next().filter(|test| test.kind() != Kind::Annotation).ok_or(bad(node))?;
        let (mut names, mut arms) = (["@then", "@else"].into_iter(), Vec::new());
        for arm in items {
            let name = names.next().filter(|&name| arm.head() == Some(name)).ok_or(bad(arm))?;
            let span = arm.span();
            let last = arm.children().last().map_or(0, |last| last.span().end);
            let is_closed = last < span.end && arm.text().ends_with(')');
            let start = span.start + 1 + name.len() as Offset;
            arms.push(Arm { span, content: Span::new(start, span.end - Offset::from(is_closed)) });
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
        let branch = Branch { span: node.span(), test: test.span(), condition: number.ok(), arms };
        self.items.push(Item::Branch(branch));
        number.map(drop)
    }

    fn string(&mut self, node: Node, is_field: bool) -> Result<(), ConditionalError> {
        let bad = ConditionalError::new(node.span(), ConditionalErrorKind::BadString);
        let mut items = node.code_children().peekable();
        let name = items.next_if(|name| name.kind() == Kind::Id).map(Node::span);
        let bytes = bytes_of(items).filter(|_| name.is_some() == is_field).ok_or(bad)?;
        let mut array = format!("(array.new_fixed $bytes {}", bytes.len());
        bytes.iter().for_each(|byte| _ = write!(array, " (i32.const {byte})"));
        let Span { start, end } = node.span();
        match name {
            None => self.items.push(Item::Abbreviation(node.span(), array + ")")),
            // The name stays where it is, for messages and editors to point at.
            Some(name) => self.items.extend([
                Item::Abbreviation(Span::new(start, name.start), "(global ".into()),
                Item::Abbreviation(Span::new(name.end, end), format!(" (ref $bytes) {array}))")),
            ]),
        }
        Ok(())
    }

    fn char(&mut self, node: Node) -> Result<(), ConditionalError> {
        let text = bytes_of(node.code_children()).and_then(|bytes| String::from_utf8(bytes).ok());
        let char = text.and_then(|text| text.parse::<char>().ok());
        let char = char.ok_or(ConditionalError::new(node.span(), ConditionalErrorKind::BadChar))?;
        let constant = format!("(i32.const {})", u32::from(char));
        self.items.push(Item::Abbreviation(node.span(), constant));
        Ok(())
    }

    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.items.iter().filter_map(|item| match item {
            Item::Branch(branch) => Some(branch),
            Item::Abbreviation(..) => None,
        })
    }

    /// The numbers of the variables that the conditions test, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.conditions.iter().flat_map(Condition::variables)
    }

    /// The arms that are on when the variables have these values. `forced` may decide a branch
    /// whatever its condition says.
    pub fn choose<'a>(
        &'a self,
        value_of: &dyn Fn(usize) -> &'a Value,
        forced: &dyn Fn(&Branch) -> Option<bool>,
    ) -> Choice {
        let holds: Vec<bool> = self.conditions.iter().map(|it| it.holds(value_of)).collect();
        let mut choice = Vec::new();
        self.walk(|branch| {
            let by_values = branch.condition.is_none_or(|number| holds[number]);
            choice.push(forced(branch).unwrap_or(by_values));
            choice[choice.len() - 1]
        });
        Choice(choice)
    }

    pub fn expand(&self, choice: &Choice) -> Expansion<'_> {
        let mut choice = choice.0.iter();
        let mut expansion = self.walk(|_| choice.next() == Some(&true));
        expansion.off.sort_unstable();
        expansion
    }

    /// Goes through the items that are on, and asks at each branch whether its condition holds.
    fn walk(&self, mut holds: impl FnMut(&Branch) -> bool) -> Expansion<'_> {
        let Expansion { mut replacements, mut off } = Expansion::default();
        // What follows each arm that is open, up to the end of its `(@if …)`.
        let mut tails: Vec<Span> = Vec::new();
        for item in &self.items {
            let (&Item::Branch(Branch { span, .. }) | &Item::Abbreviation(span, _)) = item;
            while let Some(tail) = tails.pop_if(|tail| tail.start <= span.start) {
                replacements.push((tail, " "));
            }
            if replacements.last().is_some_and(|(last, _)| span.start < last.end) {
                continue;
            }
            let branch = match item {
                Item::Branch(branch) => branch,
                Item::Abbreviation(_, text) => {
                    replacements.push((span, text));
                    continue;
                }
            };
            let taken = usize::from(!holds(branch));
            off.extend(branch.arms.get(1 - taken).map(|arm| arm.span));
            match branch.arms.get(taken) {
                Some(Arm { content, .. }) => {
                    replacements.push((Span::new(span.start, content.start), " "));
                    tails.push(Span::new(content.end, span.end));
                }
                None => replacements.push((span, " ")),
            }
        }
        replacements.extend(tails.into_iter().rev().map(|tail| (tail, " ")));
        Expansion { replacements, off }
    }
}

/// The bytes of one or more strings, if `nodes` are nothing else.
fn bytes_of<'t>(nodes: impl Iterator<Item = Node<'t>>) -> Option<Vec<u8>> {
    let mut bytes = None;
    for node in nodes {
        let token = (node.kind() == Kind::String).then(|| node.text())?;
        string::decode_into(token, bytes.get_or_insert_default());
    }
    bytes
}
