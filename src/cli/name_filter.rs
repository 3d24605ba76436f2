//! `--filter` and `--exclude`, which choose items by their names.

use std::cell::Cell;

use super::host::{Log, Step};
use crate::tools::dis::stable::NameFilter;

#[derive(clap::Args)]
pub(super) struct FilterArgs {
    /// Show only the items whose names contain this text, or match it if it has a `*`; may be repeated
    #[arg(long, value_name = "PATTERN")]
    filter: Vec<String>,
    /// Leave out the items whose names contain or match this; may be repeated
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
}

impl FilterArgs {
    pub fn is_empty(&self) -> bool {
        self.filter.is_empty() && self.exclude.is_empty()
    }

    /// Calls `work` with the filter, if there is one. Fails if the filter then refuses every name,
    /// because a misspelt pattern would make a comparison pass for ever.
    pub fn apply<T>(&self, log: &mut Log, work: impl FnOnce(Option<&NameFilter>) -> T) -> Step<T> {
        let (has_accepted, has_refused) = (Cell::new(false), Cell::new(false));
        let accepts = |name: &str| {
            let any = |patterns: &[String]| patterns.iter().any(|it| is_named_by(it, name));
            let is_accepted = (self.filter.is_empty() || any(&self.filter)) && !any(&self.exclude);
            if is_accepted { &has_accepted } else { &has_refused }.set(true);
            is_accepted
        };
        let result = work((!self.is_empty()).then_some(&accepts));
        if has_refused.get() && !has_accepted.get() {
            return Err(log.fail("`--filter` and `--exclude` leave no item"));
        }
        Ok(result)
    }
}

fn is_named_by(pattern: &str, name: &str) -> bool {
    let pattern = pattern.strip_prefix('$').unwrap_or(pattern);
    if pattern.contains('*') { matches(pattern, name) } else { name.contains(pattern) }
}

/// Whether the whole of `name` is `pattern`, in which `*` stands for any text. No other character is
/// special, because names have brackets and question marks of their own.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
    let mut pieces = pattern.split('*');
    let Some(rest) = pieces.next().and_then(|first| name.strip_prefix(first)) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    let rest = pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}
