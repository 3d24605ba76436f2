//! The hierarchy as an indented tree.

use std::fmt::Write;

use super::{Hierarchy, members};
use crate::ast::{Abstract, Composite, Field, Idx, TypeDef, TypeIdx};
use crate::diagnostics::render::escape;

/// Deeper than engines allow, a line says its depth, so that the output stays linear.
const MAX_INDENTED: usize = 64;

/// The most fields shown of one struct.
const MAX_FIELDS: usize = 6;

/// The abstract types that defined ones stand under, each with those above it.
const ROOTS: [(Abstract, &str); 4] = [
    (Abstract::Struct, "struct <: eq <: any"),
    (Abstract::Array, "array <: eq <: any"),
    (Abstract::Func, "func"),
    (Abstract::Cont, "cont"),
];

pub(super) fn render(hierarchy: &Hierarchy, is_shown: &[bool]) -> String {
    if hierarchy.module.types.is_empty() {
        return "the module defines no types\n".to_owned();
    } else if !is_shown.contains(&true) {
        return "the module defines no such types\n".to_owned();
    }
    let mut tree = Tree::new(hierarchy);
    for (kind, heading) in ROOTS {
        let is_root = |&index: &TypeIdx| {
            let def = hierarchy.def(index);
            is_shown[index.index()]
                && def.supertype().is_none_or(|parent| !is_shown[parent.index()])
                && def.composite.kind() == Some(kind)
        };
        let roots: Vec<TypeIdx> = hierarchy.indices().filter(is_root).collect();
        if !roots.is_empty() {
            tree.out.extend([heading, "\n"]);
            tree.draw(&roots);
        }
    }
    tree.out
}

struct Tree<'a> {
    hierarchy: &'a Hierarchy,
    children: Vec<Vec<TypeIdx>>,
    /// For each type, the number of its group, if it shares one.
    groups: Vec<Option<usize>>,
    out: String,
}

impl<'a> Tree<'a> {
    fn new(hierarchy: &'a Hierarchy) -> Tree<'a> {
        let count = hierarchy.module.types.len();
        let (mut children, mut groups) = (vec![Vec::new(); count], vec![None; count]);
        for index in hierarchy.indices() {
            if let Some(parent) = hierarchy.def(index).supertype() {
                children[parent.index()].push(index);
            }
        }
        for (number, group) in hierarchy.recursive_groups() {
            members(group).for_each(|index| groups[index.index()] = Some(number));
        }
        Tree { hierarchy, children, groups, out: String::new() }
    }

    fn draw(&mut self, roots: &[TypeIdx]) {
        // At each level, the types still to be drawn.
        let mut levels = vec![roots];
        while let Some(siblings) = levels.pop() {
            let Some((&index, later)) = siblings.split_first() else { continue };
            let guides = levels.iter().take(MAX_INDENTED);
            self.out.extend(guides.map(|above| if above.is_empty() { "    " } else { "│   " }));
            self.out += if later.is_empty() { "└── " } else { "├── " };
            let (label, marks) = (self.hierarchy.label(index), self.marks(index, levels.len()));
            _ = writeln!(self.out, "{label}{marks}  {}", escape(&self.contents(index)));
            levels.extend([later, &self.children[index.index()]]);
        }
    }

    fn marks(&self, index: TypeIdx, depth: usize) -> String {
        let (hierarchy, def) = (self.hierarchy, self.hierarchy.def(index));
        let marks = [
            def.is_final.then(|| "final".to_owned()),
            def.shared.then(|| "shared".to_owned()),
            def.is_implicit().then(|| "inline".to_owned()),
            self.groups[index.index()].map(|number| format!("rec {number}")),
            hierarchy
                .first_equivalent(index)
                .map(|first| format!("equivalent to {}", hierarchy.label(first))),
            (depth > MAX_INDENTED).then(|| format!("depth {depth}")),
        ];
        let marks: Vec<String> = marks.into_iter().flatten().collect();
        if marks.is_empty() { String::new() } else { format!(" [{}]", marks.join(", ")) }
    }

    fn contents(&self, index: TypeIdx) -> String {
        let (explain, def) = (self.hierarchy.explainer(), self.hierarchy.def(index));
        match &def.composite {
            Composite::Struct(fields) => self.fields(def, fields),
            Composite::Array(element) => format!("of {}", explain.field_type(element)),
            Composite::Func(signature) => explain.arrow(signature),
            Composite::Cont(func) => {
                format!("of {}", func.value.map_or("_".to_owned(), |func| explain.type_ref(func)))
            }
            Composite::Unknown => String::new(),
        }
    }

    /// The fields that a struct adds to its supertype's or changes; `…` stands for the others.
    fn fields(&self, def: &TypeDef, fields: &[Field]) -> String {
        let explain = self.hierarchy.explainer();
        let parent = def.supertype().map(|parent| self.hierarchy.def(parent));
        let inherited = parent.map_or(&[][..], |parent| parent.composite.fields());
        let storage = |field: &Field| (field.ty, field.packed, field.mutable);
        let mut shown: Vec<String> = Vec::new();
        for (position, field) in fields.iter().enumerate() {
            let is_same = inherited.get(position).map(storage) == Some(storage(field));
            if !is_same && shown.len() < MAX_FIELDS {
                let name = field.binding.id.map(|id| explain.id(id) + " ").unwrap_or_default();
                shown.push(name + &explain.field_type(field));
            } else if shown.last().is_none_or(|last| last != "…") {
                shown.push("…".to_owned());
            }
        }
        format!("{{{}}}", shown.join(", "))
    }
}
