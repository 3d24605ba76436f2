//! The entries of a stack type in `grammar/instructions.tsv`, as data.
//!
//! `build.rs` compiles this file too, so it imports nothing.

/// An operand or result whose type depends on no type definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberSlot {
    I32,
    I64,
    F32,
    F64,
    V128,
    /// The address type of the memory or table that the instruction names first.
    Addr,
}

/// Where the type of an operand or result comes from. `semantics::instr_type` looks it up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Number(NumberSlot),
    /// The address type of the memory or table that a copy reads.
    SourceAddr,
    /// The length of a copy: `i64` if both address types are `i64`.
    CopyLength,
    /// A value of any type.
    Any,
    /// The type of the local, global, table element, field or array element that is named.
    Stored,
    /// The type in the `(result …)` of a `select`.
    Selected,
    Ref(RefSlot),
    Run(RunSlot),
}

/// A slot that holds one reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RefSlot {
    /// A reference of any type.
    Any,
    /// The type of the reference operand, without null.
    NonNullOperand,
    // Nullable references to abstract heap types.
    AnyRef,
    ArrayRef,
    EqRef,
    ExnRef,
    ExternRef,
    I31Ref,
    /// `(ref i31)`.
    NewI31,
    /// `(ref (shared i31))`.
    NewSharedI31,
    /// A nullable reference to the first type that is named.
    FirstType,
    /// A nullable reference to the second type that is named.
    SecondType,
    /// A new struct or array of the named type. It is exact with custom descriptors.
    New,
    /// The same, always exact.
    NewExact,
    /// A new continuation of the last type that is named.
    NewCont,
    /// A nullable reference to the function type of the named continuation type.
    ContFunc,
    /// A reference to the named function.
    Func,
    /// The array that a load or store names in place of a memory. No row lists this slot.
    MemoryArray,
    /// The type that `ref.null`, `ref.test` or a cast has as its target.
    Target,
    /// The top of the target's hierarchy, nullable.
    Top,
    /// The source type of a branch on a cast.
    CastSource,
    /// The type of the values that fail that cast.
    CastFailure,
    /// The last type of the label, nullable.
    LabelLast,
    /// The descriptor that an allocation of the named type takes.
    NewDescriptor,
    /// The descriptor that is read from a struct of the named type.
    ReadDescriptor,
    /// The descriptor that a cast compares with.
    CastDescriptor,
}

/// A slot that holds any number of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RunSlot {
    /// Whatever the code around it needs, because the instruction does not return.
    Polymorphic,
    /// The parameters of the function, continuation or tag that is named, or of the block that
    /// the instruction opens.
    Params,
    /// The results of the same.
    Results,
    /// The parameters of the enclosing block.
    BlockParams,
    /// The results of the enclosing block.
    BlockResults,
    /// The results of the enclosing function.
    FuncResults,
    /// The parameters of the exception's tag.
    Payload,
    /// The values that a branch to the label takes.
    Label,
    /// The same without the last, which is the reference that the branch tests.
    LabelRest,
    /// The fields of the named struct type.
    Fields,
    /// The elements of `array.new_fixed`.
    Elements,
    /// The leading parameters that `cont.bind` supplies.
    Bound,
    /// The arguments that `switch` passes to the other continuation.
    SwitchArguments,
    /// The values that `switch` gets when it is resumed.
    SwitchResults,
}
