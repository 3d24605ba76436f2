//! A lint of your own: finds fields that are declared `mut` and never written.
//!
//! Try it with `cargo run --example lint -- examples/counter.wat`.

use std::{env, fs};

use wgc::ast::{Ast, CompositeType, FieldView, Immediate};
use wgc::{Message, Options, Severity, SourceText};

/// A subtype's field must be as mutable as its supertype's, so a write through either counts.
fn are_related<'a>(ast: &'a Ast, a: FieldView<'a>, b: FieldView<'a>) -> bool {
    let root = |field: FieldView<'a>| {
        let owners = std::iter::successors(Some(field.owner()), |ty| ty.supertype());
        owners.filter(|ty| ty.fields().len() > field.index() as usize).last().unwrap()
    };
    a.index() == b.index() && ast.are_equivalent(root(a), root(b))
}

/// The warnings for the file called `name`, ready to print.
pub fn lint(name: &str, text: &str) -> wgc::Result<String> {
    let ast = Ast::parse(text, &Options::default())?;
    let mut written = Vec::new();
    for instr in ast.funcs().filter_map(|func| func.body()).flat_map(|body| body.instrs()) {
        if let ("struct.set", [_, Immediate::Field(field)]) = (instr.name(), &*instr.immediates()) {
            written.push(*field);
        }
    }
    let mut warnings = Vec::new();
    let structs = ast.types().filter(|ty| ty.composite() == CompositeType::Struct);
    for field in structs.flat_map(|ty| ty.fields()).filter(|field| field.is_mutable()) {
        if !written.iter().any(|&other| are_related(&ast, field, other)) {
            let warning = Message::new(Severity::Warning, "needless-mut", "this is never written");
            warnings.push(warning.label(field.span(), "drop the `mut`"));
        }
    }
    Ok(SourceText::new(name, text).render(warnings))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = env::args().nth(1).ok_or("name a .wat file")?;
    print!("{}", lint(&path, &fs::read_to_string(&path)?)?);
    Ok(())
}
