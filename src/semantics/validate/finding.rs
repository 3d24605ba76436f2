//! The validator's errors and observations, as data. `diagnostics` groups them and writes their
//! messages.

use super::{Expected, Operand, SubtypeError, TypeList};
use crate::ast::{
    Abstract, Cast, Catch, Decl, Expr, Field, Func, GlobalIdx, Handler, HeapType, Instr,
    LabelDepth, Limits, Ref, RefType, TableType, TypeIdx, ValType,
};
use crate::base::Offset;
use crate::language::{Feature, Op, Space};

#[derive(Default)]
pub(crate) struct Findings<'a> {
    pub module_errors: Vec<ModuleError>,
    pub code_errors: Vec<CodeError<'a>>,
    pub impossible_casts: Vec<ImpossibleCast>,
    /// The source and target types of each GC draft cast, which names only its target, by offset.
    pub inferred_casts: Vec<(Offset, Cast)>,
    pub observations: Observations,
}

/// Facts that help to explain or fix an error.
#[derive(Default)]
pub(crate) struct Observations {
    /// In code that has an error, the top of the stack before certain instructions.
    pub stacks: Vec<(Instr, Vec<Operand>)>,
    /// The type expected of each value of unknown type, by the offset of the instruction that
    /// pushed it.
    pub expected_types: Vec<(Offset, ValType)>,
    /// The top value at each `return` of a function without results, by the offset of the `return`.
    pub returned_values: Vec<(Offset, ValType)>,
}

impl Findings<'_> {
    pub(super) fn append(&mut self, mut later: Self) {
        self.module_errors.append(&mut later.module_errors);
        self.code_errors.append(&mut later.code_errors);
        self.impossible_casts.append(&mut later.impossible_casts);
        self.inferred_casts.append(&mut later.inferred_casts);
        let (own, mut later) = (&mut self.observations, later.observations);
        own.stacks.append(&mut later.stacks);
        own.expected_types.append(&mut later.expected_types);
        own.returned_values.append(&mut later.returned_values);
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ImpossibleCast {
    pub cast: Instr,
    pub producer: Instr,
    pub operand: RefType,
    pub target: RefType,
}

/// An error in a declaration, or in a type or index that an instruction refers to.
pub(crate) struct ModuleError {
    pub anchor: Anchor,
    pub kind: ModuleErrorKind,
}

/// What an error points at. It is converted to a span only when the error is reported for a text.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    /// The token or form that starts here.
    At(Offset),
    Instr(Instr),
    /// An instruction's name.
    Keyword(Instr),
    /// The index in this slot of an instruction.
    Index(Instr, usize),
}

impl Anchor {
    /// Where the token, form or instruction starts.
    pub fn start(self) -> Offset {
        match self {
            Anchor::At(at) => at,
            Anchor::Instr(instr) | Anchor::Keyword(instr) | Anchor::Index(instr, _) => instr.at,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum ModuleErrorKind {
    FeatureOff(Feature, Construct),
    UnknownIndex {
        space: Space,
        index: u32,
        len: usize,
    },
    WrongKind {
        index: TypeIdx,
        expected: Abstract,
    },
    ForwardType {
        user: TypeIdx,
        target: TypeIdx,
    },
    /// A shared type, table or global holds a reference that is not shared.
    UnsharedContent {
        holder: Space,
        ty: ValType,
    },
    SecondSupertype(TypeIdx),
    LaterSupertype {
        sub: TypeIdx,
        sup: TypeIdx,
    },
    FinalSupertype {
        sub: TypeIdx,
        sup: TypeIdx,
    },
    BadSubtype {
        sub: TypeIdx,
        sup: TypeIdx,
        error: SubtypeError,
    },
    Descriptor {
        ty: TypeIdx,
        clause: Clause,
        rule: DescriptorRule,
    },
    MinimumAboveMaximum(Space, Limits),
    SizeOutOfRange {
        space: Space,
        largest: u64,
    },
    SharedWithoutMaximum,
    PageSize,
    /// `(sub final …)`, in the GC draft.
    FinalInDraft,
    TableWithoutInitialValue(RefType),
    TagResults {
        result: Offset,
    },
    StartType {
        decl: Offset,
    },
    DuplicateExport {
        first: Offset,
        /// The later one's position among the module's exports.
        export: usize,
    },
    ElementType {
        found: ValType,
        expected: Expected,
        is_function_list: bool,
    },
}

/// The construct that requires a disabled feature.
#[derive(Clone, Copy)]
pub(crate) enum Construct {
    Instruction(Op),
    ExactType,
    /// Any other construct, described for the message, such as "a second memory".
    Named(&'static str),
}

/// `(describes …)` or `(descriptor …)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clause {
    Describes,
    Descriptor,
}

/// The rule that a clause breaks. The index is the type that the clause names.
#[derive(Clone, Copy)]
pub(crate) enum DescriptorRule {
    /// The supertype has the clause at this offset, and the type has none.
    Inherited(Offset),
    OnlyOnStructs,
    SameGroup(TypeIdx),
    DescribedFirst(TypeIdx),
    NamedInReturn(TypeIdx),
    AsInSupertype,
    SupertypesPair(TypeIdx),
}

/// An error in an instruction.
pub(crate) struct CodeError<'a> {
    pub site: Site<'a>,
    pub kind: CodeErrorKind<'a>,
}

/// An instruction and its context. The expression's implicit `end` has the position after the last
/// instruction.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    /// `None` in a constant expression.
    pub func: Option<&'a Func>,
    pub expr: &'a Expr,
    pub position: usize,
    pub instr: Instr,
    /// `None` outside all blocks.
    pub block: Option<BlockSite>,
}

#[derive(Clone, Copy)]
pub(crate) struct BlockSite {
    /// The position of the instruction that opened the block.
    pub opener: usize,
    /// The instruction that began the arm.
    pub arm: Op,
}

impl Site<'_> {
    /// The instruction that pushed an operand.
    pub fn producer(&self, operand: Operand) -> Instr {
        self.expr.instrs.get(operand.origin as usize).copied().unwrap_or(self.instr)
    }

