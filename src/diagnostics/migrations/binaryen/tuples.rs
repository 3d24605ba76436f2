//! Binaryen's tuples. A tuple value becomes several values on the stack, and a tuple variable
//! becomes one variable for each part.

use foldhash::HashMap;

use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::in_style_of;
use crate::diagnostics::migrations::field::{Field, MAX_OPERANDS, global_numbers};
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::pre_mvp;
use crate::diagnostics::migrations::version::{self, SyntaxVersion};
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::{Keyword, Space};
use crate::syntax::Node;
use crate::syntax::nodes::{self, DeclNode, FreshNames, GlobalNode, InstrNode, tuple_parts};

/// Maps a tuple variable's name or index to the names or indices of its new variables.
type Parts = HashMap<String, Vec<String>>;

pub(super) fn advise(cx: &FixContext, field: &Field, found: &mut OldSyntax) {
    if field.form.is(Keyword::Global) {
        return;
    }
    let locals = split_locals(cx, field, found);
    for (position, &instr) in field.code.iter().enumerate() {
        let of_variable = || {
            let previous = field.before(position)?;
            let variable = previous.first_immediate()?;
            Some(match version::today(previous.name) {
                "local.get" => locals.contains_key(variable.text()),
                "global.get" => is_tuple_global(cx, variable),
                _ => false,
            })
        };
        let (today, edits) = match instr.name {
            "tuple.make" => ("leave the values on the stack", Some(cx.editor.dissolve(instr, ""))),
            "tuple.drop" => ("`drop` each value", drop_all(cx, instr)),
            "tuple.extract" if of_variable() == Some(true) => {
                found.explain(instr.opening());
                continue;
            }
            "tuple.extract" => ("drop the other values", extract(cx, field, instr)),
            _ => continue,
        };
        let error = SyntaxVersion::Binaryen
            .error(instr.head(), format!("`{}` exists only in Binaryen", instr.name));
        let advice = format!("in place of `{}`, {today}", instr.name);
        let error = match edits {
            Some(edits) => error.fix(advice, edits),
            None => error.note(advice),
        };
        found.add(error, instr.opening());
    }
    let lists = field.nodes().filter_map(DeclNode::cast);
    let lists = lists.filter(|list| matches!(list.keyword, Keyword::Param | Keyword::Result));
    for ty in lists.filter(|list| list.name().is_none()).flat_map(DeclNode::types) {
        if let Some(&first) = tuple_parts(ty).first() {
            let error = tuple_type(cx, ty, "list its types one after another");
            found.add(
                error.fix("list the tuple's types", cx.editor.unwrap(ty, first, "")),
                ty.span(),
            );
        }
    }
}

fn tuple_type(cx: &FixContext, ty: Node, remedy: &str) -> Diagnostic {
    let message = format!("tuple types exist only in Binaryen: {remedy}");
    SyntaxVersion::Binaryen.error(cx.locator.excerpt(ty.span().start), message)
}

fn numbers(instr: InstrNode) -> Option<Vec<usize>> {
    instr
        .immediates()
        .map(|node| nodes::number(node).filter(|&value| value <= MAX_OPERANDS))
        .collect()
}

fn drops(instr: InstrNode, count: usize) -> String {
    in_style_of(instr, (0..count).map(|_| "drop".to_owned()))
}

fn drop_all(cx: &FixContext, instr: InstrNode) -> Option<Vec<Edit>> {
    let [count] = numbers(instr)?[..] else { return None };
    Some(cx.editor.dissolve(instr, &drops(instr, count)))
}

