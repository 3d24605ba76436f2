//! What the playground shows beside a text: its bytes, and its types.

use std::ops::Range;

use crate::ast::{Composite, Decl, Field, TypeDef, TypeIdx, TypePrinter};
use crate::base::{Offset, Span};
use crate::diagnostics::Result;
use crate::driver::{Analysis, Mentions, Options, assemble_analysis};
use crate::language::lex::{self, TokenKind};
use crate::tools::hierarchy::{DefinedType, Hierarchy};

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
}

pub fn listing(text: &str, options: &Options) -> Result<Listing> {
    let mut analysis = Analysis::new(text, options, Mentions::Skip);
    let (assembly, layout) = assemble_analysis(&mut analysis, options, true)?;
    let mut instrs = Vec::new();
    for func in &layout.funcs {
        let mut starts: Vec<Offset> = func.instrs.iter().map(|&(_, at)| at).collect();
        starts.sort_unstable();
        let ends = func.instrs.iter().skip(1).map(|&(offset, _)| offset as usize);
        for (&(offset, at), end) in func.instrs.iter().zip(ends.chain([func.body.len()])) {
            let next = starts.get(starts.partition_point(|&start| start <= at));
            let bytes = func.body.start + offset as usize..func.body.start + end;
            instrs.push((bytes, name_and_immediates(text, at, next.copied())));
        }
    }
    Ok(Listing { binary: assembly.binary, instrs })
}

/// The instruction at `at`, up to its own `)` or to the instruction at `next`.
fn name_and_immediates(text: &str, at: Offset, next: Option<Offset>) -> Span {
    let first = lex::token_at(text, at);
    let mut span = match &text[first.range()] {
        ")" => return first,
        "(" => lex::token_at(text, first.end),
        _ => first,
    };
    let mut depth = 0;
    for token in lex::tokens_from(text, span.end) {
        depth += i32::from(token.kind.opens()) - i32::from(token.kind == TokenKind::RParen);
        if depth < 0 || next.is_none_or(|next| next <= token.span.start) {
            break;
        }
        if depth == 0 {
            span = span.to(token.span);
        }
    }
    span
}

/// The types of a text, also if its code has errors.
pub fn hierarchy(text: &str, options: &Options) -> Option<Hierarchy> {
    Hierarchy::despite_errors(text, options).0
}

pub fn type_listings(hierarchy: &Hierarchy) -> Vec<TypeListing> {
    let printer = hierarchy.printer();
    let listing = |(ty, def): (DefinedType, &TypeDef)| TypeListing {
        reference: printer.type_ref(TypeIdx(ty.index)),
        kind: def.composite.kind().map_or("", |kind| kind.keyword()),
        members: members(&printer, def),
        ty,
    };
    hierarchy.types().zip(&printer.module.types).map(listing).collect()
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
