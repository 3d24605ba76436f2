//! Assembles without ever holding all of a module's code.
//!
//! The declarations are read first. Then each batch of functions is parsed, resolved, validated and
//! encoded while it is in the CPU cache, and dropped.
//!
//! The caller falls back to an [`Analysis`] if the text has an error (advice needs the whole
//! module), if the parser guessed wrong where a function ends, or if code adds a type to the
//! module.
//!
//! [`Analysis`]: super::Analysis

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Assembly, Options};
use crate::ast::Func;
use crate::base::timing::{self, Phase};
use crate::binary::encode::{self, Bodies, Encoder};
use crate::diagnostics;
use crate::language::Dialect;
use crate::semantics::Program;
use crate::semantics::lint::{Lint, Linter};
use crate::semantics::resolve::{self, CodeResolver, Names, TextNames};
use crate::semantics::validate::{self, Context, Findings, Types};
use crate::syntax::parse::{self, Code, CodeParser};

/// The bytes of text in a batch. With its instructions, it fits in a core's own cache.
const BATCH_SIZE: usize = 48 * 1024;

/// A resolved module whose functions have no locals and no bodies.
pub(crate) struct Declarations<'a> {
    text: &'a str,
    options: &'a Options,
    parsed: parse::Output,
    names: Names<'a>,
    /// Empty if validation was not asked for.
    types: Types,
}

impl<'a> Declarations<'a> {
    /// `None` if the text needs an analysis.
    pub fn new(text: &'a str, options: &'a Options) -> Option<Declarations<'a>> {
        // Encoding the draft's casts needs the types that validation infers.
        if options.dialect != Dialect::Standard || options.encoding != Dialect::Standard {
            return None;
        }
        let mut parsed = parse::parse(text, parse_settings(options));
        if !parsed.is_clean() || parsed.opaque.is_some() {
            return None;
        }
        timing::finished(Phase::Parse);
        let (names, errors) = resolve::resolve(text, &mut parsed, options.dialect);
        let types = if options.validate { Types::new(&parsed.module) } else { Types::default() };
        timing::finished(Phase::Resolve);
        errors.is_empty().then_some(Declarations { text, options, parsed, names, types })
    }

    /// `None` if the text needs an analysis.
    pub fn assemble(&self) -> Option<Assembly> {
        let Declarations { text, options, ref parsed, ref names, ref types } = *self;
        let Options { features, dialect, encoding, .. } = *options;
        let module = &parsed.module;
        let program = Program { text, features, dialect, module, parsed, names, types };
        let settings = encode::Settings { encoding, layout: false };
        let phases = Phases {
            program,
            options,
            resolver: CodeResolver::new(text, module, names),
            context: options.validate.then(|| Context::new(module, types, features)),
            encoder: Encoder { module, settings },
        };
        let (declarations, code) =
            module.threads.join(|| phases.declarations(), || phases.all_code());
        timing::finished(Phase::Code);

        let ((declarations, mut lints), code) = (declarations?, code?);
        let (bodies, code_lints): (Vec<_>, Vec<_>) = code.into_iter().unzip();
        let binary = encode::join(module, declarations, bodies).binary;
        lints.extend(code_lints.into_iter().flatten());
        if options.validate {
            lints.extend(Linter::new(program).in_binary(&binary));
        }
        let mut warnings = diagnostics::warnings(program, &lints);
        diagnostics::sort(&mut warnings);
        timing::finished(Phase::Join);
        Some(Assembly { binary, warnings })
    }
}

fn parse_settings(options: &Options) -> parse::Settings {
    let Options { features, dialect, .. } = *options;
    parse::Settings { features, dialect, mentions: false, code: Code::Skip }
}

/// The phases that run once the declarations are resolved. Each returns `None` if the text needs an
/// analysis.
struct Phases<'a> {
    program: Program<'a>,
    options: &'a Options,
    resolver: CodeResolver<'a>,
    /// `None` if validation was not asked for.
    context: Option<Context<'a>>,
    encoder: Encoder<'a>,
}

impl<'a> Phases<'a> {
    fn declarations(&self) -> Option<(encode::EncodedDeclarations<'a>, Vec<Lint>)> {
        let mut lints = Vec::new();
        if let Some(context) = &self.context {
            let findings = without_errors(validate::validate_declarations(context))?;
            lints = Linter::new(self.program).run(&findings.impossible_casts, None);
        }
        // The names go straight from the text to the binary, without a copy in the module.
        let names = TextNames::of_declarations(self.program.text, self.program.module);
        Some((self.encoder.declarations(self.options.names.then_some(&names)), lints))
    }

