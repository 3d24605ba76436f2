//! A token that the grammar does not allow where it stands.

use super::{fields, header, literals, operands};
use crate::ast::Abstract;
use crate::base::{Span, clip, nearest};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::frontend::advice;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::float::{self, Format};
use crate::language::{Form, Keyword, Op, Space};
use crate::syntax::nodes;
use crate::syntax::{Expectation, Kind, Literal, Locator, Node, typos};

pub(super) fn word(text: &str, span: Span, expectation: Expectation) -> Diagnostic {
    let written = &text[span.range()];
    // Show a `(` with its keyword, but without any comments between the two.
    let found = match written.strip_prefix('(') {
        Some(_) if written.len() > 1 => {
            format!("({}", Locator::new(text).word(span.start + 1))
        }
        _ => written.to_owned(),
    };
    let message = format!("expected {}, found `{}`", what(expectation), clip(&found));
    let error =
        Diagnostic::new(Code::UnexpectedToken, span, message).notes_from(note(expectation, &found));
    let meant = match expectation {
        Expectation::Literal(_) => return literals::offer_number(text, error),
        Expectation::ValueType
            if found.starts_with('$') || Abstract::from_keyword(&found).is_some() =>
        {
            let reference = format!("(ref {found})");
            return error.suggest(
                format!("a reference to it is written `{}`", clip(&reference)),
                vec![Edit::replace(span, reference)],
            );
        }
        Expectation::ValueType if error.notes.is_empty() => typos::value_type(&found),
        Expectation::HeapType => {
            let keywords = Abstract::SPELLINGS.iter().map(|row| row.1);
            Abstract::from_shorthand(&found)
                .map(Abstract::keyword)
                .or_else(|| nearest(&found, keywords))
        }
        _ => None,
    };
    match meant {
        Some(name) => {
            error.suggest(format!("did you mean `{name}`?"), vec![Edit::replace(span, name)])
        }
        None => error,
    }
}

fn what(expectation: Expectation) -> String {
    let fixed = match expectation {
        Expectation::Form(form) => return format!("`({} …)`", form.keyword()),
        Expectation::Lanes(count) => return format!("{count} lanes"),
        Expectation::Index(space) => return format!("the name or index of the {}", space.noun()),
        Expectation::Expression(form) => {
            return format!("a folded instruction or `({} …)`", form.keyword());
        }
        Expectation::Literal(literal) => literals::noun(literal),
        Expectation::ValueType => "a value type",
        Expectation::HeapType => "a heap type, such as `any`, `func` or a type's name",
        Expectation::MutableType(Form::Global) => "the global's type",
        Expectation::MutableType(_) => "a field's type",
        Expectation::Composite => "`(struct …)`, `(array …)` or `(func …)`",
        Expectation::ModuleField => "a module field, such as `(func …)` or `(type …)`",
        Expectation::EndOfFile => "the end of the file",
        Expectation::Instruction(_) => "an instruction",
        Expectation::InstructionName => "an instruction after `(`",
        Expectation::Condition => "a folded instruction or `(then …)`",
        Expectation::Arm(Op::If) => "`(else …)` or `)`",
        Expectation::Arm(Op::Try) => "`(catch …)`, `(catch_all …)`, `(delegate …)` or `)`",
        Expectation::Arm(Op::Catch) => "`(catch …)`, `(catch_all …)` or `)`",
        Expectation::Close | Expectation::CloseOf(_) | Expectation::Arm(_) => "`)`",
        Expectation::EndOfMemarg => "the end of the instruction",
        Expectation::ElementList => {
            "`func` before function indices, or a reference type before expressions"
        }
        Expectation::DataString => "a string",
        Expectation::Other(what) => what,
    };
    fixed.to_owned()
}

