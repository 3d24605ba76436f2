//! Type definitions: what they may refer to, and what they may extend.

use crate::semantics::validate::Anchor;
use foldhash::{HashSet, HashSetExt};

use super::report::Reporter;
use super::{Clause, DescriptorRule, ModuleErrorKind as Error};
use crate::ast::{Abstract, Composite, Idx, Name, RecGroup, Ref, TypeDef, TypeIdx};
use crate::language::{Feature, Space};

pub(super) fn check(report: &mut Reporter) {
    let module = report.cx.module;
    for &group in &module.groups {
        if group.explicit {
            report.require(Feature::Gc, group.span.start, "`rec`");
        }
        let mut reported = HashSet::new();
        for (index, def) in (group.first.0..).map(TypeIdx).zip(&module.types[group.range()]) {
            check_features(report, def);
            check_references(report, group, index, &mut reported);
            check_contents(report, def);
            check_supertype(report, index, def);
            if report.cx.features.has(Feature::CustomDescriptors) {
                check_descriptors(report, group, index, def);
            }
        }
    }
}

fn check_features(report: &mut Reporter, def: &TypeDef) {
    let at = def.body.start;
    if !def.is_final || !def.supertypes.is_empty() {
        report.require(Feature::Gc, def.sub_at.unwrap_or(at), "`sub`");
    }
    if def.shared {
        report.require(Feature::SharedEverythingThreads, at, "a shared type");
    }
    if def.describes.is_some() || def.descriptor.is_some() {
        report.require(Feature::CustomDescriptors, at, "a descriptor clause");
    }
    let (feature, what) = match &def.composite {
        Composite::Func(signature) if signature.results.len() > 1 => {
            return report.require(Feature::MultiValue, signature.results[1].at, "a second result");
        }
        Composite::Func(_) | Composite::Unknown => return,
        Composite::Struct(_) => (Feature::Gc, "a struct type"),
        Composite::Array(_) => (Feature::Gc, "an array type"),
        Composite::Cont(_) => (Feature::StackSwitching, "a continuation type"),
    };
    report.require(feature, at, what);
    report.require(Feature::GcTypes, at, what);
}

/// Checks each type that `def` refers to. `reported` holds the forward references that have already
/// been reported for this group.
fn check_references(
    report: &mut Reporter,
    group: RecGroup,
    index: TypeIdx,
    reported: &mut HashSet<TypeIdx>,
) {
    let types = &report.cx.module.types;
    let def = &types[index.index()];
    def.type_refs().for_each(|ty| _ = report.item(types, ty));
    def.composite.val_types().for_each(|(ty, at)| report.val_type(ty, at));
    let in_values = def.composite.val_types().filter_map(|(ty, at)| Some((ty.type_index()?, at)));
    let in_cont = match def.composite {
        Composite::Cont(func) => func.value.map(|target| (target, func.at)),
        _ => None,
    };
    for (target, at) in in_values.chain(in_cont) {
        if group.contains(target) {
            report.require(Feature::Gc, at, "a recursive type");
        } else if target > index && target.index() < types.len() && reported.insert(target) {
            report.add(at, Error::ForwardType { user: index, target });
        }
    }
}

fn check_contents(report: &mut Reporter, def: &TypeDef) {
    let cx = report.cx;
    if let Some((ty, at)) =
        def.composite.val_types().find(|(ty, _)| def.shared && !cx.types.is_shared(*ty))
    {
        report.add(at, Error::UnsharedContent { holder: Space::Type, ty });
    }
    if let Composite::Cont(Ref { at, value: Some(func) }) = def.composite
        && func.index() < cx.module.types.len()
        && cx.module.func_type(func).is_none()
    {
        report.wrong_kind(func, Abstract::Func, Anchor::At(at));
    }
}

fn check_supertype(report: &mut Reporter, sub: TypeIdx, def: &TypeDef) {
    let cx = report.cx;
    let Some(&Ref { at, value: Some(sup) }) = def.supertypes.first() else { return };
    let Some(sup_def) = cx.module.types.get(sup.index()) else { return };
    if let Some(second) = def.supertypes.get(1) {
        return report.add(second.at, Error::SecondSupertype(sub));
    }
    if sup >= sub {
        return report.add(at, Error::LaterSupertype { sub, sup });
    }
    if sup_def.is_final && sup_def.composite.kind().is_some() {
        report.add(at, Error::FinalSupertype { sub, sup });
    }
    if let Err(error) = cx.types.extends(def, sup_def) {
        report.add(def.body.start, Error::BadSubtype { sub, sup, error });
    }
}

impl Clause {
    fn of(self, def: &TypeDef) -> Option<Ref<TypeIdx>> {
        match self {
            Clause::Describes => def.describes,
            Clause::Descriptor => def.descriptor,
        }
    }

    pub fn opposite(self) -> Clause {
        match self {
            Clause::Describes => Clause::Descriptor,
            Clause::Descriptor => Clause::Describes,
        }
    }
}

/// Checks that a type and its descriptor name each other, and that their supertypes do too.
fn check_descriptors(report: &mut Reporter, group: RecGroup, ty: TypeIdx, def: &TypeDef) {
    let cx = report.cx;
    let def_of = |index: Option<TypeIdx>| cx.module.types.get(index?.index());
    let canonical = |index: Option<TypeIdx>| index.map(|index| cx.types.canonical(index));
    let parent = def_of(def.supertype());
    for clause in [Clause::Describes, Clause::Descriptor] {
        let inherited = parent.and_then(|parent| clause.of(parent));
        let Some(Ref { at, value }) = clause.of(def) else {
            if let Some(inherited) = inherited {
                let rule = DescriptorRule::Inherited(inherited.at);
                report.add(
                    def.binding.id.map_or(def.span.start, Name::offset),
                    Error::Descriptor { ty, clause, rule },
                );
            }
            continue;
        };
        let Some((partner, partner_def)) = value.zip(def_of(value)) else { continue };
        let rule = if !matches!(def.composite, Composite::Struct(_)) {
            DescriptorRule::OnlyOnStructs
        } else if !group.contains(partner) {
            DescriptorRule::SameGroup(partner)
        } else if clause == Clause::Describes && partner >= ty {
            DescriptorRule::DescribedFirst(partner)
        } else if clause.opposite().of(partner_def).and_then(|back| back.value) != Some(ty) {
            DescriptorRule::NamedInReturn(partner)
        } else if clause == Clause::Describes && parent.is_some() && inherited.is_none() {
            DescriptorRule::AsInSupertype
        } else if inherited
            .is_some_and(|it| canonical(it.value) != canonical(partner_def.supertype()))
        {
            DescriptorRule::SupertypesPair(partner)
        } else {
            continue;
        };
        report.add(at, Error::Descriptor { ty, clause, rule });
    }
}
