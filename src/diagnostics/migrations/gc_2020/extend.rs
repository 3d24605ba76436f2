//! Rewrites `(struct (extend $base) …)`, where `extend` stood for all the fields of `$base`.

use foldhash::{HashMap, HashMapExt, HashSet};

use super::Rtts;
use super::definitions::{bare_type, field_keywords};
use crate::ast::{Idx, TypeDef};
use crate::base::{Offset, Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::Keyword;
use crate::syntax::nodes;
use crate::syntax::{Kind, Node, Tree};

/// All `extend`s together may copy this many times the text's size, plus one megabyte.
const COPY_FACTOR: usize = 8;

pub(super) fn advise(cx: &FixContext, fields: &[Field], rtts: &Rtts, found: &mut OldSyntax) {
    if !fields.iter().flat_map(Field::nodes).any(is_extending) {
        return;
    }
    // Take only the structs that define a type. A nested one could lie inside its own base, and be
    // copied without end.
    let structs = Structs::new(cx);
    let extending = structs.by_index.iter().flatten().copied().filter(|&form| is_extending(form));
    let extending = bases_first(&structs, extending.collect());
    let mut copier = Copier {
        cx,
        structs,
        members: HashMap::new(),
        plain_structs: plain_structs(cx),
        subs: HashMap::new(),
        declares_sub: !rtts.are_tested(),
        budget: cx.text.len().saturating_mul(COPY_FACTOR) + (1 << 20),
    };
    let repairs: Vec<_> = extending.iter().map(|&form| copier.repair(form)).collect();
    found.withholding(copier.budget == 0, |found| {
        for (form, edits) in extending.into_iter().zip(repairs) {
            found.add(extension(cx, form, edits), form.span());
        }
    });
}

fn is_extending(form: Node) -> bool {
    form.is(Keyword::Struct) && form.child(Keyword::Extend).is_some()
}

fn extends(form: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    nodes::arguments(form).filter(|&member| member.is(Keyword::Extend))
}

/// The `(struct …)` of each type that has one.
struct Structs<'s, 'a> {
    cx: &'s FixContext<'a>,
    by_index: Vec<Option<Node<'a>>>,
}

impl<'s, 'a> Structs<'s, 'a> {
    fn new(cx: &'s FixContext<'a>) -> Structs<'s, 'a> {
        let of_type = |def: &TypeDef| cx.type_node(def)?.struct_form();
        Structs { cx, by_index: cx.module.types.iter().map(of_type).collect() }
    }

    /// The struct that an `extend` names.
    fn base(&self, extend: Node) -> Option<Node<'a>> {
        self.by_index[self.cx.type_index(nodes::arguments(extend).next()?)?.index()]
    }
}

/// The structs in an order in which each follows those that it extends, except on a cycle.
fn bases_first<'a>(all: &Structs<'_, 'a>, structs: Vec<Node<'a>>) -> Vec<Node<'a>> {
    let mut unseen: HashSet<Offset> = structs.iter().map(|form| form.span().start).collect();
    let (mut ordered, mut path) = (Vec::new(), Vec::new());
    for root in structs {
        path.extend(unseen.remove(&root.span().start).then(|| (root, extends(root))));
        while let Some((form, rest)) = path.last_mut() {
            let mut bases = rest.filter_map(|extend| all.base(extend));
            match bases.find(|base| unseen.remove(&base.span().start)) {
                Some(base) => path.push((base, extends(base))),
                None => {
                    ordered.push(*form);
                    path.pop();
                }
            }
        }
    }
    ordered
}

fn extension(cx: &FixContext, form: Node, edits: Option<Vec<Edit>>) -> Diagnostic {
    let extend = form.child(Keyword::Extend).unwrap_or(form);
    let base = nodes::arguments(extend).next().map_or("$base".into(), |base| clip(base.text()));
    let message = format!("`(extend {base})` is now written `(sub {base} (struct …))`");
    let error = SyntaxVersion::Gc2020
        .error(cx.locator.excerpt(extend.span().start), message)
        .note("fields are not inherited: a subtype repeats those of its supertype");
    match edits {
        Some(edits) => error.fix(format!("repeat the fields of `{base}`"), edits),
        None => error,
    }
}

