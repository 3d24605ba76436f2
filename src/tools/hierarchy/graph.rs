//! The hierarchy as a graph, for Graphviz or Mermaid.
//!
//! A node is called by its type's index, so the author's text stands only in labels.

use std::fmt::Write;

use super::{Hierarchy, members};
use crate::ast::{Abstract, TypeIdx};

/// What differs between the two languages.
struct Notation {
    opening: &'static str,
    closing: &'static str,
    /// A type's index, its name, and the line under that.
    node: fn(u32, &str, &str) -> String,
    open_group: fn(usize) -> String,
    close_group: &'static str,
    extends: fn(u32, u32) -> String,
    equals: fn(u32, u32) -> String,
}

pub(super) fn dot(hierarchy: &Hierarchy, is_shown: &[bool]) -> String {
    let notation = Notation {
        opening: "digraph types {\n  rankdir=BT;\n  node [shape=box];\n  edge [arrowhead=empty];\n",
        closing: "}\n",
        node: |index, name, remark| format!("t{index} [label=\"{}\\n{remark}\"];", for_dot(name)),
        open_group: |number| format!("subgraph cluster_{number} {{\n    label=\"rec {number}\";"),
        close_group: "}",
        extends: |sub, sup| format!("t{sub} -> t{sup};"),
        equals: |a, b| format!("t{a} -> t{b} [style=dashed, dir=none, label=\"equivalent\"];"),
    };
    draw(hierarchy, is_shown, &notation)
}

pub(super) fn mermaid(hierarchy: &Hierarchy, is_shown: &[bool]) -> String {
    let notation = Notation {
        opening: "flowchart BT\n",
        closing: "",
        node: |index, name, remark| format!("t{index}[\"{}<br>{remark}\"]", for_mermaid(name)),
        open_group: |number| format!("subgraph rec{number} [\"rec {number}\"]"),
        close_group: "end",
        extends: |sub, sup| format!("t{sub} --> t{sup}"),
        equals: |a, b| format!("t{a} -. equivalent .- t{b}"),
    };
    draw(hierarchy, is_shown, &notation)
}

fn draw(hierarchy: &Hierarchy, is_shown: &[bool], notation: &Notation) -> String {
    let is_shown = |index: &TypeIdx| is_shown[index.0 as usize];
    let node = |index: TypeIdx| {
        let def = hierarchy.def(index);
        let finality = if def.is_final { "final " } else { "" };
        let sharing = if def.shared { "shared " } else { "" };
        let kind = def.composite.kind().map_or("", Abstract::keyword);
        (notation.node)(index.0, &hierarchy.label(index), &format!("{finality}{sharing}{kind}"))
    };
    let mut out = notation.opening.to_owned();
    for (number, group) in hierarchy
        .recursive_groups()
        .filter(|&(_, group)| members(group).any(|index| is_shown(&index)))
    {
        _ = writeln!(out, "  {}", (notation.open_group)(number));
        members(group).filter(is_shown).for_each(|index| _ = writeln!(out, "    {}", node(index)));
        _ = writeln!(out, "  {}", notation.close_group);
    }
    for group in hierarchy.groups().filter(|group| group.len == 1 && is_shown(&group.first)) {
        _ = writeln!(out, "  {}", node(group.first));
    }
    for index in hierarchy.indices().filter(is_shown) {
        let extends = hierarchy
            .def(index)
            .supertype()
            .filter(is_shown)
            .map(|sup| (notation.extends)(index.0, sup.0));
        let equals =
            hierarchy.first_equivalent(index).map(|first| (notation.equals)(index.0, first.0));
        extends.into_iter().chain(equals).for_each(|edge| _ = writeln!(out, "  {edge}"));
    }
    out + notation.closing
}

/// Graphviz reads entities even in a quoted label.
fn for_dot(name: &str) -> String {
    name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Mermaid finds HTML, Markdown, icons and formulas (`$$`) in a label, so all but the plainest
/// characters become its entity codes.
fn for_mermaid(name: &str) -> String {
    let mut escaped = String::new();
    for (position, char) in name.char_indices() {
        if char.is_alphanumeric() || " _-./".contains(char) || char == '$' && position == 0 {
            escaped.push(char);
        } else {
            _ = write!(escaped, "#{};", u32::from(char));
        }
    }
    escaped
}
