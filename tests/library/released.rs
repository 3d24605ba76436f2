//! Every public item of release 0.1.0, with its signature and its traits. If this file stops
//! compiling, so does someone's program: add to it, and change nothing in it.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::str::FromStr;

use wgc::syntax::{Kind, Node, Tree};
use wgc::{
    Answer, Assembly, Change, DefinedType, Diagnostic, Dialect, Diff, DisassembleOptions, Edit,
    Error, Features, Fix, Fixed, FormatOptions, Hierarchy, HierarchyFormat, Indent, Label, Options,
    Result, Severity, Span, UnknownFeature,
};

macro_rules! traits {
    ($($($ty:ty),+: [$($bounds:tt)*];)*) => {$(const _: () = {
        const fn has<T: Debug + Send + Sync + Unpin + $($bounds)*>() {}
        $(has::<$ty>();)+
    };)*};
}

trait Data: Clone + UnwindSafe + RefUnwindSafe {}
impl<T: Clone + UnwindSafe + RefUnwindSafe> Data for T {}

traits! {
    Assembly, Fixed, Tree: [Data];
    Answer, Change, DefinedType, Edit, Fix, Label: [Data + Eq];
    Diff, DisassembleOptions, FormatOptions, Options: [Data + Eq + Default];
    Dialect, HierarchyFormat, Indent, Features, Span: [Data + Copy + Eq + Default];
    Kind, Node, Severity: [Data + Copy + Eq];
    Features, Kind, Span: [Hash];
    Span: [Ord];
    Features: [FromStr<Err = UnknownFeature>];
    Answer, Diff, Severity: [Display];
    Diagnostic, UnknownFeature: [Data + Eq + std::error::Error];
    Error: [std::error::Error + 'static];
    Hierarchy: [UnwindSafe + RefUnwindSafe + 'static];
}

macro_rules! fields {
    ($($ty:ty { $($field:ident: $field_ty:ty),* })*) => {
        $($(const _: fn(&mut $ty) -> &mut $field_ty = |it| &mut it.$field;)*)*
    };
}

fields! {
    Answer { holds: bool }
    Assembly { binary: Vec<u8>, warnings: Vec<Diagnostic> }
    Change { span: Span, message: String }
    DefinedType { index: u32, name: Option<String>, supertype: Option<u32>, depth: u32 }
    DefinedType { is_final: bool, group: Range<u32>, canonical: u32 }
    DisassembleOptions { fold: bool, stable: bool, names: bool, format: FormatOptions }
    Edit { span: Span, text: String }
    Fix { message: String, edits: Vec<Edit>, certain: bool }
    Fixed { text: String, changes: Vec<Change>, errors: Vec<Diagnostic> }
    FormatOptions { width: usize, indent: Indent }
    Label { span: Span, message: String }
    Options { features: Features, dialect: Dialect, encoding: Dialect, validate: bool, names: bool }
}

macro_rules! signatures {
    ($($item:expr => $ty:ty;)*) => { $(const _: $ty = $item;)* };
}

signatures! {
    wgc::assemble => fn(&str, &Options) -> Result<Assembly, Error>;
    wgc::check => fn(&str, &Options) -> Vec<Diagnostic>;
    wgc::disassemble => fn(&[u8], &DisassembleOptions) -> Result<String>;
    wgc::fix => fn(&str, &Options) -> Fixed;
    wgc::fold => fn(&str, &FormatOptions) -> Result<String>;
    wgc::unfold => fn(&str, &FormatOptions) -> Result<String>;
    wgc::format => fn(&str, &FormatOptions) -> Result<String>;
    wgc::format_range => fn(&str, Range<usize>, &FormatOptions) -> Result<Vec<Edit>>;
    wgc::parse_bytes => fn(&[u8]) -> Result<Cow<'_, [u8]>>;
    Diagnostic::severity => fn(&Diagnostic) -> Severity;
    Diagnostic::code => fn(&Diagnostic) -> &'static str;
    Diagnostic::message => fn(&Diagnostic) -> &str;
    Diagnostic::span => fn(&Diagnostic) -> Span;
    Diagnostic::labels => fn(&Diagnostic) -> &[Label];
    Diagnostic::notes => fn(&Diagnostic) -> &[String];
    Diagnostic::fixes => fn(&Diagnostic) -> &[Fix];
    Diff::is_empty => fn(&Diff) -> bool;
    Error::diagnostics => fn(&Error) -> &[Diagnostic];
    Error::set_path::<String> => fn(&mut Error, String);
    Features::all => fn() -> Features;
    Hierarchy::parse => fn(&str, &Options) -> Result<Hierarchy>;
    Hierarchy::is_subtype => fn(&Hierarchy, &str, &str) -> Result<bool>;
    Hierarchy::why => fn(&Hierarchy, &str, &str) -> Result<Answer>;
    Hierarchy::render => fn(&Hierarchy, HierarchyFormat) -> String;
    Span::range => fn(Span) -> Range<usize>;
    Tree::parse => fn(&'static str) -> Result<Tree<'static>>;
    Tree::node_at => for<'t> fn(&'t Tree<'static>, usize) -> Option<Node<'t>>;
    Node::kind => fn(Node<'static>) -> Kind;
    Node::is_comment => fn(Node<'static>) -> bool;
    Node::span => fn(Node<'static>) -> Span;
    Node::text => fn(Node<'static>) -> &'static str;
    Node::head => fn(Node<'static>) -> Option<&'static str>;
    Node::parent => fn(Node<'static>) -> Option<Node<'static>>;
    Node::next_sibling => fn(Node<'static>) -> Option<Node<'static>>;
    Node::previous_sibling => fn(Node<'static>) -> Option<Node<'static>>;
    Indent::Spaces => fn(usize) -> Indent;
    Indent::Tabs => Indent;
    [Dialect::Standard, Dialect::GcDraft] => [Dialect; 2];
    [Severity::Error, Severity::Warning] => [Severity; 2];
    [HierarchyFormat::Tree, HierarchyFormat::Dot, HierarchyFormat::Mermaid] => [HierarchyFormat; 3];
    [Kind::Form, Kind::Annotation, Kind::Keyword, Kind::Id, Kind::Number] => [Kind; 5];
    [Kind::String, Kind::Reserved, Kind::LineComment, Kind::BlockComment] => [Kind; 4];
}

/// The items with `impl Trait` in their signature, called with no more than its bounds.
#[expect(dead_code, reason = "it only has to compile")]
fn generic(text: impl AsRef<str>, path: impl AsRef<Path>, [a, b, c]: [impl AsRef<[u8]>; 3]) {
    fn nodes<'t>(_: impl Iterator<Item = Node<'t>> + Clone + Send + Sync) {}
    let _: [Result<Vec<u8>>; 2] = [wgc::parse_str(text), wgc::parse_file(path)];
    let _: (Result<Diff>, Result<String>) = (wgc::diff(a, b), wgc::snapshot(c));
    let _ = |it: &Hierarchy| -> Option<DefinedType> { it.types().next() };
    let _ = |tree: &Tree| [nodes(tree.roots()), nodes(tree.nodes())];
    let _ = |node: Node| nodes(node.children());
}

#[test]
fn the_defaults_and_the_macro_stay() {
    let Options { features, dialect, encoding, validate, names, .. } = Options::default();
    assert_eq!(Ok(features), "wasm3,threads,legacy-exceptions,wide-arithmetic".parse());
    assert_eq!([dialect, encoding, Dialect::default()], [Dialect::Standard; 3]);
    assert!(validate && names);
    let DisassembleOptions { fold, stable, names, format, .. } = DisassembleOptions::default();
    assert_eq!((fold, stable, names), (false, false, true));
    assert_eq!((format.width, format.indent), (100, Indent::Spaces(2)));
    assert_eq!(HierarchyFormat::default(), HierarchyFormat::Tree);
    wgc::assert_wat_eq!("(module)", b"\0asm\x01\0\0\0");
    wgc::assert_wat_eq!("(module)", String::new(), "with {} message", 1);
}

#[test]
fn the_cargo_features_stay() {
    let manifest = include_str!("../../Cargo.toml");
    let (_, features) = manifest.split_once("[features]").unwrap();
    let (features, _) = features.split_once("[dependencies]").unwrap();
    for name in ["cli", "lsp", "components", "debug-info"] {
        assert!(features.contains(&format!("\n{name} = [")), "{name}");
    }
    assert!(features.contains(r#"default = ["cli", "lsp", "components""#));
}

#[test]
fn the_presets_hold_what_they_held() {
    let steps = [
        ("wasm1", "floats,gc-types,mutable-global,component-model"),
        ("mvp", ""),
        (
            "wasm2",
            "saturating-float-to-int,sign-extension,reference-types,call-indirect-overlong,\
             multi-value,bulk-memory,bulk-memory-opt,simd",
        ),
        (
            "wasm3",
            "relaxed-simd,tail-call,multi-memory,exceptions,memory64,extended-const,\
             function-references,gc",
        ),
        ("", "threads,legacy-exceptions,wide-arithmetic"),
        (
            "all",
            "custom-page-sizes,custom-descriptors,stack-switching,shared-everything-threads,\
             compact-imports,memory-control,acquire-release-atomics,multibyte-array-access",
        ),
    ];
    let mut list = String::from("-all");
    for (preset, added) in steps {
        list = format!("{list},{added}");
        assert_eq!(list.parse::<Features>().unwrap(), preset.parse().unwrap(), "{preset}");
    }
}
