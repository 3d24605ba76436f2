//! The least features with which a module validates.
//!
//! The validator decides, so no rule is stated again here. Features are added while its errors ask
//! for them. Then each is taken away again, and stays away if the module is still valid: a tag asks
//! for `exceptions`, but `legacy-exceptions` will do.

use crate::ast::{Func, Module};
use crate::language::{Feature, Features};
use crate::semantics::validate::{
    Context, Findings, ModuleErrorKind, Types, validate_code, validate_declarations,
};

/// How many functions are tried before the whole module.
const FIRST_FUNCS: usize = 100;

/// The features beyond `wasm1`, of which none can be left out. `None` if the module is invalid
/// with all features.
pub(super) fn least(module: &Module) -> Option<Vec<Feature>> {
    let types = Types::new(module);
    let mut search =
        FeatureSearch { cx: Context::new(module, &types, Features::all()), asked: Vec::new() };
    search.try_first_funcs();
    let mut needed = search.asked_or(&[]);
    while !search.is_valid(&needed) {
        if let more = search.asked_or(&needed)
            && more.len() > needed.len()
        {
            needed = more;
        } else if needed.len() < Feature::beyond_wasm1().count() {
            // Some features only loosen a rule, so no error asks for them.
            needed = Feature::beyond_wasm1().collect();
        } else {
            return None;
        }
    }
    for feature in needed.clone() {
        let without = Vec::from_iter(needed.iter().copied().filter(|&other| other != feature));
        if !search.fails_where_asked(feature, &without) && search.is_valid(&without) {
            needed = without;
        }
    }
    Some(needed)
}

struct FeatureSearch<'a> {
    cx: Context<'a>,
    /// The features that errors have asked for, each with a function that has such an error, if
    /// there is one.
    asked: Vec<(Feature, Option<usize>)>,
}

impl FeatureSearch<'_> {
    /// The features that errors have asked for, together with `others`.
    fn asked_or(&self, others: &[Feature]) -> Vec<Feature> {
        let is_asked = |feature| self.asked.iter().any(|it| it.0 == feature);
        Feature::beyond_wasm1().filter(|&it| is_asked(it) || others.contains(&it)).collect()
    }

    /// Notes what a few functions ask for. Without `gc`, a whole GC program has millions of errors.
    fn try_first_funcs(&mut self) {
        self.cx.features = Features::wasm1_with(&[]);
        let module = self.cx.module;
        let first = module.funcs.partition_point(|func| func.head.imported);
        let funcs = &module.funcs[first..module.funcs.len().min(first + FIRST_FUNCS)];
        self.asked = asked_in(module, &validate_code(&self.cx, funcs), Some(first));
    }

    /// Validates the whole module, and notes what the errors ask for.
    fn is_valid(&mut self, features: &[Feature]) -> bool {
        self.cx.features = Features::wasm1_with(features);
        let (cx, module) = (&self.cx, self.cx.module);
        let outcome =
            |found: Findings, first| (!has_errors(&found), asked_in(module, &found, first));
        let (of_code, of_declarations) = module.threads.join(
            || {
                module
                    .threads
                    .batches(&module.funcs, |first, it| outcome(validate_code(cx, it), Some(first)))
            },
            || outcome(validate_declarations(cx), None),
        );
        let mut is_valid = true;
        for (is_part_valid, asked) in of_code.into_iter().chain([of_declarations]) {
            is_valid &= is_part_valid;
            self.asked.extend(asked);
        }
        is_valid
    }

    /// Whether the first part of the module that asked for `feature` is invalid with `features`.
    /// That mostly is so, and saves validating the rest.
    fn fails_where_asked(&mut self, feature: Feature, features: &[Feature]) -> bool {
        self.cx.features = Features::wasm1_with(features);
        let cx = &self.cx;
        self.asked.iter().find(|it| it.0 == feature).is_some_and(|&(_, func)| {
            has_errors(&match func {
                Some(func) => {
                    validate_code(cx, cx.module.funcs.get(func..=func).unwrap_or_default())
                }
                None => validate_declarations(cx),
            })
        })
    }
}

/// Each feature that `findings` ask for, with the first function that asks. `first_func` is the
/// first of the functions that were validated, or `None` if the declarations were.
fn asked_in(
    module: &Module,
    findings: &Findings,
    first_func: Option<usize>,
) -> Vec<(Feature, Option<usize>)> {
    let mut asked: Vec<(Feature, Option<usize>)> = Vec::new();
    for error in &findings.module_errors {
        if let ModuleErrorKind::FeatureOff(feature, _) = error.kind
            && asked.iter().all(|earlier| earlier.0 != feature)
        {
            let ends_before = |func: &&Func| func.head.span.end <= error.anchor.start();
            let skipped = |first| module.funcs[first..].iter().take_while(ends_before).count();
            asked.push((feature, first_func.map(|first| first + skipped(first))));
        }
    }
    asked
}

fn has_errors(findings: &Findings) -> bool {
    !findings.module_errors.is_empty() || !findings.code_errors.is_empty()
}
