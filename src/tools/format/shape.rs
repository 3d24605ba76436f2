//! How each form of the grammar is laid out: its shape, and its role in the form around it. Forms
//! are known by keyword alone, so that fragments and malformed text are laid out alike.

use crate::language::{Form, Immediates, Op};

const TYPE_PHRASES: &[Form] =
    &[Form::Ref, Form::MutField, Form::ExactHeap, Form::Describes, Form::Descriptor];
const CLAUSES: &[Form] = &[Form::CatchRef, Form::CatchAllRef, Form::On, Form::PageSize];
/// These share their keyword with a module field.
const USES: &[Form] = &[Form::TypeUse, Form::InlineExport, Form::InlineImport];
const INITIALIZED: &[Form] = &[Form::Global, Form::Table, Form::Offset, Form::ElemItem];

#[inline(always)]
pub(super) fn is_any(keyword: &str, forms: &[Form]) -> bool {
    forms.iter().any(|form| form.keyword() == keyword)
}

/// How a form arranges its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// `module`, `component` and `rec`.
    Fields,
    Func,
    /// `block`, `loop` and `try_table`; also the text itself, which may be a piece of a body.
    Block,
    If,
    Try,
    /// `then`, `else`, `do`, and the `catch` of a `try`.
    Arm,
    /// Ends in a constant expression, which may be flat.
    Initialized,
    /// `elem`.
    List,
    /// `br_table`.
    Labels,
    Data,
    /// `array.new_fixed`.
    Array,
    Other,
}

/// What an item is to the form around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ItemRole {
    /// The token that follows `(`.
    Head,
    /// A name, an immediate or the like.
    Word,
    /// A form that reads as a word, such as `(export "f")` or `(ref $t)`.
    Phrase,
    /// `param` and `result`: phrases that stay on one line if they can.
    Signature,
    Local,
    /// The name of a flat instruction.
    Flat(Nesting),
    /// A piece of data, which keeps the row that the author gave it: a string of a segment or of a
    /// binary module, or a simple element of an array.
    Cell,
    Arm,
    /// Any other form.
    Child,
    /// A comment that follows something on its line.
    Trailing,
    /// A block comment that starts a line which goes on with code.
    Leading,
    /// Any other comment that starts a line.
    Alone,
    Close,
}

/// What a flat instruction does to the blocks around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Nesting {
    Stays,
    Opens,
    StartsArm,
    Closes,
}

impl Shape {
    /// The shape of a form with this head inside `parent`, and its role there.
    #[inline]
    pub fn of(head: &str, parent: Shape) -> (Shape, ItemRole) {
        let (shape, role) = match Op::from_name(head.as_bytes()) {
            Some(op) => Shape::of_instruction(op, parent),
            None => Shape::of_keyword(head, parent),
        };
        match (parent, role) {
            (Shape::List, ItemRole::Child) => (shape, ItemRole::Phrase),
            (Shape::Array, ItemRole::Child) => (shape, ItemRole::Cell),
            _ => (shape, role),
        }
    }

    fn of_instruction(op: Op, parent: Shape) -> (Shape, ItemRole) {
        match op {
            Op::If => (Shape::If, ItemRole::Child),
            Op::Try => (Shape::Try, ItemRole::Child),
            Op::BrTable if parent != Shape::Data => (Shape::Labels, ItemRole::Child),
            _ if op.opens_block() => (Shape::Block, ItemRole::Child),
            Op::Else => (Shape::Arm, ItemRole::Arm),
            _ if op.starts_arm() && parent == Shape::Try => (Shape::Arm, ItemRole::Arm),
            // The catch clause of a `try_table`, or the offset of a data segment.
            _ if op.starts_arm() || parent == Shape::Data => (Shape::Other, ItemRole::Phrase),
            _ if op.info().immediates == Immediates::TypeCount => (Shape::Array, ItemRole::Child),
            _ => (Shape::Other, ItemRole::Child),
        }
    }

