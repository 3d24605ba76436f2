//! The module's wrapper and its list of fields.

use super::annotations::Known;
use super::cursor::Parser;
use super::items::Site;
use crate::ast::{ExternKind, Module};
use crate::base::{Offset, nearest};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::{self, TokenKind};
use crate::language::{FIELD_KEYWORDS, Op, Space};

impl Parser<'_> {
    /// Parses fields until a `)`, the end of the text, or a field at which `stop` says so.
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
            ("import", _) => _ = self.recovering(Self::import),
            ("export", _) => _ = self.recovering(Self::export),
            ("elem", _) => self.elem(),
            ("data", _) => self.data(),
            ("start", _) => {
                let start = self.recovering(|parser| parser.index_form("start"));
                self.out.module.starts.extend(start.flatten());
            }
            (_, Some(kind @ (Known::Custom | Known::Producers | Known::Dylink))) => {
                _ = self.recovering(|parser| parser.custom_section(kind))
            }
            _ => self.not_a_field(),
        }
    }

    /// Reports once, and skips to the next field.
    #[cold]
    fn not_a_field(&mut self) {
        let (head, span) = (self.head, self.token.span);
        self.out.may_be_unbalanced = true;
        self.expected_with("a module field, such as `(func …)` or `(type …)`", |error| {
            if Op::from_name(head.as_bytes()).is_some()
                || matches!(head, "local" | "param" | "result")
            {
                error.note("this belongs inside a function")
            } else if is_script_command(head) {
                error.note(SCRIPT_NOTE)
            } else if let Some(keyword) =
                nearest(head, FIELD_KEYWORDS.into_iter().chain(["module"]))
            {
                error.suggest(
                    format!("did you mean `{keyword}`?"),
                    vec![Edit::replace(span, format!("({keyword}"))],
                )
            } else {
                error
            }
        });
        self.skip_item();
        while !self.at_close()
            && !FIELD_KEYWORDS.contains(&self.head)
            && self.kind() != TokenKind::Annotation
        {
            self.skip_item();
        }
    }

    /// What follows the last field: the wrapper's `)` if there is one, then nothing.
    pub fn finish_module(&mut self, is_wrapped: bool) {
        if is_wrapped && self.close().is_err() || self.kind() == TokenKind::End {
            return;
        }
        self.out.may_be_unbalanced = true;
        let note =
            if is_script_command(self.head) { SCRIPT_NOTE } else { "the module is over by now" };
        self.expected_with("the end of the file", |error| error.note(note));
    }
}

const SCRIPT_NOTE: &str = "a file holds one module; several modules and assertions make a `.wast` script, which `wgc` only formats";

fn is_script_command(head: &str) -> bool {
    head.starts_with("assert_") || matches!(head, "module" | "register" | "invoke")
}

/// The rules about the order and number of fields.
pub(super) fn check_order(text: &str, module: &Module, diagnostics: &mut Vec<Diagnostic>) {
    if let [first, others @ ..] = &module.starts[..] {
        diagnostics.extend(others.iter().map(|start| {
            Diagnostic::new(
                Code::MultipleStart,
                lex::token_at(text, start.at),
                "a module can have only one start function",
            )
            .label(lex::token_at(text, first.at), "the first is named here")
        }));
    }
    let first_defined = |space| {
        module.heads(space).find(|head| !head.imported).map(|head| (head.span.start, space))
    };
    let first_of_any = [Space::Func, Space::Table, Space::Memory, Space::Global]
        .into_iter()
        .filter_map(first_defined)
        .min();
    // As in `wat`, a tag's definition is in the way only of imported tags.
    let first_tag = first_defined(Space::Tag);
    let mut late = module.imports.iter().filter_map(|import| {
        let imports_tag = import.items.iter().any(|item| item.kind == ExternKind::Tag);
        let definition = first_of_any.into_iter().chain(first_tag.filter(|_| imports_tag)).min()?;
        (definition.0 < import.span.start).then_some((import, definition))
    });
    // One misplaced definition makes every import after it late, and is one mistake.
    if let Some((import, (defined_at, space))) = late.next() {
        let message = format!("an import cannot follow the definition of a {}", space.noun());
        let error = Diagnostic::new(Code::ImportAfterDefinition, lex::form_at(text, import.span.start), message)
            .label(lex::form_at(text, defined_at), format!("this {} is defined before it", space.noun()))
            .note("imports take the first indices, so they come before all functions, tables, memories, globals and tags");
        diagnostics.push(match late.count() {
            0 => error,
            more => error.note(format!(
                "the same goes for {} further down",
                crate::base::counted(more, "import")
            )),
        });
    }
}
