//! A module as a graph in which neither names nor the order of items show.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use foldhash::quality::FixedState;

use crate::ast::{DebugNames, ElemItems, ElemMode, ItemId, Module, PerItem, TypeIdx};
use crate::language::Space;
use crate::semantics::graph::ItemGraph;
use crate::tools::dis::print::{Field, PrintContext, Printer, Style};
use crate::tools::dis::stable;

/// A position in [`Graph::nodes`].
pub(super) type NodeId = usize;

pub(super) fn hash_of(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

pub(super) struct Graph {
    /// The items, space by space. Then what else the module says of them: exports, `rec`s, and the
    /// lists whose order has a meaning.
    pub nodes: Vec<Node>,
    /// The item that each of the first nodes stands for.
    pub items: Vec<ItemId>,
    /// Where the `rec`s are among the nodes.
    pub groups: Range<NodeId>,
    /// For each node, those that refer to it, and the label of each such edge.
    pub users: Vec<Vec<(NodeId, u32)>>,
    ids: PerItem<NodeId>,
}

pub(super) struct Node {
    /// Its text without names, with `?` for each reference.
    pub content: String,
    pub hash: u64,
    pub references: Vec<NodeId>,
    /// False for a declared segment, which is a set.
    pub is_ordered: bool,
}

impl Node {
    fn new(content: String, references: Vec<NodeId>) -> Node {
        Node { hash: hash_of(&content), content, references, is_ordered: true }
    }

    fn append(&mut self, text: &str) {
        self.content.push_str(text);
        self.hash = hash_of(&self.content);
    }

    /// The references, each labelled with its position if that has a meaning.
    pub fn edges(&self) -> impl Iterator<Item = (NodeId, u32)> {
        let label = |position| if self.is_ordered { position } else { 0 };
        self.references.iter().zip(0..).map(move |(&node, position)| (node, label(position)))
    }
}

impl Graph {
    /// `module` is [normalised](stable::normalised).
    pub fn new(module: &Module) -> Graph {
        let no_ids = PerItem::filled(module, None);
        let items: Vec<ItemId> = no_ids.iter().map(|(item, _)| item).collect();
        let mut numbers = 0..;
        let ids = PerItem::new(|space| numbers.by_ref().take(module.len(space)).collect());

        let (no_names, inline_types) =
            (DebugNames::default(), stable::nameless_inline_types(module));
        let mut cx = PrintContext::new(Style::Content, module, &no_names, &no_ids);
        cx.inline_types = &inline_types;
        let builder = Builder { cx: &cx, module, ids: &ids, items: ItemGraph::new(module) };
        let batches = module.threads.batches(&items, |_, items| {
            let mut printer = cx.printer();
            items.iter().map(|&item| builder.item(item, &mut printer)).collect::<Vec<_>>()
        });
        let mut nodes: Vec<Node> = batches.into_iter().flatten().collect();
        builder.add_groups(&mut nodes);
        let groups = items.len()..nodes.len();
        builder.add_other_fields(&mut nodes);

        let mut users = vec![Vec::new(); nodes.len()];
        for (user, node) in nodes.iter().enumerate() {
            node.edges().for_each(|(used, label)| users[used].push((user, label)));
        }
        Graph { nodes, items, groups, users, ids }
    }

    pub fn node(&self, item: ItemId) -> &Node {
        &self.nodes[self.ids[item]]
    }
}

struct Builder<'a> {
    cx: &'a PrintContext<'a>,
    module: &'a Module,
    ids: &'a PerItem<NodeId>,
    items: ItemGraph,
}

impl Builder<'_> {
    fn field(&self, field: Field, printer: &mut Printer) -> Node {
        printer.field(field);
        let module = self.module;
        let of_item =
            |item| stable::shown_references(module, self.cx.inline_types, &self.items.edges[item]);
        let references = match field {
            Field::Item(item) => of_item(item),
            Field::Import(index) => of_item(ItemId::imported(&module.imports[index].items[0])),
            Field::Export(index) => Vec::from_iter(ItemId::exported(&module.exports[index])),
            Field::Start => Vec::from_iter(
                module.starts[0].value.map(|func| ItemId { space: Space::Func, index: func.0 }),
            ),
            Field::Group(_) | Field::Custom(_) => Vec::new(),
        };
        let references = references.into_iter().filter_map(|item| self.ids.get(item).copied());
        Node::new(printer.take(), references.collect())
    }

    fn item(&self, item: ItemId, printer: &mut Printer) -> Node {
        let mut node = self.field(Field::Item(item), printer);
        let index = item.index as usize;
        // Order has no meaning, except that to refer to a later type or global is an error.
        let visible = match item.space {
            Space::Type => self.module.group_of(TypeIdx(item.index)).map(|group| group.range().end),
            Space::Global => Some(index),
            _ => None,
        };
        if let Some(visible) = visible {
            let first = self.ids[item] - index;
            let later = first + visible..first + self.module.len(item.space);
            if node.references.iter().any(|other| later.contains(other)) {
                node.append(" forward");
            }
        }
        if item.space == Space::Elem {
            let elem = &self.module.elems[index];
            node.is_ordered =
                !matches!((&elem.mode, &elem.items), (ElemMode::Declared, ElemItems::Funcs(_)));
        }
        node
    }

    fn add_groups(&self, nodes: &mut Vec<Node>) {
        for group in self.module.groups.iter().filter(|group| group.len > 1) {
            let members = group.range().map(|index| self.ids[ItemId::new(Space::Type, index)]);
            members.clone().for_each(|member| nodes[member].append(" in rec"));
            nodes.push(Node::new("rec".to_owned(), members.collect()));
        }
    }

    fn add_other_fields(&self, nodes: &mut Vec<Node>) {
        let (mut imports, mut active, mut customs) = (Vec::new(), Vec::new(), String::new());
        let printer = &mut self.cx.printer();
        for field in stable::fields(self.module) {
            match field {
                Field::Import(index) => {
                    let id = self.ids[ItemId::imported(&self.module.imports[index].items[0])];
                    nodes[id] = self.field(field, printer);
                    imports.push(id);
                }
                Field::Item(item) if self.module.is_active_segment(item) => {
                    active.push(self.ids[item]);
                }
                Field::Export(_) | Field::Start => nodes.push(self.field(field, printer)),
                Field::Custom(..) => customs.push_str(&self.field(field, printer).content),
                Field::Group(_) | Field::Item(_) => {}
            }
        }
        nodes.push(Node::new("imports".to_owned(), imports));
        nodes.push(Node::new("active segments".to_owned(), active));
        nodes.push(Node::new(customs, Vec::new()));
    }
}