    /// The strings are the keywords of annotations and components, which the grammar leaves out.
    fn of_keyword(head: &str, parent: Shape) -> (Shape, ItemRole) {
        let is = |forms: &[Form]| is_any(head, forms);
        match head {
            _ if is(&[Form::Param, Form::Result]) => (Shape::Other, ItemRole::Signature),
            _ if is(&[Form::Local]) => (Shape::Other, ItemRole::Local),
            _ if is(TYPE_PHRASES) || is(USES) || is(CLAUSES) => (Shape::Other, ItemRole::Phrase),
            "@name" | "before" | "after" => (Shape::Other, ItemRole::Phrase),
            _ if parent == Shape::Data => match Form::Data.child(head) {
                Some(_) => (Shape::Initialized, ItemRole::Phrase),
                None => (Shape::Other, ItemRole::Cell),
            },
            _ if is(&[Form::Then, Form::Do]) => (Shape::Arm, ItemRole::Arm),
            "@then" | "@else" => (Shape::Arm, ItemRole::Arm),
            "@if" => (Shape::If, ItemRole::Child),
            "component" => (Shape::Fields, ItemRole::Child),
            _ if is(&[Form::Module, Form::Rec]) => (Shape::Fields, ItemRole::Child),
            _ if is(&[Form::Func]) => (Shape::Func, ItemRole::Child),
            _ if is(INITIALIZED) => (Shape::Initialized, ItemRole::Child),
            _ if is(&[Form::Elem]) => (Shape::List, ItemRole::Child),
            _ if is(&[Form::Data]) => (Shape::Data, ItemRole::Child),
            _ => (Shape::Other, ItemRole::Child),
        }
    }

    pub fn holds_flat_code(self) -> bool {
        matches!(self, Shape::Func | Shape::Block | Shape::Arm | Shape::Initialized)
    }

    /// Whether a form takes several lines even if it would fit on one.
    pub fn must_break(self, statements: u32, has_flat_code: bool) -> bool {
        match self {
            Shape::Fields | Shape::Func | Shape::Block | Shape::If | Shape::Try => statements > 0,
            Shape::Arm => statements > 1,
            Shape::Initialized => statements > 1 && has_flat_code,
            Shape::List | Shape::Labels | Shape::Data | Shape::Array | Shape::Other => false,
        }
    }
}

impl ItemRole {
    /// The role of a form that turns out to hold forms: `(type $t)` is a phrase, and
    /// `(type $t (func))` is not.
    pub fn with_forms_inside(self, head: &str) -> ItemRole {
        let is_field = self == ItemRole::Phrase && is_any(head, USES);
        if is_field || self == ItemRole::Cell { ItemRole::Child } else { self }
    }

    /// Whether the item counts toward a form's body.
    pub fn is_statement(self) -> bool {
        matches!(self, ItemRole::Local | ItemRole::Flat(_) | ItemRole::Arm | ItemRole::Child)
    }
}

/// What a keyword that is not an instruction's name would be at this point of flat code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expecting {
    /// An immediate, such as `any` after `ref.null`.
    Word,
    /// An instruction of another era or dialect, or a misspelt one.
    Instruction,
}

impl Expecting {
    /// The role of a keyword in flat code.
    #[inline]
    pub fn classify(&mut self, keyword: &str) -> ItemRole {
        if let Some(op) = Op::from_name(keyword.as_bytes()) {
            *self = Expecting::after(op.info().immediates);
            return ItemRole::Flat(Nesting::of(op));
        }
        if keyword.contains('=') || keyword.starts_with("nan:") {
            return ItemRole::Word;
        }
        // No type, shape or ordering has one of these, and nearly every instruction does.
        if keyword.contains(['.', '_']) {
            *self = Expecting::Word;
        } else if *self == Expecting::Word {
            return ItemRole::Word;
        }
        ItemRole::Flat(Nesting::Stays)
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn after(immediates: Immediates) -> Expecting {
        use Immediates as I;
        match immediates {
            // Before 2017 a block's type was a bare word.
            I::Block | I::Heaptype | I::Reftype | I::Cast => Expecting::Word,
            I::F32 | I::F64 | I::V128 => Expecting::Word,
            I::Atomic(_) | I::Rmw(_) | I::Fence => Expecting::Word,
            I::OrderedGlobal | I::OrderedTable | I::OrderedType | I::OrderedTypeField => {
                Expecting::Word
            }
            I::None
            | I::TryTable
            | I::Closer
            | I::Label
            | I::Labels
            | I::Func
            | I::Type
            | I::Local
            | I::Global
            | I::Tag
            | I::Data
            | I::Elem
            | I::Table
            | I::Memory
            | I::TableTable
            | I::MemoryMemory
            | I::TableElem
            | I::MemoryData
            | I::TableTypeuse
            | I::TypeField
            | I::TypeCount
            | I::TypeData
            | I::TypeElem
            | I::TypeType
            | I::TypeTag
            | I::TypeHandlers
            | I::TypeTagHandlers
            | I::Memarg(_)
            | I::MemargLane(_)
            | I::Lane(_)
            | I::Shuffle
            | I::I32
            | I::I64
            | I::Select => Expecting::Instruction,
        }
    }
}

impl Nesting {
    fn of(op: Op) -> Nesting {
        match op {
            _ if op.opens_block() => Nesting::Opens,
            _ if op.starts_arm() => Nesting::StartsArm,
            _ if op.closes_block() => Nesting::Closes,
            _ => Nesting::Stays,
        }
    }
}
