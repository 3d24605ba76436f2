//! Stack switching.

use super::stack::{Expected, TypeList, expected};
use super::{Checker, Typed};
use crate::ast::{Abstract, Composite, Decl, Extra, Handler, HeapType, Idx, Signature, TypeIdx};
use crate::language::Op;
use crate::semantics::validate::{CodeErrorKind as Error, ContinuationRule as Rule, Label};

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
        expected(HeapType::defined(self.index).nullable())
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

    /// Splits off the last of `types`, if that is a continuation type.
    fn trailing_cont(&self, types: TypeList<'a>) -> Option<(TypeList<'a>, Cont<'a>)> {
        let (rest, last) = types.split_last()?;
        Some((rest, self.cont(last.ty.type_index()?)?))
    }

    fn expect(&mut self, holds: bool, rule: Rule) -> Typed {
        if !holds {
            self.error(Error::Continuation(rule));
        }
        holds.then_some(())
    }

    pub(super) fn continuation(&mut self) -> Typed {
        match self.instr.op {
            Op::ContNew => {
                let cont = self.cont_in_slot(0)?;
                self.pop([expected(HeapType::defined(cont.func).nullable())]);
                self.push(HeapType::defined(cont.index).non_null());
            }
            Op::Suspend => {
                let tag = self.tag_in_slot(0)?;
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
        self.expect(fits, Rule::BindDropsParams)?;
        self.pop_all(TypeList::Decls(bound), [from.operand()]);
        self.push(HeapType::defined(to.index).non_null());
        Some(())
    }

    fn switch(&mut self) -> Typed {
        let (target, tag, types) = (self.cont_in_slot(0)?, self.tag_in_slot(1)?, self.cx.types);
        self.expect(tag.params.is_empty(), Rule::SwitchTagParams)?;
        let split = self.trailing_cont(TypeList::Decls(target.params));
        self.expect(split.is_some(), Rule::SwitchTarget)?;
        let (arguments, current) = split?;
        let fits = types.are_subtypes(target.results, &tag.results)
            && types.are_subtypes(&tag.results, current.results);
        self.expect(fits, Rule::SwitchResults)?;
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
            None => self.pop([expected(Abstract::Exn.heap().nullable()), cont.operand()]),
        }
        self.push_all(TypeList::Decls(cont.results));
        Some(())
    }

    fn handler(&mut self, &handler: &Handler, resumed: Cont) -> Typed {
        let tag = self.tag(handler.tag)?;
        let label = match handler.label {
            Some(label) => Some(self.label_of(label)?),
            None => None,
        };
        let Err(rule) = self.handler_fits(tag, label, resumed) else { return Some(()) };
        self.error(Error::Handler { handler, label, rule });
        None
    }

    fn handler_fits(
        &self,
        tag: &Signature,
        label: Option<Label<'a>>,
        resumed: Cont,
    ) -> Result<(), Rule> {
        let types = self.cx.types;
        let require = |holds: bool, rule| holds.then_some(()).ok_or(rule);
        let Some(label) = label else {
            let same_results = types.are_subtypes(&tag.results, resumed.results)
                && types.are_subtypes(resumed.results, &tag.results);
            return require(tag.params.is_empty() && same_results, Rule::SwitchHandlerTag);
        };
        let (payload, suspended) = self.trailing_cont(label.types).ok_or(Rule::HandlerLabel)?;
        require(
            self.all_fit(tag.params.iter().map(|param| param.ty), payload),
            Rule::HandlerPayload,
        )?;
        let fits = types.are_subtypes(suspended.params, &tag.results)
            && types.are_subtypes(resumed.results, suspended.results);
        require(fits, Rule::HandlerContinuation)
    }
}
