//! Writes the new module with the names and the order of the old, so that only real changes show.

use foldhash::{HashMap, HashSet};

use super::Side;
use super::sequences::Aligner;
use crate::ast::{Composite, DebugNames, ItemId, Module, NameKind, NameScope, Naming, PerItem};
use crate::base::CompactSort;
use crate::language::Space;
use crate::tools::dis::ids::Id;
use crate::tools::dis::print::Field;
use crate::tools::dis::stable::{self, NameFilter, StableModule};

type Partners = PerItem<Option<ItemId>>;

/// The stable text of `old`, and the text of `new` in its terms.
pub(super) fn texts(
    old: &Side,
    new: &Side,
    partners: &Partners,
    aligner: Aligner,
    filter: Option<&NameFilter>,
) -> [String; 2] {
    let threads = new.module.threads;
    let (mut model, mut follower) = threads.join(
        || StableModule::new(&old.module, &old.module.debug_names),
        || StableModule::new(&new.module, &new.module.debug_names),
    );
    let accepted =
        filter.map(|filter| (accepted_items([&model, &follower], partners, filter), filter));
    let names = inner_names(old, new, partners, aligner);
    follower.names = &names;
    follower.ids = ids(&model, &follower, partners);
    let may_be_inline = stable::nameless_inline_types(&new.module);
    for (index, is_inline) in follower.inline_types.iter_mut().enumerate() {
        if let Some(partner) = partners[ItemId::new(Space::Type, index)] {
            *is_inline = may_be_inline[index] && model.inline_types[partner.index as usize];
        }
    }
    follow_order(&model, &mut follower, partners);
    if let Some(([in_old, in_new], filter)) = accepted {
        model.retain(&in_old, filter);
        follower.retain(&in_new, filter);
    }
    threads.join(|| model.text(false), || follower.text(false)).into()
}

/// For each module, the items whose own name or whose partner's name `filter` accepts.
fn accepted_items(
    modules: [&StableModule; 2],
    partners: &Partners,
    filter: &NameFilter,
) -> [PerItem<bool>; 2] {
    let [mut in_old, mut in_new] = modules.map(|module| module.accepted_items(filter));
    for (new, old) in partners.iter().filter_map(|(new, old)| Some((new, (*old)?))) {
        in_old[old] |= in_new[new];
        in_new[new] = in_old[old];
    }
    [in_old, in_new]
}

/// An item without a partner keeps its own identifier, unless the old module has that.
fn ids(model: &StableModule, follower: &StableModule, partners: &Partners) -> PerItem<Option<Id>> {
    let token = |(item, id): (ItemId, &Option<Id>)| Some((item.space, id.as_ref()?.token.clone()));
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
        positions.extend(field.items(model.module).into_iter().map(|item| (item, position)));
    }
    for run in &follower.free_runs {
        let mut position = 0;
        let fields = &mut follower.fields[run.clone()];
        let place = |&field: &Field| {
            let items = field.items(follower.module);
            let partner = items.into_iter().find_map(|item| partners[item]);
            position = partner.map_or(position, |partner| positions[&partner]);
            (position, field)
        };
        let mut placed: Vec<_> = fields.iter().map(place).collect();
        placed.compact_sort_by_key(|&(position, _)| position);
        fields.iter_mut().zip(placed).for_each(|(slot, (_, field))| *slot = field);
    }
}

/// The names of the module, and of the locals, labels and fields of paired items.
fn inner_names(old: &Side, new: &Side, partners: &Partners, aligner: Aligner) -> DebugNames {
    let mut names = DebugNames::default();
    names.set_module(old.module.debug_names.module());
    for (item, &partner) in partners.iter() {
        for kind in NameKind::ALL.into_iter().filter(|kind| kind.owner_space() == Some(item.space))
        {
            let (scope, model) = (kind.of(item.index), partner.map(|it| kind.of(it.index)));
            if !new.module.debug_names.has(scope)
                && !model.is_some_and(|it| old.module.debug_names.has(it))
            {
                continue;
            }
            let mut own = names_in(&new.module, scope);
            if let Some((partner, model)) = partner.zip(model.map(|it| names_in(&old.module, it)))
                && model != own
            {
                let is_unchanged = old.graph.node(partner).hash == new.graph.node(item).hash;
                own = if is_unchanged { model } else { renamed(&model, own, aligner) };
            }
            let namings = (0..)
                .zip(own)
                .filter_map(|(index, name)| Some(Naming { owner: item.index, index, name: name? }));
            namings.for_each(|naming| names.map_mut(kind).push(naming));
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

/// The name of each thing in a function, type or tag.
fn names_in(module: &Module, scope: NameScope) -> Vec<Option<&str>> {
    let owner = scope.owner as usize;
    let params = |ty: &Option<_>| {
        let signature = ty.as_ref().and_then(|ty| module.signature(ty));
        signature.map_or(0, |signature| signature.params.len())
    };
    let len = match scope.kind {
        NameKind::Locals => params(&module.funcs[owner].ty) + module.funcs[owner].locals.len(),
        NameKind::Labels => {
            module.funcs[owner].body.instrs.iter().filter(|instr| instr.op.opens_block()).count()
        }
        NameKind::Fields | NameKind::TypeParams => match &module.types[owner].composite {
            Composite::Struct(fields) => fields.len(),
            Composite::Func(signature) => signature.params.len(),
            _ => 0,
        },
        NameKind::TagParams => params(&module.tags[owner].ty),
        NameKind::Module | NameKind::Items(_) => 0,
    };
    module.debug_names.list(scope, len)
}
