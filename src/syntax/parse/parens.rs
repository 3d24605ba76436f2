//! Recovery from a missing, extra or misplaced parenthesis.
//!
//! Each field is parsed again within the lines that its indentation suggests. So one such mistake
//! gives one error, and the other fields are still checked.

use super::cursor::Parser;
use super::{Output, Settings, parse_in_full, truncated};
use crate::ast::{Composite, ElemItems, ElemMode, Integrity, Module, RefType};
use crate::base::{Offset, Span, Threads};
use crate::language::Op;
use crate::language::lex::{self, TokenKind};
use crate::syntax::balance::{self, ParenEdit, Stretch, Survey};
use crate::syntax::{
    CommentStyle, Evidence, Expectation, ParenError, SyntaxError, SyntaxErrorKind as Error, typos,
};

/// Looks for parenthesis errors and, if there are any, parses each stretch separately. `first` is
/// the result of the ordinary parse.
#[cold]
pub(super) fn recover(text: &str, settings: Settings, mut first: Output) -> Output {
    let threads = Threads::for_text(text);
    let (mut survey, is_balanced) =
        threads.join(|| balance::survey(text), || !first.ran_out && balance::is_balanced(text));
    let has_unclosed_token =
        survey.errors.is_empty() && survey.stretches.iter().any(|it| !it.balanced);
    let last_unexpected = first.errors.iter().rfind(|error| is_structural(error));
    let is_lost = !survey.errors.is_empty()
        && (!is_balanced || is_confirmed(text, settings, &survey, &first));
    if is_lost {
        blame_last_field(text, &mut survey, last_unexpected);
    }
    let may_have_moved = survey.errors.is_empty() || is_lost;
    let has_moved = may_have_moved && find_misplaced(text, settings, &mut survey, &first.errors);
    if !(is_lost || has_moved || has_unclosed_token) || first.opaque.is_some() {
        first.errors.extend(survey.errors.into_iter().filter(|_| is_lost));
        if first.errors.is_empty() {
            first.errors.push(truncated(text));
        }
        return first;
    }
    let mut out = Output { errors: survey.errors, ..Output::default() };
    out.module.binding = first.module.binding;
    let batches = threads.batches(&survey.stretches, |_, stretches| {
        let mut batch = Output::default();
        for &stretch in stretches {
            batch.append(parse_stretch(text, stretch, settings));
        }
        batch
    });
    for batch in batches {
        out.append(batch);
    }
    if out.errors.is_empty() {
        out.errors = first.errors;
    }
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

/// Moves the error from `(module` to a form in the last field, if the parser met an unexpected `(`
/// in that field. A last field that lacks a `)` uses the module's, and so looks balanced. Here the
/// error moves to `(memory`:
///
/// ```wat
/// (module
///   (memory 1 (func))
/// ```
fn blame_last_field(text: &str, survey: &mut Survey, unexpected: Option<&SyntaxError>) {
    let (Some(error), Some(last), Some(unexpected)) =
        (survey.errors.last_mut(), survey.stretches.last_mut(), unexpected)
    else {
        return;
    };
    let expects_close = matches!(
        unexpected.kind,
        Error::Unexpected(
            Expectation::Close
                | Expectation::CloseOf(_)
                | Expectation::ValueType
                | Expectation::Arm(_)
        )
    );
    if last.balanced
        && error.span.start < last.span.start
        && last.span.start < unexpected.span.start
        && expects_close
        && text[unexpected.span.range()].starts_with('(')
    {
        let before = lex::tokens_from(&text[..unexpected.span.start as usize], last.span.start);
        let mut open = Vec::new();
        let mut end = last.span.start;
        for token in before {
            match token.kind {
                TokenKind::RParen => _ = open.pop(),
                kind => open.extend(kind.opens().then_some(token.span)),
            }
            end = token.span.end;
        }
        let kind = Error::Paren(ParenError::Unclosed { end, evidence: Evidence::Contents });
        *error = SyntaxError::new(open.pop().unwrap_or(error.span), kind);
        last.balanced = false;
    }
}

/// In each balanced stretch that has errors, looks for one `)` that fixes them all when moved, as
/// in `(if (local.get 0)) (then)`. Returns whether it found any.
fn find_misplaced(
    text: &str,
    settings: Settings,
    survey: &mut Survey,
    errors: &[SyntaxError],
) -> bool {
    // `(ref null func)` in code is a typo for `(ref.null func)`. Ignore it, although moving a `)`
    // could make it a type in the header.
    let is_null = |error: &SyntaxError| text[error.span.start as usize..].starts_with("(ref null");
    let mut starts: Vec<Offset> = errors
        .iter()
        .filter(|it| is_structural(it) && !is_null(it))
        .map(|it| it.span.start)
        .collect();
    starts.sort_unstable();
    let count = survey.errors.len();
    for stretch in survey.stretches.iter_mut().filter(|stretch| stretch.balanced) {
        let next = starts.get(starts.partition_point(|&at| at < stretch.span.start));
        let mut suspects = stretch.suspects.into_iter().flatten();
        if next.is_some_and(|&at| at < stretch.span.end)
            && let Some(error) =
                suspects.find_map(|edit| as_move(text, settings, stretch.span, edit))
        {
            survey.errors.push(error);
            stretch.balanced = false;
        }
    }
    survey.errors.len() > count
}

/// Applies `edit` to a copy of the stretch, then surveys the now unbalanced copy to find the other
/// half of the move. Returns the error if the copy parses cleanly after both edits.
fn as_move(text: &str, settings: Settings, stretch: Span, edit: ParenEdit) -> Option<SyntaxError> {
    let first_field =
        lex::tokens_from(text, stretch.start).find(|token| token.kind.opens())?.span.start;
    let start = text[..first_field as usize].trim_end_matches([' ', '\t']).len() as Offset;
    let mut copy = text.get(start as usize..stretch.end as usize)?.to_owned();
    let is_clean = |text: &str| {
        let mut parser = Parser::new(text, 0, settings);
        parser.fields_until(|_| false);
        parser.kind() == TokenKind::End && parser.out.is_clean()
    };
    if is_clean(&copy) {
        return None;
    }
    edit.apply(&mut copy, start)?;
    let [other] = balance::survey(&copy).errors[..] else { return None };
    // After the first edit, offsets in the copy differ by one from those in `text`.
    let (from, to) = match (edit, other.kind) {
        (ParenEdit::Insert(to), Error::Paren(ParenError::ExtraCloser { .. })) => {
            ParenEdit::Remove(other.span.start).apply(&mut copy, 0)?;
            let from = start + other.span.start;
            (from - Offset::from(from > to), to)
        }
        (ParenEdit::Remove(from), Error::Paren(ParenError::Unclosed { end, .. })) => {
            ParenEdit::Insert(end).apply(&mut copy, 0)?;
            (from, start + end + Offset::from(start + end > from))
        }
        _ => return None,
    };
    let is_mended = is_clean(&copy) && text.as_bytes()[from as usize] == b')';
    is_mended.then(|| {
        SyntaxError::new(Span::new(from, from + 1), Error::Paren(ParenError::Misplaced { to }))
    })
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
