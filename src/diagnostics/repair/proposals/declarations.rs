//! Edits to declarations, whose words follow from the error: a lost name, parameter or result.

use super::Proposer;
use crate::ast::{Head, ValType};
use crate::base::Offset;
use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::repair::bits::Bits;
use crate::diagnostics::repair::frequency::{Frequencies, Symbol};
use crate::diagnostics::repair::{Gap, Slip};
use crate::language::lex::TokenKind;
use crate::language::{Form, Op, Space};
use crate::semantics::resolve::{NameError, NameErrorKind, Scope};
use crate::semantics::validate::CodeErrorKind;

const LOST_NAME: Bits = 0.0;
/// A declaration that has a name which nothing uses, or which another declaration has too.
const WRONG_NAME: Bits = 3.0;
/// An item that needs no name, since it is exported under another.
const UNLIKELY_NAME: Bits = 8.0;
const LOST_DECLARATION: Bits = 3.0;

/// How many declarations are tried for one name.
const MAX_PLACES: usize = 24;
const MAX_TYPES: usize = 5;

/// A name that is used, and not declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::diagnostics::repair) struct UnknownName<'a> {
    pub scope: Scope,
    /// With its `$`.
    pub spelling: &'a str,
    /// Its first use.
    pub at: Offset,
}

impl<'a> UnknownName<'a> {
    pub fn of(cx: &FixContext<'a>, finding: Finding) -> Option<UnknownName<'a>> {
        let Finding::Name(&NameError { at, kind: NameErrorKind::Unknown(scope) }) = finding else {
            return None;
        };
        Some(UnknownName { scope, spelling: cx.locator.word(at), at })
    }
}

/// Proposes to give an unknown name to an item of the module that has no name, or a doubtful one.
pub(in crate::diagnostics::repair) fn naming_places(
    cx: &FixContext,
    name: UnknownName,
    frequencies: &Frequencies,
    has_users: impl Fn(Offset) -> bool,
) -> Vec<super::Proposal> {
    let heads: Vec<Head> = match name.scope {
        Scope::Module(space) => cx.module.heads(space).take(MAX_PLACES * 200).collect(),
        Scope::Fields(ty) => {
            let fields =
                cx.module.types.get(ty.0 as usize).map_or(&[][..], |it| it.composite.fields());
            let head = |field: &crate::ast::Field| {
                let span = cx.node_at(field.at)?.parent()?.span();
                Some(Head { span, binding: field.binding, imported: false })
            };
            fields.iter().take(MAX_PLACES).filter_map(head).collect()
        }
        Scope::Locals(_) | Scope::Labels(_) => Vec::new(),
    };
    let has_names = heads.iter().any(|head| head.binding.id.is_some());
    let lost_name = |head: &Head| {
        let exports = &cx.module.exports;
        let export = exports.get(exports.partition_point(|it| it.name.at < head.span.start));
        match export.filter(|it| it.name.at < head.span.end) {
            Some(export) if name.spelling.strip_prefix('$') == Some(export.name.as_str()) => {
                LOST_NAME
            }
            _ if head.span.range().contains(&(name.at as usize)) => LOST_NAME + 2.0 * UNLIKELY_NAME,
            Some(_) => LOST_NAME + UNLIKELY_NAME,
            None => LOST_NAME + if has_names { 0.0 } else { UNLIKELY_NAME / 2.0 },
        }
    };
    let proposal = |head: &Head| {
        let (slip, edit, cost) = match head.binding.id.map(|id| id.span(cx.text)) {
            None if cx.locator.is_form(head.span.start) && !head.span.range().is_empty() => {
                let end = cx.locator.keyword(head.span.start).end;
                (Slip::Lost, Edit::insert(end, format!(" {}", name.spelling)), lost_name(head))
            }
            // A slip writes a name that the text has elsewhere, for an item of another kind.
            Some(span) if frequencies.count(Symbol::new(&cx.text[span.range()], false)) > 1 => {
                let is_used = name.scope.space() != Space::Field && has_users(head.span.start);
                Some((Slip::Wrong, Edit::replace(span, name.spelling), WRONG_NAME))
                    .filter(|_| !is_used)?
            }
            _ => return None,
        };
        Some(super::Proposal { slip, span: edit.span, edits: vec![edit], cost })
    };
    heads.iter().filter_map(proposal).take(MAX_PLACES).collect()
}

impl Proposer<'_, '_> {
    pub(super) fn declarations(&mut self) {
        match UnknownName::of(self.cx, self.finding).filter(|_| self.near.is_home) {
            Some(name) if matches!(name.scope, Scope::Locals(_) | Scope::Labels(_)) => {
                self.name_in_function(name);
            }
            _ => self.lost_signature(),
        }
    }

