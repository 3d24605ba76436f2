//! Finds the expressions of a text, changes their form, and proves that nothing else changed.

use std::ops::Range;

use super::chunks::Chunk;
use super::plan::{Code, Role, Step, plan};
use super::write::Writer;
use super::{Form, chunks};
use crate::ast::{Elem, Expr, Instr, Module};
use crate::base::{MAX_TEXT_LEN, Offset, Span, Threads};
use crate::diagnostics::{self, Diagnostic, Edit, Error, Result};
use crate::driver::{Analysis, Mentions, Options, assemble_analysis, parse_str};
use crate::language::lex::{self, Lexer, TokenKind};
use crate::language::{self, Features, Op};
use crate::semantics::validate::{Context, Types};
use crate::syntax::{Kind, Node, Tree};
use crate::tools::format::{MIN_SWITCH_BLOCKS, stacked_blocks};

const MODULE: &str = language::Form::Module.keyword();

pub(super) struct Rewritten {
    /// The whole text, not yet formatted.
    pub text: String,
    /// In the old text, from the first field that changed to the last.
    pub fields: Span,
}

/// Gives `form` to the fields that `within` touches. Returns `None` if they all have it.
pub(super) fn rewrite(text: &str, within: Span, form: Form) -> Result<Option<Rewritten>> {
    if text.len() > MAX_TEXT_LEN || !holds_modules(text) {
        return rewrite_module(text, within, form);
    }
    let tree = Tree::parse(text)?;
    let mut edits = Vec::new();
    for fields in modules(&tree).into_iter().filter(|fields| touch(*fields, within)) {
        let within =
            Span::new(within.start.saturating_sub(fields.start), within.end - fields.start);
        // A script holds malformed modules on purpose. They stay as they are.
        let new = rewrite_module(&text[fields.range()], within, form);
        edits.extend(new.ok().flatten().map(|new| Edit::replace(fields, new.text)));
    }
    let fields = edits.first().zip(edits.last()).map(|(first, last)| first.span.to(last.span));
    Ok(fields.map(|fields| Rewritten { text: apply(text, 0..text.len(), &edits), fields }))
}

/// Whether the text is a component or a script, and not one module.
fn holds_modules(text: &str) -> bool {
    let mut depth = 0_usize;
    let mut modules = 0;
    for token in lex::tokens_from(text, 0) {
        depth = (depth + usize::from(token.kind.opens()))
            .saturating_sub(usize::from(token.kind == TokenKind::RParen));
        if depth == 1 && token.kind == TokenKind::LParen {
            let head = &text[lex::token_at(text, token.span.end).range()];
            modules += usize::from(head == MODULE);
            let is_command = head.starts_with("assert_") || matches!(head, "invoke" | "register");
            if modules > 1 || is_command || head == "component" {
                return true;
            }
        }
    }
    false
}

/// The fields of each `(module …)` and `(core module …)`.
fn modules(tree: &Tree) -> Vec<Span> {
    let fields_of = |form: Node| {
        let mut words = form.code_children().skip_while(|word| word.text() == "core");
        words.next().filter(|word| word.text() == MODULE)?;
        let first = words.find(|child| child.kind() == Kind::Form)?;
        Some(Span::new(first.span().start, form.span().end - 1))
    };
    let mut outermost: Vec<Span> = tree.nodes().filter_map(fields_of).collect();
    outermost.dedup_by(|next, earlier| next.start < earlier.end);
    outermost
}

fn touch(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}

fn rewrite_module(text: &str, within: Span, form: Form) -> Result<Option<Rewritten>> {
    let options = Options { features: Features::all(), validate: false, ..Options::default() };
    let mut analysis = Analysis::new(text, &options, Mentions::Skip);
    let binary = assemble_analysis(&mut analysis, &options, false)?.0.binary;
    let module = analysis.module();
    let types = Types::new(module);
    let cx = Context::new(text, module, &types, options.features);
    let mut sites = sites(text, module, form);
    sites.retain(|site| touch(site.field, within));
    let line_end = line_end(text);
    let changes = Threads::for_text(text).batches(&sites, |_, sites| {
        let change = |site: &Site| Some((site.field, edit(&cx, site, form, line_end)?));
        sites.iter().filter_map(change).collect::<Vec<_>>()
    });
    let (fields, edits): (Vec<Span>, Vec<Edit>) = changes.into_iter().flatten().unzip();
    let Some((first, last)) = fields.first().zip(fields.last()) else { return Ok(None) };
    let new = Rewritten { text: apply(text, 0..text.len(), &edits), fields: first.to(*last) };
    drop((edits, analysis));
    if parse_str(&new.text).is_ok_and(|new| new == binary) && trivia(text) == trivia(&new.text) {
        return Ok(Some(new));
    }
    Err(Error::new(text, vec![unproven(lex::token_at(text, first.start))]))
}

/// An expression that may change its form.
struct Site<'a> {
    field: Span,
    /// Where a token starts that is before the expression, and after any other of the field.
    from: Offset,
    code: Code<'a>,
}

