//! Names for the locals, globals and types that an edit adds.

use foldhash::{HashMap, HashSet};

use super::descendants;
use crate::syntax::{Kind, Node};

/// `$name` with a number added.
fn numbered(name: &str, number: usize) -> String {
    match name.strip_suffix('"') {
        Some(open) => format!("{open}.{number}\""),
        None => format!("{name}.{number}"),
    }
}

/// Makes identifiers that do not occur in some forms yet.
pub(crate) struct FreshNames {
    taken: HashSet<String>,
    next_numbers: HashMap<String, usize>,
}

impl FreshNames {
    pub fn avoiding<'t>(forms: impl IntoIterator<Item = Node<'t>>) -> FreshNames {
        let ids = forms.into_iter().flat_map(descendants).filter(|node| node.kind() == Kind::Id);
        FreshNames {
            taken: ids.map(|id| id.text().to_owned()).collect(),
            next_numbers: Default::default(),
        }
    }

    /// `$name.0`, then `$name.1`, and so on.
    pub fn like(&mut self, name: &str) -> String {
        let next = self.next_numbers.entry(name.to_owned()).or_default();
        loop {
            let candidate = numbered(name, *next);
            *next += 1;
            if self.taken.insert(candidate.clone()) {
                return candidate;
            }
        }
    }
}
