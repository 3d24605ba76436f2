//! The name section.

use std::borrow::Cow;

use wasm_encoder::{Encode, SectionId};

use crate::ast::{NameKind, NameSource, Naming};
use crate::base::Threads;

/// Encoded debug names, for each of [`NameKind::ALL`]. Those of a module may be encoded in several
/// runs, such as its declarations and then each batch of its functions.
#[derive(Default)]
pub(super) struct EncodedNames(Vec<Entries>);

/// The encoded entries of a subsection, and their count.
#[derive(Default)]
struct Entries {
    count: usize,
    bytes: Vec<u8>,
}

impl EncodedNames {
    pub fn new(names: &impl NameSource, threads: Threads) -> EncodedNames {
        EncodedNames(threads.map(NameKind::ALL, |kind| entries(kind, names)))
    }
}

fn entries(kind: NameKind, names: &impl NameSource) -> Entries {
    let (mut all, mut list, mut owner) = (Entries::default(), Entries::default(), 0);
    names.for_each(kind, |naming: Naming| {
        if naming.owner != owner {
            all.add_list(owner, &mut list);
            owner = naming.owner;
        }
        list.count += 1;
        if kind != NameKind::Module {
            naming.index.encode(&mut list.bytes);
        }
        naming.name.encode(&mut list.bytes);
    });
    if kind.owner_space().is_none() {
        return list;
    }
    all.add_list(owner, &mut list);
    all
}

impl Entries {
    /// Moves the names of one function, type or tag here, if it has any.
    fn add_list(&mut self, owner: u32, list: &mut Entries) {
        if list.count > 0 {
            self.count += 1;
            owner.encode(&mut self.bytes);
            std::mem::take(&mut list.count).encode(&mut self.bytes);
            self.bytes.append(&mut list.bytes);
        }
    }
}

/// The name section as pieces to concatenate, or none if nothing has a name. `runs` must be in
/// order.
pub(super) fn section<'a>(runs: &[&'a EncodedNames]) -> Vec<Cow<'a, [u8]>> {
    let mut pieces: Vec<Cow<[u8]>> = Vec::new();
    for (id, kind) in NameKind::ALL.into_iter().enumerate() {
        let entries = || runs.iter().filter_map(|run| run.0.get(id));
        let size: usize = entries().map(|entries| entries.bytes.len()).sum();
        if size == 0 {
            continue;
        }
        let mut count = Vec::new();
        if kind != NameKind::Module {
            entries().map(|entries| entries.count).sum::<usize>().encode(&mut count);
        }
        pieces.push(header(id as u8, count, size).into());
        pieces.extend(entries().map(|entries| Cow::from(&entries.bytes)));
    }
    if !pieces.is_empty() {
        let mut title = Vec::new();
        super::NAME_SECTION.encode(&mut title);
        let size = pieces.iter().map(|piece| piece.len()).sum();
        pieces.insert(0, header(SectionId::Custom.into(), title, size).into());
    }
    pieces
}

/// The id and size of a section or subsection, followed by `start`. Its content is `start` plus
/// `rest` more bytes.
fn header(id: u8, start: Vec<u8>, rest: usize) -> Vec<u8> {
    let mut header = vec![id];
    (start.len() + rest).encode(&mut header);
    header.extend(start);
    header
}
