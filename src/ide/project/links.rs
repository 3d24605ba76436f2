//! The names by which modules import from each other.

use std::borrow::Cow;

use super::{Snapshot, View};
use crate::ast::ExternName;
use crate::base::{Offset, Span, clip};
use crate::driver::ModuleId;
use crate::ide::symbols::Symbol;
use crate::syntax::Kind;

/// An export, or an import from another module of the project.
#[derive(Clone)]
pub(super) struct Link<'a> {
    pub view: View<'a>,
    pub symbol: Symbol,
    /// The string that gives the name.
    pub token: Span,
    pub name: Cow<'a, str>,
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
}