    /// Whether the instruction pops the results of a block or of the whole expression.
    pub fn is_at_end(&self) -> bool {
        self.instr.op.ends_arm()
    }
}

/// The target of a branch.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    /// `None` for the function itself.
    pub block: Option<BlockSite>,
    pub types: TypeList<'a>,
}

pub(crate) enum CodeErrorKind<'a> {
    MissingOperands(Box<Operands>),
    OperandMismatch(Box<Operands>, Vec<OperandMismatch>),
    ExtraValues(Box<ExtraValues<'a>>),
    MissingElse {
        opener: Instr,
        params: &'a [Decl],
        results: TypeList<'a>,
    },
    StackTooDeep {
        limit: usize,
    },
    MisplacedHint,
    /// A shared function uses an item of this space that is not shared.
    Unshared(Space),

    UnsetLocal(Decl),
    Immutable(Field),
    Packing(Field),
    AtomicType(Field),
    Lane {
        lane: u8,
        count: u8,
    },
    Alignment {
        align: u64,
        natural: u64,
    },
    OffsetRange(u64),
    AtomicArrayAccess,
    ReferenceArrayAccess,

    NoDefault(Field),
    DataIntoReferences(Field),
    PackedCopy {
        from: Field,
        to: Field,
    },
    /// The allocation takes a descriptor and its type has none, or the other way round.
    WrongAllocation,
    NoDescriptor(HeapType),

    UndeclaredFunc,
    ContinuationCast,
    CastTarget {
        from: RefType,
        to: RefType,
        bound: RefType,
    },
    CastLabel {
        sent: RefType,
        expected: Expected,
    },
    LabelTakesNoReference(Label<'a>),
    BranchTableArity {
        labels: [(Ref<LabelDepth>, TypeList<'a>); 2],
    },
    CatchLabel {
        catch: Catch,
        payload: &'a [Decl],
        label: Label<'a>,
    },
    TailCall {
        returned: &'a [Decl],
        expected: TypeList<'a>,
    },
    NotAFunctionTable(TableType),
    ThrownTagResults,
    Rethrow,
    SelectArity(usize),
    UntypedSelect(RefType),
    Continuation(ContinuationRule),
    /// An `(on …)` clause breaks the rule.
    Handler {
        handler: Handler,
        label: Option<Label<'a>>,
        rule: ContinuationRule,
    },

    NotConstant,
    UninitialisedGlobal(GlobalIdx),
    MutableGlobal(GlobalIdx),
}

/// The operands that an instruction expected, and those on the stack. Both lists hold at most
/// [`Operands::MAX_KEPT`].
pub(crate) struct Operands {
    pub count: usize,
    pub expected: Vec<Expected>,
    /// The top of the block's stack, the topmost last.
    pub found: Vec<Operand>,
    /// How many operands are written inside the instruction's parentheses.
    pub own: usize,
    /// The position of the last instruction before which the block's stack was empty.
    pub statement: usize,
    /// The topmost value that belongs to an enclosing block.
    pub outside: Option<Operand>,
    /// The enclosing instruction that lost an operand to this one: `i32.sub` in
    /// `(i32.sub (i32.const 1) (i32.add (i32.const 2)))`.
    pub deprived: Option<Instr>,
}

impl Operands {
    pub const MAX_KEPT: usize = 128;
}

/// An operand that is not of the type expected at its position.
#[derive(Clone, Copy)]
pub(crate) struct OperandMismatch {
    pub position: usize,
    pub found: Operand,
    pub expected: Expected,
}

pub(crate) struct ExtraValues<'a> {
    pub results: TypeList<'a>,
    /// The block's stack from the bottom. `extra` holds the surplus values. Both hold at most
    /// [`Operands::MAX_KEPT`].
    pub found: Vec<Operand>,
    pub extra: Vec<Operand>,
}

#[derive(Clone, Copy)]
pub(crate) enum ContinuationRule {
    BindDropsParams,
    SwitchTagParams,
    SwitchTarget,
    SwitchResults,
    SwitchHandlerTag,
    HandlerLabel,
    HandlerPayload,
    HandlerContinuation,
}
