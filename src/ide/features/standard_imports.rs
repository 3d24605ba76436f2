//! Completion and hover in the strings of an import from a standard host, such as WASI.

use super::{Category, Completion, Completions};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::language::Keyword;
use crate::language::hosts::{HostFunc, StandardHost};
use crate::syntax::{Kind, Node};

/// The string that names the module, if `token` is one of an import's strings.
fn module_of(token: Node<'_>) -> Option<Node<'_>> {
    let is_string = |node: &Node| node.kind() == Kind::String;
    let form = token.parent().filter(|_| is_string(&token))?;
    let import = form.parent().filter(|_| form.is(Keyword::Item)).unwrap_or(form);
    import.children().find(is_string).filter(|_| import.is(Keyword::Import))
}

/// The standard function that `token`, an import's second string, names.
pub(super) fn host_func(token: Node) -> Option<&'static HostFunc> {
    let module = module_of(token).filter(|&module| module != token)?;
    StandardHost::named(&module.spelling())?.func(&token.spelling())
}

impl Document<'_> {
    /// Completes an import's first string with the standard hosts, and its second with the
    /// functions of that host.
    pub(crate) fn standard_import_completions(&self, cursor: Offset) -> Option<Completions> {
        let token = self.tree().node_at(cursor as usize).filter(|it| it.span().start < cursor)?;
        let module = module_of(token)?;
        let items = if module == token {
            StandardHost::ALL
                .map(|host| Completion::new(host.module_name(), Category::String))
                .into()
        } else {
            let item = |func: &HostFunc| Completion {
                detail: Some(func.to_string()),
                summary: Some(func.summary),
                ..Completion::new(func.name, Category::Function)
            };
            StandardHost::named(&module.spelling())?.funcs().map(item).collect()
        };
        let word = Span::new(token.span().start + 1, token.span().end - 1);
        Some(Completions { word, items, ..Completions::default() })
    }
}
