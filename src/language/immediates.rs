//! What follows an instruction's name, and which index spaces it refers to.

/// An index space. Locals belong to a function, labels to a block, and fields to a struct type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Space {
    Type,
    Func,
    Table,
    Memory,
    Global,
    Tag,
    Elem,
    Data,
    Local,
    Label,
    Field,
}

impl Space {
    /// The spaces that belong to the module. Each stands at the position of its discriminant.
    pub const MODULE: [Space; 8] = [
        Space::Type,
        Space::Func,
        Space::Table,
        Space::Memory,
        Space::Global,
        Space::Tag,
        Space::Elem,
        Space::Data,
    ];

    /// What a message calls an item of this space.
    pub fn noun(self) -> &'static str {
        match self {
            Space::Type => "type",
            Space::Func => "function",
            Space::Table => "table",
            Space::Memory => "memory",
            Space::Global => "global",
            Space::Tag => "tag",
            Space::Elem => "element segment",
            Space::Data => "data segment",
            Space::Local => "local",
            Space::Label => "label",
            Space::Field => "field",
        }
    }
}

/// The `immediates` column of the table. Compound names list their parts in text order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Immediates {
    None,
    /// A label's name and a block type.
    Block,
    /// As `Block`, then catch clauses.
    TryTable,
    /// The block's label again, which the binary does not hold.
    Closer,
    Label,
    Labels,
    Func,
    Type,
    Local,
    Global,
    Tag,
    Data,
    Elem,
    Table,
    Memory,
    TableTable,
    MemoryMemory,
    TableElem,
    MemoryData,
    TableTypeuse,
    TypeField,
    TypeCount,
    TypeData,
    TypeElem,
    TypeType,
    TypeTag,
    TypeHandlers,
    TypeTagHandlers,
    /// A memory, `offset=` and `align=`, for an access of this many bytes.
    Memarg(u8),
    MemargLane(u8),
    /// As `Memarg`, then an optional memory ordering.
    Atomic(u8),
    /// As `Atomic`; the ordering holds for both the read and the write.
    Rmw(u8),
    /// A lane index below this count.
    Lane(u8),
    Shuffle,
    I32,
    I64,
    F32,
    F64,
    V128,
    Heaptype,
    Reftype,
    /// A label and two reference types.
    Cast,
    /// Optional result types.
    Select,
    /// An optional memory ordering.
    Fence,
    OrderedGlobal,
    OrderedTable,
    OrderedType,
    OrderedTypeField,
}

