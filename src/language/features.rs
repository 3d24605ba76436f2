//! Proposals that can be turned on and off, under the names that `wasm-tools` gives them.

use std::fmt;
use std::str::FromStr;

macro_rules! features {
    ($($variant:ident $name:literal $preset:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Feature { $($variant,)* }

        /// Each feature with its name and the first preset that holds it.
        const FEATURES: &[(Feature, &str, Preset)] = &[$((Feature::$variant, $name, Preset::$preset),)*];
    };
}

/// Each preset holds those before it.
#[derive(Clone, Copy)]
enum Preset {
    Wasm1,
    Wasm2,
    Wasm3,
    Default,
    All,
}

features! {
    Floats "floats" Wasm1,
    GcTypes "gc-types" Wasm1,
    MutableGlobal "mutable-global" Wasm1,
    ComponentModel "component-model" Wasm1,
    SaturatingFloatToInt "saturating-float-to-int" Wasm2,
    SignExtension "sign-extension" Wasm2,
    ReferenceTypes "reference-types" Wasm2,
    CallIndirectOverlong "call-indirect-overlong" Wasm2,
    MultiValue "multi-value" Wasm2,
    BulkMemory "bulk-memory" Wasm2,
    BulkMemoryOpt "bulk-memory-opt" Wasm2,
    Simd "simd" Wasm2,
    RelaxedSimd "relaxed-simd" Wasm3,
    TailCall "tail-call" Wasm3,
    MultiMemory "multi-memory" Wasm3,
    Exceptions "exceptions" Wasm3,
    Memory64 "memory64" Wasm3,
    ExtendedConst "extended-const" Wasm3,
    FunctionReferences "function-references" Wasm3,
    Gc "gc" Wasm3,
    Threads "threads" Default,
    LegacyExceptions "legacy-exceptions" Default,
    WideArithmetic "wide-arithmetic" Default,
    CustomPageSizes "custom-page-sizes" All,
    CustomDescriptors "custom-descriptors" All,
    StackSwitching "stack-switching" All,
    SharedEverythingThreads "shared-everything-threads" All,
    CompactImports "compact-imports" All,
    MemoryControl "memory-control" All,
    AcquireReleaseAtomics "acquire-release-atomics" All,
    MultibyteArrayAccess "multibyte-array-access" All,
    CmValues "cm-values" Wasm1,
    CmNestedNames "cm-nested-names" Wasm1,
    CmAsync "cm-async" Wasm1,
    CmAsyncStackful "cm-async-stackful" Wasm1,
    CmMoreAsyncBuiltins "cm-more-async-builtins" Wasm1,
    CmThreading "cm-threading" Wasm1,
    CmErrorContext "cm-error-context" Wasm1,
    CmFixedLengthLists "cm-fixed-length-lists" Wasm1,
    CmGc "cm-gc" Wasm1,
    CmMap "cm-map" Wasm1,
    Cm64 "cm64" Wasm1,
    CmImplements "cm-implements" Wasm1,
    CmCanonNames "cm-canon-names" Wasm1,
    CmForward "cm-forward" Wasm1,
    CmAccessors "cm-accessors" Wasm1,
}

/// The preset `lime1`, which is no step between the others.
const LIME1: [Feature; 9] = [
    Feature::Floats,
    Feature::GcTypes,
    Feature::MutableGlobal,
    Feature::MultiValue,
    Feature::SignExtension,
    Feature::SaturatingFloatToInt,
    Feature::BulkMemoryOpt,
    Feature::ExtendedConst,
    Feature::CallIndirectOverlong,
];

impl Feature {
    pub fn name(self) -> &'static str {
        FEATURES[self as usize].1
    }

    /// The features of a core module that `wasm1` lacks. A feature comes before its parts.
    pub fn beyond_wasm1() -> impl Iterator<Item = Feature> {
        FEATURES.iter().filter(|row| !matches!(row.2, Preset::Wasm1)).map(|row| row.0)
    }

    /// The feature's own bit, and those of its parts that have a name of their own.
    fn bits(self) -> u64 {
        let bit = |feature: Feature| 1 << feature as u8;
        let parts = match self {
            Feature::BulkMemory => bit(Feature::BulkMemoryOpt),
            Feature::ReferenceTypes => bit(Feature::CallIndirectOverlong),
            Feature::ComponentModel => {
                let parts = FEATURES.iter().filter(|(_, name, _)| name.starts_with("cm"));
                parts.map(|&(part, ..)| bit(part)).sum()
            }
            _ => 0,
        };
        bit(self) | parts
    }
}

