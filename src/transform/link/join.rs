//! Puts the items of all inputs into one module, one input after another in each index space.

use std::mem::take;
use std::ops::Range;

use foldhash::HashMap;

use super::{Failure, Input, Need, NeedReason, Origin, Problem};
use crate::ast::{
    DebugNames, EachIndex, Export, ExternKind, FuncIdx, GlobalType, Import, ImportItem,
    ImportLayout, ItemId, Limits, Module, PerItem, RecGroup, TypeIdx, ValType, VisitMut,
};
use crate::base::{Offset, Threads};
use crate::language::Space;
use crate::semantics::link::{ModuleIdx, Resolver};
use crate::semantics::validate::declared_funcs;
use crate::transform::select::renumber;

pub(super) struct JoinedModules<'a> {
    /// It has no exports and no start function yet.
    pub module: Module,
    pub inputs: Vec<JoinedInput<'a>>,
    /// For each input, the inputs that it imports from, in their order.
    pub dependencies: Vec<Vec<usize>>,
    pub needs: Vec<Need>,
    numbering: Numbering,
    /// For each item of an input, the item that takes its place, which may be the item itself.
    replacements: PerItem<u32>,
}

/// What an input has besides its items.
pub(super) struct JoinedInput<'a> {
    pub name: &'a str,
    /// With the indices of the joined module.
    pub exports: Vec<Export>,
    pub start: Option<FuncIdx>,
    /// With the input's own indices.
    pub debug_names: DebugNames,
}

/// For each space, where each input's items start in the joined module, and where the last ones end.
struct Numbering([Vec<u32>; Space::MODULE.len()]);

impl Numbering {
    fn new(inputs: &[Input]) -> Numbering {
        Numbering(Space::MODULE.map(|space| {
            let ends = inputs.iter().scan(0, |end, input| {
                *end += input.module.len(space) as u32;
                Some(*end)
            });
            [0].into_iter().chain(ends).collect()
        }))
    }

    fn joined(&self, input: usize, item: ItemId) -> ItemId {
        ItemId { index: self.0[item.space as usize][input] + item.index, ..item }
    }
}

impl<'a> JoinedModules<'a> {
    pub fn new(mut inputs: Vec<Input<'a>>) -> Result<JoinedModules<'a>, Failure> {
        let numbering = Numbering::new(&inputs);
        let ItemLinks { replacements, dependencies, limits } = ItemLinks::new(&inputs, &numbering)?;
        let source_len = inputs
            .iter()
            .flat_map(|input| &input.module.funcs)
            .map(|it| it.head.span.range().len());
        let is_large = inputs.iter().any(|input| input.module.threads == Threads::Many);
        let threads =
            if is_large { Threads::available() } else { Threads::for_len(source_len.sum()) };
        threads.map(inputs.iter_mut().enumerate(), |(position, Input { module, .. })| {
            let mut imports = take(&mut module.imports);
            renumber(module, |item| replacements[numbering.joined(position, item)]);
            // An import keeps its own index, so that it is dropped along with its replaced item.
            for item in imports.iter_mut().flat_map(|import| &mut import.items) {
                item.index = numbering.joined(position, ItemId::imported(item)).index;
            }
            module.imports = imports;
        });
        let mut all = Module { threads, ..Module::default() };
        let inputs = inputs.into_iter().map(|input| append(&mut all, input)).collect();
        limits.into_iter().for_each(|(item, limits)| set_limits(&mut all, item, limits));
        Ok(JoinedModules {
            module: all,
            inputs,
            dependencies,
            needs: Vec::new(),
            numbering,
            replacements,
        })
    }

    /// The indices that an input's items of one space have in the joined module.
    pub fn range(&self, input: usize, space: Space) -> Range<u32> {
        let starts = &self.numbering.0[space as usize];
        starts[input]..starts[input + 1]
    }

    /// `None` for an item that was added after the inputs were joined.
    pub fn origin(&self, item: ItemId) -> Option<Origin> {
        let starts = &self.numbering.0[item.space as usize];
        let input = starts.partition_point(|&start| start <= item.index) - 1;
        let item = ItemId { index: item.index - starts[input], ..item };
        (input < self.inputs.len()).then_some(Origin { input, item })
    }

    /// The input that an item of the joined module comes from. The item is not an added one.
    pub fn input_of(&self, item: ItemId) -> usize {
        self.origin(item).map_or(0, |origin| origin.input)
    }

    /// A failure that points at an item's declaration.
    pub fn failure(&self, item: ItemId, problem: Problem) -> Failure {
        Failure::In { input: self.input_of(item), at: self.position_of(item), problem }
    }

    pub fn note_need(&mut self, item: ItemId, reason: NeedReason) {
        self.needs.push(Need { input: self.input_of(item), at: self.position_of(item), reason });
    }

    fn position_of(&self, item: ItemId) -> Offset {
        self.module.head(item.space, item.index as usize).map_or(0, |head| head.span.start)
    }

    /// Whether every reference to the item has become one to another item.
    pub fn is_replaced(&self, item: ItemId) -> bool {
        self.replacements.get(item).is_some_and(|&index| index != item.index)
    }

    /// Each replaced item, and the item that has taken its place.
    pub fn replaced(&self) -> impl Iterator<Item = (ItemId, ItemId)> {
        let all = self.replacements.iter().map(|(item, &index)| (item, ItemId { index, ..item }));
        all.filter(|(item, replacement)| item != replacement)
    }
}

/// Moves the items of a renumbered input to the end of `all`.
fn append<'a>(all: &mut Module, Input { name, mut module }: Input<'a>) -> JoinedInput<'a> {
    let first_type = all.types.len() as u32;
    let moved =
        |group: &RecGroup| RecGroup { first: TypeIdx(first_type + group.first.0), ..*group };
    all.groups.extend(module.groups.iter().map(moved));
    // Items that share a type may no longer do so once one of them is narrowed.
    for import in module.imports.iter_mut().filter(|it| it.layout == ImportLayout::SharedType) {
        import.layout = ImportLayout::SharedModule;
    }
    all.append_items(&mut module);
    let start = module.starts.first().and_then(|start| start.value);
    JoinedInput { name, exports: module.exports, start, debug_names: module.debug_names }
}