/// The rule that `found` breaks.
fn note(expectation: Expectation, found: &str) -> Option<String> {
    let keyword = found.strip_prefix('(').unwrap_or_default();
    let (head, word) = (Keyword::from_word(keyword), found.trim_start_matches('('));
    let is_script = head == Some(Keyword::Module) || Keyword::is_script_command(keyword);
    let fixed = match expectation {
        Expectation::CloseOf(Form::Import) => {
            "an import has only a type: no body, locals or initial value"
        }
        Expectation::CloseOf(Form::Ref) => "`null` comes first: `(ref null $t)`",
        Expectation::CloseOf(form) => {
            return Some(format!(
                "a named `{0}` has one type, and a `({0} …)` of its own",
                form.keyword()
            ));
        }
        Expectation::Literal(Literal::Integer { .. } | Literal::Unsigned { .. })
            if found.contains('.') && float::parse(found, Format::F64).is_ok() =>
        {
            "a number with a fraction needs `f32.const` or `f64.const`"
        }
        Expectation::Index(Space::Field) => {
            "a struct's type comes first, then the field: `struct.get $point $x`"
        }
        Expectation::ValueType => match found {
            "i8" | "i16" => {
                "`i8` and `i16` exist only as fields of structs and arrays; as a value, use `i32`"
            }
            "ref" => "a reference type stands in parentheses: `(ref $t)`",
            _ if head == Some(Keyword::Mut) => {
                "only a global, a field or an array's element can be `mut`"
            }
            _ => return None,
        },
        Expectation::MutableType(_) => "`mut` encloses the type: `(mut i32)`",
        Expectation::Composite => match Keyword::from_word(word) {
            _ if word == ")" => {
                "a definition stands inside its `type` and `sub`: `(type $t (sub $parent (struct …)))`"
            }
            Some(Keyword::Rec) => {
                "`rec` encloses whole definitions: `(rec (type $a …) (type $b …))`"
            }
            _ if matches!(word, "extends" | "super") => {
                "a supertype is declared as `(sub $parent (struct …))`"
            }
            Some(Keyword::Field) => "fields stand in a struct: `(struct (field …))`",
            Some(Keyword::Param | Keyword::Result) => "a signature stands in `(func …)`",
            other if other == Some(Keyword::Ref) || typos::is_number_type(word) => {
                "there are no aliases: a value type is written out wherever it is used"
            }
            _ => return None,
        },
        Expectation::ModuleField | Expectation::EndOfFile if is_script => {
            return Some(advice(
                "a file holds one module; several modules and assertions make a `.wast` script, which `wgc check` takes, and `wgc asm` with `-o OUT.json`",
                "a text holds one module; several modules and assertions make a `.wast` script",
            ));
        }
        Expectation::ModuleField
            if typos::is_instruction(keyword)
                || matches!(head, Some(Keyword::Local | Keyword::Param | Keyword::Result)) =>
        {
            "this belongs inside a function"
        }
        Expectation::EndOfFile => "the module is over by now",
        Expectation::Instruction(owner) => return how_to_write(found, owner),
        Expectation::Condition => "a folded `if` reads `(if (condition) (then …) (else …))`",
        Expectation::Arm(Op::If) if matches!(keyword, "elif" | "elseif" | "elsif" | "else_if") => {
            "there is no `else if`: write `(else (if …))`"
        }
        Expectation::Arm(Op::If) => {
            "in a folded `if`, all code stands inside `(then …)` or `(else …)`"
        }
        Expectation::Arm(Op::Try | Op::Catch) => "in a folded `try`, all code stands inside an arm",
        Expectation::Arm(_) => "nothing can follow the last arm",
        Expectation::EndOfMemarg => "`offset=` comes once, before `align=`",
        Expectation::Expression(Form::Offset) => {
            "the place to start at is an instruction, such as `(i32.const 0)`"
        }
        Expectation::Expression(_) => {
            "after a reference type, each element is an instruction, such as `(ref.func $f)`"
        }
        _ => return None,
    };
    Some(fixed.to_owned())
}

