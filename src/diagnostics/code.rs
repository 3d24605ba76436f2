//! The stable code of each kind of diagnostic. A code is never reused for another rule.

/// The phase that reports a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Tokens,
    Syntax,
    /// Reading text of another version or dialect.
    OtherSyntax,
    Names,
    Validation,
    /// Reading the commands of a script, or checking its assertions.
    Script,
    /// Expanding conditional text, or checking imports against exports.
    Project,
    /// Reading settings, or checking a tool's own output.
    Host,
    /// Running code.
    Run,
    Lint,
}

macro_rules! codes {
    ($($stage:ident { $($name:literal $variant:ident,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code { $($($variant,)*)* }

        impl Code {
            pub const ALL: &[Code] = &[$($(Code::$variant,)*)*];

            pub fn as_str(self) -> &'static str {
                match self { $($(Code::$variant => $name,)*)* }
            }

            pub fn stage(self) -> Stage {
                match self { $($(Code::$variant)|* => Stage::$stage,)* }
            }
        }
    };
}

codes! {
    Tokens {
        "E0001" Encoding,
        "E0002" BinaryInput,
        "E0003" TooLarge,
        "E0004" IllegalCharacter,
        "E0005" UnclosedString,
        "E0006" UnclosedComment,
        "E0007" BadEscape,
        "E0008" MalformedToken,
        "E0009" EmptyName,
        "E0010" NameNotUtf8,
    }
    Syntax {
        "E0101" UnclosedParen,
        "E0102" ExtraParen,
        "E0103" UnexpectedToken,
        "E0104" UnknownInstruction,
        "E0105" LiteralRange,
        "E0106" NotPowerOfTwo,
        "E0107" LaneCount,
        "E0108" BlockStructure,
        "E0109" LabelMismatch,
        "E0110" ImportAfterDefinition,
        "E0111" MultipleStart,
        "E0112" Annotation,
        "E0113" MissingThen,
        "E0114" MalformedBinary,
        "E0115" Component,
    }
    OtherSyntax {
        "E0120" OldSyntax,
        "E0121" DialectSyntax,
        "E0122" NoEquivalent,
        "E0123" NotInDraft,
    }
    Names {
        "E0201" UnknownName,
        "E0202" DuplicateName,
        "E0203" SignatureMismatch,
    }
    Validation {
        "E0301" UnknownIndex,
        "E0302" ForwardType,
        "E0310" FinalSupertype,
        "E0311" BadSupertype,
        "E0312" BadSubtype,
        "E0313" WrongKind,
        "E0314" Descriptor,
        "E0315" Sharing,
        "E0401" TypeMismatch,
        "E0402" MissingOperand,
        "E0403" ExtraValues,
        "E0404" Immutable,
        "E0405" UnsetLocal,
        "E0406" UndeclaredFunc,
        "E0407" NotConstant,
        "E0408" Alignment,
        "E0409" OffsetRange,
        "E0410" LaneIndex,
        "E0411" Packing,
        "E0412" NoDefault,
        "E0413" BadCast,
        "E0414" LabelTypes,
        "E0415" Select,
        "E0416" Rethrow,
        "E0417" ElementType,
        "E0418" AtomicType,
        "E0419" Continuation,
        "E0420" BranchHint,
        "E0501" FeatureOff,
        "E0502" Limits,
        "E0503" DuplicateExport,
        "E0504" StartType,
        "E0505" TagResults,
        "E0506" PageSize,
    }
    Script {
        "E0601" ScriptSyntax,
        "E0602" FalseAssertion,
        "E0603" UnknownInScript,
        "E0604" ActionTypes,
        "E0605" NotInScriptFormat,
    }
    Project {
        "E0701" UnknownExport,
        "E0702" ImportMismatch,
        "E0703" BadConditional,
        "E0704" UnknownVariable,
        "E0705" ConditionKind,
        "E0706" TooManyCombinations,
        "E0707" RepairRefused,
        "E0708" Unlinkable,
        "E0709" NotRelocatable,
    }
    Host {
        "E0801" Config,
        "E0901" Internal,
    }
    Run {
        "E1001" Trap,
        "E1002" UncaughtException,
        "E1003" Exhausted,
        "E1004" Timeout,
        "E1005" TestFailed,
        "E1006" CannotRun,
        "E1007" BadTest,
    }
    Lint {
        "W0001" EngineLimit,
        "W0002" SwallowedFields,
        "W0003" ImpossibleCast,
        "W0004" BidiControl,
        "W0005" UnusedLocal,
        "W0006" UnusedFunc,
        "W0007" UnusedType,
        "W0008" Unreachable,
        "W0009" StaleRelocations,
        "W0010" Dropped,
        "W0011" SegmentBounds,
        "W0012" DataOverlap,
        "W0013" DroppedSegment,
        "W0014" SegmentName,
        "W0015" EquivalentTypes,
        "W0016" ComparisonGaveUp,
        "W0017" StaleDebugInfo,
        "W0018" RenamedExport,
        "W0019" UnusedItem,
        "W0020" StandardImport,
        "W0021" WasiMemory,
        "W0022" TailCallInTry,
        "W0023" DeadHandler,
    }
}

impl Code {
    /// Reads a code in either letter case.
    pub fn parse(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.as_str().eq_ignore_ascii_case(name))
    }

    pub fn is_warning(self) -> bool {
        self.stage() == Stage::Lint
    }

    /// Whether it warns of a local or an item that nothing uses.
    pub fn is_unused(self) -> bool {
        matches!(self, Code::UnusedLocal | Code::UnusedFunc | Code::UnusedType | Code::UnusedItem)
    }

    /// Whether some text could not be read, or some name not resolved.
    pub fn precedes_validation(self) -> bool {
        matches!(self.stage(), Stage::Tokens | Stage::Syntax | Stage::OtherSyntax | Stage::Names)
    }
}
