//! The forms that are not instructions: their keywords, and what each may hold.
//!
//! One keyword can open several forms, as `func` does, so a form is found from the one around it.
//! `grammar/wat.ebnf` has the order of the parts.

use super::{Feature, Immediates, Op, Space};

/// A kind of bare token that a form may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    /// The `$name` that the form declares.
    Binding,
    Index(Space),
    String,
    Number,
    NumberType,
    PackedType,
    /// A reference type of one word, such as `funcref`.
    RefType,
    HeapType,
    Word(&'static str),
    /// Instructions, flat or folded.
    Code,
}

macro_rules! keywords {
    ($($keyword:ident $word:literal,)*) => {
        /// The first word of a form that is not an instruction. Unlike a [`Form`], it does not
        /// depend on where the form stands.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Keyword {
            $($keyword,)*
        }

        impl Keyword {
            pub fn from_word(word: &str) -> Option<Keyword> {
                match word {
                    $($word => Some(Keyword::$keyword),)*
                    _ => None,
                }
            }

            pub const fn word(self) -> &'static str {
                match self {
                    $(Keyword::$keyword => $word,)*
                }
            }
        }
    };
}

keywords! {
    Module "module", Rec "rec", Type "type", Sub "sub", Shared "shared", Describes "describes",
    Descriptor "descriptor", Func "func", Struct "struct", Array "array", Cont "cont",
    Field "field", Mut "mut", Ref "ref", Exact "exact", Param "param", Result "result",
    Local "local", Table "table", Memory "memory", PageSize "pagesize", Global "global", Tag "tag",
    Start "start", Import "import", Item "item", Export "export", Elem "elem", Data "data",
    Offset "offset", Then "then", Do "do", Catch "catch", CatchRef "catch_ref",
    CatchAll "catch_all", CatchAllRef "catch_all_ref", On "on",
    // Earlier versions of the text format, and Binaryen's dialect.
    Event "event", Optref "optref", Ptr "ptr", Rtt "rtt", Extend "extend", Tuple "tuple",
    StructSubtype "struct_subtype", ArraySubtype "array_subtype", FuncSubtype "func_subtype",
    // Components and scripts.
    Component "component", Core "core", Invoke "invoke", Register "register",
}

impl Keyword {
    /// Whether the keyword opens a module field.
    pub fn is_field(self) -> bool {
        Form::Module.children().iter().any(|field| field.head() == self)
    }

    /// Whether the keyword opens a clause of `try_table`. Two of them also open an arm of `try`.
    pub fn is_catch(self) -> bool {
        matches!(
            self,
            Keyword::Catch | Keyword::CatchRef | Keyword::CatchAll | Keyword::CatchAllRef
        )
    }

    /// `struct` for Binaryen's `struct_subtype`, and likewise for arrays and functions.
    pub fn without_subtype(self) -> Option<Keyword> {
        match self {
            Keyword::StructSubtype => Some(Keyword::Struct),
            Keyword::ArraySubtype => Some(Keyword::Array),
            Keyword::FuncSubtype => Some(Keyword::Func),
            _ => None,
        }
    }

    /// Whether `word` opens an action or an assertion of a `.wast` script.
    pub fn is_script_command(word: &str) -> bool {
        word.starts_with("assert_")
            || matches!(Keyword::from_word(word), Some(Keyword::Invoke | Keyword::Register))
    }
}

