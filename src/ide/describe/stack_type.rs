//! What an instruction pops and pushes: the table's summary, filled in from its immediates.

use std::ops::Range;

use crate::ast::{Binding, Composite, Decl, Idx, Limits, Signature, TypeIdx, ValType};
use crate::base::Span;
use crate::ide::document::Document;
use crate::ide::place::Started;
use crate::ide::symbols::Symbol;
use crate::language::{Immediates, Op, Space};

/// An entry for each operand and result, such as `i32` or `$x: i32`.
pub(in crate::ide) struct StackType {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

impl StackType {
    pub fn of(document: &Document, instruction: &Started) -> StackType {
        let subject = Subject::of(document, instruction);
        let info = instruction.op.info();
        let fill_in = |side: &[&str]| -> Vec<String> {
            let filled = |slot: &str| subject.expand(slot).unwrap_or_else(|| vec![slot.to_owned()]);
            side.iter().copied().flat_map(filled).collect()
        };
        StackType { inputs: fill_in(info.inputs), outputs: fill_in(info.outputs) }
    }

    /// How many values a call pushes, if its callee is known.
    pub fn result_count(document: &Document, call: &Started) -> Option<usize> {
        Some(Subject::of(document, call).signature()?.results.len())
    }

    /// Appends `[a, b] → [c]` to `text`, and gives the bytes of each input in it.
    pub fn show(&self, mut text: String) -> (String, Vec<Range<usize>>) {
        let mut inputs = Vec::new();
        text += "[";
        for input in &self.inputs {
            text += if inputs.is_empty() { "" } else { ", " };
            inputs.push(text.len()..text.len() + input.len());
            text += input;
        }
        (format!("{text}] → [{}]", self.outputs.join(", ")), inputs)
    }
}

/// What an instruction's immediates name, as far as they are written.
struct Subject<'d, 'a> {
    document: &'d Document<'a>,
    op: Op,
    first: Option<Symbol>,
    second: Option<Symbol>,
    /// The `$t` of the table.
    ty: Option<TypeIdx>,
}

impl<'d, 'a> Subject<'d, 'a> {
    fn of(document: &'d Document<'a>, instruction: &Started) -> Subject<'d, 'a> {
        let op = instruction.op;
        let symbol = |token: Span| document.symbol_at(token.start);
        let mut named = instruction.indices().map(symbol);
        let (mut first, second) = (named.next().flatten(), named.next().flatten());
        if let Some(space @ (Space::Table | Space::Memory)) = op.info().spaces[0] {
            first = first.filter(|first| first.space() == space).or(document.items(space).next());
        }
        let type_form = instruction.immediates.iter().find(|node| node.head() == Some("type"));
        let type_in_form = type_form.and_then(|form| symbol(form.code_children().nth(1)?.span()));
        let ty = first.and_then(Symbol::index).or(type_in_form.and_then(Symbol::index));
        Subject { document, op, first, second, ty }
    }

    /// What a word of the table's summary stands for here, if that is known.
    fn expand(&self, slot: &str) -> Option<Vec<String>> {
        let explainer = self.document.analysis().explainer();
        let entry = |binding: Binding, ty: ValType| match explainer.name(binding) {
            name if name.is_empty() => explainer.show(ty),
            name => format!("{name}: {}", explainer.show(ty)),
        };
        let decls =
            |decls: &[Decl]| decls.iter().map(|decl| entry(decl.binding, decl.ty)).collect();
        Some(match slot {
            "params" | "payload" => decls(&self.signature()?.params),
            "results" if self.op.info().immediates != Immediates::Tag || self.op == Op::Suspend => {
                decls(&self.signature()?.results)
            }
            "fields" => {
                let fields = self.composite()?.fields();
                fields.iter().map(|field| entry(field.binding, field.ty)).collect()
            }
            "t" => vec![explainer.show(self.value_type()?)],
            "addr" => vec![explainer.show(self.limits()?.address_type())],
            _ => vec![slot.replace("$t)", &format!("{})", explainer.type_ref(self.ty?)))],
        })
    }

    fn composite(&self) -> Option<&'d Composite> {
        Some(&self.document.module().types.get(self.ty?.index())?.composite)
    }

    fn signature(&self) -> Option<&'d Signature> {
        let module = self.document.module();
        match self.first {
            Some(Symbol::Item(Space::Func, func)) => {
                module.signature(module.funcs[func as usize].ty.as_ref()?)
            }
            Some(Symbol::Item(Space::Tag, tag)) => {
                module.signature(module.tags[tag as usize].ty.as_ref()?)
            }
            _ => module.func_type(self.ty?),
        }
    }

    /// The type of the variable, field or element that is read or written.
    fn value_type(&self) -> Option<ValType> {
        match self.composite() {
            Some(Composite::Array(element)) => Some(element.ty),
            Some(_) => self.document.value_type(self.second?),
            None => self.document.value_type(self.first?),
        }
    }

    fn limits(&self) -> Option<Limits> {
        let module = self.document.module();
        match self.first? {
            // These have two address types, which may differ.
            _ if matches!(self.op, Op::MemoryCopy | Op::TableCopy) => None,
            Symbol::Item(Space::Table, table) => Some(module.tables[table as usize].ty?.limits),
            Symbol::Item(Space::Memory, memory) => {
                Some(module.memories[memory as usize].ty?.limits)
            }
            _ => None,
        }
    }
}