    fn all_code(&self) -> Option<Vec<(Bodies<'a>, Vec<Lint>)>> {
        let has_failed = AtomicBool::new(false);
        let funcs = &self.program.module.funcs;
        let batches = batches(funcs, 0..funcs.len(), BATCH_SIZE);
        let results = self.program.module.threads.map(batches, |batch| {
            if has_failed.load(Ordering::Relaxed) {
                return None;
            }
            let result = self.code(batch);
            has_failed.fetch_or(result.is_none(), Ordering::Relaxed);
            result
        });
        results.into_iter().collect()
    }

    fn code(&self, batch: Range<usize>) -> Option<(Bodies<'a>, Vec<Lint>)> {
        let mut funcs = self.parse(batch.clone())?;
        self.resolver.resolve(&mut funcs)?;
        let mut lints = Vec::new();
        if let Some(context) = &self.context {
            let findings = without_errors(validate::validate_code(context, &funcs))?;
            lints = Linter::new(self.program).in_code(&funcs, &findings.impossible_casts);
        }
        let mut bodies = self.encoder.bodies(batch.start, &funcs);
        if self.options.names {
            let Program { text, module, .. } = self.program;
            bodies = bodies.with_names(&TextNames::of_code(text, module, batch.start, &funcs));
        }
        Some((bodies, lints))
    }

    fn parse(&self, batch: Range<usize>) -> Option<Vec<Func>> {
        let Program { text, module, parsed, .. } = self.program;
        let import_count = module.funcs.len() - parsed.skipped_code.len();
        let mut parser = CodeParser::new(text, parse_settings(self.options));
        let mut funcs = Vec::with_capacity(batch.len());
        for index in batch {
            let func = &module.funcs[index];
            funcs.push(match index.checked_sub(import_count) {
                Some(defined) => parser.parse(func, parsed.skipped_code[defined])?,
                None => func.clone(),
            });
        }
        Some(funcs)
    }
}

pub(super) fn without_errors(findings: Findings) -> Option<Findings> {
    (findings.module_errors.is_empty() && findings.code_errors.is_empty()).then_some(findings)
}

/// Divides `indices` of `funcs` into runs that each have about `batch_size` bytes of source.
pub(super) fn batches(
    funcs: &[Func],
    indices: Range<usize>,
    batch_size: usize,
) -> Vec<Range<usize>> {
    let (mut batches, mut first, mut size) = (Vec::new(), indices.start, 0);
    for index in indices.clone() {
        size += funcs[index].head.span.range().len();
        if size >= batch_size || index + 1 == indices.end {
            batches.push(first..index + 1);
            (first, size) = (index + 1, 0);
        }
    }
    batches
}

#[cfg(test)]
mod tests {
    use super::{Declarations, Options};

    /// Whether the text needs no analysis. Either way, its bytes must be those of `wat`.
    fn is_streamed(text: &str) -> bool {
        let options = Options::default();
        assert_eq!(crate::assemble(text, &options).unwrap().binary, wat::parse_str(text).unwrap());
        Declarations::new(text, &options).and_then(|it| it.assemble()).is_some()
    }

    #[test]
    fn ordinary_layouts_need_no_analysis() {
        assert!(is_streamed(include_str!("../../examples/shapes.wat")));
        assert!(is_streamed("(module (func $f (local $a i32) (call $f)) (func (block $b)))"));
        assert!(is_streamed("(func\r\n\tnop\r\n) ;; (a)\r\n(func)\r\n(@custom \"a\" \"\")\r\n"));
    }

    #[test]
    fn a_wrong_guess_needs_an_analysis() {
        assert!(!is_streamed("\n(func nop) (func nop)\n(func nop)"));
        assert!(!is_streamed("\n(func nop (;\n(func nop ;))\n(func nop)"));
    }

    #[test]
    fn code_may_use_an_implicit_type_but_not_add_one() {
        let user = "(func (i32.const 0) (block (param i32) (drop)))";
        assert!(is_streamed(&format!("(func (param i32)) {user}")));
        assert!(is_streamed(&format!("{user} (type (func (param i32)))")));
        assert!(!is_streamed(&format!("{user} (func (param i64)) (func (param i32))")));
        assert!(!is_streamed(user));
    }
}
