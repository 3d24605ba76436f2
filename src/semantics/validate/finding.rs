//! What the validator finds, as data. `diagnostics` groups and words it.

use super::{Expected, Operand, SubtypeError, TypeList};
use crate::ast::{
    Abstract, Cast, Catch, Decl, Expr, Field, Func, GlobalIdx, HeapType, Instr, LabelDepth, Limits,
    Ref, RefType, TableType, TypeIdx, ValType,
};
use crate::base::Offset;
use crate::language::{Feature, Op, Space};

#[derive(Default)]
pub(crate) struct Findings<'a> {
    pub module_errors: Vec<ModuleError>,
    pub code_errors: Vec<CodeError<'a>>,
    pub impossible_casts: Vec<ImpossibleCast>,
    /// Both types of each cast, by its offset, for which the text gives only the target.
    pub inferred_casts: Vec<(Offset, Cast)>,
    pub observations: Observations,
}

/// Facts that are no errors, and help to explain or repair one.
#[derive(Default)]
pub(crate) struct Observations {
    /// The top of the stack before some instructions of code that has an error.
    pub stacks: Vec<(Instr, Vec<Operand>)>,
    /// The type that was expected of a value of unknown type, by the offset of its instruction.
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

/// An error in a declaration, or in a type or index that code names.
pub(crate) struct ModuleError {
    pub anchor: Anchor,
    pub kind: ModuleErrorKind,
}

/// What an error points at. It becomes a span only when a report is made from a text.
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
    },
    ElementType {
        found: ValType,
        expected: Expected,
        is_function_list: bool,
    },
}

/// What needs a feature.
#[derive(Clone, Copy)]
pub(crate) enum Construct {
    Instruction(Op),
    /// Its name in the specification or the proposal.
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

/// An instruction in its surroundings. The expression's own `end` stands after its last one.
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

    NotConstant,
    UninitialisedGlobal(GlobalIdx),
    MutableGlobal(GlobalIdx),
}

/// What an instruction asked of the stack, and what was there. Both lists are cut at
/// [`Operands::MAX_KEPT`].
pub(crate) struct Operands {
    pub count: usize,
    pub expected: Vec<Expected>,
    /// The top of the block's stack, the topmost last.
    pub found: Vec<Operand>,
    /// How many operands are written inside the instruction's parentheses.
    pub own: usize,
    /// The position of the last instruction that found the block's stack empty.
    pub statement: usize,
    /// The top value of the blocks around this one.
    pub outside: Option<Operand>,
    /// The form further out, if this one made up its operands with that one's.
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
    /// The bottom of the block's stack, and the values that are too many, both cut as [`Operands`].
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
