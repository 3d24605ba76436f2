//! Types written with `struct_subtype`, `array_subtype` or `func_subtype`. A flag told Binaryen to
//! read them as nominal or as structural types. The choice matters when a cast names one of two
//! types with the same structure.

use std::hash::Hash;

use foldhash::HashMap;

use crate::ast::{Abstract, Idx, TypeDef, TypeIdx};
use crate::base::Span;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::migrations::casts::checked_type;
use crate::diagnostics::migrations::declarations::{inline_signatures, name_type};
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::version::{self, SyntaxVersion};
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::Keyword;
use crate::syntax::nodes::{self, DeclNode};
use crate::syntax::{Kind, Node};

/// How many references deep types are compared. Types that differ only deeper count as equal, which
/// at worst makes `fix` stop with an error.
const MAX_DEPTH: usize = 32;

/// Returns an error if the nominal and the structural reading differ, as they do when `ref.test`
/// names one of two `(struct_subtype data)`. `respelling` rewrites every definition with `sub`.
pub(super) fn ambiguity(cx: &FixContext, respelling: Vec<Edit>) -> Option<Diagnostic> {
    let written = cx.module.types.iter().take_while(|def| !def.is_implicit());
    let shapes: Vec<Shape> = written.map(|def| Shape::of_definition(cx, def)).collect();
    let classes = classes(cx, &shapes);
    let mut members: HashMap<usize, Vec<TypeIdx>> = HashMap::default();
    for (index, &class) in (0..).map(TypeIdx).zip(&classes) {
        members.entry(class).or_default().push(index);
    }
    if members.len() == classes.len() {
        return None;
    }
    let mut checks: Vec<(Span, TypeIdx, &[TypeIdx])> = Vec::new();
    for instr in Field::all(cx).iter().flat_map(|field| &field.code) {
        let Some(target) = checked_type(cx, *instr) else { continue };
        let equals = classes.get(target.index()).map_or(&[][..], |class| &members[class]);
        checks.extend((equals.len() > 1).then_some((instr.head(), target, equals)));
    }
    let &(check, target, equals) = checks.first()?;
    let other = *equals.iter().find(|&&other| other != target)?;
    let ends = checks.iter().flat_map(|(_, _, equals)| [equals[0], equals[equals.len() - 1]]);
    let rec = one_group(cx, &shapes, ends.clone().min()?, ends.max()?);

    let [a, b] = [other.min(target), other.max(target)];
    let [name_a, name_b] = [a, b].map(|ty| cx.explain.type_name(ty));
    let message =
        format!("the text does not say whether {name_a} and {name_b} are one type or two");
    let error = SyntaxVersion::Binaryen
        .error(cx.explain.definition_span(b), message)
        .label(cx.explain.definition_span(a), "this has the same structure")
        .label(check, "the outcome of this depends on it")
        .note("Binaryen read `struct_subtype`, `array_subtype` and `func_subtype` as nominal types, or by their structure, as a flag said; today equal definitions are one type, unless they share a `(rec …)`")
        .suggest_some(
            "if they are nominal, write them with `sub`, and keep them apart in one `(rec …)`",
            rec.map(|rec| [respelling.clone(), rec].concat()),
        );
    Some(error.suggest("if they are one type, write them with `sub` alone", respelling))
}

/// A definition or a signature with its spelling normalised. The defined types that it refers to
/// are listed separately.
#[derive(Default, PartialEq, Eq, Hash)]
struct Shape<'a> {
    words: Vec<&'a str>,
    references: Vec<TypeIdx>,
}

