//! Guesses what an unknown word was meant to be, for error recovery.

use crate::ast::{Abstract, ValType};
use crate::base::nearest;
use crate::language::{Atom, Form, Immediates, Op};

pub(crate) fn is_instruction(word: &str) -> bool {
    Op::from_name(word.as_bytes()).is_some()
}

pub(crate) fn is_number_type(word: &str) -> bool {
    ValType::NUMERIC.iter().any(|(_, name)| *name == word)
}

/// Whether a word is a value type or a packed type, in any version of the text format.
pub(crate) fn is_type_word(word: &str) -> bool {
    is_number_type(word)
        || Abstract::from_shorthand(word).is_some()
        || matches!(word, "i8" | "i16" | "dataref" | "anyfunc")
}

/// Whether `word` contains `.` or `_`, as `i32.add` and `br_if` do. Nearly all instruction names
/// do, and other keywords do not.
pub(crate) fn looks_like_instruction(word: &str) -> bool {
    word.contains(['.', '_'])
}

/// Whether a word has a meaning in the language.
pub(crate) fn is_known(word: &str) -> bool {
    is_instruction(word)
        || Form::is_keyword(word)
        || is_type_word(word)
        || Abstract::from_keyword(word).is_some()
        || Form::all()
            .flat_map(Form::atoms)
            .any(|atom| matches!(atom, Atom::Word(own) if *own == word))
        || [Immediates::F64, Immediates::OrderedType]
            .iter()
            .any(|kind| kind.words().contains(&word))
}

/// The keyword among `keywords` that `word` misspells, such as `param` for `parm`. `None` if an
/// instruction's name is a closer match.
pub(super) fn keyword(
    word: &str,
    keywords: impl Iterator<Item = &'static str> + Clone,
) -> Option<&'static str> {
    if is_known(word) || word.contains('.') {
        return None;
    }
    let meant = nearest(word, keywords.clone())?;
    let names = Op::all().iter().map(|op| op.name());
    // `and` is one letter from `end`, and means `i32.and`.
    let is_operation =
        names.clone().any(|name| name.split_once('.').is_some_and(|it| it.1 == word));
    let rival = nearest(word, names.chain([meant]));
    (rival == Some(meant) && !is_operation).then_some(meant)
}

/// The value type that `word` probably means: `funcref` for the typo `funcrf`, or `i32` for another
/// language's `int`.
pub(crate) fn value_type(word: &str) -> Option<&'static str> {
    Some(match word {
        "int" | "uint" | "u32" | "s32" | "bool" | "char" | "u8" | "u16" | "ptr" => "i32",
        "long" | "u64" | "s64" => "i64",
        "float" => "f32",
        "double" => "f64",
        _ => {
            let numeric = ValType::NUMERIC.iter().map(|row| row.1);
            nearest(word, numeric.chain(Abstract::SPELLINGS.iter().map(|row| row.2)))?
        }
    })
}
