//! What the grammar allows at a place.

use super::{Place, Started, is_operand};
use crate::ast::{Abstract, ExternKind};
use crate::base::Span;
use crate::language::{FIELD_KEYWORDS, Immediates, Op, Space};
use crate::syntax::{Kind, Node};

#[derive(Clone, Copy)]
pub(in crate::lsp) enum Wanted {
    /// Of any space but that of fields.
    Names(Space),
    /// The defined types of one kind.
    Types(Abstract),
    /// Those of the type that the token `ty` names.
    Fields {
        ty: Span,
    },
    NumberTypes,
    RefTypes,
    HeapTypes,
    Instructions,
    /// Keywords that stand by themselves.
    Words(&'static [&'static str]),
    /// Keywords that open a form.
    Forms(&'static [&'static str]),
}

use Wanted::*;

const LINKS: Wanted = Forms(&["export", "import"]);
const TYPE_USE: Wanted = Forms(&["type", "param", "result"]);
const COMPOSITES: Wanted = Forms(&["struct", "array", "func"]);
const EXTERN_KINDS: Wanted = Forms(&["func", "table", "memory", "global", "tag"]);
const CATCHES: [&str; 4] = ["catch", "catch_ref", "catch_all", "catch_all_ref"];
const MUTABLE: Wanted = Forms(&["mut"]);
const PACKED: Wanted = Words(&["i8", "i16"]);

impl Place<'_> {
    pub fn wanted(&self) -> Vec<Wanted> {
        let Some(form) = self.form else { return vec![Forms(&["module"]), Forms(&FIELD_KEYWORDS)] };
        let head = form.head().unwrap_or_default();
        let outer = form.parent().and_then(Node::head).unwrap_or("module");
        let is_first = self.earlier().nth(1).is_none();
        if let Some(kind) = ExternKind::from_keyword(head)
            && (outer == "export" || matches!(outer, "elem" | "data") && head != "func")
        {
            return vec![Names(kind.space())];
        }
        match (head, outer) {
            ("module", _) => vec![Forms(&FIELD_KEYWORDS)],
            ("rec", _) => vec![Forms(&["type"])],
            ("import" | "export", "module") => vec![EXTERN_KINDS],
            ("import" | "export", _) => Vec::new(),
            ("start", _) => vec![Names(Space::Func)],

            ("type", "module" | "rec") => vec![Forms(&["sub"]), COMPOSITES],
            ("type", _) => vec![Types(Abstract::Func)],
            ("sub", _) if is_first => vec![Words(&["final"]), Names(Space::Type), COMPOSITES],
            ("sub", _) => vec![Names(Space::Type), COMPOSITES],
            ("shared", "type" | "sub") => vec![COMPOSITES],
            ("struct", _) => vec![Forms(&["field"])],
            ("func", "type" | "sub" | "shared") => vec![Forms(&["param", "result"])],
            ("field" | "array", _) => vec![NumberTypes, PACKED, RefTypes, MUTABLE],
            ("mut", "field" | "array") => vec![NumberTypes, PACKED, RefTypes],
            ("param" | "result" | "local" | "mut", _) => vec![NumberTypes, RefTypes],
            ("ref", _) if is_first => vec![Words(&["null"]), HeapTypes],
            ("ref" | "shared", _) => vec![HeapTypes],
            ("exact" | "describes" | "descriptor" | "cont", _) => vec![Names(Space::Type)],

            ("func" | "tag", "import") => vec![TYPE_USE],
            ("tag", _) => vec![LINKS, TYPE_USE],
            ("memory", _) => vec![LINKS, Words(&["i64", "shared"]), Forms(&["data"])],
            ("table", _) => self.code_or(&[LINKS, RefTypes, Forms(&["elem"])]),
            ("global", _) => self.code_or(&[LINKS, NumberTypes, RefTypes, MUTABLE]),
            ("func", _) => self.code_or(&[LINKS, TYPE_USE, Forms(&["local"])]),
            ("elem", _) => self.in_elem(outer == "table", is_first),
            ("data", _) if self.is_head => vec![Forms(&["memory", "offset"]), Instructions],
            ("data", _) => Vec::new(),

            ("on", _) if is_first => vec![Names(Space::Tag)],
            ("on", _) => vec![Names(Space::Label), Words(&["switch"])],
            _ if CATCHES.contains(&head) && follows_try_table(form) => {
                let wants_tag = is_first && !head.starts_with("catch_all");
                vec![Names(if wants_tag { Space::Tag } else { Space::Label })]
            }
            _ => self.in_code(),
        }
    }

    /// In an item whose header, made of `header`, is followed by instructions.
    fn code_or(&self, header: &[Wanted]) -> Vec<Wanted> {
        let is_in_header = self.instruction().is_none()
            && self.previous.is_none_or(|node| !is_operand(node) || node.head() == Some("mut"));
        [if is_in_header { header } else { &[] }, &self.in_code()].concat()
    }

    fn in_elem(&self, is_inline: bool, is_first: bool) -> Vec<Wanted> {
        if self.is_head {
            vec![Forms(&["table", "offset", "item"]), RefTypes, Instructions]
        } else if is_first && !is_inline {
            vec![Words(&["declare", "func"]), RefTypes]
        } else {
            vec![Words(&["func"]), Names(Space::Func)]
        }
    }

    fn in_code(&self) -> Vec<Wanted> {
        let mut wanted = match self.instruction().map(|started| started.next_immediate()) {
            Some(Next::Required(wanted)) => return wanted,
            Some(Next::Optional(wanted)) => wanted,
            None => Vec::new(),
        };
        // A misspelt instruction could take any name.
        if self.previous.is_some_and(is_unknown_instruction) {
            let spaces = [Space::Local, Space::Label].into_iter().chain(Space::MODULE);
            wanted.extend(spaces.map(Names));
        }
        match self.form.and_then(Node::head) {
            Some("if") => wanted.push(Forms(&["then", "else"])),
            Some("try") => return vec![TYPE_USE, Forms(&["do", "catch", "catch_all", "delegate"])],
            _ => {}
        }
        wanted.push(Instructions);
        wanted
    }
}

