//! `data`, the former supertype of structs and arrays. Today nothing lies between them and `eq`.

use crate::ast::{Abstract, ExternKind, HeapType, TypeUse, ValType};
use crate::base::CompactSort;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::migrations::casts::cast_op;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::{Keyword, Op, Space};
use crate::syntax::Node;
use crate::syntax::nodes::{self, InstrNode, word};

pub const DATA_NOTE: &str = "`data` stood for structs and arrays together; where a module may meet both, test for `struct` and then for `array`";

/// The functions that replace `ref.as_data` and `ref.is_data` in a module that may meet both
/// structs and arrays.
const AS_DATA: &str = "\
(func $ref.as_data (param anyref) (result (ref eq))
  (if (ref.test (ref i31) (local.get 0)) (then (unreachable)))
  (ref.cast (ref eq) (local.get 0)))";
const IS_DATA: &str = "\
(func $ref.is_data (param anyref) (result i32)
  (i32.or (ref.test (ref struct) (local.get 0)) (ref.test (ref array) (local.get 0))))";

/// The abstract heap type that a keyword names. For `data`, that is the result of [`only_kind`].
pub fn abstract_type(cx: &FixContext, word: &str) -> Option<Abstract> {
    match word {
        "data" => *cx.migrations.data_type.get_or_init(|| only_kind(cx)),
        _ => Abstract::from_keyword(word),
    }
}

/// `struct` or `array`, if the module defines no type of the other kind, and no import or export
/// can pass it a reference.
fn only_kind(cx: &FixContext) -> Option<Abstract> {
    let defines = |kind| {
        let definitions = cx.forms.iter().filter(|&&form| nodes::defines_types(form));
        definitions
            .flat_map(|&form| nodes::descendants(form))
            .filter_map(Node::keyword)
            .any(|keyword| keyword.without_subtype().unwrap_or(keyword) == kind)
    };
    match (defines(Keyword::Struct), defines(Keyword::Array)) {
        _ if shares_references(cx) => None,
        (_, false) => Some(Abstract::Struct),
        (false, true) => Some(Abstract::Array),
        (true, true) => None,
    }
}

/// Whether the type of an import or an export may hold a reference.
fn shares_references(cx: &FixContext) -> bool {
    let module = cx.module;
    let is_reference = |ty: ValType| ty == ValType::Unknown || ty.as_ref().is_some();
    let in_signature = |ty: &Option<TypeUse>| {
        ty.as_ref().and_then(|ty| module.signature(ty)).is_none_or(|signature| {
            signature.params.iter().chain(&signature.results).any(|decl| is_reference(decl.ty))
        })
    };
    let imported = module.imports.iter().flat_map(|import| &import.items);
    let exported =
        module.exports.iter().filter_map(|export| Some((export.kind, export.item.value?)));
    let mut items = imported.map(|item| (item.kind, item.index)).chain(exported);
    items.any(|(kind, index)| {
        let index = index as usize;
        match kind {
            _ if index >= module.len(kind.space()) => false,
            ExternKind::Func => in_signature(&module.funcs[index].ty),
            ExternKind::Tag => in_signature(&module.tags[index].ty),
            ExternKind::Global => module.globals[index].ty.is_none_or(|ty| is_reference(ty.ty)),
            // Even through a table of functions, another module can pass in any value.
            ExternKind::Table => true,
            ExternKind::Memory => false,
        }
    })
}

pub fn heap_type(cx: &FixContext, node: Node) -> Option<HeapType> {
    match cx.type_index(node) {
        Some(index) => Some(HeapType::defined(index)),
        None => abstract_type(cx, word(node)).map(Abstract::heap),
    }
}