/// Rewrites `tuple.extract`: a `drop` for each value above the wanted one, then a block whose
/// `(br 0)` discards the values below it.
fn extract(cx: &FixContext, field: &Field, instr: InstrNode) -> Option<Vec<Edit>> {
    let operands = field.operands(instr);
    let (count, wanted) = match numbers(instr)?[..] {
        [count, wanted] => (count, wanted),
        // The older `tuple.extract 1` has no count. Count the values that the operand's instruction
        // pushed.
        [wanted] => {
            let origin = operands.last()?.origin;
            (operands.iter().rev().take_while(|operand| operand.origin == origin).count(), wanted)
        }
        _ => return None,
    };
    let mut after = drops(instr, count.checked_sub(wanted + 1).filter(|_| count > 1)?);
    if wanted > 0 {
        let spell = |ty| cx.is_known(ty).then(|| cx.spell(ty));
        let parts = &operands[operands.len().checked_sub(count)?..][..=wanted];
        let types: Vec<String> = parts.iter().map(|part| spell(part.ty)).collect::<Option<_>>()?;
        after += &format!(" (block (param {}) (result {}) (br 0))", types.join(" "), types[wanted]);
    }
    Some(cx.editor.dissolve(instr, &after))
}

/// Splits each tuple local, such as `(local $t (tuple i32 i64))`, into a local for each part. One
/// fix covers the whole function, since each split shifts the later indices.
fn split_locals(cx: &FixContext, field: &Field, found: &mut OldSyntax) -> Parts {
    let (mut parts, mut edits, mut tuples) = (Parts::default(), Vec::new(), Vec::new());
    let signature = field.func.and_then(|func| cx.module.signature(func.ty.as_ref()?));
    let param_count = signature.map_or(0, |signature| signature.params.len());
    // The new index of each local, by its old one.
    let mut indices: Vec<usize> = Vec::new();
    let mut next = param_count;
    let mut fresh = None;
    for (local, ty) in field
        .declarations(Keyword::Local)
        .flat_map(|local| local.types().map(move |ty| (local, ty)))
    {
        let types = tuple_parts(ty);
        if let Some(&first) = types.first() {
            let mut names: Vec<String> =
                (next..next + types.len()).map(|index| index.to_string()).collect();
            if let Some(name) = local.name() {
                let fresh = fresh.get_or_insert_with(|| FreshNames::avoiding([field.form]));
                names.iter_mut().for_each(|part| *part = fresh.like(name.text()));
                let locals = names
                    .iter()
                    .zip(&types)
                    .map(|(name, &ty)| format!("(local {name} {})", nodes::on_one_line(ty)));
                edits.push(
                    cx.editor.replace(local.form.span(), locals.collect::<Vec<_>>().join(" ")),
                );
                parts.insert(name.text().to_owned(), names.clone());
            } else {
                edits.extend(cx.editor.unwrap(ty, first, ""));
            }
            parts.insert((param_count + indices.len()).to_string(), names);
            tuples.push(ty);
        }
        indices.push(next);
        next += types.len().max(1);
    }
    let Some(&first) = tuples.first() else { return parts };
    let error = tuple_type(cx, first, "give each of its parts a local");
    tuples.iter().for_each(|ty| found.explain(ty.span()));
    if signature.is_none() || is_too_wide(&parts) {
        found.add(error, first.span());
        return parts;
    }
    for local in field
        .code
        .iter()
        .filter(|instr| version::today(instr.name).starts_with("local."))
        .filter_map(|instr| instr.first_immediate())
    {
        let new = nodes::number(local)
            .and_then(|old| indices.get(old.checked_sub(param_count)?).filter(|&&new| new != old));
        let new = new.filter(|_| !parts.contains_key(local.text()));
        edits.extend(new.map(|new| Edit::replace(local.span(), new.to_string())));
    }
    edits.extend(accesses(cx, field, "local", &parts));
    found.add(error.fix("split each tuple into a local for each part", edits), first.span());
    parts
}

/// Whether a tuple has too many parts to split. Each access is repeated for every part, so the
/// limit keeps the growth of the text linear.
fn is_too_wide(parts: &Parts) -> bool {
    parts.values().any(|parts| parts.len() > MAX_OPERANDS)
}

