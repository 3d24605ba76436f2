//! Why an item is in a binary.

use std::fmt::Write;

use serde::Serialize;

use super::table::{self, SizeRow};
use super::{ItemSize, Measured};
use crate::ast::ItemId;
use crate::base::counted;

/// A shortest chain of uses that keeps an item.
#[derive(Serialize)]
pub(crate) struct UsePath<'a> {
    size: usize,
    item: ItemSize<'a>,
    /// What keeps the first item of the path. `None` if nothing reaches `item`.
    root: Option<Root>,
    /// The first item's export.
    export: Option<&'a str>,
    /// Each item uses the next, or is in its `rec` group. The last is `item`.
    path: Vec<ItemSize<'a>>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Root {
    Export,
    Start,
    Segment,
}

impl<'a> UsePath<'a> {
    /// `measured` has [`Detail::Uses`](super::Detail::Uses).
    pub fn new(measured: &'a Measured, item: ItemId) -> UsePath<'a> {
        let module = &measured.module;
        let path = measured.retention.as_ref().map_or(Vec::new(), |it| it.path_to(item));
        let first = path.first().copied();
        let export = module.exports.iter().find(|export| ItemId::exported(export) == first);
        let root = first.map(|first| match export {
            Some(_) => Root::Export,
            None if module.is_active_segment(first) => Root::Segment,
            None => Root::Start,
        });
        UsePath {
            size: measured.size,
            item: measured.item(item),
            root,
            export: export.map(|export| export.name.as_str()),
            path: path.into_iter().map(|item| measured.item(item)).collect(),
        }
    }

    /// Of a longer path, `steps` items are shown from each end.
    pub fn render(&self, steps: usize) -> String {
        let item = self.item.label();
        let root = match self.root {
            None => return format!("nothing reaches {item}, which `wgc link` drops\n"),
            Some(Root::Export) => {
                format!("the export \"{}\"", table::shortened(self.export.unwrap_or_default()))
            }
            Some(Root::Start) => "the start function".to_owned(),
            Some(Root::Segment) => "an active segment".to_owned(),
        };
        let mut rows = Vec::from_iter(
            self.path.iter().map(|it| SizeRow::share(it.size, it.retained, self.size, it.label())),
        );
        let middle = steps..rows.len().saturating_sub(steps);
        if middle.len() > 1 {
            let figures = " ".repeat(rows[0].figures.len());
            let label = format!("… {}; `--top all` shows them", counted(middle.len(), "more item"));
            rows.splice(middle, [SizeRow { size: 0, figures, label }]);
        }
        let mut out = String::new();
        _ = writeln!(out, "from {root} to {item}: retained size, and own size");
        table::write(rows, &mut out);
        out
    }
}
