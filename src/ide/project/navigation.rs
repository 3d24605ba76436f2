//! Definitions, references and renaming across parts, arms and modules.

use std::collections::{BTreeMap, BTreeSet};
use std::{iter, ptr};

use foldhash::HashSet;

use super::links::Link;
use super::{Location, Snapshot, View};
use crate::base::{FileId, Offset, Span};
use crate::diagnostics::Edit;
use crate::ide::features::Hover;
use crate::ide::symbols::{OccurrenceRole, Symbol};

/// How far a search for what is one thing goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// To the same text under other conditions, where the identifier is the same.
    Arms,
    /// Also between exports and imports.
    Modules,
}

/// Each takes the view that has the cursor, and the cursor's offset in it.
impl<'a> Snapshot<'a> {
    /// Of what is imported from a module of the project, that is in the module that defines it.
    pub fn definition(&'a self, view: View<'a>, cursor: Offset) -> Option<Location> {
        let symbol = match self.link_at(view, cursor) {
            Some(link) if link.is_export() => link.symbol,
            Some(import) => {
                let export = self.export_for(&import).filter(|it| !it.view.is_disassembly)?;
                return Some(export.view.locate(export.token));
            }
            None => view.document.symbol_at(cursor)?,
        };
        let (view, symbol) = self.origin(view, symbol);
        Some(view.locate(view.document.declaration(symbol)?.anchor))
    }

    /// Follows imports to the text of the project that defines an item.
    pub(super) fn origin(&'a self, view: View<'a>, symbol: Symbol) -> (View<'a>, Symbol) {
        self.exports_behind(view, symbol).last().map_or((view, symbol), |it| (it.view, it.symbol))
    }

