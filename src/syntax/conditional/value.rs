//! The values that conditions compare.

use std::fmt;

/// The value of a variable that `(@if …)` tests.
///
/// ```
/// use wgc::Value;
///
/// assert_eq!(Value::parse("true"), Value::Bool(true));
/// assert_eq!(Value::parse("5.10.0"), Value::Version([5, 10, 0]));
/// assert_eq!(Value::parse("5.10"), Value::Text("5.10".into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Bool(bool),
    /// Three numbers, compared from the first.
    Version([u64; 3]),
    /// Anything else, compared by its bytes.
    Text(String),
}

/// Only values of one kind can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Bool,
    Version,
    Text,
}

impl Value {
    /// Reads a value as `-D NAME=VALUE` gives it. See [`Value`] for an example.
    pub fn parse(text: &str) -> Value {
        let version = || version(text.split('.')).map(Value::Version);
        let known = text.parse().ok().map(Value::Bool).or_else(version);
        known.unwrap_or_else(|| Value::Text(text.into()))
    }

    pub(crate) fn kind(&self) -> ValueKind {
        match self {
            Value::Bool(_) => ValueKind::Bool,
            Value::Version(_) => ValueKind::Version,
            Value::Text(_) => ValueKind::Text,
        }
    }
}

pub(super) fn version<'a>(parts: impl Iterator<Item = &'a str>) -> Option<[u64; 3]> {
    let number = |part: &str| part.parse().ok().filter(|_| !part.starts_with('+'));
    parts.take(4).map(number).collect::<Option<Vec<u64>>>()?.try_into().ok()
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(value) => write!(f, "{value}"),
            Value::Version([major, minor, patch]) => write!(f, "{major}.{minor}.{patch}"),
            Value::Text(text) => write!(f, "{text:?}"),
        }
    }
}

/// A variable and its possible values. There is at least one, and `asm` takes the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub name: String,
    pub values: Vec<Value>,
}

/// The variables that conditions may test. A variable's number is its position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variables(pub Vec<Variable>);

impl Variables {
    /// Adds a variable, or replaces its values. A leading `$` is removed from the name.
    pub fn set(&mut self, name: &str, values: Vec<Value>) {
        let name = name.strip_prefix('$').unwrap_or(name).to_owned();
        match self.find(&name) {
            Some(number) => self.0[number].values = values,
            None => self.0.push(Variable { name, values }),
        }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|variable| variable.name == name)
    }
}
