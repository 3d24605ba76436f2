//! Errors for names that nothing declares, with what was probably meant.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::Names;
use crate::ast::{Composite, Func, Idx, Module, Name, TypeIdx};
use crate::diagnostic::{Code, Diagnostic, Edit, clip, nearest};
use crate::grammar::Space;
use crate::lex;
use crate::parse;
use crate::source::{Offset, Span};

/// How many candidates are compared in all, so that many misspelt names cost linear time.
const SEARCH_BUDGET: usize = 500_000;

/// How many further uses of the same name an error points at.
const MAX_OTHER_USES: usize = 3;

/// Where a name was looked for. Functions are given by where they start.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Module(Space),
    Locals(Offset),
    Labels(Offset),
    Fields(TypeIdx),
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
    let spellings = |offsets: &[Offset]| {
        offsets.iter().map(|&at| lex::name_at(text, at)).collect::<HashSet<_>>()
    };
    let (skipped, annotated) =
        (spellings(&parsed.skipped_names), spellings(&parsed.annotated_names));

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
    let mut adviser = Adviser { text, module: &parsed.module, names, budget: SEARCH_BUDGET };
    for (scope, offsets) in uses {
        let Some(mut error) = adviser.error(scope, &offsets) else { continue };
        if annotated.contains(&lex::name_at(text, offsets[0])) {
            error = error.note("this name occurs inside an annotation that `wgc` does not know, and so ignores; the file may need its preprocessor first");
        }
        diagnostics.push(error);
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
        let space = match scope {
            Scope::Module(space) => space,
            Scope::Locals(_) => Space::Local,
            Scope::Labels(_) => Space::Label,
            Scope::Fields(_) => Space::Field,
        };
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
        if let Some(other) =
            Space::MODULE.into_iter().find(|&other| self.names.get(other, &name).is_some())
        {
            error = error.note(format!(
                "there is a {} of this name, but each kind of item has names of its own",
                other.noun()
            ));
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
            None => error,
        })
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
        if let Some(parent) = def
            .supertype()
            .filter(|&parent| self.names.field(parent, name.to_owned().into()).is_some())
        {
            let parent = &self.module.types[parent.index()];
            error = error.label(
                type_span(parent.binding.id, parent.span),
                "its supertype has a field of this name",
            );
            error = error.note("field names are not inherited: each type names its own fields");
        }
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