fn set_limits(module: &mut Module, item: ItemId, new: Limits) {
    let limits = match item.space {
        Space::Table => module.tables[item.index as usize].ty.as_mut().map(|ty| &mut ty.limits),
        _ => module.memories[item.index as usize].ty.as_mut().map(|ty| &mut ty.limits),
    };
    limits.into_iter().for_each(|limits| *limits = new);
}

/// The limits that admit what both `a` and `b` admit. `None` if that is nothing.
fn intersection(a: Limits, b: Limits) -> Option<Limits> {
    let both = Limits { min: a.min.max(b.min), max: a.max.into_iter().chain(b.max).min(), ..a };
    both.max.is_none_or(|max| both.min <= max).then_some(both)
}

/// Which items are one item, worked out before any input is changed.
struct ItemLinks {
    replacements: PerItem<u32>,
    dependencies: Vec<Vec<usize>>,
    /// New limits for the host's tables and memories that have replaced others. Later entries count.
    limits: Vec<(ItemId, Limits)>,
}

/// What two imports from the host must agree on to be one import.
#[derive(PartialEq, Eq, Hash, Clone)]
struct HostImport<'a> {
    names: [&'a str; 2],
    ty: HostType,
}

/// An imported item's type, with canonical type indices and without sizes.
#[derive(PartialEq, Eq, Hash, Clone)]
enum HostType {
    Func { ty: Option<TypeIdx>, exact: bool },
    Tag(Option<TypeIdx>),
    Global { ty: ValType, mutable: bool, shared: bool },
    Table { element: ValType, is_64: bool, shared: bool },
    Memory { is_64: bool, shared: bool, page_size_log2: Option<u32> },
}

impl ItemLinks {
    fn new(inputs: &[Input], numbering: &Numbering) -> Result<ItemLinks, Failure> {
        let by_name: HashMap<&str, usize> = inputs
            .iter()
            .enumerate()
            .rev()
            .map(|(position, input)| (input.name, position))
            .collect();
        let exporter = |importer: usize, import: &Import| {
            by_name.get(import.module.as_str()).copied().filter(|&exporter| exporter != importer)
        };
        let imports = || {
            let of_input = |(position, input): (usize, _)| {
                let Input { module, .. }: &Input = input;
                module.imports.iter().map(move |import| (position, import))
            };
            inputs.iter().enumerate().flat_map(of_input)
        };
        let mut resolver = Resolver::new(inputs.iter().map(|input| &input.module).collect());
        let instances =
            Vec::from_iter((0..inputs.len()).map(|it| resolver.add_instance(ModuleIdx(it))));
        let mut links = ItemLinks {
            replacements: PerItem::new(|space| {
                (0..numbering.0[space as usize][inputs.len()]).collect()
            }),
            dependencies: vec![Vec::new(); inputs.len()],
            limits: Vec::new(),
        };
        for index in
            numbering.0[Space::Type as usize][0]..numbering.0[Space::Type as usize][inputs.len()]
        {
            let canonical = resolver.registry().types.canonical(TypeIdx(index));
            links.replacements[ItemId { space: Space::Type, index }] = canonical.0;
        }
        let (mut linked, mut of_host) = (Vec::new(), Vec::new());
        for (importer, import) in imports() {
            let Some(exporter) = exporter(importer, import) else {
                of_host.extend(import.items.iter().map(|item| (importer, import, item)));
                continue;
            };
            resolver.connect(instances[importer], import, instances[exporter]);
            links.dependencies[importer].push(exporter);
            linked.extend(import.items.iter().map(|item| (importer, item, exporter)));
        }
        for exporters in &mut links.dependencies {
            exporters.sort_unstable();
            exporters.dedup();
        }
        links.merge_host_imports(inputs, numbering, &of_host);

        let mut definitions = Vec::new();
        for &(importer, item, exporter) in &linked {
            let found = resolver.resolve(ModuleIdx(importer), item, instances[exporter]).ok();
            let found = found.and_then(|found| found.item()).ok_or(Failure::Unresolved)?;
            let definition = ItemId { space: found.space, index: found.index };
            let imported = numbering.joined(importer, ItemId::imported(item));
            definitions.push((imported, numbering.joined(found.instance.module.0, definition)));
        }
        let linked_items: foldhash::HashSet<ItemId> = definitions.iter().map(|it| it.0).collect();
        for ((imported, definition), (input, item, _)) in definitions.into_iter().zip(linked) {
            if linked_items.contains(&definition) {
                return Err(Failure::In { input, at: item.name.at, problem: Problem::ImportCycle });
            }
            links.replacements[imported] = links.replacements[definition];
        }
        Ok(links)
    }

