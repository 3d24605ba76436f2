//! Changes to type definitions that keep equal types equal, and each function's type the same.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::ast::{Extra, Module, TypeIdx, TypeUse};
use crate::base::CompactSort;
use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::semantics::validate::Types;
use crate::syntax::nodes::TypeNode;

pub(super) struct Retyper<'s, 'a> {
    cx: &'s FixContext<'a>,
    /// Says which types are equal.
    types: &'s Types,
    /// The types that are equal to each canonical one.
    members: HashMap<TypeIdx, Vec<TypeIdx>>,
    /// The inline signatures that resolved to each type.
    inline_uses: HashMap<TypeIdx, Vec<&'a TypeUse>>,
}

/// Some edits, and the reason that they may change the program's meaning, if there is one.
#[derive(Default)]
pub(super) struct Plan {
    pub edits: Vec<Edit>,
    pub doubt: Option<&'static str>,
}

impl<'s, 'a> Retyper<'s, 'a> {
    pub fn new(cx: &'s FixContext<'a>, types: &'s Types) -> Retyper<'s, 'a> {
        let module = cx.module;
        let mut members: HashMap<_, Vec<_>> = HashMap::default();
        for index in (0..module.types.len() as u32).map(TypeIdx) {
            members.entry(types.canonical(index)).or_default().push(index);
        }
        let mut inline_uses: HashMap<_, Vec<_>> = HashMap::default();
        for ty in inline_signatures(module) {
            ty.index.into_iter().for_each(|index| inline_uses.entry(index).or_default().push(ty));
        }
        Retyper { cx, types, members, inline_uses }
    }

    pub fn equals(&self, index: TypeIdx) -> &[TypeIdx] {
        self.members.get(&self.types.canonical(index)).map_or(&[], Vec::as_slice)
    }

    /// Makes a type non-final, with all the types that are equal to it.
    pub fn open(&self, index: TypeIdx, plan: &mut Plan) {
        for &member in self.equals(index).iter().filter(|&&member| self.cx.def(member).is_final) {
            match self.cx.def(member).sub_at {
                Some(_) => self.remove_final(member, plan),
                None => self.enclose(member, "sub", plan),
            }
        }
    }

    /// Declares the supertype that `parents` gives each canonical type, on that type and on all
    /// equal ones. Also makes the supertypes non-final.
    pub fn extend(&self, parents: &BTreeMap<TypeIdx, TypeIdx>, plan: &mut Plan) {
        let cx = self.cx;
        let mut to_open: Vec<TypeIdx> = parents.values().copied().collect();
        to_open.compact_sort();
        to_open.dedup();
        for (&child, &parent) in parents {
            let is_sibling = cx.module.group_of(child).is_some_and(|group| group.contains(parent));
            for &member in self.equals(child) {
                // If the parent is in the child's `rec` group, an equal type extends the type at
                // the same position in its own group.
                let parent =
                    if is_sibling { TypeIdx(parent.0 + (member.0 - child.0)) } else { parent };
                let (def, name) = (cx.def(member), cx.type_ref(parent));
                match def.sub_at {
                    None => self.enclose(member, &format!("sub {name}"), plan),
                    Some(_) if def.is_final && to_open.binary_search(&child).is_ok() => {
                        self.remove_final(member, plan);
                        plan.edits.push(Edit::insert(def.body.start, format!("{name} ")));
                    }
                    Some(_) => plan.edits.push(Edit::insert(def.body.start, format!("{name} "))),
                }
            }
        }
        to_open
            .into_iter()
            .filter(|parent| !parents.contains_key(parent))
            .for_each(|parent| self.open(parent, plan));
    }

    fn remove_final(&self, index: TypeIdx, plan: &mut Plan) {
        let keyword = self.cx.type_node(self.cx.def(index)).and_then(TypeNode::final_keyword);
        plan.edits.extend(keyword.map(|keyword| self.cx.editor.cut(keyword.span())));
        plan.doubt = Some("`final` is written out, so it may be the subtype that is wrong");
    }

    fn enclose(&self, index: TypeIdx, head: &str, plan: &mut Plan) {
        let def = self.cx.def(index);
        if def.is_implicit() {
            plan.doubt = Some("an inline signature has an equal type, and would no longer");
        } else {
            plan.edits.extend(enclose(def.body, head));
            self.pin(index, plan);
        }
    }

    /// Adds `(type …)` to each inline signature that resolved to `index`. An inline signature
    /// matches only a final type that is alone in its group, which `index` will no longer be.
    pub fn pin(&self, index: TypeIdx, plan: &mut Plan) {
        let uses = self.inline_uses.get(&index).into_iter().flatten();
        plan.edits.extend(uses.map(|signature| name_type(self.cx, signature, index)));
    }
}

/// The signatures of functions, tags and indirect calls that have no `(type …)`.
pub fn inline_signatures(module: &Module) -> Vec<&TypeUse> {
    let extras = module.funcs.iter().flat_map(|func| &func.body.extras);
    let of_calls = extras.filter_map(|extra| match extra {
        Extra::Signature(ty) => Some(&**ty),
        _ => None,
    });
    let of_items =
        module.funcs.iter().map(|func| &func.ty).chain(module.tags.iter().map(|tag| &tag.ty));
    let mut all: Vec<_> =
        of_items.flatten().chain(of_calls).filter(|ty| ty.written.is_none()).collect();
    // The items of a compact import share one signature.
    all.dedup_by_key(|ty| ty.at);
    all
}

/// Puts a `(type …)` before an inline signature.
pub fn name_type(cx: &FixContext, signature: &TypeUse, index: TypeIdx) -> Edit {
    let form = format!("(type {})", cx.type_ref(index));
    let follows_space = cx.text[..signature.at as usize].ends_with(char::is_whitespace);
    Edit::insert(signature.at, if follows_space { form + " " } else { format!(" {form}") })
}