/// A note on a token that stands where an instruction belongs. `owner` is the instruction that
/// contains or precedes the token.
fn how_to_write(found: &str, owner: Option<Op>) -> Option<String> {
    let keyword = found.strip_prefix('(').unwrap_or_default();
    let fixed = match Keyword::from_word(keyword) {
        Some(Keyword::Then) => "`(then …)` belongs in a folded `(if …)`, after the condition",
        Some(Keyword::Do) => "`(do …)` belongs in a folded `(try …)`",
        Some(Keyword::Ref | Keyword::Exact | Keyword::Shared) => {
            "a type is not an instruction, and the instruction before it takes no more types"
        }
        _ if found == Keyword::Then.word() => {
            "a flat `if` has no `then`: its first arm starts at once"
        }
        _ if Form::Func.child(keyword).is_some() => header::ORDER,
        Some(head) if head.is_field() => "this is a module field, so a `)` may be missing above it",
        _ if found.starts_with('"') => {
            "a string is no value: put it in a `(data …)` segment, and pass its address or use `array.new_data`"
        }
        _ if found.starts_with("offset") || found.starts_with("align") => {
            "`offset=4` and `align=4` have no spaces, and come right after a load's or store's name"
        }
        _ if typos::is_number_type(found) && owner.is_none_or(Op::opens_block) => {
            return Some(format!("a type stands in a clause, such as `(result {found})`"));
        }
        _ if keyword.is_empty() && !found.starts_with(char::is_alphabetic) => {
            let written = format!("{} {}", owner?.name(), owner?.info().immediates.syntax());
            return Some(format!("`{}` is all that this instruction takes", written.trim_end()));
        }
        _ => return None,
    };
    Some(fixed.to_owned())
}

/// Adds the repairs that need the token tree or the module's names.
pub(super) fn advise(cx: &FixContext, error: Diagnostic, expectation: Expectation) -> Diagnostic {
    let Some(node) = cx.node_at(error.span().start) else { return error };
    match expectation {
        Expectation::Literal(_) if node.text().starts_with('$') => {
            name_as_constant(cx, error, node)
        }
        Expectation::Instruction(_) if node.is(Keyword::Ref) => type_as_null(error, node),
        Expectation::HeapType | Expectation::ValueType
            if node.kind() != Kind::Id && cx.has_item(Space::Type, node.text()) =>
        {
            let name = format!("${}", node.text());
            let meant =
                if expectation == Expectation::HeapType { name } else { format!("(ref {name})") };
            Diagnostic { fixes: Vec::new(), ..error }.suggest(
                format!("a name starts with `$`: `{}`", clip(&meant)),
                vec![Edit::replace(node.span(), meant)],
            )
        }
        Expectation::ModuleField => fields::offer_type_definition(cx, error, node),
        Expectation::ElementList => fields::offer_element_list(cx, error, node),
        Expectation::DataString => fields::offer_bytes(cx, error, node),
        _ => error,
    }
}

/// Offers `local.get` or `global.get` for `(i32.const $size)`, where `$size` is a variable.
fn name_as_constant(cx: &FixContext, error: Diagnostic, name: Node) -> Diagnostic {
    let keyword = name.previous_sibling().filter(|keyword| keyword.text().ends_with(".const"));
    match keyword
        .zip(operands::reader(cx, name.span(), None).filter(|reader| reader.ends_with(".get")))
    {
        Some((keyword, reader)) => error.suggest(
            format!("read the variable with `{reader} {}`", clip(name.text())),
            vec![Edit::replace(keyword.span(), reader)],
        ),
        None => {
            error.note("the text format has no named constants: here it takes the number itself")
        }
    }
}

/// Offers the instruction `(ref.null $t)` where the type `(ref null $t)` stands as an operand.
fn type_as_null(error: Diagnostic, ty: Node) -> Diagnostic {
    let [keyword, null, heap] = nodes::items(ty).take(4).collect::<Vec<_>>()[..] else {
        return error;
    };
    let edits = (null.text() == "null")
        .then(|| vec![Edit::replace(keyword.span().to(null.span()), "ref.null")]);
    error
        .suggest_some(format!("the null of this type is `(ref.null {})`", clip(heap.text())), edits)
}
