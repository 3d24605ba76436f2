//! The code, the message and the fixes of the warning for each lint.

use std::cell::LazyCell;

use super::conditional::advise_expanding;
use super::standard_imports as imports;
use crate::ast::DebugFormat;
use crate::ast::{Composite, Idx, Module, TypeIdx};
use crate::base::{CompactSort, Offset, Span, clip, counted};
use crate::diagnostics::edits::enclose;
use crate::diagnostics::frontend::advice;
use crate::diagnostics::origin::add_origins;
use crate::diagnostics::subject::Subject;
use crate::diagnostics::{Code, Diagnostic, Edit, Explainer};
use crate::syntax::Locator;

use crate::language::{Op, Space};
use crate::semantics::Program;
use crate::semantics::lint::{Lint, LintKind, bidi_controls};
use crate::semantics::validate::ImpossibleCast;
use crate::syntax::conditional::is_conditional;

/// A warning for each lint.
pub(crate) fn warnings(program: Program, lints: &[Lint]) -> Vec<Diagnostic> {
    let explain = Explainer::new(program.text, program.module, program.types);
    let barriers = LazyCell::new(|| group_barriers(program.module));
    let warning = |lint: &Lint| Diagnostic {
        subject: Some(Subject::of_lint(explain, lint.kind)),
        ..word(explain, &barriers, lint)
    };
    let mut warnings = Vec::from_iter(lints.iter().map(warning));
    add_origins(program, &mut warnings);
    warnings
}