/// In text order.
fn sites<'a>(text: &str, module: &'a Module, form: Form) -> Vec<Site<'a>> {
    let site = |field: Span, code| Site { field, from: field.start, code };
    let bodies = module.funcs.iter().map(|func| site(func.head.span, Code::Body(func)));
    let globals = module.globals.iter().map(|global| (global.head.span, &global.init));
    let tables =
        module.tables.iter().filter_map(|table| Some((table.head.span, table.init.as_ref()?)));
    // `(global i32 (i32.const 0))` keeps its parentheses in flat code too.
    let initial_values = globals
        .chain(tables)
        .filter(|(_, expr)| form == Form::Folded || expr.instrs.len() > 1)
        .map(|(field, expr)| site(field, Code::Constant(expr)));
    let mut sites: Vec<Site> = bodies.chain(initial_values).collect();
    if form == Form::Folded {
        let offsets = module.datas.iter().filter_map(|data| {
            Some(segment_sites(text, data.head.span, [&data.placement.as_ref()?.offset]))
        });
        let elems = |elem: &'a Elem| segment_sites(text, elem.head.span, elem.exprs());
        sites.extend(offsets.chain(module.elems.iter().map(elems)).flatten());
    }
    sites.retain(|site| !site.code.expr().instrs.is_empty());
    sites.sort_by_key(|site| site.code.expr().instrs[0].at);
    sites
}

/// Only the flat expressions: a folded one may stand without `(offset …)` or `(item …)` around it,
/// and then has to remain one form.
fn segment_sites<'a>(
    text: &str,
    field: Span,
    exprs: impl IntoIterator<Item = &'a Expr>,
) -> Vec<Site<'a>> {
    // An abbreviation implies instructions that the text does not spell.
    let is_flat = |instr: &Instr| {
        !instr.is_folded(text) && &text[instr.keyword(text).range()] == instr.op.name()
    };
    let mut from = field.start;
    let mut sites = Vec::new();
    for expr in exprs {
        if expr.instrs.last().is_some_and(is_flat) {
            sites.push(Site { field, from, code: Code::Constant(expr) });
        }
        from = expr.instrs.last().map_or(from, |last| last.at.max(from));
    }
    sites
}

fn edit<'a>(cx: &'a Context<'a>, site: &Site<'a>, form: Form, line_end: &str) -> Option<Edit> {
    let (text, instrs) = (cx.text, &site.code.expr().instrs);
    if form == Form::Flat && !instrs.iter().any(|instr| instr.is_folded(text)) {
        return None;
    }
    let steps = plan(cx, site.code);
    if form == Form::Folded && is_nested(text, instrs, &steps) {
        return None;
    }
    let mut chunks = chunks::split(text, site.from, instrs);
    mark_switches(text, site.field, instrs, &mut chunks.chunks);
    Some(Writer::new(text, line_end).rewrite(instrs, chunks, &steps, form))
}

/// Marks the blocks that the formatter keeps in one column as `field` is now, and their `end`s.
fn mark_switches(text: &str, field: Span, instrs: &[Instr], chunks: &mut [Chunk]) {
    let are_blocks = |run: &[Instr]| run.iter().all(|instr| instr.op == Op::Block);
    if !instrs.windows(MIN_SWITCH_BLOCKS).any(are_blocks) {
        return;
    }
    let stacked = stacked_blocks(&text[field.range()]).unwrap_or_default();
    let is_stacked = |instr: &Instr| stacked.binary_search(&(instr.at - field.start)).is_ok();
    let mut open = Vec::new();
    for (position, instr) in instrs.iter().enumerate() {
        if instr.op.opens_block() {
            // The outermost block of a switch is the one before the first stacked block.
            let is_in_switch = instrs[position..].iter().take(2).any(is_stacked);
            chunks[position].is_in_switch = is_in_switch;
            open.push(is_in_switch);
        } else if instr.op.closes_block() {
            chunks[position].is_in_switch = open.pop() == Some(true);
        }
    }
}

/// Whether the text already folds all that the plan would. It may nest more.
fn is_nested(text: &str, instrs: &[Instr], steps: &[Step]) -> bool {
    steps.iter().enumerate().all(|(number, step)| {
        let Step::Open(position, _) = *step else { return true };
        // An operand is earlier in stack order, so it is later in the text only if it is inside.
        let is_outside = matches!(steps.get(number + 1), Some(&Step::Open(first, Role::Operand))
            if instrs[first].at <= instrs[position].at);
        instrs[position].is_folded(text) && !is_outside
    })
}

/// The text's first kind of line end.
fn line_end(text: &str) -> &'static str {
    let rest = text.find(['\n', '\r']).map_or("", |at| &text[at..]);
    ["\r\n", "\r"].into_iter().find(|kind| rest.starts_with(kind)).unwrap_or("\n")
}

/// The `range` of `text`, with `edits` that lie within it in order.
pub(super) fn apply(text: &str, range: Range<usize>, edits: &[Edit]) -> String {
    let mut out = String::with_capacity(range.len());
    let mut copied = range.start;
    for edit in edits {
        out.push_str(&text[copied..edit.span.start as usize]);
        out.push_str(&edit.text);
        copied = edit.span.end as usize;
    }
    out + &text[copied..range.end]
}

/// The comments and the names of the annotations, which comparing the binaries does not cover.
fn trivia(text: &str) -> Vec<&str> {
    let mut trivia: Vec<&str> = Lexer::new(text)
        .filter(|token| token.kind.is_comment() || token.kind == TokenKind::Annotation)
        .map(|token| &text[token.span.range()])
        .collect();
    trivia.sort_unstable();
    trivia
}

#[cold]
fn unproven(span: Span) -> Diagnostic {
    let message = "changing the form of the instructions would change the binary or the comments";
    Diagnostic::new(diagnostics::Code::Internal, span, message).note(
        "this is a bug in wgc, and the text is left as it is; please report it with this input",
    )
}
