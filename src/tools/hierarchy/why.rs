//! Why one type is a subtype of another, step by step, or which rule says that it is not.

use std::fmt;

use super::Hierarchy;
use crate::ast::{HeapType, RefType, TypeIdx, ValType};
use crate::base::Span;
use crate::diagnostics::render::escape;
use crate::diagnostics::{Code, Diagnostic, Result};

/// Whether one type is a subtype of another, and why. It prints as `wgc types --why` does.
///
/// ```
/// let text = "(type $shape (sub (struct (field f32))))
///             (type $disc (struct (field f32) (field f32)))";
/// let hierarchy = wgc::Hierarchy::parse(text, &wgc::Options::default())?;
/// let answer = hierarchy.why("$disc", "$shape")?;
/// assert!(!answer.holds);
/// assert!(answer.to_string().contains("(sub $shape"));
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// Whether it is a subtype.
    pub holds: bool,
    verdict: String,
    lines: Vec<String>,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", escape(&self.verdict))?;
        self.lines.iter().try_for_each(|line| writeln!(f, "  {}", escape(line)))
    }
}

/// The widest type that the reasons of a derivation are aligned after.
const MAX_ALIGNED: usize = 40;

/// One link of a derivation: the next type up, and the rule that leads there.
struct Step {
    to: RefType,
    is_equivalence: bool,
    rule: String,
}

impl Hierarchy {
    /// As [`Hierarchy::is_subtype`], with the derivation or the rule that fails. See [`Answer`]
    /// for an example.
    ///
    /// # Errors
    /// If either is no type of this module.
    pub fn why(&self, sub: &str, sup: &str) -> Result<Answer> {
        let (sub, sup, explain) = (self.query(sub)?, self.query(sup)?, self.explainer());
        let outcome = match (self.types.is_subtype(sub, sup), sub, sup) {
            (true, ValType::Ref(from), ValType::Ref(to)) if from != to => {
                self.derive(from, to).map(|steps| self.lay_out(from, &steps))
            }
            (true, ..) => Ok(vec!["every type is a subtype of itself".to_owned()]),
            (false, ..) => Err(self.refute(sub, sup)),
        };
        let (holds, sub, sup) = (outcome.is_ok(), explain.show(sub), explain.show(sup));
        let verdict = match holds {
            true => format!("yes: `{sub}` is a subtype of `{sup}`"),
            false => format!("no: `{sub}` is not a subtype of `{sup}`"),
        };
        Ok(Answer { holds, verdict, lines: outcome.unwrap_or_else(|reasons| reasons) })
    }

    /// What a type mismatch between the two would say.
    fn refute(&self, sub: ValType, sup: ValType) -> Vec<String> {
        let blank = Diagnostic::new(Code::TypeMismatch, Span::default(), "");
        let mut reasons = prose(self.explainer().mismatch(blank, sub, sup));
        if let Some((sub, sup)) = sub.type_index().zip(sup.type_index()) {
            let kind = |index| self.def(index).composite.kind();
            let is_below =
                |a, b| self.types.compare_heaps(HeapType::defined(a), HeapType::defined(b)).is_ok();
            if kind(sub) != kind(sup) {
                reasons.push(
                    "= a `sub` would not be legal: a type extends only one of its own kind"
                        .to_owned(),
                );
            } else if is_below(sup, sub) && !is_below(sub, sup) {
                reasons.push("= a `sub` would not be legal: it would close a cycle".to_owned());
            }
        } else if sub.as_ref().is_none() || sup.as_ref().is_none() {
            reasons.insert(0, "= a number or vector type matches only itself".to_owned());
        }
        reasons
    }

