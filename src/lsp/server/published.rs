//! The diagnostics that the editor shows.
//!
//! The editor keeps one list for each file, but several projects may list that file. So each worker
//! hands its lists in here, and the editor gets their union.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use super::outbox::Outbox;
use super::plan::Owner;
use super::shared::lock;

/// For each worker and URI, the parameters of `publishDiagnostics`.
type Lists = BTreeMap<Owner, HashMap<String, Value>>;

pub(super) struct Published {
    /// Locked while messages are sent, so that the editor gets them in the order of the changes.
    lists: Mutex<Lists>,
    outbox: Arc<Outbox>,
}

impl Published {
    pub fn new(outbox: Arc<Outbox>) -> Published {
        Published { lists: Mutex::default(), outbox }
    }

    /// Replaces a worker's lists unless `is_stale` says so, and sends each that has changed. A new
    /// version of a document counts as a change.
    pub fn replace(&self, owner: &Owner, new: Vec<Value>, is_stale: impl FnOnce() -> bool) {
        let mut lists = lock(&self.lists);
        if is_stale() {
            return;
        }
        let uri = |params: &Value| params["uri"].as_str().unwrap_or_default().to_owned();
        let new: HashMap<String, Value> = new.into_iter().map(|it| (uri(&it), it)).collect();
        let old = lists.remove(owner).unwrap_or_default();
        let removed = old.keys().filter(|&uri| !new.contains_key(uri));
        let mut changed: Vec<_> =
            new.iter().filter(|&(uri, it)| old.get(uri) != Some(it)).collect();
        // Open documents come last, so that a client can tell when it has all of one check.
        changed.sort_by_key(|&(uri, params)| (params.get("version").is_some(), uri));
        let uris: Vec<String> = removed.chain(changed.iter().map(|it| it.0)).cloned().collect();
        if !new.is_empty() {
            lists.insert(owner.clone(), new);
        }
        uris.iter().for_each(|uri| self.outbox.publish(union(&lists, uri)));
    }

    /// Removes every worker's list for a document that is closed.
    pub fn clear(&self, uri: &str) {
        let mut lists = lock(&self.lists);
        lists.values_mut().for_each(|by_uri| _ = by_uri.remove(uri));
        self.outbox.publish(union(&lists, uri));
    }
}

/// The lists for the newest version of a file as one, with equal diagnostics merged. A worker that
/// has only checked an older version will send its list again.
fn union(lists: &Lists, uri: &str) -> Value {
    let mut all: Vec<&Value> = lists.values().filter_map(|by_uri| by_uri.get(uri)).collect();
    let newest = all.iter().map(|params| params["version"].as_i64()).max().flatten();
    all.retain(|params| params["version"].as_i64() == newest);
    let Some((&first, others)) = all.split_first() else {
        return json!({"uri": uri, "diagnostics": []});
    };
    let mut params = first.clone();
    if let (Some(merged), false) = (params["diagnostics"].as_array_mut(), others.is_empty()) {
        let mut seen: HashSet<String> = merged.iter().map(identity).collect();
        let more = others.iter().filter_map(|it| it["diagnostics"].as_array()).flatten();
        merged.extend(more.filter(|it| seen.insert(identity(it))).cloned());
    }
    params
}

/// The place, the code and the headline. Each project may offer other repairs for the same error.
fn identity(diagnostic: &Value) -> String {
    let headline = diagnostic["message"].as_str().and_then(|message| message.lines().next());
    json!([diagnostic["range"], diagnostic["code"], diagnostic["severity"], headline]).to_string()
}