/// Rewrites each `get`, `set` and `tee` of a split variable. `kind` is `local` or `global`.
fn accesses(cx: &FixContext, field: &Field, kind: &str, parts: &Parts) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (position, &instr) in field.code.iter().enumerate() {
        let access = version::today(instr.name).strip_prefix(kind).zip(instr.first_immediate());
        let Some((access, parts)) =
            access.and_then(|(access, variable)| Some((access, parts.get(variable.text())?)))
        else {
            continue;
        };
        let gets = parts.iter().map(|part| format!("{kind}.get {part}"));
        let sets = parts.iter().rev().map(|part| format!("{kind}.set {part}"));
        let extraction = field.code.get(position + 1).filter(|next| next.name == "tuple.extract");
        let wanted = extraction.and_then(|next| nodes::number(next.immediates().last()?));
        let sequence: Vec<String> = match (access, extraction.zip(wanted)) {
            (".get", Some((extraction, wanted))) if wanted < parts.len() => {
                edits.extend(cx.editor.dissolve(*extraction, ""));
                gets.skip(wanted).take(1).collect()
            }
            (".get", _) => gets.collect(),
            (".set", _) => sets.collect(),
            _ => sets.chain(gets).collect(),
        };
        edits.extend(cx.editor.expand(instr, &sequence));
    }
    edits
}

/// A global's tuple type, and whether it is mutable.
fn global_tuple(form: Node<'_>) -> Option<(Node<'_>, bool)> {
    let global = GlobalNode::cast(form)?;
    Some((global.value_type().filter(|&ty| nodes::is_tuple(ty))?, global.is_mutable()))
}

fn is_tuple_global(cx: &FixContext, variable: Node) -> bool {
    let global = cx.index(Space::Global, variable).map(|index| &cx.module.globals[index]);
    global.and_then(|global| global_tuple(cx.node_at(global.head.span.start)?)).is_some()
}

/// Splits each tuple global into a global for each part. One fix covers all of them and all their
/// uses.
pub(super) fn split_tuple_globals(cx: &FixContext, fields: &[Field], found: &mut OldSyntax) {
    let globals: Vec<(&Field, Node, bool)> = fields
        .iter()
        .filter_map(|field| {
            global_tuple(field.form).map(|(ty, is_mutable)| (field, ty, is_mutable))
        })
        .collect();
    let Some(&(_, first, _)) = globals.first() else { return };
    let mut fresh = FreshNames::avoiding(cx.forms.iter().copied());
    let mut parts = Parts::default();
    let definitions = globals.iter().map(|&(global, ty, is_mutable)| {
        let (name, types) = (nodes::name(global.form)?.text(), tuple_parts(ty));
        let init = global.code.last().filter(|init| init.name == "tuple.make")?;
        let values: Vec<Node> = init.folded_operands().collect();
        let names: Vec<String> = types.iter().map(|_| fresh.like(name)).collect();
        let split = names.iter().zip(&types).zip(&values).map(|((name, &ty), &value)| {
            let ty = nodes::on_one_line(ty);
            let ty = if is_mutable { format!("(mut {ty})") } else { ty };
            format!("(global {name} {ty} {})", nodes::on_one_line(value))
        });
        let split = split.collect::<Vec<_>>().join(&cx.editor.gap(global.form.span().start));
        parts.insert(name.to_owned(), names);
        let is_own = global.form.child(Keyword::Export).is_none();
        (is_own && values.len() == types.len())
            .then(|| cx.editor.replace(global.form.span(), split))
    });
    let definitions: Option<Vec<Edit>> = definitions.collect();

    let mut error = tuple_type(cx, first, "give each of its parts a global");
    let funcs: Vec<Field> = cx
        .forms
        .iter()
        .filter(|&&form| form.is(Keyword::Func))
        .map(|&form| Field::new(cx, form))
        .collect();
    if let Some(mut edits) = definitions
        && !is_too_wide(&parts)
        && global_numbers(cx).is_empty()
        && !funcs.iter().any(pre_mvp::has_bare_arms)
    {
        edits.extend(funcs.iter().flat_map(|func| accesses(cx, func, "global", &parts)));
        error = error.fix("split each tuple into a global for each part", edits);
    }
    found.add(error, first.span());
    globals.iter().for_each(|(global, ..)| found.explain(global.form.span()));
}
