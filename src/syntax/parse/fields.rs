//! The module's wrapper and its list of fields.

use super::Output;
use super::annotations::KnownAnnotation;
use super::cursor::Parser;
use super::items::Site;
use crate::ast::{ExternKind, Head};
use crate::base::Offset;
use crate::language::lex::TokenKind;
use crate::language::{FIELD_KEYWORDS, Form, Space};
use crate::syntax::{Expectation, Locator, SyntaxError, SyntaxErrorKind as Error};

impl Parser<'_> {
    /// Parses fields until a `)`, the end of the text, or a field whose offset satisfies `stop`.
    pub fn fields_until(&mut self, stop: impl Fn(Offset) -> bool) {
        while !self.at_close() && !stop(self.at()) {
            self.module_field();
        }
    }

    fn module_field(&mut self) {
        if let Some(kind) = ExternKind::from_keyword(self.head) {
            self.item(kind, Site::Module);
            return;
        }
        match (self.head, self.annotation()) {
            ("type" | "rec", _) => self.rec_group(),
            ("import", _) => {
                self.out.module.may_lack_items |= self.recovering(Self::import).is_none()
            }
            ("export", _) => {
                self.out.module.may_lack_declarations |= self.recovering(Self::export).is_none()
            }
            ("elem", _) => self.elem(),
            ("data", _) => self.data(),
            ("start", _) => {
                let start = self.recovering(|parser| parser.index_form("start"));
                self.out.module.starts.extend(start.flatten());
            }
            (
                _,
                Some(
                    kind @ (KnownAnnotation::Custom
                    | KnownAnnotation::Producers
                    | KnownAnnotation::Dylink),
                ),
            ) => _ = self.recovering(|parser| parser.custom_section(kind)),
            _ => self.not_a_field(),
        }
    }

    /// Reports once, and skips to the next field.
    #[cold]
    fn not_a_field(&mut self) {
        if self.skip_prose() || self.form_among(Form::Module.children()).is_some() {
            return;
        }
        self.out.may_be_unbalanced = true;
        (self.out.module.may_lack_items, self.out.module.may_lack_declarations) = (true, true);
        self.expected(Expectation::ModuleField);
        self.skip_item();
        while !self.at_close()
            && !FIELD_KEYWORDS.contains(&self.head)
            && self.kind() != TokenKind::Annotation
        {
            self.skip_item();
        }
    }

    /// Parses what follows the last field: the `)` of `(module`, if any, and the end of the text.
    pub fn finish_module(&mut self, is_wrapped: bool) {
        if is_wrapped && self.close().is_err() || self.kind() == TokenKind::End {
            return;
        }
        self.out.may_be_unbalanced = true;
        while self.skip_prose() {}
        if self.kind() != TokenKind::End {
            self.expected(Expectation::EndOfFile);
        }
    }
}

/// Reports a second `start`, and imports that follow a definition.
pub(super) fn check_order(text: &str, out: &mut Output) {
    let Output { module, errors, unbalanced, .. } = out;
    if let [first, others @ ..] = &module.starts[..] {
        for start in others {
            errors.push(SyntaxError::new(
                Locator::new(text).token(start.at),
                Error::MultipleStart { first: first.at },
            ));
        }
    }
    // Ignore definitions in unbalanced text, which may belong to an import: `(func)` in
    // `(import "m" "f") (func))`.
    let is_definition =
        |head: &Head| !head.imported && !super::is_within(unbalanced, head.span.start);
    let first_defined = |space| Some((module.heads(space).find(is_definition)?.span.start, space));
    let first_of_any = [Space::Func, Space::Table, Space::Memory, Space::Global]
        .into_iter()
        .filter_map(first_defined)
        .min();
    // As in the `wat` crate, a tag definition need only follow the imports of tags.
    let first_tag = first_defined(Space::Tag);
    let mut late = module.imports.iter().filter_map(|import| {
        let imports_tag = import.items.iter().any(|item| item.kind == ExternKind::Tag);
        let definition = first_of_any.into_iter().chain(first_tag.filter(|_| imports_tag)).min()?;
        (definition.0 < import.span.start).then_some((import, definition))
    });
    // Report only the first late import, because one misplaced definition makes all later imports
    // late.
    if let Some((import, (definition, space))) = late.next() {
        let kind = Error::ImportAfterDefinition { space, definition, others: late.count() };
        errors.push(SyntaxError::new(Locator::new(text).excerpt(import.span.start), kind));
    }
}
