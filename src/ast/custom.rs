//! Custom sections, and their positions among the known sections.

use crate::base::Offset;

/// The two custom sections that a module stores in decoded form: debug names and branch hints.
pub(crate) const NAME_SECTION: &str = "name";
pub(crate) const BRANCH_HINT_SECTION: &str = "metadata.code.branch_hint";

/// The custom section that tells a debugger where the source map is.
pub(crate) const SOURCE_MAP_SECTION: &str = "sourceMappingURL";

/// A format that maps byte offsets to source lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DebugFormat {
    SourceMap,
    Dwarf,
}

impl DebugFormat {
    /// The format that a custom section of this name belongs to.
    pub fn of(section: &str) -> Option<DebugFormat> {
        match section {
            SOURCE_MAP_SECTION => Some(DebugFormat::SourceMap),
            "external_debug_info" => Some(DebugFormat::Dwarf),
            _ => section.starts_with(".debug_").then_some(DebugFormat::Dwarf),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Custom {
    pub at: Offset,
    pub name: String,
    pub position: CustomPosition,
    pub bytes: Vec<u8>,
    /// False for `(@producers …)` and `(@dylink.0 …)`, whose bytes the parser encodes.
    pub is_written_as_bytes: bool,
}

impl Custom {
    /// Whether the section belongs to an object file, and holds its symbols or relocations.
    pub fn holds_relocations(&self) -> bool {
        self.name == "linking" || self.name.starts_with("reloc.")
    }
}

/// Where a custom section goes among the known sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CustomPosition {
    First,
    Before(Section),
    After(Section),
    Last,
}

impl CustomPosition {
    /// A key that sorts positions into the order of a binary.
    pub fn rank(self) -> usize {
        match self {
            CustomPosition::First => 0,
            CustomPosition::Before(section) => 1 + 2 * section as usize,
            CustomPosition::After(section) => 2 + 2 * section as usize,
            CustomPosition::Last => usize::MAX,
        }
    }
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