fn follows_try_table(form: Node) -> bool {
    Place::of_form(form).instruction().is_some_and(|started| started.op == Op::TryTable)
}

fn is_unknown_instruction(node: Node) -> bool {
    let word = node.text();
    node.kind() == Kind::Keyword
        && Op::from_name(word.as_bytes()).is_none()
        && !FIELD_KEYWORDS.contains(&word)
        && !matches!(word, "then" | "do" | "offset" | "item")
        && !word.contains('=')
        && Abstract::from_keyword(word).or(Abstract::from_shorthand(word)).is_none()
}

enum Next {
    Required(Vec<Wanted>),
    /// The next instruction may come instead.
    Optional(Vec<Wanted>),
}

impl Started<'_> {
    fn next_immediate(&self) -> Next {
        use Immediates as I;
        use Next::*;
        let written = self.immediates.len();
        let index = self.next_index();
        match self.op.info().immediates {
            I::Block => Optional(vec![TYPE_USE]),
            I::TryTable => Optional(vec![TYPE_USE, Forms(&CATCHES)]),
            I::Select => Optional(vec![Forms(&["result"])]),
            I::Labels if written == 0 => Required(vec![Names(Space::Label)]),
            I::Labels => Optional(vec![Names(Space::Label)]),
            I::Heaptype if written == 0 => Required(vec![HeapTypes]),
            I::Reftype if written == 0 => Required(vec![RefTypes]),
            I::Cast if matches!(written, 1 | 2) => Required(vec![RefTypes]),
            I::I32 | I::I64 | I::Lane(_) | I::Shuffle if written == 0 => Required(Vec::new()),
            I::F32 | I::F64 if written == 0 => Required(vec![Words(&["inf", "nan"])]),
            I::V128 if written == 0 => {
                Required(vec![Words(&["i8x16", "i16x8", "i32x4", "i64x2", "f32x4", "f64x2"])])
            }
            I::OrderedGlobal | I::OrderedTable | I::OrderedType | I::OrderedTypeField
                if written == 0 =>
            {
                Required(vec![Words(&["seqcst", "acqrel"])])
            }
            I::Memarg(_) | I::MemargLane(_) | I::Atomic(_) | I::Rmw(_) => {
                Optional(index.into_iter().chain([Words(&["offset=", "align="])]).collect())
            }
            I::TableTypeuse => Optional(index.into_iter().chain([TYPE_USE]).collect()),
            I::TableElem | I::MemoryData if written == 0 => {
                Required(self.op.info().spaces.into_iter().flatten().map(Names).collect())
            }
            I::Table | I::Memory | I::TableTable | I::MemoryMemory => {
                Optional(Vec::from_iter(index))
            }
            I::TableElem | I::MemoryData | I::OrderedTable => Optional(Vec::from_iter(index)),
            I::TypeTagHandlers if written == 1 => Required(vec![Names(Space::Tag)]),
            I::TypeHandlers | I::TypeTagHandlers if written > 0 => Optional(vec![Forms(&["on"])]),
            _ => index.map_or(Optional(Vec::new()), |index| Required(vec![index])),
        }
    }

    /// The first of the instruction's plain indices that is not written yet.
    fn next_index(&self) -> Option<Wanted> {
        Some(match (*self.op.info().spaces.get(self.indices().count())?)? {
            Space::Field => Fields { ty: self.indices().next()? },
            Space::Type => match self.op.name().split('.').next() {
                Some("struct") => Types(Abstract::Struct),
                Some("array") => Types(Abstract::Array),
                Some("call_ref" | "return_call_ref") => Types(Abstract::Func),
                _ => Names(Space::Type),
            },
            space => Names(space),
        })
    }
}
