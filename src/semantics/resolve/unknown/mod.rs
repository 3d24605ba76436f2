//! Errors for names that nothing declares, with what was probably meant.

mod annotated;

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::Names;
use crate::ast::{Composite, Func, Idx, Module, Name, TypeIdx};
use crate::base::{Offset, Span, clip, nearest};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::{Op, Space, lex};
use crate::syntax::parse;

/// How many candidates are compared in all, so that many misspelt names cost linear time.
const SEARCH_BUDGET: usize = 500_000;

/// How many further uses of the same name an error points at.
const MAX_OTHER_USES: usize = 3;

/// How many of a struct's fields, or of a function's locals or labels, an error lists.
const MAX_LISTED: usize = 8;

/// With this many items missing from a module, the cause is hardly a slip in each.
const MIN_FOR_FRAGMENT: usize = 8;

/// Where a name was looked for. Functions are given by where they start.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Module(Space),
    Locals(Offset),
    Labels(Offset),
    Fields(TypeIdx),
}

impl Scope {
    fn space(self) -> Space {
        match self {
            Scope::Module(space) => space,
            Scope::Locals(_) => Space::Local,
            Scope::Labels(_) => Space::Label,
            Scope::Fields(_) => Space::Field,
        }
    }
}

pub(super) struct Unknown {
    pub at: Offset,
    pub scope: Scope,
}

/// Reports each missing name once, at its first use: a lost declaration is one mistake.
#[cold]
pub(super) fn report(
    text: &str,
    parsed: &parse::Output,
    names: &Names,
    mut unknown: Vec<Unknown>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    unknown.sort_by_key(|name| name.at);
    unknown.dedup_by_key(|name| name.at);
    let skipped: HashSet<_> =
        parsed.skipped_names.iter().map(|&at| lex::name_at(text, at)).collect();

    let mut uses: Vec<(Scope, Vec<Offset>)> = Vec::new();
    let mut positions: HashMap<(Scope, Cow<str>), usize> = HashMap::new();
    for Unknown { at, scope } in unknown {
        let name = lex::name_at(text, at);
        if !skipped.contains(&name) {
            let position = *positions.entry((scope, name)).or_insert(uses.len());
            if position == uses.len() {
                uses.push((scope, Vec::new()));
            }
            uses[position].1.push(at);
        }
    }
    diagnostics.extend(annotated::take_errors(text, parsed, &mut uses));

    let mut adviser = Adviser { text, module: &parsed.module, names, budget: SEARCH_BUDGET };
    let mut items = Vec::new();
    for (scope, offsets) in uses {
        let list = if matches!(scope, Scope::Module(_)) { &mut items } else { &mut *diagnostics };
        list.extend(adviser.error(scope, &offsets));
    }
    suspect_fragment(&mut items);
    diagnostics.append(&mut items);
}

/// Says once that items which nothing here resembles may be defined in another file.
fn suspect_fragment(errors: &mut [Diagnostic]) {
    const ADVICE: &str = "if this file is a part of a module, join the parts first";
    let is_unexplained = |error: &Diagnostic| error.fixes.is_empty();
    let unexplained = errors.iter().filter(|error| is_unexplained(error)).count();
    let note = match errors.len() {
        1 => format!("nothing here defines or imports it: {ADVICE}"),
        count => format!("{count} items are missing in all: {ADVICE}"),
    };
    if unexplained >= MIN_FOR_FRAGMENT {
        errors.iter_mut().for_each(|error| error.fixes.clear());
    }
    // Alone, a name that is used little and has a note already is hardly from another file.
    let is_suspect = |error: &&mut Diagnostic| {
        is_unexplained(error)
            && (unexplained > 1 || error.notes.is_empty() || error.labels.len() > MAX_OTHER_USES)
    };
    if let Some(first) = errors.iter_mut().find(is_suspect) {
        first.notes.push(note);
    }
}

struct Adviser<'a> {
    text: &'a str,
    module: &'a Module,
    names: &'a Names<'a>,
    budget: usize,
}