/// Writes out each `extend`.
struct Copier<'s, 'a> {
    cx: &'s FixContext<'a>,
    structs: Structs<'s, 'a>,
    /// The text of the fields of each struct seen so far, inherited ones included, by the struct's
    /// offset.
    members: HashMap<Offset, String>,
    /// The structs without `extend` or `sub`, by their [`shape`].
    plain_structs: HashMap<String, Vec<Span>>,
    /// The `sub $base` that the structs of each shape get.
    subs: HashMap<String, String>,
    /// Whether an `extend` also becomes a `sub`. False if the text tests an `rtt`, since a `sub`
    /// could change the outcome. A later repair then declares only the subtypes that the text
    /// needs.
    declares_sub: bool,
    /// The bytes that may still be copied. A chain of `extend`s can double them at each step.
    budget: usize,
}

impl Copier<'_, '_> {
    fn repair(&mut self, form: Node) -> Option<Vec<Edit>> {
        let mut edits = field_keywords(form);
        for extend in extends(form) {
            let fields = self.inherited(extend)?;
            edits.push(match fields.is_empty() {
                true => self.cx.editor.remove(extend.span()),
                false => self.cx.editor.replace(extend.span(), fields),
            });
        }
        let own = self.fields_of(form)?;
        let own_shape = shape(&own);
        self.members.insert(form.span().start, own);
        // The base becomes a supertype only if its fields come first.
        let first = nodes::arguments(form).next().filter(|&first| first.is(Keyword::Extend));
        if let Some(base) = first.and_then(|extend| nodes::arguments(extend).next())
            && form.parent().is_some_and(|parent| parent.is(Keyword::Type))
            && self.declares_sub
            // A struct that adds no field is the same type as its base.
            && nodes::arguments(form).nth(1).is_some()
        {
            // A struct that lists the same fields without `extend` was the same type, so it gets
            // the same `sub`.
            let equals = self.plain_structs.remove(&own_shape);
            let sub = self.subs.entry(own_shape).or_insert_with(|| format!("sub {}", base.text()));
            for span in equals.into_iter().flatten().chain([form.span()]) {
                edits.extend(enclose(span, sub));
            }
        }
        Some(edits)
    }

    /// The text of the fields that `extend` stands for. `None` if the base is not a struct, extends
    /// itself, or exceeds the budget.
    fn inherited(&mut self, extend: Node) -> Option<String> {
        let form = self.structs.base(extend).filter(|_| self.budget > 0)?;
        if !self.members.contains_key(&form.span().start) && !is_extending(form) {
            let fields = self.fields_of(form)?;
            self.members.insert(form.span().start, fields);
        }
        let fields = self.members.get(&form.span().start)?;
        self.budget = self.budget.saturating_sub(fields.len());
        Some(fields.clone())
    }

    fn fields_of(&mut self, form: Node) -> Option<String> {
        let field = |member: Node| match (member.keyword(), bare_type(member)) {
            (Some(Keyword::Extend), _) => self.inherited(member),
            (_, Some(ty)) => Some(format!("(field {})", nodes::on_one_line(ty))),
            _ => Some(nodes::on_one_line(member)),
        };
        let fields: Option<Vec<String>> = nodes::arguments(form).map(field).collect();
        Some(fields?.join(" ").trim().to_owned())
    }
}

fn plain_structs(cx: &FixContext) -> HashMap<String, Vec<Span>> {
    let mut by_shape: HashMap<String, Vec<Span>> = HashMap::new();
    let types = cx.forms.iter().filter(|&&form| form.is(Keyword::Type));
    for form in types.filter_map(|&form| form.child(Keyword::Struct)) {
        by_shape.entry(shape(form.text())).or_default().push(form.span());
    }
    by_shape
}

/// The field types in a struct's text, without names and punctuation.
fn shape(text: &str) -> String {
    let (mut shape, mut previous) = (String::new(), "");
    let tree = Tree::tolerant(text);
    for token in
        tree.nodes().filter(|node| node.kind() != Kind::Form && !node.is_comment()).map(Node::text)
    {
        let is_name = previous == "field" && token.starts_with('$');
        let is_keyword = matches!(token, "struct" | "field") && !matches!(previous, "ref" | "null");
        if !is_name && !is_keyword {
            shape.extend([token, " "]);
        }
        previous = token;
    }
    shape
}