macro_rules! forms {
    ($($(#[$doc:meta])* $form:ident = $keyword:ident [$($atom:expr),*] [$($child:ident)*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Form {
            $($(#[$doc])* $form,)*
        }

        /// For each form. The parser compares these with the text all the time.
        const SPELLINGS: &[&str] = &[$(Keyword::$keyword.word(),)*];

        const ROWS: &[(Form, Keyword, &[Atom], &[Form])] = {
            use Atom::{Binding, Code, HeapType, Index, Number, NumberType, PackedType, RefType, String, Word};
            &[$((Form::$form, Keyword::$keyword, &[$($atom),*], &[$(Form::$child),*]),)*]
        };
    };
}

forms! {
    Module = Module [Binding] [Func TypeDef Rec Import Export Global Table Memory Tag Elem Data Start];

    Rec = Rec [] [TypeDef];
    TypeDef = Type [Binding] [Sub Struct Array FuncType Cont SharedDef Describes Descriptor];
    Sub = Sub [Word("final"), Index(Space::Type)] [Struct Array FuncType Cont SharedDef Describes Descriptor];
    SharedDef = Shared [] [Struct Array FuncType Cont Describes Descriptor];
    Describes = Describes [Index(Space::Type)] [];
    Descriptor = Descriptor [Index(Space::Type)] [];
    FuncType = Func [] [Param Result];
    Struct = Struct [] [Field];
    Array = Array [NumberType, PackedType, RefType] [Ref SharedRef MutField];
    Cont = Cont [Index(Space::Type)] [];
    Field = Field [Binding, NumberType, PackedType, RefType] [Ref SharedRef MutField];
    MutField = Mut [NumberType, PackedType, RefType] [Ref SharedRef];

    Ref = Ref [Word("null"), HeapType] [ExactHeap SharedHeap];
    ExactHeap = Exact [Index(Space::Type)] [];
    SharedHeap = Shared [HeapType] [];
    SharedRef = Shared [RefType] [];

    /// `(type $t)`.
    TypeUse = Type [Index(Space::Type)] [];
    Param = Param [Binding, NumberType, RefType] [Ref SharedRef];
    Result = Result [NumberType, RefType] [Ref SharedRef];
    Local = Local [Binding, NumberType, RefType] [Ref SharedRef];

    Func = Func [Binding, Code] [InlineExport InlineImport TypeUse Param Result Local ExactFunc];
    ExactFunc = Exact [] [TypeUse Param Result];
    Table = Table [Binding, Word("i32"), Word("i64"), Word("shared"), Number, RefType, Code] [InlineExport InlineImport Ref SharedRef InlineElem];
    Memory = Memory [Binding, Word("i32"), Word("i64"), Word("shared"), Number] [InlineExport InlineImport InlineData PageSize];
    PageSize = PageSize [Number] [];
    Global = Global [Binding, NumberType, RefType, Code] [InlineExport InlineImport Ref MutGlobal SharedGlobal];
    MutGlobal = Mut [NumberType, RefType] [Ref SharedRef];
    SharedGlobal = Shared [Word("mut"), NumberType, RefType] [Ref SharedRef];
    Tag = Tag [Binding] [InlineExport InlineImport TypeUse Param Result];
    Start = Start [Index(Space::Func)] [];

    /// An item in it has only its type: no exports, import, locals or code.
    Import = Import [String] [Func Table Memory Global Tag ImportItem];
    ImportItem = Item [String] [Func Table Memory Global Tag];
    InlineImport = Import [String] [];
    Export = Export [String] [FuncUse TableUse MemoryUse GlobalUse TagUse];
    InlineExport = Export [String] [];
    FuncUse = Func [Index(Space::Func)] [];
    TableUse = Table [Index(Space::Table)] [];
    MemoryUse = Memory [Index(Space::Memory)] [];
    GlobalUse = Global [Index(Space::Global)] [];
    TagUse = Tag [Index(Space::Tag)] [];

    Elem = Elem [Binding, Word("declare"), Word("func"), RefType, Index(Space::Func), Code] [TableUse Offset ElemItem Ref SharedRef];
    InlineElem = Elem [Index(Space::Func), Code] [ElemItem];
    ElemItem = Item [Code] [];
    Data = Data [Binding, String, Code] [MemoryUse Offset];
    InlineData = Data [String] [];
    Offset = Offset [Code] [];

    /// The first arm of a folded `if`. The later arms open with an instruction's name.
    Then = Then [Code] [];
    /// The first arm of a folded `try`.
    Do = Do [Code] [];
    /// A clause of `try_table`, like the next three.
    Catch = Catch [Index(Space::Tag), Index(Space::Label)] [];
    CatchRef = CatchRef [Index(Space::Tag), Index(Space::Label)] [];
    CatchAll = CatchAll [Index(Space::Label)] [];
    CatchAllRef = CatchAllRef [Index(Space::Label)] [];
    /// A handler of `resume`.
    On = On [Index(Space::Tag), Index(Space::Label), Word("switch")] [];
}

/// The keywords that open a module field, the commonest first.
pub(crate) const FIELD_KEYWORDS: [&str; Form::Module.children().len()] = {
    let mut keywords = [""; _];
    let mut position = 0;
    while position < keywords.len() {
        keywords[position] = Form::Module.children()[position].keyword();
        position += 1;
    }
    keywords
};

impl Form {
    pub fn all() -> impl Iterator<Item = Form> + Clone {
        ROWS.iter().map(|row| row.0)
    }

    pub const fn head(self) -> Keyword {
        ROWS[self as usize].1
    }

    /// The spelling of [`Self::head`].
    #[inline]
    pub const fn keyword(self) -> &'static str {
        SPELLINGS[self as usize]
    }

    pub fn atoms(self) -> &'static [Atom] {
        ROWS[self as usize].2
    }

    /// The forms that it may hold, apart from folded instructions.
    pub const fn children(self) -> &'static [Form] {
        ROWS[self as usize].3
    }

    /// The form that `keyword` opens inside this one.
    pub fn child(self, keyword: &str) -> Option<Form> {
        find(self.children(), keyword)
    }

    /// The proposal that brings it, for the forms that are not in WebAssembly 3.0.
    pub fn proposal(self) -> Option<Feature> {
        Some(match self {
            Form::SharedDef | Form::SharedHeap | Form::SharedRef | Form::SharedGlobal => {
                Feature::SharedEverythingThreads
            }
            Form::Describes | Form::Descriptor | Form::ExactHeap | Form::ExactFunc => {
                Feature::CustomDescriptors
            }
            Form::Cont | Form::On => Feature::StackSwitching,
            Form::PageSize => Feature::CustomPageSizes,
            Form::ImportItem => Feature::CompactImports,
            Form::Do => Feature::LegacyExceptions,
            _ => return None,
        })
    }

    /// Whether a child of an item belongs to the item's type, and so may stand in an import.
    pub fn is_part_of_type(self) -> bool {
        use Form::{InlineData, InlineElem, InlineExport, InlineImport, Local};
        !matches!(self, InlineExport | InlineImport | Local | InlineElem | InlineData)
    }

    /// Whether `word` opens any of these forms.
    pub fn is_keyword(word: &str) -> bool {
        Keyword::from_word(word).is_some_and(|head| Form::all().any(|form| form.head() == head))
    }

    /// The form that `keyword` opens in a function, if that is a part of the function's header or
    /// of an instruction's immediates, and not code.
    pub fn among_code(keyword: &str) -> Option<Form> {
        use Immediates as I;
        let mut immediates = [I::TryTable, I::Reftype, I::Heaptype, I::TypeHandlers].into_iter();
        Form::Func
            .child(keyword)
            .or_else(|| immediates.find_map(|kind| find(kind.forms(), keyword)))
    }
}

