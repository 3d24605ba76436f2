//! Syntax errors.

mod blocks;
mod comments;
mod fields;
mod header;
mod instruction_names;
mod literals;
mod operands;
mod parens;
mod tokens;
mod unexpected;

pub(super) use operands::{offer_operand, offer_operand_for_memory};
pub(super) use parens::word_with_form as paren_error;

use super::also;
use crate::base::{MAX_NESTING, Span, clip, counted};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::Form;
use crate::language::lex::Token;
use crate::syntax::parse::KnownAnnotation;
use crate::syntax::{Locator, SyntaxError, SyntaxErrorKind as Kind, typos};

/// The error for one syntax finding, with advice that draws on the rest of the module.
pub(super) fn word(cx: &FixContext, finding: &SyntaxError) -> Diagnostic {
    let error = from_text(cx.text, finding);
    match finding.kind {
        Kind::Unexpected(expectation) => unexpected::advise(cx, error, expectation),
        Kind::UnknownInstruction => instruction_names::advise(cx, error, &[finding.span]),
        Kind::BareOperand(owner) => operands::advise(cx, error, owner),
        Kind::OutOfOrder { before } => {
            error.suggest("move it there", cx.editor.move_before(finding.span, before))
        }
        Kind::LateLocal { .. } => header::offer_earlier_local(cx, error),
        Kind::SecondName(form, start) => header::offer_own_forms(cx, error, form, start),
        Kind::InitialValue { local } => header::offer_set(cx, error, local),
        Kind::FlatIfWithArms => blocks::offer_folded_if(cx, error),
        Kind::MissingEnd(_, before) => blocks::offer_end(cx, error, before),
        _ => error,
    }
}

/// One error for the same mistake in several places, with a fix for all of them.
pub(super) fn repeated(cx: &FixContext, findings: &[Finding]) -> Diagnostic {
    let errors: Vec<&SyntaxError> =
        findings.iter().filter_map(|finding| finding.syntax_error()).collect();
    let spans: Vec<_> = errors.iter().map(|error| error.span).collect();
    let error = match errors[0].kind {
        Kind::ForeignComment(style) => return comments::word(cx.text, style, &spans),
        Kind::MissingDollar => missing_dollar(cx.text, &spans),
        _ => instruction_names::advise(cx, from_text(cx.text, errors[0]), &spans),
    };
    also(cx, error, &findings[1..], "also here")
}

