//! Custom sections that annotations ask for.

#[derive(Clone, Debug)]
pub(crate) struct Custom {
    pub name: String,
    pub place: Place,
    pub content: CustomContent,
}

#[derive(Clone, Debug)]
pub(crate) enum CustomContent {
    Raw(Vec<u8>),
    /// Names and versions, for each of [`PRODUCER_FIELDS`].
    Producers([Vec<(String, String)>; 3]),
    Dylink(Vec<DylinkPart>),
}

pub(crate) const PRODUCER_FIELDS: [&str; 3] = ["language", "sdk", "processed-by"];

/// A subsection of `dylink.0`.
#[derive(Clone, Debug)]
pub(crate) struct DylinkPart {
    pub id: u8,
    /// The number of entries, if the subsection is a list.
    pub count: Option<u32>,
    pub values: Vec<DylinkValue>,
}

#[derive(Clone, Debug)]
pub(crate) enum DylinkValue {
    Number(u32),
    Text(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    First,
    Before(Section),
    After(Section),
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Type,
    Import,
    Func,
    Table,
    Memory,
    Tag,
    Global,
    Export,
    Start,
    Elem,
    DataCount,
    Code,
    Data,
}

impl Section {
    /// The sections in the order of a binary, with the keywords that name them.
    pub const ALL: [(Section, &str); 13] = [
        (Section::Type, "type"),
        (Section::Import, "import"),
        (Section::Func, "func"),
        (Section::Table, "table"),
        (Section::Memory, "memory"),
        (Section::Tag, "tag"),
        (Section::Global, "global"),
        (Section::Export, "export"),
        (Section::Start, "start"),
        (Section::Elem, "elem"),
        (Section::DataCount, "datacount"),
        (Section::Code, "code"),
        (Section::Data, "data"),
    ];
}
