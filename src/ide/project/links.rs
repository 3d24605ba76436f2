//! The names by which modules import from each other.

use std::borrow::Cow;

use super::{Snapshot, View};
use crate::ast::ExternName;
use crate::base::{FileId, Offset, Span, clip};
use crate::driver::ModuleId;
use crate::ide::features::{Category, Completion, Completions};
use crate::ide::symbols::Symbol;
use crate::language::Keyword;
use crate::syntax::{Kind, Node};

/// An export, or an import from another module of the project.
#[derive(Clone)]
pub(super) struct Link<'a> {
    pub view: View<'a>,
    pub symbol: Symbol,
    /// The string that gives the name.
    pub token: Span,
    name: Cow<'a, str>,
    exporter: ModuleId,
}

impl Link<'_> {
    pub fn is_export(&self) -> bool {
        self.exporter == self.view.module
    }

    fn meets(&self, other: &Link) -> bool {
        self.exporter == other.exporter && self.name == other.name
    }
}

impl<'a> Snapshot<'a> {
    pub(super) fn links(&self, view: View<'a>) -> Vec<Link<'a>> {
        let (module, locator) = (view.document.module(), view.document.locator());
        let link = |exporter, name: &'a ExternName, symbol| Link {
            view,
            symbol,
            token: locator.token(name.at),
            name: name.as_str().into(),
            exporter,
        };
        let mut links = Vec::new();
        for import in &module.imports {
            let Some(exporter) = self.project.exporter(view.module, import.module.as_str()) else {
                continue;
            };
            let items = import.items.iter();
            links.extend(
                items.map(|it| link(exporter, &it.name, Symbol::Item(it.kind.space(), it.index))),
            );
        }
        for export in &module.exports {
            let space = export.kind.space();
            let index = export.item.value.filter(|&index| (index as usize) < module.len(space));
            links.extend(
                index.map(|index| link(view.module, &export.name, Symbol::Item(space, index))),
            );
        }
        links
    }

    /// The link whose name is at `cursor` of a view. A project of one module has no links, because
    /// only the host uses its names.
    pub(super) fn link_at(&self, view: View<'a>, cursor: Offset) -> Option<Link<'a>> {
        self.project.modules().nth(1)?;
        self.links(view).into_iter().find(|link| link.token.range().contains(&(cursor as usize)))
    }

    /// The export that an import names.
    pub(super) fn export_for(&'a self, import: &Link) -> Option<Link<'a>> {
        let mut links = self.views(import.exporter).into_iter().flat_map(|view| self.links(view));
        links.find(|link| link.meets(import))
    }

    /// The export and all the imports of one name, under every choice of arms.
    pub(super) fn links_like(&'a self, wanted: &Link) -> Vec<Link<'a>> {
        let views = self.project.modules().flat_map(|module| self.views(module));
        views.flat_map(|view| self.links(view)).filter(|link| link.meets(wanted)).collect()
    }

    /// `name` as a string token. An error says that it is malformed, or is exported already.
    pub(super) fn free_name(&'a self, link: &Link, name: &str) -> Result<String, String> {
        let string = format!("\"{}\"", name.trim_matches('"'));
        let Some(name) = Kind::String.spelling_of(&string) else {
            return Err(format!("`{}` is not a name: escape its `\"` and `\\`", clip(&string)));
        };
        let name: Cow<str> = name.into_owned().into();
        if name != link.name && self.export_for(&Link { name, ..link.clone() }).is_some() {
            return Err(format!("{} is exported already", clip(&string)));
        }
        Ok(string)
    }

    /// Completes an import's first string with the other modules, and its second with that module's
    /// exports. `cursor` and the result's word are offsets in `file`.
    pub fn import_completions(&'a self, file: FileId, cursor: Offset) -> Option<Completions> {
        let own = Some(self.alone(file)).filter(|_| !self.is_one_text())?;
        let is_string = |node: &Node| node.kind() == Kind::String;
        let token = own.document.tree().node_at(cursor as usize).filter(is_string)?;
        let form = token.parent().filter(|_| token.span().start < cursor)?;
        let import = form.parent().filter(|_| form.is(Keyword::Item)).unwrap_or(form);
        let first = import.children().find(is_string).filter(|_| import.is(Keyword::Import))?;
        let item = |label: &str, category, detail| Completion {
            label: label.to_owned(),
            category,
            detail,
            summary: None,
            filter: None,
        };
        let mut items = Vec::new();
        if token == first {
            let others = self.project.modules().filter(|&module| module != own.module);
            items.extend(
                others.map(|it| item(self.project.module_name(it), Category::String, None)),
            );
        } else {
            let exporter = self.project.exporter(own.module, &first.spelling())?;
            let links = self.views(exporter).into_iter().flat_map(|view| self.links(view));
            for Link { view: View { document, .. }, symbol, token, .. } in
                links.filter(Link::is_export)
            {
                let name = document.source(Span::new(token.start + 1, token.end - 1));
                let detail = clip(&document.summary(symbol)).into_owned();
                items.push(item(name, document.category(symbol), Some(detail)));
            }
        }
        items.sort_by(|a, b| a.label.cmp(&b.label));
        items.dedup_by(|a, b| a.label == b.label);
        let word = Span::new(token.span().start + 1, token.span().end - 1);
        Some(Completions { word, items, ..Completions::default() })
    }
}
