//! Finds out whether a binary has anything to report, without ever holding all of its code.
//!
//! As in `streaming.rs`, each batch of functions or globals is decoded, validated and dropped while it is in
//! the CPU cache.

use std::ops::Range;

use super::streaming::{batches, without_errors};
use crate::ast::Global;
use crate::binary::decode::Decoder;
use crate::language::{Dialect, Features};
use crate::semantics::Program;
use crate::semantics::lint::Linter;
use crate::semantics::resolve::Names;
use crate::semantics::validate::{self, Context, Types};
use crate::syntax::parse;

/// The bytes of a binary in a batch. They become about ten times as many.
const BATCH_SIZE: usize = 8 * 1024;

/// Whether the module is well formed and valid, and has no lint.
pub(crate) fn is_faultless(decoder: &Decoder, features: Features) -> bool {
    if decoder.error.is_some() {
        return false;
    }
    let (module, threads) = (&decoder.module, decoder.module.threads);
    let (types, parsed, names) =
        (&Types::new(module), &parse::Output::default(), &Names::default());
    let dialect = Dialect::Standard;
    let linter = Linter::new(Program { text: "", features, dialect, module, parsed, names, types });
    let mut context = Context::new(module, types, features);
    context.declare(&decoder.funcs_in_globals);
    let checks = Checks { decoder, context: &context, linter };

    let globals = || threads.batches(&module.globals, |first, batch| checks.globals(first, batch));
    let batches = batches(&module.funcs, decoder.bodies.clone(), BATCH_SIZE);
    let code = || threads.map(batches, |indices| checks.code(indices));
    let (declarations, (globals, code)) =
        threads.join(|| checks.declarations(), || threads.join(globals, code));
    declarations && !globals.contains(&false) && !code.contains(&false)
}

/// Each method returns whether its part of the module has nothing to report.
struct Checks<'a> {
    decoder: &'a Decoder<'a>,
    context: &'a Context<'a>,
    linter: Linter<'a>,
}

impl Checks<'_> {
    fn declarations(&self) -> bool {
        without_errors(validate::validate_declarations_with(self.context, &[])).is_some_and(|it| {
            self.linter.run(&it.impossible_casts, Some(self.decoder.binary)).is_empty()
        })
    }

    fn globals(&self, first: usize, declared: &[Global]) -> bool {
        let mut globals = declared.to_vec();
        self.decoder.fill_in(&mut globals);
        without_errors(validate::validate_globals(self.context, first, &globals)).is_some()
            && self.linter.in_constants(globals.iter().map(|global| &global.init)).is_empty()
    }

    fn code(&self, indices: Range<usize>) -> bool {
        let mut funcs = Vec::with_capacity(indices.len());
        for body in self.decoder.each_body(indices) {
            // A run of zero locals is validated with the declarations, which lack it here.
            if body.error.is_some() || !body.empty_local_runs.is_empty() {
                return false;
            }
            funcs.push(body.func);
        }
        without_errors(validate::validate_code(self.context, &funcs))
            .is_some_and(|it| self.linter.in_code(&funcs, &it.impossible_casts).is_empty())
    }
}
