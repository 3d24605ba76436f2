//! Recovery from a missing, extra or misplaced parenthesis.
//!
//! Each field is parsed again within the lines that its indentation suggests. So one such mistake
//! gives one error, and the other fields are still checked.

use super::cursor::Parser;
use super::{Output, Settings, parse_in_full, truncated};
use crate::ast::{Composite, ElemItems, ElemMode, Integrity, Module, RefType};
use crate::base::{Offset, Span, Threads};
use crate::language::Op;
use crate::language::lex::TokenKind;
use crate::syntax::balance::{self, Stretch, Survey};
use crate::syntax::{CommentStyle, ParenError, SyntaxError, SyntaxErrorKind as Error, typos};

/// Looks for parenthesis errors and, if there are any, parses each stretch separately. `first` is
/// the result of the ordinary parse.
#[cold]
pub(super) fn recover(text: &str, settings: Settings, mut first: Output) -> Output {
    let threads = Threads::for_text(text);
    let (survey, is_balanced) =
        threads.join(|| balance::survey(text), || !first.ran_out && balance::is_balanced(text));
    let has_unclosed_token =
        survey.errors.is_empty() && survey.stretches.iter().any(|it| !it.balanced);
    let is_lost = !survey.errors.is_empty()
        && (!is_balanced || is_confirmed(text, settings, &survey, &first));
    if !(is_lost || has_unclosed_token) || first.opaque.is_some() {
        first.errors.extend(survey.errors.into_iter().filter(|_| is_lost));
        if first.errors.is_empty() {
            first.errors.push(truncated(text));
        }
        return Output { stretches: Some(survey.stretches), ..first };
    }
    let mut out = parse_each(text, settings, survey.stretches);
    out.module.binding = first.module.binding;
    let in_stretches = std::mem::replace(&mut out.errors, survey.errors);
    out.errors.extend(in_stretches);
    if out.errors.is_empty() {
        out.errors = first.errors;
    }
    out
}

/// Parses each stretch by itself. The errors about its parentheses are left to the survey.
pub(super) fn parse_each(text: &str, settings: Settings, stretches: Vec<Stretch>) -> Output {
    let batches = Threads::for_text(text).batches(&stretches, |_, stretches| {
        let mut batch = Output::default();
        for &stretch in stretches {
            batch.append(parse_stretch(text, stretch, settings));
        }
        batch
    });
    let mut out = Output { stretches: Some(stretches), ..Output::default() };
    out.reserve_for(batches.iter());
    batches.into_iter().for_each(|batch| out.append(batch));
    out
}

/// Whether making the edits that `survey` suggests removes all structural errors. Balanced text
/// needs this check, because unusual indentation alone is no error. An example that passes is
/// `(func $a (nop)` with `(func $b))` on the next line.
fn is_confirmed(text: &str, settings: Settings, survey: &Survey, first: &Output) -> bool {
    let (mut copy, mut copied) = (String::new(), 0);
    for error in &survey.errors {
        let (span, new) = match error.kind {
            Error::Paren(ParenError::Unclosed { end, .. }) => (Span::at(end), ")"),
            Error::Paren(ParenError::Unopened { .. }) => (Span::at(error.span.start), "("),
            _ => (error.span, ""),
        };
        let Some(kept) = text.get(copied..span.start as usize) else { return false };
        copy.extend([kept, new]);
        copied = span.end as usize;
    }
    copy += &text[copied..];
    let mended = parse_in_full(&copy, settings);
    first.errors.iter().any(is_structural)
        && !mended.ran_out
        && !mended.errors.iter().any(is_structural)
}

/// Whether a parenthesis in the wrong place could cause the error.
pub(crate) fn is_structural(error: &SyntaxError) -> bool {
    matches!(
        error.kind,
        Error::Unexpected(_)
            | Error::StrayCloser(_)
            | Error::MissingThen
            | Error::LateLocal { .. }
            | Error::InitialValue { .. }
    )
}

fn parse_stretch(text: &str, stretch: Stretch, settings: Settings) -> Output {
    let mut parser = Parser::new(&text[..stretch.span.end as usize], stretch.span.start, settings);
    if parser.eat_word("module") {
        parser.binding();
    }
    parser.fields_until(|_| false);
    if stretch.balanced {
        return parser.out;
    }
    while parser.kind() != TokenKind::End {
        let _ = parser.close();
        parser.skip_item();
    }
    // Keep only the errors that do not depend on where the parentheses belong.
    let is_independent = |error: &SyntaxError| match error.kind {
        Error::BadToken(kind) => kind == TokenKind::Invalid,
        Error::ForeignComment(style) => style != CommentStyle::Prose,
        Error::UnknownInstruction => typos::looks_like_instruction(&text[error.span.range()]),
        _ => false,
    };
    let mut out = parser.out;
    let first_error =
        out.errors.iter().find(|error| !is_independent(error)).map(|error| error.span.start);
    out.errors.retain(is_independent);
    out.unbalanced.push(stretch.span);
    // Where an annotation ends is not known here, so nothing can be said of what it holds.
    out.unknown_annotations.clear();
    out.skipped_names.append(&mut out.annotated_names);
    poison(&mut out.module, first_error);
    out
}

/// Marks the contents of an unbalanced stretch as unknown, and keeps the names that it declares. A
/// stretch with a single function also keeps the signature, if code starts before the first error.
fn poison(module: &mut Module, first_error: Option<Offset>) {
    let is_one_func =
        module.funcs.len() == 1 && module.types.is_empty() && module.imports.is_empty();
    (module.may_lack_items, module.may_lack_declarations) = (true, true);
    module.starts.clear();
    module.exports.retain(|export| export.inline);
    for func in &mut module.funcs {
        let code = func
            .body
            .instrs
            .first()
            .filter(|first| first.op != Op::Error || first.is_unknown_value());
        let has_header =
            is_one_func && code.is_some_and(|code| first_error.is_none_or(|at| code.at < at));
        func.ty.iter_mut().for_each(|ty| ty.is_poisoned |= !has_header);
        func.body.integrity = Integrity::Poisoned;
    }
    module.types.iter_mut().for_each(|def| def.composite = Composite::Unknown);
    module.globals.iter_mut().for_each(|global| global.ty = None);
    module.tables.iter_mut().for_each(|table| table.ty = None);
    module.memories.iter_mut().for_each(|memory| memory.ty = None);
    module.tags.iter_mut().for_each(|tag| tag.ty = None);
    module.datas.iter_mut().for_each(|data| data.placement = None);
    for elem in &mut module.elems {
        let items = ElemItems::Exprs {
            ty: RefType::UNKNOWN,
            at: elem.head.span.start,
            exprs: Box::default(),
        };
        (elem.mode, elem.items) = (ElemMode::Passive, items);
    }
}