fn find(forms: &[Form], keyword: &str) -> Option<Form> {
    let head = Keyword::from_word(keyword)?;
    forms.iter().copied().find(|form| form.head() == head)
}

impl Immediates {
    /// The forms that may stand among immediates of this kind.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn forms(self) -> &'static [Form] {
        use Form::{
            Catch, CatchAll, CatchAllRef, CatchRef, ExactHeap, On, Param, Ref, Result, SharedHeap,
            SharedRef, TypeUse,
        };
        use Immediates as I;
        match self {
            I::Block | I::TableTypeuse => &[TypeUse, Param, Result],
            I::TryTable => &[TypeUse, Param, Result, Catch, CatchRef, CatchAll, CatchAllRef],
            I::Select => &[Result],
            I::Reftype | I::Cast => &[Ref, SharedRef],
            I::Heaptype => &[ExactHeap, SharedHeap],
            I::TypeHandlers | I::TypeTagHandlers => &[On],
            I::None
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
            | I::TypeField
            | I::TypeCount
            | I::TypeData
            | I::TypeElem
            | I::TypeType
            | I::TypeTag
            | I::Memarg(_)
            | I::MemargLane(_)
            | I::Atomic(_)
            | I::Rmw(_)
            | I::Lane(_)
            | I::Shuffle
            | I::I32
            | I::I64
            | I::F32
            | I::F64
            | I::V128
            | I::Fence
            | I::OrderedGlobal
            | I::OrderedTable
            | I::OrderedType
            | I::OrderedTypeField => &[],
        }
    }
}

impl Op {
    /// The form that holds the first arm when this instruction is folded, if it has arms.
    pub fn first_arm(self) -> Option<Form> {
        match self {
            Op::If => Some(Form::Then),
            Op::Try => Some(Form::Do),
            _ => None,
        }
    }
}