/// The error for a syntax finding, from the text alone. Tools that build no module call this.
pub(crate) fn from_text(text: &str, &SyntaxError { span, kind }: &SyntaxError) -> Diagnostic {
    let written = clip(&text[span.range()]);
    let error = |code, message: &str| Diagnostic::new(code, span, message);
    match kind {
        Kind::TooLong => error(Code::TooLarge, "the input is too large: the limit is just under 4 GiB"),
        Kind::TooDeep => error(Code::TooLarge, &format!("nesting is deeper than the limit of {MAX_NESTING} levels")),
        Kind::BadToken(kind) => tokens::word(text, Token { kind, span }),
        Kind::ForeignComment(style) => comments::word(text, style, &[span]),
        Kind::EmptyName => error(Code::EmptyName, "an identifier cannot be empty"),
        Kind::UnnamedAnnotation => error(Code::EmptyName, "a name must follow `(@`, with no space between"),
        Kind::NameNotUtf8 => error(Code::NameNotUtf8, "this name is not valid UTF-8")
            .note("an escape such as `\\e9` is one byte; the character U+00E9 is `\\u{e9}`"),
        Kind::Literal(literal, problem) => literals::word(text, span, literal, problem),
        Kind::Paren(paren) => parens::word(text, span, paren),

        Kind::Unexpected(expectation) => unexpected::word(text, span, expectation),
        Kind::UnknownInstruction => error(Code::UnknownInstruction, &format!("unknown instruction `{written}`")),
        Kind::Misspelt { meant, is_among_code } => {
            let code = if is_among_code { Code::UnknownInstruction } else { Code::UnexpectedToken };
            let noun = if typos::is_instruction(meant) { "instruction" } else { "keyword" };
            error(code, &format!("unknown {noun} `{written}`")).suggest(format!("did you mean `{meant}`?"), vec![Edit::replace(span, meant)])
        }
        Kind::MissingDollar => missing_dollar(text, &[span]),
        Kind::BareOperand(_) => error(Code::UnexpectedToken, &format!("expected an instruction, found `{written}`")),

        Kind::OutOfOrder { before } => header::out_of_order(text, span, before),
        Kind::LateLocal { first } => header::late_local(text, span, first),
        Kind::SecondName(form, _) => error(Code::UnexpectedToken, &format!("a `({} …)` can declare only one name", form.keyword())),
        Kind::InitialValue { .. } => error(Code::UnexpectedToken, "a local cannot have an initial value")
            .note("it starts as zero or null, and `local.set` gives it another value"),
        Kind::RefusedName(Form::Import) => error(Code::UnexpectedToken, "imports that share their type cannot have a name"),
        Kind::RefusedName(Form::Result) => error(Code::UnexpectedToken, "a result cannot have a name")
            .suggest("remove the name", vec![Edit::replace(span, "")]),
        Kind::RefusedName(_) => error(Code::UnexpectedToken, "the parameters of a block or a call cannot have names"),
        Kind::MultipleStart { first } => error(Code::MultipleStart, "a module can have only one start function")
            .label(Locator::new(text).token(first), "the first is named here"),
        Kind::ImportAfterDefinition { space, definition, others } => {
            error(Code::ImportAfterDefinition, &format!("an import cannot follow the definition of a {}", space.noun()))
                .label(Locator::new(text).excerpt(definition), format!("this {} is defined before it", space.noun()))
                .note("imports take the first indices, so they come before all functions, tables, memories, globals and tags")
                .notes_from((others > 0).then(|| format!("the same goes for {} further down", counted(others, "import"))))
        }
        Kind::MisplacedAnnotation => {
            let name = Locator::new(text).name(span.start + "(@".len() as u32);
            error(Code::Annotation, &format!("misplaced `@{name}` annotation")).note(match KnownAnnotation::from_name(&name) {
                Some(KnownAnnotation::Name) => "it stands once, right after the keyword and identifier of what it names",
                Some(KnownAnnotation::BranchHint) => "it stands in a function, once, right before an `if` or `br_if`",
                _ => "it stands among the module's fields",
            })
        }
        Kind::BadHint => error(Code::Annotation, r#"a branch hint is `"\00"` (unlikely) or `"\01"` (likely)"#),
        Kind::BadAlignment => error(Code::NotPowerOfTwo, "an alignment must be a power of two")
            .note("it counts bytes: `align=4`, not its logarithm"),
        Kind::BadPageSize => error(Code::NotPowerOfTwo, "a page size must be a power of two"),
        Kind::LaneCount { expected, found } => error(Code::LaneCount, &format!("expected {expected} lanes, found {found}")),

        Kind::StrayCloser(op) => blocks::stray_closer(span, op),
        Kind::MissingThen => error(Code::MissingThen, "this folded `if` has no `(then …)`")
            .note("each arm stands in a form of its own: `(if (condition) (then …) (else …))`"),
        Kind::FlatIfWithArms => error(Code::UnexpectedToken, "this `if` has a `(then …)`, but no parentheses of its own")
            .note("there is no `else if`: the inner `(if …)` stands inside the `(else …)`"),
        Kind::MissingEnd(evidence, before) => blocks::missing_end(text, span, evidence, before),
        Kind::LabelMismatch { label, block } => blocks::label_mismatch(text, span, label, block),
    }
}

fn missing_dollar(text: &str, spans: &[Span]) -> Diagnostic {
    let word = clip(&text[spans[0].range()]);
    Diagnostic::new(Code::UnexpectedToken, spans[0], format!("expected a name, found `{word}`"))
        .suggest(
            format!("a name starts with `$`: `${word}`"),
            spans.iter().map(|span| Edit::insert(span.start, "$")).collect(),
        )
}
