//! Finds the expressions of a text, changes their form, and proves that nothing else changed.

use std::ops::Range;

use super::chunks::Chunk;
use super::plan::{Code, FoldRole, Step, plan};
use super::write::Writer;
use super::{Form, chunks};
use crate::ast::{Instr, Module};
use crate::base::{CompactSort, Span, Threads};
use crate::diagnostics::{self, Diagnostic, Edit, Error, Result};
use crate::driver::{Analysis, Mentions, Options, assemble_analysis, parse_str};
use crate::language::{Features, Keyword, Op};
use crate::semantics::validate::{Context, Types};
use crate::syntax::{Kind, Locator, Node, Tree, nodes};
use crate::tools::format::{MIN_SWITCH_BLOCKS, stacked_blocks};

pub(super) struct Rewritten {
    /// The whole text, not yet formatted.
    pub text: String,
    /// In the old text, from the first field that changed to the last.
    pub fields: Span,
}

/// Gives `form` to the fields that `within` touches. Returns `None` if they all have it.
pub(super) fn rewrite(text: &str, within: Span, form: Form) -> Result<Option<Rewritten>> {
    let tree = match Tree::parse(text) {
        Ok(tree) => tree,
        Err(error) if holds_modules(&Tree::tolerant(text)) => return Err(error),
        // The assembler describes the errors of one module better.
        Err(_) => return rewrite_module(text, &Tree::tolerant(text), within, form),
    };
    if !holds_modules(&tree) {
        return rewrite_module(text, &tree, within, form);
    }
    let mut edits = Vec::new();
    for fields in modules(&tree).into_iter().filter(|fields| touch(*fields, within)) {
        let within =
            Span::new(within.start.saturating_sub(fields.start), within.end - fields.start);
        // A script holds malformed modules on purpose. They stay as they are.
        let module = &text[fields.range()];
        let new = Tree::parse(module).and_then(|tree| rewrite_module(module, &tree, within, form));
        edits.extend(new.ok().flatten().map(|new| Edit::replace(fields, new.text)));
    }
    let fields = edits.first().zip(edits.last()).map(|(first, last)| first.span.to(last.span));
    Ok(fields.map(|fields| Rewritten { text: apply(text, 0..text.len(), &edits), fields }))
}

/// Whether the text is a component or a script, and not one module.
fn holds_modules(tree: &Tree) -> bool {
    tree.roots().filter(|root| root.is(Keyword::Module)).nth(1).is_some()
        || tree.roots().any(|root| root.is(Keyword::Component) || root.is_script_command())
}

/// The fields of each `(module …)` and `(core module …)`.
fn modules(tree: &Tree) -> Vec<Span> {
    let fields_of = |form: Node| {
        let mut words = form.code_children().map(|word| Keyword::from_word(nodes::word(word)));
        words.find(|&word| word != Some(Keyword::Core))?.filter(|&it| it == Keyword::Module)?;
        let first = form.children().find(|child| child.kind() == Kind::Form)?;
        Some(Span::new(first.span().start, form.span().end - 1))
    };
    let mut outermost: Vec<Span> = tree.nodes().filter_map(fields_of).collect();
    outermost.dedup_by(|next, earlier| next.start < earlier.end);
    outermost
}

fn touch(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}

fn rewrite_module(text: &str, tree: &Tree, within: Span, form: Form) -> Result<Option<Rewritten>> {
    let options = Options { features: Features::all(), validate: false, ..Options::default() };
    let mut analysis = Analysis::new(text, &options, Mentions::Skip);
    let binary = assemble_analysis(&mut analysis, &options, false)?.0.binary;
    let module = analysis.module();
    let types = Types::new(module);
    let cx = Context::new(module, &types, options.features);
    let mut sites = sites(tree, module, form);
    sites.retain(|site| touch(site.field, within));
    let line_end = line_end(text);
    let changes = Threads::for_text(text).batches(&sites, |_, sites| {
        let change = |site: &Site| Some((site.field, edit(&cx, text, tree, site, form, line_end)?));
        sites.iter().filter_map(change).collect::<Vec<_>>()
    });
    let (fields, edits): (Vec<Span>, Vec<Edit>) = changes.into_iter().flatten().unzip();
    let Some((first, last)) = fields.first().zip(fields.last()) else { return Ok(None) };
    let new = Rewritten { text: apply(text, 0..text.len(), &edits), fields: first.to(*last) };
    drop((edits, analysis));
    if parse_str(&new.text).is_ok_and(|new| new == binary)
        && Tree::parse(&new.text).is_ok_and(|new| trivia(&new) == trivia(tree))
    {
        return Ok(Some(new));
    }
    Err(Error::new(text, vec![unproven(Locator::new(text).token(first.start))]))
}

/// An expression that may change its form.
struct Site<'a> {
    field: Span,
    code: Code<'a>,
}

/// In text order.
fn sites<'a>(tree: &Tree, module: &'a Module, form: Form) -> Vec<Site<'a>> {
    let site = |field: Span, code| Site { field, code };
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
        let offsets = module
            .datas
            .iter()
            .filter_map(|data| Some((data.head.span, &data.placement.as_ref()?.offset)));
        let of_elems =
            module.elems.iter().flat_map(|elem| elem.exprs().map(|expr| (elem.head.span, expr)));
        // A folded expression in a segment may lack `(offset …)` or `(item …)`, and then has to
        // remain one form. An abbreviation implies instructions that the text does not spell.
        let is_flat =
            |last: &Instr| tree.node_starting_at(last.at).and_then(Node::flat_op) == Some(last.op);
        let flat =
            offsets.chain(of_elems).filter(|(_, expr)| expr.instrs.last().is_some_and(is_flat));
        sites.extend(flat.map(|(field, expr)| site(field, Code::Constant(expr))));
    }
    sites.retain(|site| !site.code.expr().instrs.is_empty());
    sites.compact_sort_by_key(|site| site.code.expr().instrs[0].at);
    sites
}

fn edit<'a>(
    cx: &'a Context<'a>,
    text: &str,
    tree: &Tree,
    site: &Site<'a>,
    form: Form,
    line_end: &str,
) -> Option<Edit> {
    let instrs = &site.code.expr().instrs;
    if form == Form::Flat && !instrs.iter().any(|instr| Locator::new(text).is_form(instr.at)) {
        return None;
    }
    let steps = plan(cx, site.code);
    if form == Form::Folded && is_nested(text, instrs, &steps) {
        return None;
    }
    let mut chunks = chunks::split(text, tree, instrs)?;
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
        let is_outside = matches!(steps.get(number + 1), Some(&Step::Open(first, FoldRole::Operand))
            if instrs[first].at <= instrs[position].at);
        Locator::new(text).is_form(instrs[position].at) && !is_outside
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
fn trivia<'t>(tree: &'t Tree) -> Vec<&'t str> {
    let text = |node: Node<'t>| match node.kind() {
        Kind::Annotation => node.head(),
        _ => node.is_comment().then(|| node.text()),
    };
    let mut trivia: Vec<&str> = tree.nodes().filter_map(text).collect();
    trivia.compact_sort();
    trivia
}

#[cold]
fn unproven(span: Span) -> Diagnostic {
    let message = "changing the form of the instructions would change the binary or the comments";
    Diagnostic::new(diagnostics::Code::Internal, span, message).note(
        "this is a bug in wgc, and the text is left as it is; please report it with this input",
    )
}
