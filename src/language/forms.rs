//! The forms that are no instructions: their keywords, and what each may hold.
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

macro_rules! forms {
    ($($(#[$doc:meta])* $form:ident $keyword:literal [$($atom:expr),*] [$($child:ident)*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Form {
            $($(#[$doc])* $form,)*
        }

        const ROWS: &[(Form, &str, &[Atom], &[Form])] = {
            use Atom::{Binding, Code, HeapType, Index, Number, NumberType, PackedType, RefType, String, Word};
            &[$((Form::$form, $keyword, &[$($atom),*], &[$(Form::$child),*]),)*]
        };
    };
}

forms! {
    Module "module" [Binding] [Func TypeDef Rec Import Export Global Table Memory Tag Elem Data Start];

    Rec "rec" [] [TypeDef];
    TypeDef "type" [Binding] [Sub Struct Array FuncType Cont SharedDef Describes Descriptor];
    Sub "sub" [Word("final"), Index(Space::Type)] [Struct Array FuncType Cont SharedDef Describes Descriptor];
    SharedDef "shared" [] [Struct Array FuncType Cont Describes Descriptor];
    Describes "describes" [Index(Space::Type)] [];
    Descriptor "descriptor" [Index(Space::Type)] [];
    FuncType "func" [] [Param Result];
    Struct "struct" [] [Field];
    Array "array" [NumberType, PackedType, RefType] [Ref SharedRef MutField];
    Cont "cont" [Index(Space::Type)] [];
    Field "field" [Binding, NumberType, PackedType, RefType] [Ref SharedRef MutField];
    MutField "mut" [NumberType, PackedType, RefType] [Ref SharedRef];

    Ref "ref" [Word("null"), HeapType] [ExactHeap SharedHeap];
    ExactHeap "exact" [Index(Space::Type)] [];
    SharedHeap "shared" [HeapType] [];
    SharedRef "shared" [RefType] [];

    /// `(type $t)`.
    TypeUse "type" [Index(Space::Type)] [];
    Param "param" [Binding, NumberType, RefType] [Ref SharedRef];
    Result "result" [NumberType, RefType] [Ref SharedRef];
    Local "local" [Binding, NumberType, RefType] [Ref SharedRef];

    Func "func" [Binding, Code] [InlineExport InlineImport TypeUse Param Result Local ExactFunc];
    ExactFunc "exact" [] [TypeUse Param Result];
    Table "table" [Binding, Word("i32"), Word("i64"), Word("shared"), Number, RefType, Code] [InlineExport InlineImport Ref SharedRef InlineElem];
    Memory "memory" [Binding, Word("i32"), Word("i64"), Word("shared"), Number] [InlineExport InlineImport InlineData PageSize];
    PageSize "pagesize" [Number] [];
    Global "global" [Binding, NumberType, RefType, Code] [InlineExport InlineImport Ref MutGlobal SharedGlobal];
    MutGlobal "mut" [NumberType, RefType] [Ref SharedRef];
    SharedGlobal "shared" [Word("mut"), NumberType, RefType] [Ref SharedRef];
    Tag "tag" [Binding] [InlineExport InlineImport TypeUse Param Result];
    Start "start" [Index(Space::Func)] [];

    /// An item in it has only its type: no exports, import, locals or code.
    Import "import" [String] [Func Table Memory Global Tag ImportItem];
    ImportItem "item" [String] [Func Table Memory Global Tag];
    InlineImport "import" [String] [];
    Export "export" [String] [FuncUse TableUse MemoryUse GlobalUse TagUse];
    InlineExport "export" [String] [];
    FuncUse "func" [Index(Space::Func)] [];
    TableUse "table" [Index(Space::Table)] [];
    MemoryUse "memory" [Index(Space::Memory)] [];
    GlobalUse "global" [Index(Space::Global)] [];
    TagUse "tag" [Index(Space::Tag)] [];

    Elem "elem" [Binding, Word("declare"), Word("func"), RefType, Index(Space::Func), Code] [TableUse Offset ElemItem Ref SharedRef];
    InlineElem "elem" [Index(Space::Func), Code] [ElemItem];
    ElemItem "item" [Code] [];
    Data "data" [Binding, String, Code] [MemoryUse Offset];
    InlineData "data" [String] [];
    Offset "offset" [Code] [];

    /// The first arm of a folded `if`. The later arms open with an instruction's name.
    Then "then" [Code] [];
    /// The first arm of a folded `try`.
    Do "do" [Code] [];
    /// A clause of `try_table`, like the next three.
    Catch "catch" [Index(Space::Tag), Index(Space::Label)] [];
    CatchRef "catch_ref" [Index(Space::Tag), Index(Space::Label)] [];
    CatchAll "catch_all" [Index(Space::Label)] [];
    CatchAllRef "catch_all_ref" [Index(Space::Label)] [];
    /// A handler of `resume`.
    On "on" [Index(Space::Tag), Index(Space::Label), Word("switch")] [];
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

    pub const fn keyword(self) -> &'static str {
        ROWS[self as usize].1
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
        Form::all().any(|form| form.keyword() == word)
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
    forms.iter().copied().find(|form| form.keyword() == keyword)
}

impl Immediates {
    /// The forms that may stand among immediates of this kind.
    pub fn forms(self) -> &'static [Form] {
        use Form::{
            Catch, CatchAll, CatchAllRef, CatchRef, ExactHeap, On, Param, Ref, Result, SharedHeap,
            SharedRef, TypeUse,
        };
        match self {
            Immediates::Block | Immediates::TableTypeuse => &[TypeUse, Param, Result],
            Immediates::TryTable => {
                &[TypeUse, Param, Result, Catch, CatchRef, CatchAll, CatchAllRef]
            }
            Immediates::Select => &[Result],
            Immediates::Reftype | Immediates::Cast => &[Ref, SharedRef],
            Immediates::Heaptype => &[ExactHeap, SharedHeap],
            Immediates::TypeHandlers | Immediates::TypeTagHandlers => &[On],
            _ => &[],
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