    /// The way up from `from` to `to`, which the validator has found. In a module with errors it
    /// may lead through a `sub` that is itself refused, and then that is the answer.
    fn derive(&self, from: RefType, to: RefType) -> Result<Vec<Step>, Vec<String>> {
        let mut steps = Vec::new();
        let mut heap = from.heap;
        while heap != to.heap {
            let (next, rule, is_equivalence) = self.step_up(heap, to.heap)?;
            steps.push(Step { to: RefType { heap: next, ..from }, is_equivalence, rule });
            heap = next;
        }
        if from.nullable != to.nullable {
            let rule = "what is never null may stand where null is allowed".to_owned();
            steps.push(Step { to, is_equivalence: false, rule });
        }
        Ok(steps)
    }

    /// The next heap type on the way to `goal`, the rule, and whether the two are equivalent.
    fn step_up(
        &self,
        heap: HeapType,
        goal: HeapType,
    ) -> Result<(HeapType, String, bool), Vec<String>> {
        let (explain, name) = (self.explainer(), self.explainer().heap(heap));
        let Some((kind, shared)) = self.types.classify(heap) else { return Err(Vec::new()) };
        if self.types.compare_heaps(goal, heap).is_ok() {
            let rule =
                "they are one type: names aside, their definitions and `rec` groups are alike";
            return Ok((goal, rule.to_owned(), true));
        }
        let (next, rule) = match (heap, kind.parent()) {
            (HeapType::Defined { index, exact: true }, _) => {
                (HeapType::defined(index), "an exact type is below the type itself".to_owned())
            }
            (HeapType::Defined { index, .. }, _) => match self.def(index).supertype() {
                Some(parent) if goal.type_index().is_some() => {
                    self.check_declaration(index, parent)?;
                    let clause = format!("(sub {} …)", explain.type_ref(parent));
                    let rule = format!("{} is declared with `{clause}`", explain.type_name(index));
                    (HeapType::defined(parent), rule)
                }
                _ => {
                    let rule = format!("{} is {}", explain.type_name(index), kind.as_noun());
                    (HeapType::Abstract { ty: kind, shared }, rule)
                }
            },
            (_, Some(parent)) => {
                let rule = format!("`{}` is above `{}`", parent.keyword(), kind.keyword());
                (HeapType::Abstract { ty: parent, shared }, rule)
            }
            (_, None) => (goal, format!("`{name}` is below every type of its hierarchy")),
        };
        Ok((next, rule, false))
    }

    fn check_declaration(&self, sub: TypeIdx, sup: TypeIdx) -> Result<(), Vec<String>> {
        let explain = self.explainer();
        let error = match self.types.extends(self.def(sub), self.def(sup)) {
            Err(error) => explain.bad_subtype(sub, sup, error),
            Ok(()) if self.def(sup).is_final => {
                let (sub_name, sup_name) = (explain.type_name(sub), explain.type_name(sup));
                let message = format!("{sub_name} cannot extend {sup_name}, which is final");
                explain
                    .finality(Diagnostic::new(Code::FinalSupertype, Span::default(), message), sup)
            }
            Ok(()) => return Ok(()),
        };
        let refusal = format!("= a `sub` is declared, but {}", error.message);
        Err([refusal].into_iter().chain(prose(error)).collect())
    }

    fn lay_out(&self, from: RefType, steps: &[Step]) -> Vec<String> {
        let show = |ty: RefType| self.explainer().show(ty);
        let widths = steps.iter().map(|step| show(step.to).chars().count());
        let width = widths.max().unwrap_or(0).min(MAX_ALIGNED);
        let lines = steps.iter().map(|step| {
            let sign = if step.is_equivalence { "==" } else { "<:" };
            format!("{sign} {:width$}  {}", show(step.to), step.rule)
        });
        [format!("   {}", show(from))].into_iter().chain(lines).collect()
    }
}

/// The notes and the advice of a diagnostic, which make sense without its source.
fn prose(diagnostic: Diagnostic) -> Vec<String> {
    let notes = diagnostic.notes.into_iter().map(|note| format!("= {note}"));
    notes
        .chain(diagnostic.fixes.into_iter().map(|fix| format!("= help: {}", fix.message)))
        .collect()
}
