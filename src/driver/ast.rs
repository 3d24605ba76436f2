//! Builds the public AST. The constructor is here because it runs phases from layers above `ast`.

use super::{Analysis, Mentions, Options};
use crate::ast::Ast;
use crate::diagnostics::{Code, Diagnostic, Error, Result};
use crate::language::Dialect;
use crate::syntax::parse::Opaque;

impl<'a> Ast<'a> {
    /// Parses and validates a module. Of `options`, only the features and the dialect count: text
    /// of the GC draft is shown as the standard module that it stands for.
    ///
    /// # Errors
    /// If the text has any error, or is a component or `(module binary …)`.
    pub fn parse(text: &'a str, options: &Options) -> Result<Ast<'a>> {
        let options = Options {
            validate: true,
            encoding: Dialect::Standard,
            names: false,
            ..options.clone()
        };
        let mut analysis = Analysis::new(text, &options, Mentions::Skip);
        let refusal = analysis.parsed.opaque.as_ref().map(|opaque| match opaque {
            Opaque::Component(head) => {
                Diagnostic::new(Code::Component, *head, "a component has no AST; only a module has")
            }
            Opaque::Binary(head, _) => {
                Diagnostic::new(Code::BinaryInput, *head, "a binary module has no AST")
                    .note("assemble it and disassemble it, to get its text")
            }
        });
        analysis.diagnostics.splice(..0, refusal);
        if analysis.has_errors() {
            return Err(Error::new(text, analysis.diagnostics));
        }
        let types = analysis.types;
        let subtyping = Box::new(move |sub, sup| types.is_subtype(sub, sup));
        Ok(Ast { text, module: analysis.parsed.module, subtyping })
    }
}