/// The set of proposals that a module may use.
///
/// The default is WebAssembly 3.0 with threads, legacy exceptions and wide arithmetic. A list is
/// read from left to right, starting there: a preset (`wasm1`, `wasm2`, `wasm3`, `lime1`,
/// `all`) replaces the set, `NAME` adds to it and `-NAME` removes from it.
///
/// ```
/// let features: wgc::Features = "wasm2,tail-call,-simd".parse()?;
/// assert_ne!(features, wgc::Features::default());
/// # Ok::<(), wgc::UnknownFeature>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Features(u64);

impl Features {
    /// Every proposal that `wgc` knows.
    ///
    /// ```
    /// assert_eq!("all".parse(), Ok(wgc::Features::all()));
    /// ```
    pub fn all() -> Features {
        Features::preset(Preset::All)
    }

    fn preset(preset: Preset) -> Features {
        let members = FEATURES.iter().filter(|(_, _, first)| *first as u8 <= preset as u8);
        Features::of(members.map(|&(feature, ..)| feature))
    }

    pub(crate) fn wasm1_with(features: &[Feature]) -> Features {
        Features(Features::preset(Preset::Wasm1).0 | Features::of(features.iter().copied()).0)
    }

    fn of(features: impl IntoIterator<Item = Feature>) -> Features {
        Features(features.into_iter().fold(0, |bits, feature| bits | feature.bits()))
    }

    #[inline]
    pub(crate) fn has(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u8 != 0
    }

    #[inline]
    pub(crate) fn has_all(self, others: Features) -> bool {
        others.0 & !self.0 == 0
    }

    /// The set of just this feature, or the empty one.
    pub(super) const fn only(feature: Option<Feature>) -> Features {
        Features(if let Some(feature) = feature { 1 << feature as u8 } else { 0 })
    }

    /// The name of every feature, without the presets.
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        FEATURES.iter().map(|(_, name, _)| *name)
    }

    /// Each feature's name, and whether it is on. A feature comes before its parts.
    pub(crate) fn each(self) -> impl Iterator<Item = (&'static str, bool)> {
        FEATURES.iter().map(move |&(feature, name, _)| (name, self.has(feature)))
    }

    /// This set, changed by a comma-separated list.
    pub(crate) fn with_list(mut self, list: &str) -> Result<Features, UnknownFeature> {
        for item in list.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            let removed = item.strip_prefix('-');
            let name = removed.unwrap_or(item).replace('_', "-");
            let preset = match name.as_str() {
                "wasm1" | "mvp" => Some(Features::preset(Preset::Wasm1)),
                "wasm2" => Some(Features::preset(Preset::Wasm2)),
                "wasm3" => Some(Features::preset(Preset::Wasm3)),
                "lime1" => Some(Features::of(LIME1)),
                "all" => Some(Features::all()),
                _ => None,
            };
            let bits = match (preset, FEATURES.iter().find(|(_, known, _)| *known == name)) {
                (Some(preset), _) => preset.0,
                (None, Some((feature, ..))) => feature.bits(),
                (None, None) => return Err(UnknownFeature(name)),
            };
            self.0 = match (removed, preset) {
                (Some(_), _) => self.0 & !bits,
                (None, Some(_)) => bits,
                (None, None) => self.0 | bits,
            };
        }
        Ok(self)
    }
}

impl Default for Features {
    fn default() -> Features {
        Features::preset(Preset::Default)
    }
}

impl FromStr for Features {
    type Err = UnknownFeature;

    fn from_str(list: &str) -> Result<Features, UnknownFeature> {
        Features::default().with_list(list)
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set()
            .entries(self.each().filter_map(|(name, is_on)| is_on.then_some(name)))
            .finish()
    }
}

/// A feature list held a name that `wgc` does not know.
///
/// ```
/// let error = "sind".parse::<wgc::Features>().unwrap_err();
/// assert!(error.to_string().contains("did you mean `simd`"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownFeature(String);

impl fmt::Display for UnknownFeature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown feature `{}`", self.0.escape_debug())?;
        match crate::base::nearest(&self.0, Features::names()) {
            Some(name) => write!(f, "; did you mean `{name}`?"),
            None => {
                let names: Vec<&str> = Features::names().collect();
                write!(f, "; use wasm1, wasm2, wasm3, lime1, all, or any of {}", names.join(", "))
            }
        }
    }
}

impl std::error::Error for UnknownFeature {}
