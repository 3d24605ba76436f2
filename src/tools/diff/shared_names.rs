//! Writes the new module with the names and the order of the old, so that only real changes show.

use foldhash::{HashMap, HashSet};

use super::Side;
use super::sequences::Aligner;
use crate::ast::{Composite, Module};
use crate::language::Space;
use crate::tools::dis::ids::{Id, Item, PerItem};
use crate::tools::dis::name_section::{NameSection, Scope};
use crate::tools::dis::print::Field;
use crate::tools::dis::stable::{self, StableModule};

type Partners = PerItem<Option<Item>>;

/// The stable text of `old`, and the text of `new` in its terms.
pub(super) fn texts(old: &Side, new: &Side, partners: &Partners, aligner: Aligner) -> [String; 2] {
    let threads = new.decoded.threads();
    let (model, mut follower) = threads.join(
        || StableModule::new(&old.decoded, &old.names),
        || StableModule::new(&new.decoded, &new.names),
    );
    let names = inner_names(old, new, partners, aligner);
    follower.names = &names;
    follower.ids = ids(&model, &follower, partners);
    let may_be_inline = stable::nameless_inline_types(&new.decoded);
    for (index, is_inline) in follower.inline_types.iter_mut().enumerate() {
        if let Some(partner) = partners[Item::new(Space::Type, index)] {
            *is_inline = may_be_inline[index] && model.inline_types[partner.index as usize];
        }
    }
    follow_order(&model, &mut follower, partners);
    threads.join(|| model.text(false), || follower.text(false)).into()
}

/// An item without a partner keeps its own identifier, unless the old module has that.
fn ids(model: &StableModule, follower: &StableModule, partners: &Partners) -> PerItem<Option<Id>> {
    let token = |(item, id): (Item, &Option<Id>)| Some((item.space, id.as_ref()?.token.clone()));
    let mut taken: HashSet<_> = model.ids.iter().filter_map(token).collect();
    partners.map(|item, partner| match *partner {
        Some(partner) => model.ids[partner].clone(),
        None => {
            let mut id = follower.ids[item].clone()?;
            while !taken.insert((item.space, id.token.clone())) {
                id.token.insert_str(id.token.len() - usize::from(id.token.ends_with('"')), "#new");
            }
            Some(id)
        }
    })
}

/// Where order is free, a field goes where its partner is, or else after the field before it.
fn follow_order(model: &StableModule, follower: &mut StableModule, partners: &Partners) {
    let mut positions = HashMap::default();
    for (position, field) in model.fields.iter().enumerate() {
        positions
            .extend(field.items(&model.decoded.module).into_iter().map(|item| (item, position)));
    }
    for run in &follower.free_runs {
        let mut position = 0;
        let fields = &mut follower.fields[run.clone()];
        let place = |&field: &Field| {
            let items = field.items(&follower.decoded.module);
            let partner = items.into_iter().find_map(|item| partners[item]);
            position = partner.map_or(position, |partner| positions[&partner]);
            (position, field)
        };
        let mut placed: Vec<_> = fields.iter().map(place).collect();
        placed.sort_by_key(|&(position, _)| position);
        fields.iter_mut().zip(placed).for_each(|(slot, (_, field))| *slot = field);
    }
}

/// The names of the module, and of the locals, labels and fields of paired items.
fn inner_names<'a>(
    old: &Side<'a>,
    new: &Side<'a>,
    partners: &Partners,
    aligner: Aligner,
) -> NameSection<'a> {
    let mut names = new.names.clone();
    names.module = old.names.module;
    for (item, partner) in partners.iter() {
        let Some(partner) = *partner else { continue };
        for scope in Scope::all_of(item.space) {
            let (from, to) = (scope(partner.index), scope(item.index));
            if !old.names.has(from) && !new.names.has(to) {
                continue;
            }
            let model = old.names.of(from, len(&old.decoded.module, from));
            let own = new.names.of(to, len(&new.decoded.module, to));
            if model != own {
                let is_unchanged = old.graph.node(partner).hash == new.graph.node(item).hash;
                names.set(to, if is_unchanged { model } else { renamed(&model, own, aligner) });
            }
        }
    }
    names
}

/// `own`, with the name from `model` wherever one name has taken the place of another.
fn renamed<'a>(
    model: &[Option<&'a str>],
    mut own: Vec<Option<&'a str>>,
    aligner: Aligner,
) -> Vec<Option<&'a str>> {
    let [in_model, in_own] =
        [model, &own].map(|names| names.iter().flatten().copied().collect::<HashSet<_>>());
    let is_in =
        |names: &HashSet<&str>, name: Option<&str>| name.is_some_and(|name| names.contains(name));
    for (from, to) in aligner.counterparts(model, &own) {
        if !is_in(&in_own, model[from]) && !is_in(&in_model, own[to]) {
            own[to] = model[from];
        }
    }
    own
}

/// How many things a scope has.
fn len(module: &Module, scope: Scope) -> usize {
    let params = |ty: &Option<_>| {
        ty.as_ref()
            .and_then(|ty| module.signature(ty))
            .map_or(0, |signature| signature.params.len())
    };
    match scope {
        Scope::Locals(func) => {
            let func = &module.funcs[func as usize];
            params(&func.ty) + func.locals.len()
        }
        Scope::Labels(func) => {
            let instrs = module.funcs[func as usize].body.instrs.iter();
            instrs.filter(|instr| instr.op.opens_block()).count()
        }
        Scope::Fields(ty) | Scope::TypeParams(ty) => match &module.types[ty as usize].composite {
            Composite::Struct(fields) => fields.len(),
            Composite::Func(signature) => signature.params.len(),
            _ => 0,
        },
        Scope::TagParams(tag) => params(&module.tags[tag as usize].ty),
    }
}