impl<'a> Shape<'a> {
    fn of_definition(cx: &FixContext<'a>, def: &TypeDef) -> Shape<'a> {
        let Some((ty, form)) = cx.type_node(def).and_then(|ty| Some((ty, ty.composite()?))) else {
            return Shape::default();
        };
        let mut parts: Vec<Node> = nodes::arguments(form).collect();
        let (kind, parent) = match form.keyword().and_then(Keyword::without_subtype) {
            Some(kind) => (Some(kind), parts.pop()),
            None => (form.keyword(), ty.supertype()),
        };
        let mut shape = Shape::new(cx, kind, parts);
        if let Some(parent) = parent.and_then(|parent| cx.type_index(parent)) {
            shape.words.push("sub");
            shape.references.push(parent);
        }
        shape
    }

    fn new(cx: &FixContext<'a>, kind: Option<Keyword>, members: Vec<Node<'a>>) -> Shape<'a> {
        let mut shape =
            Shape { words: vec![kind.map_or("", Keyword::word)], references: Vec::new() };
        for member in members {
            let types = DeclNode::cast(member).map_or(vec![member], |list| list.types().collect());
            for ty in types {
                shape.words.push(if member.is(Keyword::Result) { "result" } else { "," });
                nodes::descendants(ty).for_each(|token| shape.add(cx, token));
            }
        }
        shape
    }

    fn add(&mut self, cx: &FixContext, token: Node<'a>) {
        if let Some(index) = cx.type_index(token).filter(|_| nodes::is_index(token)) {
            self.words.push("type");
            return self.references.push(index);
        }
        match version::today(token.text()) {
            _ if token.kind() == Kind::Form => {}
            "ref" | "ptr" => {}
            "optref" | "opt" => self.words.push("null"),
            "data" => self.words.push("struct"),
            "dataref" => self.words.extend(["null", "struct"]),
            word => match Abstract::from_shorthand(word) {
                Some(heap) => self.words.extend(["null", heap.keyword()]),
                None => self.words.push(word),
            },
        }
    }
}

/// Numbers the types so that those which may be equivalent by today's rules get the same number.
fn classes(cx: &FixContext, shapes: &[Shape]) -> Vec<usize> {
    let place_in_group = |index: u32| {
        cx.module.group_of(TypeIdx(index)).map(|group| (index - group.first.0, group.len))
    };
    let mut classes =
        numbered(shapes.iter().zip(0..).map(|(it, at)| (&it.words, place_in_group(at))));
    for _ in 0..MAX_DEPTH {
        let targets = |shape: &Shape| -> Vec<Option<usize>> {
            shape.references.iter().map(|target| classes.get(target.index()).copied()).collect()
        };
        let finer = numbered(classes.iter().zip(shapes).map(|(class, it)| (class, targets(it))));
        if finer == classes {
            break;
        }
        classes = finer;
    }
    classes
}

/// For each key, the position of the first that equals it.
fn numbered<Key: Hash + Eq>(keys: impl Iterator<Item = Key>) -> Vec<usize> {
    let mut firsts = HashMap::default();
    keys.enumerate().map(|(position, key)| *firsts.entry(key).or_insert(position)).collect()
}

/// Encloses the types from `first` to `last` in a `rec`, if nothing else stands between them.
fn one_group(
    cx: &FixContext,
    shapes: &[Shape],
    first: TypeIdx,
    last: TypeIdx,
) -> Option<Vec<Edit>> {
    let span = cx.def(first).span.to(cx.def(last).span);
    let inside =
        cx.forms.iter().filter(|it| it.span().start < span.end && span.start < it.span().end);
    if inside.clone().any(|&form| !form.is(Keyword::Type)) {
        return None;
    }
    let mut edits = enclose(span, "rec");
    // Add `(type …)` to each inline signature that matched one of these types, since it cannot
    // match a type in a `rec` group.
    let by_shape: HashMap<&Shape, usize> =
        shapes.iter().enumerate().rev().map(|(at, it)| (it, at)).collect();
    for signature in inline_signatures(cx.module) {
        let forms = cx
            .node_at(signature.at)
            .into_iter()
            .flat_map(|it| [it].into_iter().chain(nodes::following(it)));
        let forms = forms
            .take_while(|&form| matches!(form.keyword(), Some(Keyword::Param | Keyword::Result)));
        let picked = by_shape.get(&Shape::new(cx, Some(Keyword::Func), forms.collect()));
        let picked = picked.map(|&index| TypeIdx(index as u32));
        edits.extend(
            picked.filter(|it| (first..=last).contains(it)).map(|it| name_type(cx, signature, it)),
        );
    }
    Some(edits)
}
