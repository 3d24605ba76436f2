//! What the items of a binary are called, and which item a word on the command line means.

use std::borrow::Cow;
use std::fmt;

use crate::ast::{ItemId, Module, PerItem};
use crate::base::{clip, counted, nearest};
use crate::language::Space;
use crate::tools::dis::ids;
use crate::tools::dis::print::keyword;

/// A C++ symbol can refer to its own parts, and so stand for a name that is exponentially longer.
const MAX_DEMANGLED_LEN: usize = 16 << 10;

/// Each item's name: from the name section or a symbol, or else its first export, or else
/// `module.name` of its import.
pub(crate) fn item_names(module: &Module) -> PerItem<Option<Cow<'_, str>>> {
    let mut names = PerItem::new(|space| {
        let names = module.debug_names.list(space, module.len(space)).into_iter();
        names.map(|name| name.map(Cow::from)).collect()
    });
    for (name, item) in exported(module) {
        names[item].get_or_insert(name.into());
    }
    for import in &module.imports {
        for item in &import.items {
            let name = || format!("{}.{}", import.module.as_str(), item.name.as_str()).into();
            names[ItemId::imported(item)].get_or_insert_with(name);
        }
    }
    names
}

fn exported(module: &Module) -> impl Iterator<Item = (&str, ItemId)> {
    module.exports.iter().filter_map(|export| {
        let item = ItemId::exported(export)?;
        ((item.index as usize) < module.len(item.space)).then_some((export.name.as_str(), item))
    })
}

/// A Rust or C++ symbol as its source spells it. Any other name stays as it is.
pub(crate) fn demangled(name: &str) -> Cow<'_, str> {
    // Without the prefix, the C++ demangler would read `f` as the type `float`.
    if !name.starts_with("_Z") && !name.starts_with("_R") {
        return name.into();
    }
    if let Ok(rust) = rustc_demangle::try_demangle(name) {
        return format!("{rust:#}").into();
    }
    let mut out = BoundedText(String::new());
    let symbol = cpp_demangle::Symbol::new(name).ok();
    match symbol.map(|symbol| symbol.structured_demangle(&mut out, &Default::default())) {
        Some(Ok(())) => out.0.into(),
        _ => name.into(),
    }
}

struct BoundedText(String);

impl fmt::Write for BoundedText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.push_str(text);
        if self.0.len() > MAX_DEMANGLED_LEN { Err(fmt::Error) } else { Ok(()) }
    }
}

/// The index of the function that each of `wanted` means.
pub(crate) fn find_funcs(module: &Module, wanted: &[String]) -> Result<Vec<usize>, String> {
    wanted.iter().map(|it| Ok(find_in(module, Space::Func, it)?.index as usize)).collect()
}

/// Finds the item of `space` that `wanted` means. A number is an index. Anything else is a name, with
/// or without its `$`: see [`spellings`].
fn find_in(module: &Module, space: Space, wanted: &str) -> Result<ItemId, String> {
    let Ok(index) = wanted.parse::<usize>() else { return find_name(module, &[space], wanted) };
    let (len, noun) = (module.len(space), space.noun());
    if index < len {
        return Ok(ItemId::new(space, index));
    }
    Err(format!("there is no {noun} {index}: the module has {}", counted(len, noun)))
}

/// Finds an item of any kind, and prefers a function. `global:3` and `type:list` choose the kind.
pub(crate) fn find(module: &Module, wanted: &str) -> Result<ItemId, String> {
    if wanted.parse::<usize>().is_ok() {
        return find_in(module, Space::Func, wanted);
    }
    let mut spaces = Space::MODULE;
    spaces.sort_by_key(|&space| space != Space::Func);
    find_name(module, &spaces, wanted).or_else(|error| {
        let in_space =
            |space| Some((space, wanted.strip_prefix(keyword(space))?.strip_prefix(':')?));
        let (space, rest) = spaces.into_iter().find_map(in_space).ok_or(error)?;
        find_in(module, space, rest)
    })
}

fn find_name(module: &Module, spaces: &[Space], wanted: &str) -> Result<ItemId, String> {
    let names = item_names(module);
    let known = Vec::from_iter(spaces.iter().flat_map(|&space| spellings(module, &names, space)));
    let variants = [wanted, &format!("${wanted}"), wanted.strip_prefix('$').unwrap_or(wanted)];
    let found = variants.iter().find_map(|variant| known.iter().find(|(name, _)| name == variant));
    found.map(|&(_, item)| item).ok_or_else(|| {
        let meant = nearest(wanted, known.iter().map(|(name, _)| name));
        let advice = meant.map(|name| format!("; did you mean `{}`?", clip(name)));
        let noun = if let [only] = spaces { only.noun() } else { "item" };
        format!("no {noun} is called `{}`{}", clip(wanted), advice.unwrap_or_default())
    })
}

/// All that the commands call the items of a space: the identifiers of `dis`, the names, the exports,
/// and the demangled names. If two items share a spelling, the first in this list is meant.
fn spellings<'a>(
    module: &'a Module,
    names: &'a PerItem<Option<Cow<str>>>,
    space: Space,
) -> Vec<(Cow<'a, str>, ItemId)> {
    let items = || (0..module.len(space)).map(move |index| ItemId::new(space, index));
    let ids = ids::unique(&module.debug_names.list(space, module.len(space)), |_| None);
    let ids = ids.into_iter().zip(items()).filter_map(|(id, item)| Some((id?.token.into(), item)));
    let named = || items().filter_map(|item| Some((names[item].as_deref()?, item)));
    let exports = exported(module).filter(|(_, item)| item.space == space);
    let plain = named().chain(exports).map(|(name, item)| (name.into(), item));
    let readable = named().map(|(name, item)| (demangled(name), item));
    ids.chain(plain).chain(readable.filter(|(name, _)| matches!(name, Cow::Owned(_)))).collect()
}