    /// Gives an unknown name to a local or a block, or declares it as a parameter.
    fn name_in_function(&mut self, name: UnknownName) {
        let passage = self.passage();
        let declares = |&position: &usize| match name.scope.space() {
            Space::Local => matches!(passage.all[position].form, Some(Form::Param | Form::Local)),
            _ => passage.all[position].op.is_some_and(Op::opens_block),
        };
        let before = passage.position_at(self.finding.at());
        let around =
            passage.ancestors(before.min(passage.all.len().saturating_sub(1))).filter(declares);
        let places: Vec<usize> =
            around.chain((0..before).rev().filter(declares)).take(MAX_PLACES).collect();
        for &position in &places {
            let next = self.at(position + 1);
            let (slip, edit, cost) = match next.kind {
                TokenKind::Id => {
                    let is_used =
                        passage.all.iter().filter(|it| it.word == next.word).nth(1).is_some();
                    let cost = WRONG_NAME + if is_used { 4.0 } else { 0.0 };
                    (Slip::Wrong, Edit::replace(next.span, name.spelling), cost)
                }
                _ => (
                    Slip::Lost,
                    Edit::insert(self.at(position).span.end, format!(" {}", name.spelling)),
                    LOST_NAME,
                ),
            };
            self.found.push(super::Proposal { slip, span: edit.span, edits: vec![edit], cost });
        }
        let Some(func) = passage.all.iter().position(|it| it.form == Some(Form::Func)) else {
            return;
        };
        if name.scope.space() == Space::Local {
            for ty in self.types_of_unknown_local(name) {
                let places = self.header_places(func, Form::Param);
                for (rank, position) in places.into_iter().rev().enumerate() {
                    let edit = Edit::insert(
                        self.at(position).span.end,
                        format!(" (param {} {ty})", name.spelling),
                    );
                    // The last place comes first.
                    let cost = LOST_DECLARATION + rank.min(1) as Bits;
                    self.found.push(super::Proposal {
                        slip: Slip::Lost,
                        span: edit.span,
                        edits: vec![edit],
                        cost,
                    });
                }
            }
        }
    }

    /// The types that the uses of an undeclared local expect, and those of the other parameters.
    fn types_of_unknown_local(&self, name: UnknownName) -> Vec<String> {
        let (cx, passage) = (self.cx, self.passage());
        let uses = passage.all.array_windows().filter(|[_, used]| used.word == name.spelling);
        let expected = uses.filter_map(|[get, _]| cx.expected_types.get(&get.span.start).copied());
        let signature = cx.func_at(self.finding.at()).and_then(|func| cx.signature_of(func));
        let params = signature.into_iter().flat_map(|it| &it.params).map(|param| param.ty);
        self.spelt(expected.chain(params).chain([ValType::I32]))
    }

    fn spelt(&self, types: impl Iterator<Item = ValType>) -> Vec<String> {
        let cx = self.cx;
        let can_be_written = |ty: &ValType| {
            cx.is_known(*ty) && ty.type_index().is_none_or(|index| !cx.def(index).is_implicit())
        };
        let mut distinct = Vec::new();
        for ty in types.take(MAX_PLACES).filter(can_be_written) {
            distinct.extend(Some(ty).filter(|ty| !distinct.contains(ty)));
        }
        distinct.into_iter().take(MAX_TYPES).map(|ty| cx.spell(ty)).collect()
    }

    /// The lexemes after which a new `part` may stand in the header of the form at `open`.
    fn header_places(&self, open: usize, part: Form) -> Vec<usize> {
        let passage = self.passage();
        let rank = |form| Form::Func.children().iter().position(|&it| Some(it) == form);
        let mut places = vec![open];
        for item in passage.items_from(open + 1).take(MAX_PLACES) {
            let own = self.at(item);
            match rank(own.form) {
                Some(other) if Some(other) == rank(Some(part)) => places.push(own.last),
                Some(other) if Some(other) < rank(Some(part)) => places = vec![own.last],
                None if own.kind == TokenKind::Id => places = vec![item],
                _ => break,
            }
        }
        places
    }

    /// Adds a parameter, a result or a field, of a type that the error shows.
    fn lost_signature(&mut self) {
        let Some(error) = self.finding.code_error() else { return };
        let types: Vec<ValType> = match &error.kind {
            CodeErrorKind::MissingOperands(it) | CodeErrorKind::OperandMismatch(it, _) => {
                let found = it.found.iter().rev().map(|operand| operand.ty);
                it.expected.iter().map(|expected| expected.ty).chain(found).collect()
            }
            CodeErrorKind::ExtraValues(values) => values.found.iter().map(|it| it.ty).collect(),
            CodeErrorKind::LabelTakesNoReference(_) => {
                let cast = error.site.expr.cast(&error.site.instr);
                [cast.to].into_iter().chain(cast.from).map(ValType::from).collect()
            }
            CodeErrorKind::CatchLabel { payload, .. } => payload.iter().map(|it| it.ty).collect(),
            _ => return,
        };
        let types = self.spelt(types.into_iter().chain([ValType::I32]));
        let passage = self.passage();
        for open in self.near.within(3) {
            let own = self.at(open);
            let is_function = matches!(own.form, Some(Form::Func | Form::FuncType | Form::Tag));
            let is_block =
                own.op.is_some_and(|op| op.info().immediates.forms().contains(&Form::Result));
            let has_code = passage.children(open).any(|it| passage.all[it].op.is_some());
            for (part, is_allowed) in
                [(Form::Result, is_function || is_block), (Form::Param, is_function && !has_code)]
            {
                let places = if is_allowed { self.header_places(open, part) } else { Vec::new() };
                // A second result is rare.
                let cost = LOST_DECLARATION
                    + if part == Form::Result && places.len() > 1 { 5.0 } else { 0.0 };
                for (position, ty) in
                    places.iter().flat_map(|&it| types.iter().map(move |ty| (it, ty)))
                {
                    self.add_after(
                        position,
                        Slip::Lost,
                        &format!("({} {ty})", part.keyword()),
                        cost,
                    );
                }
            }
            if own.form == Some(Form::Struct) && own.last > open {
                let places =
                    [open].into_iter().chain(passage.children(open).map(|it| passage.all[it].last));
                for (position, ty) in
                    places.take(MAX_TYPES).flat_map(|it| types.iter().map(move |ty| (it, ty)))
                {
                    self.add_after(
                        position,
                        Slip::Unknown(Gap::Field),
                        &format!("(field {ty})"),
                        LOST_DECLARATION,
                    );
                }
            }
        }
    }
}
