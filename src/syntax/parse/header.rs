//! The header of a function, block or function type: its type, parameters, results and locals.
//!
//! A part that is out of order or misspelt, as in `(func (result i32) (parm i32) …)`, is reported
//! and then treated as correct, so that the function and its callers are still checked.

use super::Code;
use super::cursor::{Parsed, Parser};
use crate::ast::{Binding, Decl, TypeUse};
use crate::base::Offset;
use crate::language::Form;
use crate::language::lex::TokenKind;
use crate::syntax::{Expectation, SyntaxErrorKind as Error, typos};

/// Whether parameters may have names: they may not in a block type or a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ParamNames {
    Allowed,
    Refused,
}

impl Parser<'_> {
    /// Parses the header forms in `parts`, which lists them in their required order. Returns the
    /// type use and the locals.
    pub fn header(&mut self, parts: &[Form], names: ParamNames) -> (TypeUse, Box<[Decl]>) {
        let mut ty = TypeUse { at: self.previous_end, ..TypeUse::default() };
        let (mut params, mut results, mut locals) = (Vec::new(), Vec::new(), Vec::new());
        // Where each of `parts` starts, once it has been read.
        let mut read = [None; 8];
        while let Some(form) = self.form_among(parts) {
            let (start, rank) = (self.at(), parts.iter().take_while(|&&part| part != form).count());
            if matches!(form, Form::TypeUse | Form::Param | Form::Result) && read == [None; 8] {
                ty.at = start;
            }
            let (list, names) = match form {
                Form::Param => (Some(&mut params), names),
                Form::Result => (Some(&mut results), ParamNames::Refused),
                Form::Local if self.settings.code == Code::Skip => break,
                Form::Local => (Some(&mut locals), names),
                Form::TypeUse if ty.written.is_some() => break,
                _ => (None, names),
            };
            let is_whole = match list {
                Some(list) => {
                    let (decls, is_whole) = self.decl_list(form, names);
                    match list.is_empty() {
                        true => *list = decls.into_vec(),
                        false => list.extend(decls),
                    }
                    is_whole
                }
                None if form == Form::TypeUse => {
                    ty.written = self.recovering(|parser| parser.index_form("type")).flatten();
                    ty.written.is_some()
                }
                // A late inline export or import, as in `(func (param i32) (export "f"))`. Only the
                // import poisons the type, because an imported function has no body to check.
                None => {
                    self.skip_item();
                    self.out.module.may_lack_declarations = true;
                    form == Form::InlineExport
                }
            };
            ty.is_poisoned |= !is_whole;
            match read[rank + 1..].iter().flatten().next() {
                Some(&before) => self.report(self.span_from(start), Error::OutOfOrder { before }),
                None if matches!(form, Form::InlineExport | Form::InlineImport) => {
                    self.report(self.span_from(start), Error::OutOfOrder { before: ty.at })
                }
                None => _ = read[rank].get_or_insert(start),
            }
        }
        (ty.inline.params, ty.inline.results) = (params.into(), results.into());
        (ty, locals.into())
    }

    /// Any number of `(param …)`, `(result …)` or `(local …)` forms, and whether all could be read.
    pub fn decl_list(&mut self, form: Form, names: ParamNames) -> (Box<[Decl]>, bool) {
        self.scratch.decls.clear();
        let mut is_whole = true;
        while self.head == form.keyword() {
            is_whole &= self.recovering(|parser| parser.decls(form, names)).is_some();
        }
        (self.scratch.decls.as_slice().into(), is_whole)
    }

    /// Parses one `(param …)`, `(result …)` or `(local …)` into `scratch.decls`.
    fn decls(&mut self, form: Form, names: ParamNames) -> Parsed<()> {
        let start = self.at();
        self.open();
        let binding =
            if names == ParamNames::Allowed { self.binding_of(Some(form)) } else { self.binding() };
        let Some(name) = binding.debug_name() else {
            while !self.at_close() {
                self.decl(Binding::default())?;
            }
            return self.close();
        };
        if names == ParamNames::Refused {
            self.report(name.span(self.text), Error::RefusedName(form));
        }
        if !self.at_second_name() {
            self.decl(binding)?;
        }
        if !self.at_close() {
            self.rest_of_named_decl(form, start, binding)?;
        }
        self.close()
    }

    #[inline]
    fn decl(&mut self, binding: Binding) -> Parsed<()> {
        let at = self.at();
        let ty = self.val_type();
        if ty.is_err() {
            self.out.skipped_names.extend(binding.id.map(|id| id.offset()));
        }
        self.scratch.decls.push(Decl { binding, ty: ty?, at });
        Ok(())
    }

    /// Whether a second name is next, like `$b` in `(param $a $b i32)`. A name just before `)`, as
    /// in `(param $a $t)`, is meant as a type.
    #[inline]
    fn at_second_name(&self) -> bool {
        self.kind() == TokenKind::Id
            && self.second_token().is_some_and(|next| next.kind != TokenKind::RParen)
    }

    /// Reports `(param $a $b i32)`, `(param $a i32 $b i32)` and `(local $a i32 (i32.const 0))`, and
    /// declares the names as the author intended.
    #[cold]
    fn rest_of_named_decl(&mut self, form: Form, start: Offset, first: Binding) -> Parsed<()> {
        let is_value = self.at_number() || typos::is_instruction(self.head);
        if form == Form::Local && is_value {
            self.report(self.token.span, Error::InitialValue { local: start });
            self.skip_to_close();
            return Ok(());
        }
        if !self.at_second_name() {
            return Err(self.expected(Expectation::CloseOf(form)));
        }
        self.report(self.token.span, Error::SecondName(form, start));
        let has_type = self.scratch.decls.last().is_some_and(|last| last.binding.id == first.id);
        let mut waiting = Vec::from_iter((!has_type).then_some(first));
        while !self.at_close() {
            while self.kind() == TokenKind::Id {
                waiting.push(self.binding());
            }
            let (at, ty) = (self.at(), self.val_type()?);
            self.scratch.decls.extend(waiting.drain(..).map(|binding| Decl { binding, ty, at }));
        }
        Ok(())
    }
}