    /// The export that an item is imported from, then the export that that is imported from, and so on.
    fn exports_behind(&'a self, view: View<'a>, symbol: Symbol) -> impl Iterator<Item = Link<'a>> {
        let export_for = |view: View<'a>, symbol: Symbol| {
            let Symbol::Item(space, index) = symbol else { return None };
            view.document.module().head(space, index as usize).filter(|head| head.imported)?;
            let import =
                self.links(view).into_iter().find(|it| it.symbol == symbol && !it.is_export());
            self.export_for(&import?).filter(|export| !export.view.is_disassembly)
        };
        let exports =
            iter::successors(export_for(view, symbol), move |it| export_for(it.view, it.symbol));
        // Modules may pass an import around in a circle.
        exports.take(self.project.modules().count())
    }

    /// For an item that is imported from a module of the project, this adds that module's comment.
    pub fn hover(&'a self, view: View<'a>, cursor: Offset) -> Option<Hover> {
        let (document, link) = (view.document, self.link_at(view, cursor));
        let of_link = link.as_ref().map(|link| document.hover_of(link.symbol, link.token));
        let mut hover = of_link.or_else(|| document.hover(cursor))?;
        let symbol = link.map(|link| link.symbol).or_else(|| {
            Some(
                document
                    .occurrences()
                    .at(hover.span.start)
                    .filter(|it| it.span == hover.span)?
                    .symbol,
            )
        });
        let comment = |export: Link| {
            let (document, name) =
                (export.view.document, self.project.module_name(export.view.module));
            let text = document
                .comment_on(export.symbol)
                .or_else(|| document.comment_above(export.token))?;
            Some(format!("From `{name}`: {text}"))
        };
        hover
            .paragraphs
            .extend(symbol.and_then(|it| self.exports_behind(view, it).find_map(comment)));
        Some(hover)
    }

    /// Every token that means the symbol at `cursor`; from a link's name, the other such names too.
    pub fn references(
        &'a self,
        view: View<'a>,
        cursor: Offset,
    ) -> BTreeMap<Location, OccurrenceRole> {
        let (mut found, link) = (BTreeMap::new(), self.link_at(view, cursor));
        for other in link.iter().flat_map(|link| self.links_like(link)) {
            found.insert(other.view.locate(other.token), OccurrenceRole::Refers);
        }
        let symbol = link.map(|link| link.symbol).or_else(|| view.document.symbol_at(cursor));
        for (view, symbol) in
            symbol.into_iter().flat_map(|it| self.aliases(view, it, Reach::Modules))
        {
            let all = view.document.occurrences().of(symbol);
            found.extend(all.map(|it| (view.locate(it.span), it.role)));
        }
        found.retain(|&(file, _), _| !self.project.is_disassembly(file));
        found
    }

    /// The text to be renamed, and the name to start from. An error says why that is refused.
    pub fn prepare_rename(
        &'a self,
        view: View<'a>,
        cursor: Offset,
    ) -> Result<Option<(Span, &'a str)>, String> {
        let Some(Link { token, .. }) = self.link_at(view, cursor) else {
            return view.document.prepare_rename(cursor);
        };
        let inside = Span::new(token.start + 1, token.end - 1);
        Ok(Some((inside, view.document.source(inside))))
    }

    /// An identifier is renamed in its module, and the name of an export in all that import it.
    pub fn rename(
        &'a self,
        view: View<'a>,
        cursor: Offset,
        name: &str,
    ) -> Result<Option<Vec<Edit>>, String> {
        let mut edits = Vec::new();
        if let Some(link) = self.link_at(view, cursor) {
            let new = self.free_name(&link, name)?;
            for Link { view, token, .. } in self.links_like(&link) {
                edits.extend(self.edits(view, vec![(token, new.clone())])?);
            }
        } else if let Some(symbol) = view.document.symbol_at(cursor) {
            for (view, symbol) in self.aliases(view, symbol, Reach::Arms) {
                let place = |at| self.in_words(view.locate(Span::at(at)));
                edits.extend(self.edits(view, view.document.rename(symbol, name, place)?)?);
            }
        } else {
            return Ok(None);
        }
        edits.sort_by_key(|edit| (edit.file, edit.span));
        edits.dedup();
        Ok(Some(edits))
    }

    fn in_words(&self, (file, span): Location) -> String {
        let line = self.files[file.index()].line_of(span.start) + 1;
        let name = if self.files.len() > 1 {
            format!(" of `{}`", self.project.name(file))
        } else {
            String::new()
        };
        format!("on line {line}{name}")
    }

    /// A symbol, and all that are the same thing in its hierarchy and in other views.
    pub(super) fn aliases(
        &'a self,
        view: View<'a>,
        symbol: Symbol,
        reach: Reach,
    ) -> Vec<(View<'a>, Symbol)> {
        let (mut found, mut waiting) = (Vec::new(), vec![(view, symbol)]);
        let (mut seen, mut tokens) = (HashSet::default(), BTreeSet::<(FileId, Span)>::new());
        while let Some((view, symbol)) = waiting.pop() {
            if seen.contains(&(ptr::from_ref(view.document), symbol)) {
                continue;
            }
            let symbols = view.document.namesakes(symbol);
            seen.extend(symbols.iter().map(|&it| (ptr::from_ref(view.document), it)));
            found.extend(symbols.iter().map(|&it| (view, it)));
            // A number may mean another item where other arms are on.
            let names = symbols.iter().flat_map(|&it| view.document.occurrences().of(it));
            let names = names
                .filter(|it| it.role == OccurrenceRole::Declares || view.document.is_name(it.span));
            for (file, token) in
                names.filter_map(|it| view.written(it.span)).filter(|&it| tokens.insert(it))
            {
                for other in self.views_of(file).filter(|it| !ptr::eq(it.document, view.document)) {
                    let symbol =
                        other.offset(file, token.start).and_then(|at| other.document.symbol_at(at));
                    waiting.extend(symbol.map(|symbol| (other, symbol)));
                }
            }
            let links = if reach == Reach::Modules { self.links(view) } else { Vec::new() };
            for link in links.iter().filter(|link| link.symbol == symbol) {
                let is_new = tokens.insert(view.locate(link.token));
                for other in is_new.then(|| self.links_like(link)).into_iter().flatten() {
                    tokens.insert(other.view.locate(other.token));
                    waiting.push((other.view, other.symbol));
                }
            }
        }
        found
    }
}