fn word(
    explain: Explainer,
    barriers: &LazyCell<Vec<Offset>, impl FnOnce() -> Vec<Offset>>,
    &Lint { at, kind }: &Lint,
) -> Diagnostic {
    let text = explain.text;
    let locator = Locator::new(text);
    let form = |at| locator.excerpt(at);
    let token = locator.token(at);
    let segment_at = |at| explain.segment_at(at).unwrap_or("a segment".to_owned());
    let name = clip(text[token.range()].trim_start_matches('('));
    let warn = |code, span, message: String| Diagnostic::new(code, span, message);
    match kind {
        LintKind::EngineLimit { limit, count } => warn(Code::EngineLimit, form(at), format!("{count} {} exceed the limit of {} that engines enforce", limit.unit, limit.max))
            .note("the module is valid, but browsers and other engines will refuse to compile it"),
        LintKind::Swallowed { content, count, is_code } => {
            let what = counted(count, if is_code { "instruction" } else { "module field" });
            let warning = warn(Code::SwallowedFields, token, format!("the unknown annotation `{name}` swallows {what}"))
                .here("everything in here is ignored")
                .label(form(content), "this is not in the binary");
            match is_conditional(text, at) {
                true => advise_expanding(warning),
                false => warning.note(super::PREPROCESSOR_ADVICE),
            }
        }
        LintKind::Unexpanded => advise_expanding(warn(Code::SwallowedFields, token, format!("the annotation `{name}` is off, and what it stands for is not in the binary"))),
        LintKind::DroppedAnnotation => warn(Code::Dropped, token, format!("the annotation `{name}` is not written to the binary"))
            .note("of the `metadata.code.*` annotations, only branch hints are"),
        LintKind::StaleRelocations => warn(Code::StaleRelocations, token, format!("the section {name} is of an object file, and no longer fits its code"))
            .note("relocations point at byte offsets and padded numbers, and text keeps neither: a linker would damage this module"),
        LintKind::StaleDebugInfo(format) => {
            let (what, setting) = match format {
                DebugFormat::SourceMap => ("source map", advice("`wgc asm --source-map`", "`sourceMap`")),
                DebugFormat::Dwarf => ("DWARF", advice("`wgc asm -g`", "`dwarf`")),
            };
            warn(Code::StaleDebugInfo, token, format!("the section {name} keeps the {what} of another binary, which may not fit this one"))
                .note("debug information points at byte offsets, which move when the text is edited, and often when it is only assembled again")
                .note(format!("remove the section, or replace it with {setting}"))
        }
        LintKind::BidiControl { token, is_comment, control } => bidi(text, token, is_comment, Span::new(at, at + control.len_utf8() as u32), control),
        LintKind::ImpossibleCast(ImpossibleCast { cast, producer, operand, target }) => {
            let (found, wanted) = (explain.describe(operand), explain.describe(target));
            let warning = warn(Code::ImpossibleCast, locator.keyword(cast.at), format!("this cast can never succeed: no value is both `{found}` and `{wanted}`"))
                .label(locator.instr(&producer), format!("this is `{found}`"));
            explain.reason(warning, target.into(), operand.into())
        }
        LintKind::Unused { space, is_set } => unused(space, token, &name, if is_set { "is set, but never read" } else { "is never used" }).here(match space {
            Space::Local => "",
            Space::Func => "nothing else calls it, refers to it or exports it",
            Space::Type => "nothing else names it, and no inline signature picks it",
            Space::Elem | Space::Data => "it is passive, and no instruction names it",
            _ => "nothing uses it or exports it",
        }),
        LintKind::Unreached(Space::Func) => unused(Space::Func, token, &name, "can never be called").here("only unused items refer to it"),
        LintKind::Unreached(space) => unused(space, token, &name, "is used only by unused items"),
        LintKind::UnknownHostFunc(host) => imports::unknown_func(token, &locator.name(at), host),
        LintKind::HostSignature { func, kind, index } => imports::signature(explain, token, func, kind, index),
        LintKind::StringConstant { module } => imports::string_constant(token, &name, locator.token(module)),
        LintKind::WasiMemory => imports::wasi_memory(explain, token),
        LintKind::TailCallInTry { call, block } => {
            let (call, block_name) = (call.op.name(), block.op.name());
            warn(Code::TailCallInTry, locator.keyword(at), format!("`{call}` leaves the `{block_name}`, so its handlers do not cover the callee"))
                .label(locator.keyword(block.at), "this ends before the callee starts")
                .note(format!("to catch what the callee throws, use `{}` and then `return`", call.trim_start_matches("return_")))
        }
        LintKind::DeadHandler { earlier, tag } => {
            let taken = tag.map_or("every exception".to_owned(), |tag| explain.item_name(Space::Tag, tag.index()));
            warn(Code::DeadHandler, form(at), format!("this handler never runs: an earlier one takes {taken}"))
                .label(form(earlier), "this comes first")
                .note("handlers are tried in order, and the first that fits is taken")
        }
        LintKind::Unreachable { exit, dead } => warn(Code::Unreachable, locator.instr(&dead), "unreachable code".into())
            .here("nothing from here to the end of the block can run")
            .label(locator.keyword(exit.at), match exit.op {
                Op::Loop => "this loop never reaches its end: a branch to a `loop` starts it again".to_owned(),
                op => format!("execution never gets past `{}`", op.name()),
            }),
        LintKind::SegmentBounds { space, end, size, limits } => {
            let (noun, unit) = (space.noun(), if space == Space::Table { "element" } else { "byte" });
            warn(Code::SegmentBounds, form(at), format!("{} does not fit its {noun}: it ends at {end}, and the {noun} has {}", segment_at(at), counted(size as usize, unit)))
                .label(form(limits), format!("the {noun} starts with this size"))
                .note("the module is valid, but instantiating it traps")
        }
        LintKind::DataOverlap { other, first, last } => warn(Code::DataOverlap, form(at), format!("{} overlaps {}, at the addresses {first} to {last}", segment_at(at), segment_at(other)))
            .label(form(other), "this is partly overwritten")
            .note("segments are copied in order, so the later one wins"),
        LintKind::DroppedSegment { instr, segment } => warn(Code::DroppedSegment, locator.instr(&instr), format!("`{}` reads {}, which is empty by then", instr.op.name(), segment_at(segment)))
            .label(form(segment), "this segment is not passive")
            .note("instantiation drops every active or declared segment, so reading any of it traps; a segment without an offset stays"),
        LintKind::SegmentName { space, namesake, is_active } => {
            let noun = space.noun();
            let goes = if is_active { format!("goes to {noun} 0") } else { format!("is passive, and fills no {noun}") };
            let warning = warn(Code::SegmentName, token, format!("this segment is named like the {noun} `{name}`, but {goes}"))
                .label(form(namesake), format!("the {noun} of that name"))
                .note(format!("a bare name is the segment's own; its {noun} is written `({noun} {name})`, before the offset"));
            match is_active && space == Space::Memory {
                true => warning.suggest(format!("write `({noun} {name})`"), enclose(token, noun)),
                false => warning,
            }
        }
        LintKind::EquivalentTypes { cast, target, other, allocation } => {
            let (name, other_name) = (explain.type_name(target), explain.type_name(other));
            warn(Code::EquivalentTypes, locator.keyword(cast.at), format!("this `{}` cannot tell {name} from {other_name}: they are the same type", cast.op.name()))
                .label(locator.instr(&allocation), format!("this {other_name} passes for a {name}"))
                .note("types are the same if their definitions are, whatever their names")
                .advise(format!("to make them two types, define {name} and {other_name} in one `(rec …)`"), one_group(explain.module, barriers, target, other))
        }
    }
}