impl Adviser<'_> {
    fn error(&mut self, scope: Scope, uses: &[Offset]) -> Option<Diagnostic> {
        let text = self.text;
        let span = lex::token_at(text, uses[0]);
        let (written, name) = (clip(&text[span.range()]), lex::name_at(text, uses[0]));
        let space = scope.space();
        let mut error = Diagnostic::new(
            Code::UnknownName,
            span,
            format!("unknown {} `{written}`", space.noun()),
        );
        if let Scope::Fields(ty) = scope {
            error = self.about_fields(error, ty, &name)?;
        }
        for &at in uses[1..].iter().take(MAX_OTHER_USES) {
            error = error.label(lex::token_at(text, at), "also used here");
        }
        if uses.len() > 1 + MAX_OTHER_USES {
            error = error.note(format!("it is used {} times in all", uses.len()));
        }
        if let Some(note) = self.of_another_kind(space, &name, span.start) {
            error = error.note(note);
        }
        let candidates = self.candidates(scope);
        if let Some(same) = candidates.iter().find(|candidate| candidate.spelling(text) == name) {
            let (label, note) = match scope {
                Scope::Labels(_) => (
                    "this block has that label, but does not enclose the branch",
                    "a branch can only leave a block, or repeat a loop, that it stands in",
                ),
                _ => (
                    "the type names this parameter",
                    "names in a type definition bind nothing: repeat the `(param …)` list in the function",
                ),
            };
            return Some(error.label(same.span(text), label).note(note));
        }
        let spelt: Vec<Spelt> = candidates.iter().map(|&id| Spelt(id.spelling(text), id)).collect();
        Some(match nearest(&name, spelt) {
            Some(Spelt(_, id)) => {
                let meant = &text[id.span(text).range()];
                let edits =
                    uses.iter().map(|&at| Edit::replace(lex::token_at(text, at), meant)).collect();
                error.suggest(format!("did you mean `{}`?", clip(meant)), edits)
            }
            None => error.notes_from(self.list(scope, &candidates)),
        })
    }

    /// Says so if something of another kind has the name.
    fn of_another_kind(&mut self, space: Space, name: &str, at: Offset) -> Option<String> {
        let funcs = &self.module.funcs;
        let func = funcs.get(funcs.partition_point(|func| func.head.span.end <= at));
        if let Some(func) = func.filter(|func| space == Space::Global && func.head.span.start < at)
            && self
                .candidates(Scope::Locals(func.head.span.start))
                .iter()
                .any(|id| id.spelling(self.text) == name)
        {
            return Some("there is a local of this name: use `local.get` and `local.set`".into());
        }
        let types = (0..self.module.types.len() as u32).map(TypeIdx).take(self.budget);
        if space == Space::Type && self.follows_struct_access(at) {
            self.budget -= types.len();
            if { types }.any(|ty| self.names.field(ty, name.to_owned().into()).is_some()) {
                return Some("a field has this name: the type comes first, then the field".into());
            }
        }
        let other =
            Space::MODULE.into_iter().find(|&other| self.names.get(other, name).is_some())?;
        Some(match (space, other) {
            (Space::Field | Space::Label, _) => return None,
            (Space::Local, Space::Global) => {
                "there is a global of this name: use `global.get` and `global.set`".to_owned()
            }
            _ => format!(
                "some {} has this name, but each kind of item has names of its own",
                other.noun()
            ),
        })
    }

    fn follows_struct_access(&self, at: Offset) -> bool {
        let before = self.text[..at as usize].trim_end();
        let accesses = [Op::StructGet, Op::StructGetS, Op::StructGetU, Op::StructSet];
        accesses.iter().any(|op| before.ends_with(op.name()))
    }

    /// The names that a small scope does have.
    fn list(&self, scope: Scope, ids: &[Name]) -> Option<String> {
        let lead = match (scope, ids) {
            (Scope::Module(_), _) => return None,
            (_, []) if self.budget == 0 => return None,
            (Scope::Fields(_), []) => {
                return Some("a field without a name goes by its position, from 0".to_owned());
            }
            (Scope::Locals(_), []) => {
                return Some(
                    "only a function's `(param …)` and `(local …)` declare one".to_owned(),
                );
            }
            (Scope::Labels(_), []) => {
                return Some("a label follows its block's keyword: `(block $done …)`".to_owned());
            }
            (Scope::Fields(_), _) => "its fields are",
            (Scope::Locals(_), _) => "the function's parameters and locals are",
            (Scope::Labels(_), _) => "the function's labels are",
        };
        let written = |id: &Name| clip(&self.text[id.span(self.text).range()]);
        let listed: Vec<_> = ids.iter().take(MAX_LISTED).map(written).collect();
        let more = if ids.len() > MAX_LISTED { " and more" } else { "" };
        Some(format!("{lead} `{}`{more}", listed.join("`, `")))
    }

    /// Gives nothing if the type itself is in error.
    fn about_fields(
        &mut self,
        mut error: Diagnostic,
        ty: TypeIdx,
        name: &str,
    ) -> Option<Diagnostic> {
        let Some(def) = self.module.types.get(ty.index()) else { return Some(error) };
        if matches!(def.composite, Composite::Unknown) {
            return None;
        }
        let type_span = |id: Option<Name>, form: Span| {
            id.map_or_else(|| lex::form_at(self.text, form.start), |id| id.span(self.text))
        };
        let defined = type_span(def.binding.id, def.span);
        let type_name = if def.binding.id.is_some() {
            format!("`{}`", clip(&self.text[defined.range()]))
        } else {
            format!("type {}", ty.0)
        };
        error.message = format!("{} in {type_name}", error.message);
        error = error.label(defined, "the type is defined here");
        let has_it = |other: &TypeIdx| self.names.field(*other, name.to_owned().into()).is_some();
        let types = (0..).map(TypeIdx).zip(&self.module.types).take(self.budget);
        let mut children =
            types.filter(|(_, def)| def.supertype() == Some(ty)).map(|(index, _)| index);
        let relative = match def.supertype().filter(has_it) {
            Some(parent) => Some((
                parent,
                "supertype",
                "field names are not inherited: each type names its own fields",
            )),
            None => children.find(has_it).map(|child| {
                (
                    child,
                    "subtype",
                    "to reach a subtype's field, `ref.cast` to that type and name it here",
                )
            }),
        };
        if let Some((other, relation, note)) = relative {
            let other = &self.module.types[other.index()];
            let label = format!("this {relation} has a field of that name");
            error = error.label(type_span(other.binding.id, other.span), label).note(note);
        }
        self.budget = self.budget.saturating_sub(self.module.types.len());
        Some(error)
    }

    fn func_at(&self, at: Offset) -> Option<&Func> {
        let funcs = &self.module.funcs;
        funcs.get(funcs.binary_search_by_key(&at, |func| func.head.span.start).ok()?)
    }

    /// The names that the scope does have, while the budget lasts.
    fn candidates(&mut self, scope: Scope) -> Vec<Name> {
        if self.budget == 0 {
            return Vec::new();
        }
        let module = self.module;
        let ids: Vec<Option<Name>> = match scope {
            Scope::Module(space) => module.heads(space).map(|head| head.binding.id).collect(),
            Scope::Fields(ty) => module
                .types
                .get(ty.index())
                .iter()
                .flat_map(|def| def.composite.fields())
                .map(|field| field.binding.id)
                .collect(),
            Scope::Labels(at) => {
                let instrs = self.func_at(at).into_iter().flat_map(|func| &func.body.instrs);
                instrs.map(|instr| instr.label().filter(|_| instr.op.opens_block())).collect()
            }
            Scope::Locals(at) => {
                let func = self.func_at(at);
                let params = func
                    .and_then(|func| module.signature(func.ty.as_ref()?))
                    .into_iter()
                    .flat_map(|signature| &signature.params);
                params
                    .chain(func.into_iter().flat_map(|func| &func.locals))
                    .map(|decl| decl.binding.id)
                    .collect()
            }
        };
        self.budget = self.budget.saturating_sub(ids.len());
        ids.into_iter().flatten().collect()
    }
}

struct Spelt<'a>(Cow<'a, str>, Name);

impl AsRef<str> for Spelt<'_> {
    fn as_ref(&self) -> &str {
        &self.0
    }
}
