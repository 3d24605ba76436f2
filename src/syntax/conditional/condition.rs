//! Reads the condition of an `(@if …)`, checks the kinds of its values, and evaluates it.

use std::borrow::Cow;
use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::value::{ValueKind, version};
use super::{ConditionalError, ConditionalErrorKind as Error, Value, Variables};
use crate::base::Span;
use crate::language::lex::{self, string};
use crate::syntax::{Kind, Node, Tree, nodes};

/// The orderings of two values for which a comparison holds.
type Comparison = &'static [Ordering];

const COMPARISONS: [(&str, Comparison); 6] = [
    ("=", &[Equal]),
    ("<>", &[Less, Greater]),
    ("<", &[Less]),
    ("<=", &[Less, Equal]),
    (">", &[Greater]),
    (">=", &[Greater, Equal]),
];

#[derive(Clone, Debug, PartialEq, Eq)]
enum Term {
    Literal(Value),
    Variable(usize),
    /// `And` and `Or` hold the number of their operands.
    And(usize),
    Or(usize),
    Not,
    Compare(Comparison),
}

/// A condition in postfix order, with operands reversed: `(< $v (5 1 0))` is `5.1.0`, `$v`, `<`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition(Vec<Term>);

impl Condition {
    pub fn read(root: Node, variables: &Variables) -> Result<Condition, ConditionalError> {
        let (mut terms, mut pending) = (Vec::new(), vec![root]);
        while let Some(node) = pending.pop() {
            let error = |kind| ConditionalError { span: node.span(), kind };
            let (term, operands) = term(node, variables).map_err(error)?;
            terms.push((term, node.span()));
            pending.extend(operands.into_iter().rev());
        }
        terms.reverse();
        check_kinds(&terms, variables)?;
        Ok(Condition(terms.into_iter().map(|(term, _)| term).collect()))
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|term| match *term {
            Term::Variable(number) => Some(number),
            _ => None,
        })
    }

    pub fn holds<'a>(&'a self, value_of: &dyn Fn(usize) -> &'a Value) -> bool {
        const TRUE: &Value = &Value::Bool(true);
        const FALSE: &Value = &Value::Bool(false);
        let truth = |holds| if holds { TRUE } else { FALSE };
        let mut stack: Vec<&Value> = Vec::new();
        for term in &self.0 {
            let first = stack.len() - term.arity();
            let operands = &stack[first..];
            let value = match *term {
                Term::Literal(ref value) => value,
                Term::Variable(number) => value_of(number),
                Term::And(_) => truth(!operands.contains(&FALSE)),
                Term::Or(_) => truth(operands.contains(&TRUE)),
                Term::Not => truth(operands == [FALSE]),
                Term::Compare(accepted) => truth(accepted.contains(&operands[1].cmp(operands[0]))),
            };
            stack.splice(first.., [value]);
        }
        stack == [TRUE]
    }
}

impl Term {
    fn arity(&self) -> usize {
        match *self {
            Term::Literal(_) | Term::Variable(_) => 0,
            Term::And(count) | Term::Or(count) => count,
            Term::Not => 1,
            Term::Compare(_) => 2,
        }
    }
}

/// Reads `node` as one term, and returns the nodes of its operands too.
fn term<'t>(node: Node<'t>, variables: &Variables) -> Result<(Term, Vec<Node<'t>>), Error> {
    if node.kind() != Kind::Form {
        return Ok((atom(node, variables)?, Vec::new()));
    }
    let mut items = node.code_children();
    let head = items.next().ok_or(Error::BadCondition)?;
    if head.kind() == Kind::Number {
        let numbers = version(node.code_children().map(Node::text)).ok_or(Error::BadVersion)?;
        return Ok((Term::Literal(Value::Version(numbers)), Vec::new()));
    }
    let operands: Vec<Node> = items.collect();
    let term = match head.text() {
        "and" => Term::And(operands.len()),
        "or" => Term::Or(operands.len()),
        "not" => Term::Not,
        sign => {
            let row = COMPARISONS.iter().find(|row| row.0 == sign);
            Term::Compare(row.ok_or(Error::BadCondition)?.1)
        }
    };
    match term.arity() {
        expected if expected != operands.len() => Err(Error::OperandCount { expected }),
        _ => Ok((term, operands)),
    }
}

