//! The name section.

use std::borrow::Cow;

use wasm_encoder::{Encode, SectionId};

use crate::ast::{Binding, Expr, Extra, Func, Instr, Module, Signature, TypeIdx};
use crate::base::Threads;
use crate::language::Space;

#[derive(Clone, Copy)]
enum Subsection {
    Module,
    Items(Space),
    Locals,
    Labels,
    Fields,
    TypeParams,
    TagParams,
}

/// Each stands at the position of its id.
const SUBSECTIONS: [Subsection; 14] = [
    Subsection::Module,
    Subsection::Items(Space::Func),
    Subsection::Locals,
    Subsection::Labels,
    Subsection::Items(Space::Type),
    Subsection::Items(Space::Table),
    Subsection::Items(Space::Memory),
    Subsection::Items(Space::Global),
    Subsection::Items(Space::Elem),
    Subsection::Items(Space::Data),
    Subsection::Fields,
    Subsection::Items(Space::Tag),
    Subsection::TypeParams,
    Subsection::TagParams,
];

/// The content of each of [`SUBSECTIONS`], but for those of [`CodeNames`].
pub(super) struct ModuleNames(Vec<Map>);

/// The names in a run of functions.
#[derive(Default)]
pub(super) struct CodeNames {
    locals: Map,
    labels: Map,
}

impl CodeNames {
    /// `first` is the index of the first of `funcs`.
    pub fn new(text: &str, module: &Module, first: usize, funcs: &[Func]) -> CodeNames {
        CodeNames {
            locals: Map::nested(text, first, funcs.iter().map(|func| locals(module, func))),
            labels: Map::nested(text, first, funcs.iter().map(|func| labels(&func.body))),
        }
    }
}

impl ModuleNames {
    pub fn new(text: &str, module: &Module) -> ModuleNames {
        let threads = Threads::for_text(text);
        ModuleNames(threads.map(&SUBSECTIONS, |&subsection| content(text, module, subsection)))
    }

    /// The whole section in pieces, or none if nothing has a name.
    pub fn section<'a>(&'a self, code: &'a [CodeNames]) -> Vec<Cow<'a, [u8]>> {
        let mut pieces: Vec<Cow<[u8]>> = Vec::new();
        for ((id, subsection), map) in (0..).zip(SUBSECTIONS).zip(&self.0) {
            let maps: Vec<&Map> = match subsection {
                Subsection::Locals => code.iter().map(|names| &names.locals).collect(),
                Subsection::Labels => code.iter().map(|names| &names.labels).collect(),
                _ if map.bytes.is_empty() => continue,
                _ => vec![map],
            };
            let size: usize = maps.iter().map(|map| map.bytes.len()).sum();
            if size == 0 {
                continue;
            }
            let mut count = Vec::new();
            if !matches!(subsection, Subsection::Module) {
                maps.iter().map(|map| map.count).sum::<u32>().encode(&mut count);
            }
            let mut header = vec![id];
            (count.len() + size).encode(&mut header);
            header.extend(count);
            pieces.push(header.into());
            pieces.extend(maps.into_iter().map(|map| Cow::from(&map.bytes)));
        }
        if !pieces.is_empty() {
            let mut title = Vec::new();
            "name".encode(&mut title);
            let mut header = vec![SectionId::Custom.into()];
            (title.len() + pieces.iter().map(|piece| piece.len()).sum::<usize>())
                .encode(&mut header);
            header.extend(title);
            pieces.insert(0, header.into());
        }
        pieces
    }
}

/// The entries of a name map, and how many they are.
#[derive(Default)]
struct Map {
    count: u32,
    bytes: Vec<u8>,
}

impl Map {
    fn add_names(&mut self, text: &str, bindings: impl Iterator<Item = (usize, Binding)>) {
        for (index, name) in
            bindings.filter_map(|(index, binding)| Some((index, binding.debug_name()?)))
        {
            self.count += 1;
            index.encode(&mut self.bytes);
            name.spelling(text).encode(&mut self.bytes);
        }
    }

    /// A map of maps: the names inside each of `owners` that has any. They count from `first`.
    fn nested<I: Iterator<Item = (usize, Binding)>>(
        text: &str,
        first: usize,
        owners: impl Iterator<Item = I>,
    ) -> Map {
        let (mut outer, mut inner) = (Map::default(), Map::default());
        for (index, bindings) in (first..).zip(owners) {
            inner.add_names(text, bindings);
            if inner.count > 0 {
                outer.count += 1;
                index.encode(&mut outer.bytes);
                std::mem::take(&mut inner.count).encode(&mut outer.bytes);
                outer.bytes.append(&mut inner.bytes);
            }
        }
        outer
    }
}

fn content(text: &str, module: &Module, subsection: Subsection) -> Map {
    let mut map = Map::default();
    match subsection {
        Subsection::Module => module
            .binding
            .debug_name()
            .iter()
            .for_each(|name| name.spelling(text).encode(&mut map.bytes)),
        Subsection::Items(space) => {
            map.add_names(text, module.heads(space).map(|head| head.binding).enumerate())
        }
        Subsection::Locals | Subsection::Labels => {}
        Subsection::Fields => {
            map = Map::nested(
                text,
                0,
                module.types.iter().map(|def| {
                    def.composite.fields().iter().map(|field| field.binding).enumerate()
                }),
            )
        }
        Subsection::TypeParams => {
            map = Map::nested(
                text,
                0,
                (0..module.types.len())
                    .map(|index| params(module.func_type(TypeIdx(index as u32)))),
            )
        }
        // As in `wat`, the parameters of an imported tag go unnamed.
        Subsection::TagParams => {
            map = Map::nested(
                text,
                0,
                module.tags.iter().map(|tag| {
                    params(tag.ty.as_ref().filter(|_| !tag.head.imported).map(|ty| &ty.inline))
                }),
            )
        }
    }
    map
}

fn params(signature: Option<&Signature>) -> impl Iterator<Item = (usize, Binding)> {
    signature
        .into_iter()
        .flat_map(|signature| &signature.params)
        .map(|param| param.binding)
        .enumerate()
}

fn locals<'a>(module: &'a Module, func: &'a Func) -> impl Iterator<Item = (usize, Binding)> {
    // If the type is no function type, the locals have no numbers.
    let param_count = func
        .ty
        .as_ref()
        .and_then(|ty| module.signature(ty))
        .map(|signature| signature.params.len());
    let locals = param_count
        .into_iter()
        .flat_map(|count| (count..).zip(func.locals.iter().map(|local| local.binding)));
    params(func.ty.as_ref().map(|ty| &ty.inline)).chain(locals)
}

fn labels(body: &Expr) -> impl Iterator<Item = (usize, Binding)> {
    let binding = |instr: &Instr| Binding {
        id: instr.label(),
        alias: if let Some(Extra::Block(block)) = body.extra(instr) { block.alias } else { None },
    };
    let instrs = if body.is_unlabelled { &[] } else { &body.instrs[..] };
    instrs.iter().filter(|instr| instr.op.opens_block()).map(binding).enumerate()
}
