//! What the playground shows beside a text: its bytes, its types, and a module to run.

mod accessors;
mod runnable;

use std::ops::Range;

use crate::ast::{Composite, Decl, Field, TypeDef, TypeIdx, TypePrinter};
use crate::base::{Offset, Span, decode};
use crate::binary::encode::FuncLayout;
use crate::diagnostics::{Code, Diagnostic, Result};
use crate::driver::{Analysis, Mentions, Options, assemble_analysis};
use crate::syntax::nodes::InstrNode;
use crate::syntax::{Locator, Tree};
use crate::tools::config::load::is_binary;
use crate::tools::dis::{DisassembleOptions, disassemble};
use crate::tools::hierarchy::{DefinedType, Hierarchy};
pub use runnable::{Entry, entries, runnable};

/// A binary, and where its code comes from.
pub struct Listing {
    pub binary: Vec<u8>,
    /// The bytes and the text of each instruction in a function, in the order of the binary. The
    /// span of a folded instruction leaves out its operands, and that of an implied `end` is a `)`.
    pub instrs: Vec<(Range<usize>, Span)>,
}

pub struct TypeListing {
    pub ty: DefinedType,
    /// Its identifier, or else its index.
    pub reference: String,
    /// `struct`, `array`, `func` or `cont`.
    pub kind: &'static str,
    /// Its fields, or its parameters and results.
    pub members: Vec<String>,
    /// Whether it may not extend the supertype that it declares.
    pub is_refused: bool,
}

pub fn listing(text: &str, options: &Options) -> Result<Listing> {
    let mut analysis = Analysis::new(text, options, Mentions::Skip);
    let (assembly, layout) = assemble_analysis(&mut analysis, options, true)?;
    Ok(Listing { binary: assembly.binary, instrs: instrs_of(text, &layout.funcs) })
}

fn instrs_of(text: &str, funcs: &[FuncLayout]) -> Vec<(Range<usize>, Span)> {
    let (tree, mut instrs) = (Tree::tolerant(text), Vec::new());
    for func in funcs {
        let ends = func.instrs.iter().skip(1).map(|&(offset, _)| offset as usize);
        for (&(offset, at), end) in func.instrs.iter().zip(ends.chain([func.body.len()])) {
            let bytes = func.body.start + offset as usize..func.body.start + end;
            instrs.push((bytes, name_and_immediates(text, &tree, at)));
        }
    }
    instrs
}

/// The span of the instruction at `at`, or of the `)` there that stands for an `end`.
fn name_and_immediates(text: &str, tree: &Tree, at: Offset) -> Span {
    let instr = tree.node_at(at as usize).and_then(InstrNode::cast).filter(|it| it.at() == at);
    instr.map_or_else(|| Locator::new(text).token(at), InstrNode::head)
}

/// The types of a text, also if its code has errors.
pub fn hierarchy(text: &str, options: &Options) -> Option<Hierarchy> {
    Hierarchy::despite_errors(text, options).0
}

/// `None` if an error leaves the types unknown.
pub fn type_listings(text: &str, options: &Options) -> Option<Vec<TypeListing>> {
    let (hierarchy, mut errors) = Hierarchy::despite_errors(text, options);
    errors.retain(|it| {
        matches!(it.code, Code::FinalSupertype | Code::BadSupertype | Code::BadSubtype)
    });
    let is_about =
        |def: &TypeDef, error: &Diagnostic| def.span.range().contains(&error.span().range().start);
    let hierarchy = hierarchy?;
    let printer = hierarchy.printer();
    let listing = |(ty, def): (DefinedType, &TypeDef)| TypeListing {
        reference: printer.type_ref(TypeIdx(ty.index)),
        kind: def.composite.kind().map_or("", |kind| kind.keyword()),
        members: members(&printer, def),
        is_refused: errors.iter().any(|error| is_about(def, error)),
        ty,
    };
    Some(hierarchy.types().zip(&printer.module.types).map(listing).collect())
}

/// A file's text, as `wgc check` reads it, or the folded text of a binary. Also says if it was a binary.
pub fn open(name: &str, content: Vec<u8>) -> Result<(String, bool)> {
    let opened = if is_binary(name.as_ref(), &content) {
        disassemble(&content, &DisassembleOptions { fold: true, ..Default::default() })
            .map(|text| (text, true))
    } else {
        decode(content).map(|source| (source.text.into_owned(), false)).map_err(Into::into)
    };
    opened.map_err(|error| error.in_file(name.as_ref()))
}

fn members(printer: &TypePrinter, def: &TypeDef) -> Vec<String> {
    let field = |field: &Field| {
        format!("{} {}", printer.name(field.binding), printer.field_type(field)).trim().to_owned()
    };
    let value = |keyword: &str, decl: &Decl| format!("{keyword} {}", printer.show(decl.ty));
    let Composite::Func(signature) = &def.composite else {
        return def.composite.fields().iter().map(field).collect();
    };
    let params = signature.params.iter().map(|param| value("param", param));
    params.chain(signature.results.iter().map(|result| value("result", result))).collect()
}