fn atom(node: Node, variables: &Variables) -> Result<Term, Error> {
    let name = match (node.kind(), node.text()) {
        (Kind::Keyword, word @ ("true" | "false")) => return Ok(Term::Literal(Value::parse(word))),
        (Kind::String, token) => {
            let text = string::decode_text(token).ok_or(Error::BadCondition)?;
            return Ok(Term::Literal(Value::Text(text.into())));
        }
        (Kind::Number, _) => return Err(Error::BadVersion),
        (Kind::Id, token) => lex::name_at(token, 0),
        (Kind::Keyword | Kind::Reserved, word) => Cow::from(word),
        _ => return Err(Error::BadCondition),
    };
    variables.find(&name).map(Term::Variable).ok_or(Error::UnknownVariable)
}

/// The variables that the conditions of a text test, with likely values. `(= $mode "fast")` suggests
/// the value `"fast"`, and `(not $debug)` suggests both `false` and `true`.
pub(crate) fn guess_variables(tree: &Tree) -> Vec<(String, Value)> {
    let none = Variables::default();
    let branches = tree.nodes().filter(|node| node.head() == Some("@if"));
    let mut guesses = Vec::new();
    for node in
        branches.filter_map(|branch| nodes::items(branch).next()).flat_map(nodes::descendants)
    {
        let Some(form) =
            node.parent().filter(|_| matches!(atom(node, &none), Err(Error::UnknownVariable)))
        else {
            continue;
        };
        let literal = |operand| match term(operand, &none) {
            Ok((Term::Literal(value), _)) => Some(value),
            _ => None,
        };
        let values = match nodes::items(form).next().filter(|_| form.kind() == Kind::Form) {
            Some(head) if head == node => continue,
            Some(head) if COMPARISONS.iter().any(|row| row.0 == head.text()) => {
                nodes::arguments(form).take(2).filter_map(literal).collect()
            }
            _ => vec![Value::Bool(false), Value::Bool(true)],
        };
        guesses.extend(
            values.into_iter().map(|value| (node.text().trim_start_matches('$').to_owned(), value)),
        );
    }
    guesses
}

/// Checks that each operator gets operands of the right kind. It checks even those that evaluation
/// would not need, so that a mistake is reported whatever values the variables have.
fn check_kinds(terms: &[(Term, Span)], variables: &Variables) -> Result<(), ConditionalError> {
    let expect_bools = |operands: &[(ValueKind, Span)]| {
        let other = operands.iter().rfind(|(kind, _)| *kind != ValueKind::Bool);
        other.map_or(Ok(()), |&(kind, span)| Err(ConditionalError::new(span, Error::NotBool(kind))))
    };
    let mut stack: Vec<(ValueKind, Span)> = Vec::new();
    for &(ref term, span) in terms {
        let operands = stack.split_off(stack.len() - term.arity());
        let kind = match (term, &operands[..]) {
            (Term::Literal(value), _) => value.kind(),
            (&Term::Variable(number), _) => {
                let values = &variables.0[number].values;
                if values.iter().any(|value| value.kind() != values[0].kind()) {
                    return Err(ConditionalError::new(span, Error::MixedKinds));
                }
                values[0].kind()
            }
            (Term::Compare(_), &[right, left]) if left.0 != right.0 => {
                return Err(ConditionalError::new(span, Error::UnlikeKinds([left, right])));
            }
            (Term::Compare(_), _) => ValueKind::Bool,
            _ => expect_bools(&operands).map(|()| ValueKind::Bool)?,
        };
        stack.push((kind, span));
    }
    expect_bools(&stack)
}