fn unused(space: Space, token: Span, name: &str, how: &str) -> Diagnostic {
    let code = match space {
        Space::Local => Code::UnusedLocal,
        Space::Func => Code::UnusedFunc,
        Space::Type => Code::UnusedType,
        _ => Code::UnusedItem,
    };
    Diagnostic::new(code, token, format!("unused {}: `{name}` {how}", space.noun()))
        .note("if it is here on purpose, start its name with `$_`")
}

fn bidi(text: &str, token: Span, is_comment: bool, span: Span, control: char) -> Diagnostic {
    let holder = if is_comment { "comment" } else { "string" };
    let message = format!(
        "this {holder} holds a bidirectional control character, U+{:04X}",
        u32::from(control)
    );
    let written =
        |char: char| if is_comment { String::new() } else { char.escape_unicode().to_string() };
    let edits = bidi_controls(text, token).map(|(span, char)| Edit::replace(span, written(char)));
    let advice = match is_comment {
        true => "remove it".to_owned(),
        false => format!("if it is meant, write it as `{}`", written(control)),
    };
    Diagnostic::new(Code::BidiControl, span, message)
        .note("it changes the order in which an editor shows the line, so the code may not be what it seems")
        .suggest(advice, edits.collect())
}

/// Encloses two type definitions, and all text between them, in a `rec`. `None` if one of the
/// `barriers` lies there.
fn one_group(module: &Module, barriers: &[Offset], a: TypeIdx, b: TypeIdx) -> Option<Vec<Edit>> {
    let [first, last] = [a.min(b), a.max(b)].map(|ty| module.types[ty.index()].span);
    let next = barriers.get(barriers.partition_point(|&at| at < first.start));
    next.is_none_or(|&at| at >= last.end).then(|| enclose(first.to(last), "rec"))
}

/// The sorted offsets of the fields that a new `rec` may not hold: all but struct and array types
/// that are in no group yet. Inline signatures would no longer pick a function type in a group.
fn group_barriers(module: &Module) -> Vec<Offset> {
    let types = (0..).map(TypeIdx).zip(&module.types).filter(|&(index, def)| {
        let is_lone = module.group_of(index).is_some_and(|group| !group.explicit);
        let is_data = matches!(def.composite, Composite::Struct(_) | Composite::Array(_));
        !(def.is_implicit() || is_lone && is_data)
    });
    let items = Space::MODULE[1..].iter().flat_map(|&space| module.heads(space));
    let mut barriers = Vec::from_iter(types.map(|(_, def)| def.span.start));
    barriers.extend(items.map(|head| head.span.start));
    barriers.extend(module.exports.iter().map(|export| export.name.at));
    barriers.extend(module.starts.iter().map(|start| start.at));
    barriers.compact_sort();
    barriers
}
