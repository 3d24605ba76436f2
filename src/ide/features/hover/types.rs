//! A type's place in its hierarchy.

use std::iter;

use super::{Card, listed};
use crate::ast::{Abstract, Idx, RecGroup, TypeIdx};
use crate::ide::document::Document;
use crate::ide::place::is_head;
use crate::syntax::Node;

/// A sentence for each kind of relative that a defined type has.
pub(super) fn relatives(document: &Document, ty: TypeIdx) -> Vec<String> {
    let analysis = document.analysis();
    let (module, types) = (analysis.module(), &analysis.types);
    let def = &module.types[ty.index()];
    let name = |ty: TypeIdx| analysis.explainer().type_ref(ty);
    let sentence =
        |start: &str, list: String| (!list.is_empty()).then(|| format!("{start} {list}."));
    let others = |range: std::ops::Range<usize>| {
        range.map(|index| TypeIdx(index as u32)).filter(move |&other| other != ty)
    };

    let declared = iter::successors(document.parent(ty), |&ty| document.parent(ty)).map(name);
    let supertypes = declared.chain(def.composite.kind().into_iter().flat_map(from_up));
    let group = module.group_of(ty).map_or(0..0, RecGroup::range);
    let equivalent = others(0..module.types.len())
        .filter(|&other| types.canonical(other) == types.canonical(ty));
    let sentences = [
        sentence("Supertypes:", listed(supertypes, " <: ")),
        sentence("Subtypes:", listed(document.subtypes(ty).map(name), ", ")),
        def.is_final.then(|| "It is final: no type can extend it.".to_owned()),
        sentence("In a recursive group with", listed(others(group).map(name), ", ")),
        sentence("By its structure, the same type as", listed(equivalent.map(name), ", ")),
    ];
    sentences.into_iter().flatten().collect()
}

/// An abstract heap type, or the shorthand for a reference to one.
pub(super) fn built_in(token: Node) -> Option<Card> {
    let word = token.text();
    if is_head(token) {
        return None;
    }
    let (ty, code) = match Abstract::from_shorthand(word) {
        Some(ty) => (ty, format!("{word} = (ref null {})", ty.keyword())),
        None => (Abstract::from_keyword(word)?, word.to_owned()),
    };
    let (top, _) = ty.bounds();
    let place = match ty.parent() {
        Some(parent) => format!("Supertypes: {}.", listed(from_up(parent), " <: ")),
        None if ty.is_bottom() => format!("It lies below every type under `{}`.", top.keyword()),
        None => "It is the top of its hierarchy: no cast leads to another.".to_owned(),
    };
    Some((code, vec![meaning(ty).to_owned(), place]))
}

/// An abstract type and those above it.
fn from_up(ty: Abstract) -> impl Iterator<Item = String> {
    iter::successors(Some(ty), |ty| ty.parent()).map(|ty| ty.keyword().to_owned())
}

fn meaning(ty: Abstract) -> &'static str {
    match ty {
        Abstract::Any => "A struct, an array, an `i31`, or a host value that was converted.",
        Abstract::Eq => "What `ref.eq` can compare: a struct, an array or an `i31`.",
        Abstract::I31 => "An integer of 31 bits that passes as a reference, with no allocation.",
        Abstract::Struct => "A struct of any type.",
        Abstract::Array => "An array of any type.",
        Abstract::Func => "A function of any type.",
        Abstract::Extern => "A value of the host, which the module cannot look into.",
        Abstract::Exn => "An exception that was caught.",
        Abstract::Cont => "A continuation of any type.",
        Abstract::None
        | Abstract::NoFunc
        | Abstract::NoExtern
        | Abstract::NoExn
        | Abstract::NoCont => "No value has this type, so a reference to it can only be null.",
    }
}