    /// Replaces an import from the host with an equal import of an earlier input, unless the host
    /// could tell the difference. It could in two cases:
    ///
    /// - One module has the same import twice. A host may give imports by position, and not by name.
    /// - Both are functions that get out as references. JavaScript wraps a function anew for each
    ///   import, so the two references are not equal.
    fn merge_host_imports(
        &mut self,
        inputs: &[Input],
        numbering: &Numbering,
        imports: &[(usize, &Import, &ImportItem)],
    ) {
        struct First {
            item: ItemId,
            last_input: usize,
            is_referenced: bool,
            limits: Option<Limits>,
        }
        let declared = Vec::from_iter(inputs.iter().map(|input| declared_funcs(&input.module)));
        let mut seen: HashMap<HostImport, First> = HashMap::default();
        for &(input, import, imported) in imports {
            let canonical = |index: TypeIdx| {
                let item = numbering.joined(input, ItemId { space: Space::Type, index: index.0 });
                TypeIdx(self.replacements[item])
            };
            let Some((ty, limits)) = host_type(&inputs[input].module, imported, canonical) else {
                continue;
            };
            let item = numbering.joined(input, ItemId::imported(imported));
            let is_referenced =
                item.space == Space::Func && declared[input][imported.index as usize];
            let key = HostImport { names: [import.module.as_str(), imported.name.as_str()], ty };
            let first =
                seen.entry(key).or_insert(First { item, last_input: input, is_referenced, limits });
            let common = first.limits.zip(limits).map(|(first, own)| intersection(first, own));
            if first.last_input == input
                || first.is_referenced && is_referenced
                || matches!(common, Some(None))
            {
                continue;
            }
            (first.last_input, first.limits) = (input, common.flatten());
            first.is_referenced |= is_referenced;
            self.replacements[item] = first.item.index;
            self.limits.extend(first.limits.map(|limits| (first.item, limits)));
        }
    }
}

/// An imported item's type, and its limits if it has any.
fn host_type(
    module: &Module,
    item: &ImportItem,
    canonical: impl Fn(TypeIdx) -> TypeIdx,
) -> Option<(HostType, Option<Limits>)> {
    let index = item.index as usize;
    let val_type = |mut ty: ValType| {
        EachIndex(|_, index: &mut u32| *index = canonical(TypeIdx(*index)).0).val_type(&mut ty, 0);
        ty
    };
    Some(match item.kind {
        ExternKind::Func => {
            let func = &module.funcs[index];
            (
                HostType::Func { ty: func.ty.as_ref()?.index.map(&canonical), exact: func.exact },
                None,
            )
        }
        ExternKind::Tag => {
            (HostType::Tag(module.tags[index].ty.as_ref()?.index.map(&canonical)), None)
        }
        ExternKind::Global => {
            let GlobalType { ty, mutable, shared, .. } = module.globals[index].ty?;
            (HostType::Global { ty: val_type(ty), mutable, shared }, None)
        }
        ExternKind::Table => {
            let ty = module.tables[index].ty?;
            let element = val_type(ty.element.into());
            (
                HostType::Table { element, is_64: ty.limits.is_64, shared: ty.shared },
                Some(ty.limits),
            )
        }
        ExternKind::Memory => {
            let ty = module.memories[index].ty?;
            let (is_64, shared, page_size_log2) = (ty.limits.is_64, ty.shared, ty.page_size_log2);
            (HostType::Memory { is_64, shared, page_size_log2 }, Some(ty.limits))
        }
    })
}
