//! Stack switching.

use super::stack::{Expected, TypeList, want};
use super::{Checker, Typed};
use crate::ast::*;
use crate::diagnostics::Code;
use crate::language::Op;

/// A continuation type, and the function type that it wraps.
#[derive(Clone, Copy)]
struct Cont<'a> {
    index: TypeIdx,
    func: TypeIdx,
    params: &'a [Decl],
    results: &'a [Decl],
}

impl Cont<'_> {
    fn operand(self) -> Expected {
        want(HeapType::defined(self.index).nullable())
    }
}

impl<'a> Checker<'a> {
    fn cont(&self, index: TypeIdx) -> Option<Cont<'a>> {
        let module = self.cx.module;
        let Composite::Cont(func) = module.types.get(index.index())?.composite else { return None };
        let signature = module.func_type(func.value?)?;
        Some(Cont {
            index,
            func: func.value?,
            params: &signature.params,
            results: &signature.results,
        })
    }

    fn cont_in_slot(&mut self, slot: usize) -> Option<Cont<'a>> {
        let (index, _) = self.type_of_kind(slot, Abstract::Cont)?;
        self.cont(index)
    }

    /// Splits off the continuation that must end `types`.
    fn trailing_cont(
        &mut self,
        types: TypeList<'a>,
        whose: &str,
    ) -> Option<(TypeList<'a>, Cont<'a>)> {
        let split = types
            .split_last()
            .and_then(|(rest, last)| Some((rest, self.cont(last.ty.type_index()?)?)));
        self.expect(
            split.is_some(),
            &format!("{whose} must end in a reference to a continuation type"),
        );
        split
    }

    fn expect(&mut self, holds: bool, rule: &str) -> Typed {
        if !holds {
            self.error(Code::Continuation, format!("type mismatch: {rule}"));
        }
        holds.then_some(())
    }

    pub(super) fn continuation(&mut self) -> Typed {
        match self.instr.op {
            Op::ContNew => {
                let cont = self.cont_in_slot(0)?;
                self.pop([want(HeapType::defined(cont.func).nullable())]);
                self.push(HeapType::defined(cont.index).non_null());
            }
            Op::Suspend => {
                let tag = self.tag(self.tag_in_slot(0))?;
                self.pop_all(TypeList::Decls(&tag.params), []);
                self.push_all(TypeList::Decls(&tag.results));
            }
            Op::ContBind => self.bind()?,
            Op::Switch => self.switch()?,
            _ => self.resume()?,
        }
        Some(())
    }

    fn bind(&mut self) -> Typed {
        let (from, to, types) = (self.cont_in_slot(0)?, self.cont_in_slot(1)?, self.cx.types);
        let (bound, remaining) =
            from.params.split_at(from.params.len().saturating_sub(to.params.len()));
        let fits = types.are_subtypes(to.params, remaining)
            && types.are_subtypes(from.results, to.results);
        self.expect(
            fits,
            "the second continuation must be the first, less some of its first parameters",
        )?;
        self.pop_all(TypeList::Decls(bound), [from.operand()]);
        self.push(HeapType::defined(to.index).non_null());
        Some(())
    }

    fn switch(&mut self) -> Typed {
        let (target, tag, types) =
            (self.cont_in_slot(0)?, self.tag(self.tag_in_slot(1))?, self.cx.types);
        self.expect(tag.params.is_empty(), "the tag of a `switch` can have no parameters")?;
        let (arguments, current) =
            self.trailing_cont(TypeList::Decls(target.params), "the target's parameters")?;
        let fits = types.are_subtypes(target.results, &tag.results)
            && types.are_subtypes(&tag.results, current.results);
        self.expect(fits, "the results of both continuations must agree with the tag's")?;
        self.pop_all(arguments, [target.operand()]);
        self.push_all(TypeList::Decls(current.params));
        Some(())
    }

    fn resume(&mut self) -> Typed {
        let Some(Extra::Resume(resume)) = self.expr.extra(&self.instr) else { return None };
        let cont = self.cont_in_slot(0)?;
        resume.handlers.iter().try_for_each(|handler| self.handler(handler, cont))?;
        match resume.thrown {
            Some(tag) => {
                let payload = self.exception(tag)?;
                self.pop_all(TypeList::Decls(payload), [cont.operand()]);
            }
            None if self.instr.op == Op::Resume => {
                self.pop_all(TypeList::Decls(cont.params), [cont.operand()])
            }
            None => self.pop([want(Abstract::Exn.heap().nullable()), cont.operand()]),
        }
        self.push_all(TypeList::Decls(cont.results));
        Some(())
    }

    fn handler(&mut self, handler: &Handler, resumed: Cont) -> Typed {
        let (tag, types) = (self.tag(handler.tag)?, self.cx.types);
        let Some(label) = handler.label else {
            let same_results = types.are_subtypes(&tag.results, resumed.results)
                && types.are_subtypes(resumed.results, &tag.results);
            return self.expect(
                tag.params.is_empty() && same_results,
                "a tag for `switch` has no parameters, and the continuation's results",
            );
        };
        let label = self.label_types(label)?;
        let (payload, suspended) = self.trailing_cont(label, "a handler's label")?;
        self.expect(
            self.all_fit(tag.params.iter().map(|param| param.ty), payload),
            "a handler's label must take the tag's parameters first",
        )?;
        let fits = types.are_subtypes(suspended.params, &tag.results)
            && types.are_subtypes(resumed.results, suspended.results);
        self.expect(fits, "the label's continuation must take the tag's results, and give those of the resumed one")
    }
}