pub(super) fn advise(cx: &FixContext, fields: &[Field], has_rtts: bool, found: &mut OldSyntax) {
    let mut shorthands = Vec::new();
    // `dataref` became nullable only after `rtt` was removed. A `(local dataref)` or a
    // `ref.null data` also shows the later meaning.
    let mut is_nullable = !has_rtts;
    for field in fields {
        let cast_targets = instructions(cx, field, found);
        for node in field.nodes() {
            let parent = || node.parent().and_then(Node::keyword);
            match word(node) {
                "dataref" => {
                    is_nullable |= parent() == Some(Keyword::Local)
                        && node.parent().and_then(Node::parent) == Some(field.form);
                    match cast_targets.binary_search(&node.span().start) {
                        Ok(_) if nearest(cx) == Abstract::Eq => {
                            found.add(keyword(cx, node, true), node.span())
                        }
                        _ => shorthands.push(node),
                    }
                }
                "data" if matches!(parent(), Some(Keyword::Ref | Keyword::Optref)) => {
                    let is_tested = cast_targets
                        .binary_search(&node.parent().unwrap_or(node).span().start)
                        .is_ok();
                    found.add(keyword(cx, node, is_tested), node.span());
                }
                _ => {}
            }
        }
        let nulls = field.code.iter().filter(|instr| instr.name == "ref.null");
        for ty in nulls.filter_map(|null| null.first_immediate()).filter(|&ty| word(ty) == "data") {
            is_nullable = true;
            found.add(keyword(cx, ty, false), ty.span());
        }
    }
    for node in shorthands {
        let heap = nearest(cx).heap();
        let today = cx.spell(if is_nullable { heap.nullable() } else { heap.non_null() });
        found.add(respelling(node, &today), node.span());
    }
}

/// The type to write for `data`. As a variable's type `eq` is safe, since it only admits more
/// values.
fn nearest(cx: &FixContext) -> Abstract {
    abstract_type(cx, "data").unwrap_or(Abstract::Eq)
}

fn keyword(cx: &FixContext, node: Node, is_tested: bool) -> Diagnostic {
    if is_tested && nearest(cx) == Abstract::Eq {
        return SyntaxVersion::Gc2020.no_equivalent(node.span(), "a cast to `data`", DATA_NOTE);
    }
    respelling(node, nearest(cx).keyword())
}

fn respelling(node: Node, today: &str) -> Diagnostic {
    let edits = vec![Edit::replace(node.span(), today)];
    SyntaxVersion::Gc2020.respelling(node.span(), node.text(), today, edits).note(DATA_NOTE)
}

/// Advises on `ref.as_data` and `ref.is_data`. Returns where the immediates of casts start.
fn instructions(cx: &FixContext, field: &Field, found: &mut OldSyntax) -> Vec<u32> {
    let mut cast_targets = Vec::new();
    for (position, &instr) in field.code.iter().enumerate() {
        if cast_op(instr.name).is_some() {
            cast_targets.extend(instr.immediates().map(|node| node.span().start));
        }
        let (op, helper) = match instr.name {
            "ref.as_data" => (Op::RefCast, AS_DATA),
            "ref.is_data" => (Op::RefTest, IS_DATA),
            _ => continue,
        };
        let (name, span) = (instr.name, instr.keyword.span());
        let respelt = |today: &str| {
            SyntaxVersion::Gc2020.respelling(span, name, today, vec![Edit::replace(span, today)])
        };
        let error = match abstract_type(cx, "data") {
            _ if op == Op::RefCast && is_cast_again(field, position) => respelt("ref.as_non_null"),
            Some(kind) => respelt(&format!("{} (ref {})", op.name(), kind.keyword())),
            None => call_helper(cx, instr, helper),
        };
        found.add(error.note(DATA_NOTE), instr.opening());
    }
    cast_targets.compact_sort();
    cast_targets
}

/// The error for an instruction without an equivalent. Its fix adds the function `helper` and calls
/// that.
fn call_helper(cx: &FixContext, instr: InstrNode, helper: &str) -> Diagnostic {
    let (name, span) = (instr.name, instr.keyword.span());
    let mut edits =
        if cx.has_item(Space::Func, name) { Vec::new() } else { cx.append_field(helper) };
    edits.push(Edit::replace(span, format!("call ${name}")));
    SyntaxVersion::Gc2020
        .error(span, format!("`{name}` is gone: a small function can do its job"))
        .fix(format!("replace `{name}` with `call ${name}`"), edits)
}

/// Whether the result goes straight to a `ref.cast` with an `rtt`, as in
/// `(ref.cast (ref.as_data …) (rtt.canon $t))`. That cast already traps on all that is not data, so
/// only the null check must stay.
fn is_cast_again(field: &Field, position: usize) -> bool {
    match field.code[position + 1..] {
        [rtt, cast, ..] if cast.name == "ref.cast" && cast.first_immediate().is_none() => {
            matches!(rtt.name, "rtt.canon" | "global.get")
        }
        _ => false,
    }
}