impl Immediates {
    /// The spaces of the plain indices among the immediates, in text order.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub const fn spaces(self) -> [Option<Space>; 2] {
        use Immediates as I;
        let (first, second) = match self {
            I::Label | I::Cast => (Space::Label, None),
            I::Func => (Space::Func, None),
            I::Type | I::OrderedType | I::TypeCount | I::TypeHandlers | I::TypeTagHandlers => {
                (Space::Type, None)
            }
            I::Local => (Space::Local, None),
            I::Global | I::OrderedGlobal => (Space::Global, None),
            I::Tag => (Space::Tag, None),
            I::Data => (Space::Data, None),
            I::Elem => (Space::Elem, None),
            I::Table | I::OrderedTable | I::TableTypeuse => (Space::Table, None),
            I::Memory | I::Memarg(_) | I::MemargLane(_) | I::Atomic(_) | I::Rmw(_) => {
                (Space::Memory, None)
            }
            I::TableTable => (Space::Table, Some(Space::Table)),
            I::MemoryMemory => (Space::Memory, Some(Space::Memory)),
            I::TableElem => (Space::Table, Some(Space::Elem)),
            I::MemoryData => (Space::Memory, Some(Space::Data)),
            I::TypeField | I::OrderedTypeField => (Space::Type, Some(Space::Field)),
            I::TypeData => (Space::Type, Some(Space::Data)),
            I::TypeElem => (Space::Type, Some(Space::Elem)),
            I::TypeType => (Space::Type, Some(Space::Type)),
            I::TypeTag => (Space::Type, Some(Space::Tag)),
            I::None
            | I::Block
            | I::TryTable
            | I::Closer
            | I::Labels
            | I::Select
            | I::Fence
            | I::Lane(_)
            | I::Shuffle
            | I::I32
            | I::I64
            | I::F32
            | I::F64
            | I::V128
            | I::Heaptype
            | I::Reftype => return [None; 2],
        };
        [Some(first), second]
    }

    /// How many immediates cannot be left out. A vector counts as one, by its shape.
    pub fn required(self) -> usize {
        use Immediates as I;
        match self {
            I::None | I::Block | I::TryTable | I::Closer | I::Select | I::Fence => 0,
            I::Table | I::Memory | I::TableTable | I::MemoryMemory | I::TableTypeuse => 0,
            I::Memarg(_) | I::Atomic(_) | I::Rmw(_) => 0,
            I::Label | I::Labels | I::Func | I::Type | I::Local | I::Global | I::Tag => 1,
            I::Data | I::Elem | I::TableElem | I::MemoryData | I::TypeHandlers => 1,
            I::I32 | I::I64 | I::F32 | I::F64 | I::V128 | I::Lane(_) | I::MemargLane(_) => 1,
            I::Heaptype | I::Reftype | I::OrderedTable => 1,
            I::TypeField | I::TypeCount | I::TypeData | I::TypeElem | I::TypeType | I::TypeTag => 2,
            I::TypeTagHandlers | I::OrderedGlobal | I::OrderedType => 2,
            I::Cast | I::OrderedTypeField => 3,
            I::Shuffle => 16,
        }
    }

    /// The keywords that may stand among the immediates, apart from types.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn words(self) -> &'static [&'static str] {
        use Immediates as I;
        match self {
            I::F32 | I::F64 => &["inf", "nan"],
            I::V128 => &["i8x16", "i16x8", "i32x4", "i64x2", "f32x4", "f64x2"],
            I::Memarg(_) | I::MemargLane(_) | I::Atomic(_) | I::Rmw(_) => &["offset=", "align="],
            I::OrderedGlobal | I::OrderedTable | I::OrderedType | I::OrderedTypeField => {
                &["seqcst", "acqrel"]
            }
            I::None
            | I::Block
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
            | I::Lane(_)
            | I::Shuffle
            | I::I32
            | I::I64
            | I::Heaptype
            | I::Reftype
            | I::Cast
            | I::Select
            | I::Fence => &[],
        }
    }

    /// How the immediates are written, for messages, hover and the book.
    pub fn syntax(self) -> &'static str {
        use Immediates as I;
        match self {
            I::None => "",
            I::Block => "$label? blocktype",
            I::TryTable => "$label? blocktype catch*",
            I::Closer => "$label?",
            I::Label => "$label",
            I::Labels => "$label* $default",
            I::Func => "$func",
            I::Type => "$type",
            I::Local => "$local",
            I::Global => "$global",
            I::Tag => "$tag",
            I::Data => "$data",
            I::Elem => "$elem",
            I::Table => "$table?",
            I::Memory => "$memory?",
            I::TableTable | I::MemoryMemory => "($to $from)?",
            I::TableElem => "$table? $elem",
            I::MemoryData => "$memory? $data",
            I::TableTypeuse => "$table? typeuse",
            I::TypeField => "$type $field",
            I::TypeCount => "$type count",
            I::TypeData => "$type $data",
            I::TypeElem => "$type $elem",
            I::TypeType => "$type $type",
            I::TypeTag => "$type $tag",
            I::TypeHandlers => "$type handler*",
            I::TypeTagHandlers => "$type $tag handler*",
            I::Memarg(_) => "$memory? offset=N? align=N?",
            I::MemargLane(_) => "$memory? offset=N? align=N? lane",
            I::Atomic(_) | I::Rmw(_) => "$memory? offset=N? align=N? ordering?",
            I::Lane(_) => "lane",
            I::Shuffle => "lane{16}",
            I::I32 | I::I64 | I::F32 | I::F64 => "number",
            I::V128 => "shape number+",
            I::Heaptype => "heaptype",
            I::Reftype => "reftype",
            I::Cast => "$label reftype reftype",
            I::Select => "(result valtype)?",
            I::Fence => "ordering?",
            I::OrderedGlobal => "ordering $global",
            I::OrderedTable => "ordering $table?",
            I::OrderedType => "ordering $type",
            I::OrderedTypeField => "ordering $type $field",
        }
    }
}
