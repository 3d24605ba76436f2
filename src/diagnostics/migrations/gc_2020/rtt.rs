//! Removes run-time types (`rtt`), which allocations and casts took as their last operand:
//! `(struct.new_with_rtt $t (rtt.canon $t))` becomes `(struct.new $t)`.
//!
//! Today each type has one run-time type, derived from that of its declared supertype. So the
//! operands can be removed if each is a constant, and all those of one type are derived in the same
//! way. There are three rounds: turn each `rtt.sub` into a `sub`, remove the operands, and remove
//! the globals that held them.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::data::heap_type;
use crate::ast::{Abstract, HeapType, TypeIdx};
use crate::base::{CompactSort, Offset, Span};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::migrations::casts::{cast_op, checked_type};
use crate::diagnostics::migrations::declarations::{EQUI_RECURSIVE, equal_only_when_unfolded};
use crate::diagnostics::migrations::field::{Field, global_numbers};
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::version::{self, SyntaxVersion};
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::{Keyword, Op, Space};
use crate::syntax::Node;
use crate::syntax::nodes::{self, InstrNode, word};

const AS_A_VALUE: &str = "an `rtt` that is passed around as a value";
const NAME_THE_TYPE: &str = "allocations and casts now name their type; to choose at run time, pass a function that allocates or casts";
const WITH_IDENTITY: &str = "an `rtt` whose identity matters";
const DECLARE_TYPES: &str = "a type has one run-time type: define a type for each `rtt`, with `(sub $parent …)`, and keep those of the same shape apart in one `(rec …)`";

/// A constant `rtt` expression. `first` and `last` are positions in the field's code.
#[derive(Clone, Copy)]
pub struct Rtt {
    pub heap: HeapType,
    pub first: usize,
    last: usize,
}

impl Rtt {
    pub fn removal(self, cx: &FixContext, field: &Field) -> Vec<Edit> {
        let mut spans: Vec<Span> = Vec::new();
        for span in field.code[self.first..=self.last].iter().rev().map(|instr| instr.span()) {
            // A folded operand is removed with the form around it.
            if spans.last().is_none_or(|outer| span.start < outer.start) {
                spans.push(span);
            }
        }
        spans.into_iter().map(|span| cx.editor.remove(span)).collect()
    }
}

#[derive(Default)]
pub struct Rtts {
    /// Each constant `rtt` expression, by the offset of its last instruction.
    constants: HashMap<Offset, Rtt>,
    is_blocked: bool,
    are_tested: bool,
}

impl Rtts {
    pub fn survey(cx: &FixContext, fields: &[Field], found: &mut OldSyntax) -> Rtts {
        let mut survey = Survey {
            cx,
            rtts: Rtts { is_blocked: cx.has_unread_types(), ..Rtts::default() },
            globals: HashMap::default(),
            origins: HashMap::default(),
            witnesses: Vec::new(),
            targets: BTreeMap::new(),
            operand_count: 0,
            found,
        };
        let (holders, others): (Vec<&Field>, Vec<&Field>) =
            fields.iter().partition(|field| held_type(field.form).is_some());
        holders.iter().for_each(|field| survey.holder(field));
        others.iter().for_each(|field| survey.user(field));
        survey.uses_without_rtt();
        survey.declare_supertypes();
        if survey.rtts.can_go() {
            survey.compare_targets();
        }
        others.iter().for_each(|field| survey.allocations(field));
        survey.drop_holders(&holders);
        survey.rtts
    }

    pub fn are_used(&self) -> bool {
        !self.constants.is_empty()
    }

    /// Whether a `ref.test`, `br_on_cast` or `br_on_cast_fail` takes an `rtt`, so that its outcome
    /// depends on how the `rtt`s are derived. `ref.cast` does not count, since it can only trap.
    pub fn are_tested(&self) -> bool {
        self.are_tested
    }

    /// Whether the operands can be dropped now.
    pub fn can_go(&self) -> bool {
        !self.is_blocked
    }

    /// The constant that the instruction at `position` takes as its last operand.
    pub fn operand_of(&self, field: &Field, position: usize) -> Option<Rtt> {
        self.constants.get(&field.before(position)?.at()).copied()
    }
}

/// The `(rtt …)` in `(global $g (rtt $t) …)`, unless the global is mutable, imported or exported.
fn held_type(form: Node<'_>) -> Option<Node<'_>> {
    nodes::contents(form).next().filter(|&ty| form.is(Keyword::Global) && ty.is(Keyword::Rtt))
}

/// Today's name for an allocation that may have taken an `rtt`.
fn allocation(name: &str) -> Option<&str> {
    match name.strip_suffix("_with_rtt").unwrap_or(name) {
        "array.init" => Some("array.new_fixed"),
        "array.init_from_data" => Some("array.new_data"),
        "array.init_from_elem" => Some("array.new_elem"),
        plain @ ("struct.new" | "struct.new_default" | "array.new" | "array.new_default") => {
            Some(plain)
        }
        _ => None,
    }
}

struct Survey<'s, 'a, 'f> {
    cx: &'s FixContext<'a>,
    rtts: Rtts,
    /// The type whose `rtt` each global holds.
    globals: HashMap<usize, HeapType>,
    /// For each type, the parent of its `rtt`, and the first instruction that derives it.
    origins: HashMap<TypeIdx, (Option<HeapType>, Span)>,
    /// Each `rtt.sub` that a global holds, with its type.
    witnesses: Vec<(TypeIdx, Span)>,
    /// The canonical types that casts name by an `rtt`, each with the first such cast.
    targets: BTreeMap<TypeIdx, Span>,
    /// How many allocations and casts have an `rtt` operand.
    operand_count: usize,
    found: &'s mut OldSyntax<'f>,
}

impl Survey<'_, '_, '_> {
    fn give_up(&mut self, error: Diagnostic, explains: Span) {
        self.rtts.is_blocked = true;
        self.found.add(error, explains);
    }

    fn used_as_value(&mut self, span: Span) {
        self.give_up(SyntaxVersion::Gc2020.no_equivalent(span, AS_A_VALUE, NAME_THE_TYPE), span);
    }

    fn global_index(&self, form: Node) -> Option<usize> {
        let globals = &self.cx.module.globals;
        globals.binary_search_by_key(&form.span().start, |global| global.head.span.start).ok()
    }

    /// Records the type whose `rtt` a global holds: `$t` for `(global $g (rtt $t) (rtt.canon $t))`.
    fn holder(&mut self, field: &Field) {
        self.constants(field);
        match (self.rtts.operand_of(field, field.code.len()), self.global_index(field.form)) {
            (Some(rtt), Some(index)) if rtt.first == 0 => {
                self.globals.insert(index, rtt.heap);
                let derived = field.code.last().filter(|instr| instr.name == "rtt.sub");
                self.witnesses.extend(rtt.heap.type_index().zip(derived.map(|sub| sub.head())));
            }
            _ => self.rtts.is_blocked = true,
        }
    }

    /// Records the casts and allocations of a field, and reports any other use of an `rtt`, such as
    /// `(param (rtt $t))`.
    fn user(&mut self, field: &Field) {
        self.constants(field);
        let types = field.nodes().filter(|&node| node.is(Keyword::Rtt));
        let types: Vec<Span> = types.map(|ty| self.cx.locator.excerpt(ty.span().start)).collect();
        types.iter().for_each(|&span| self.used_as_value(span));
        for (position, &instr) in field.code.iter().enumerate() {
            let is_taker = |name| allocation(name).is_some() || cast_op(name).is_some();
            let constant = self.rtts.operand_of(field, position);
            if let Some((rtt, (op, _))) = constant.zip(cast_op(instr.name)) {
                self.rtts.are_tested |= op != Op::RefCast;
                if let Some(ty) = rtt.heap.type_index() {
                    self.targets.entry(self.cx.types.canonical(ty)).or_insert(instr.head());
                }
            }
            let has_constant = constant.is_some();
            self.operand_count += usize::from(has_constant && is_taker(instr.name));
            let next = field.code.get(position + 1).map_or("", |next| next.name);
            let is_lost = self.rtts.constants.contains_key(&instr.at())
                && !(is_taker(next) || next.starts_with("rtt."));
            // A flat `ref.cast` without a type counts only if the field has an `rtt` type.
            // Otherwise it is more likely a mistake in today's text.
            let lacks_constant = !has_constant
                && needs_rtt(instr)
                && (instr.form.is_some() || allocation(instr.name).is_some() || !types.is_empty());
            // If the field declares a value of an `rtt` type, only that declaration is reported.
            if (is_lost || lacks_constant) && types.is_empty() {
                self.used_as_value(instr.opening());
            } else if lacks_constant || instr.name.starts_with("rtt.") {
                self.found.explain(instr.opening());
            }
        }
    }

    /// Finds the field's constant expressions.
    fn constants(&mut self, field: &Field) {
        for (position, &instr) in field.code.iter().enumerate() {
            let parent = self.rtts.operand_of(field, position);
            let (heap, first) = match (version::today(instr.name), parent) {
                ("global.get", _) => match self.held_by(instr, field.code.get(position + 1)) {
                    Some(heap) => (heap, position),
                    None => continue,
                },
                ("rtt.canon" | "rtt.get", _) => (self.derive(instr, None), position),
                ("rtt.sub", Some(parent)) => (self.derive(instr, Some(parent.heap)), parent.first),
                ("rtt.sub", None) => {
                    self.used_as_value(instr.opening());
                    (HeapType::Unknown, position)
                }
                ("rtt.fresh_sub", _) => {
                    let error = SyntaxVersion::Gc2020.no_equivalent(
                        instr.head(),
                        WITH_IDENTITY,
                        DECLARE_TYPES,
                    );
                    self.give_up(error.here("this makes a new one each time"), instr.opening());
                    (HeapType::Unknown, parent.map_or(position, |parent| parent.first))
                }
                _ => continue,
            };
            self.rtts.constants.insert(instr.at(), Rtt { heap, first, last: position });
        }
    }

    /// The type whose `rtt` a `global.get` reads, if it reads one.
    fn held_by(&mut self, get: InstrNode, next: Option<&InstrNode>) -> Option<HeapType> {
        if let Some(global) = self.cx.index(Space::Global, get.first_immediate()?) {
            return self.globals.get(&global).copied();
        }
        // The global is not defined here, which is an error of its own.
        let is_rtt = next.is_some_and(|&next| needs_rtt(next));
        self.rtts.is_blocked |= is_rtt;
        is_rtt.then_some(HeapType::Unknown)
    }

    /// Records `parent` for the type that `instr` names last, and returns that type. Reports an
    /// error if the type already has an `rtt` with another parent.
    fn derive(&mut self, instr: InstrNode, parent: Option<HeapType>) -> HeapType {
        let named = instr.immediates().last().and_then(|ty| match ty.keyword() {
            Some(Keyword::Ref) => heap_type(self.cx, nodes::arguments(ty).last()?),
            _ => Abstract::from_shorthand(word(ty))
                .map(Abstract::heap)
                .or_else(|| heap_type(self.cx, ty)),
        });
        let Some(index) = named.and_then(HeapType::type_index) else {
            self.rtts.is_blocked |= named.is_none();
            return named.unwrap_or(HeapType::Unknown);
        };
        let (first_parent, first_span) =
            *self.origins.entry(index).or_insert((parent, instr.head()));
        if first_parent != parent {
            self.second_rtt(index, instr.head(), first_span);
        }
        HeapType::defined(index)
    }

    fn second_rtt(&mut self, ty: TypeIdx, second: Span, first: Span) {
        let error = SyntaxVersion::Gc2020
            .no_equivalent(second, WITH_IDENTITY, DECLARE_TYPES)
            .here(format!("this is a second `rtt` for {}", self.cx.explain.type_name(ty)))
            .label(first, "casts tell it from this one");
        self.give_up(error, second);
    }

    /// Finds types that have an `rtt.sub` and are also used without an `rtt`. Such a use meant
    /// `rtt.canon`, which has no parent, so a cast could tell the two apart.
    fn uses_without_rtt(&mut self) {
        let cx = self.cx;
        let mut derived: HashMap<TypeIdx, Span> = HashMap::default();
        for (&ty, &(parent, span)) in &self.origins {
            let declared = cx.def(ty).supertype().map(HeapType::defined);
            derived.extend(parent.filter(|_| parent != declared).map(|_| (ty, span)));
        }
        let fields = if derived.is_empty() { Vec::new() } else { Field::all(cx) };
        if !fields.iter().flat_map(|field| &field.code).any(|it| cast_op(it.name).is_some()) {
            return;
        }
        for field in &fields {
            for (position, &instr) in field.code.iter().enumerate() {
                let ty = match version::today(instr.name).split_once('.') {
                    _ if needs_rtt(instr) || self.rtts.operand_of(field, position).is_some() => {
                        None
                    }
                    Some(("struct" | "array", verb)) if verb.starts_with("new") => {
                        instr.first_immediate().and_then(|ty| cx.type_index(ty))
                    }
                    _ => cast_op(instr.name).and_then(|_| checked_type(cx, instr)),
                };
                let Some((ty, span)) = ty.and_then(|ty| derived.remove_entry(&ty)) else {
                    continue;
                };
                let name = cx.explain.type_name(ty);
                let error = SyntaxVersion::Gc2020
                    .no_equivalent(instr.head(), WITH_IDENTITY, DECLARE_TYPES)
                    .here(format!("this has no `rtt` operand, so it took the `rtt.canon` of {name}"))
                    .label(span, "casts tell it from this one")
                    .note(format!("if the two are meant to be the same, write the `sub` in the definition of {name}"));
                self.give_up(error, instr.opening());
            }
        }
    }

    /// Turns each `(rtt.sub $b (rtt.canon $a))` into a `(sub $a …)` in the definition of `$b`. The
    /// operands are removed only in a later round, since nothing else records the hierarchy.
    fn declare_supertypes(&mut self) {
        let (cx, explain) = (self.cx, self.cx.explain);
        let mut origins: Vec<_> = self
            .origins
            .iter()
            .filter_map(|(&ty, &(parent, span))| Some((span, ty, parent?.type_index()?)))
            .collect();
        origins.retain(|&(_, ty, parent)| cx.def(ty).supertype() != Some(parent));
        origins.compact_sort();
        let can_go = self.rtts.can_go();
        for (span, ty, parent) in origins {
            let (def, name) = (cx.def(ty), explain.type_name(ty));
            let declaration = format!("`(sub {} …)`", explain.type_ref(parent));
            let message =
                format!("`rtt.sub` is now written in the definition of {name}, as {declaration}");
            let mut error = SyntaxVersion::Gc2020.error(span, message);
            if ty == parent || def.sub_at.is_some() {
                error = SyntaxVersion::Gc2020.no_equivalent(span, WITH_IDENTITY, DECLARE_TYPES);
            } else if can_go && def.composite.kind().is_some() && !def.is_implicit() {
                let edits = enclose(def.body, &format!("sub {}", cx.type_ref(parent)));
                error = error.fix(format!("declare {name} with {declaration}"), edits);
            }
            self.give_up(error, span);
        }
    }

    /// Today a cast compares only types. Checks that two casts' targets are equal types exactly if
    /// their `rtt`s were equal.
    fn compare_targets(&mut self) {
        let (types, explain) = (self.cx.types, self.cx.explain);
        let mut firsts = HashMap::default();
        for (ty, span) in std::mem::take(&mut self.witnesses) {
            let first = *firsts.entry(types.canonical(ty)).or_insert(span);
            if let Some(&cast) = self.targets.get(&types.canonical(ty)).filter(|_| first != span) {
                let error = SyntaxVersion::Gc2020
                    .no_equivalent(span, WITH_IDENTITY, DECLARE_TYPES)
                    .here("in the design of 2020, this makes a new `rtt`")
                    .label(first, "today its type is the same as this one's")
                    .label(cast, "this cast may tell them apart");
                self.give_up(error, span);
            }
        }
        // An `rtt.sub` whose parent is an abstract type gets no `sub`, so it cannot keep two equal
        // types apart.
        let mut roots: Vec<_> =
            self.origins.iter().map(|(&ty, &(parent, span))| (span, ty, parent)).collect();
        roots.retain(|(.., parent)| parent.and_then(HeapType::type_index).is_none());
        roots.compact_sort_by_key(|&(span, ..)| span);
        let mut firsts = HashMap::default();
        for (span, ty, parent) in roots {
            let (first_parent, first) =
                *firsts.entry(types.canonical(ty)).or_insert((parent, span));
            if first_parent != parent && self.targets.contains_key(&types.canonical(ty)) {
                self.second_rtt(ty, span, first);
            }
        }
        let equals = equal_only_when_unfolded(self.cx, self.targets.keys().copied());
        if let Some((target, equal)) = equals {
            let [a, b] = [equal, target].map(|ty| explain.type_name(ty));
            let what = format!("a cast that takes {a} and {b} for one type");
            let error = SyntaxVersion::Gc2020
                .no_equivalent(self.targets[&target], &what, EQUI_RECURSIVE)
                .label(explain.definition_span(target), "the target")
                .label(explain.definition_span(equal), "today this is another type");
            self.give_up(error, self.targets[&target]);
        }
    }

    fn allocations(&mut self, field: &Field) {
        for (position, &instr) in field.code.iter().enumerate() {
            let Some((today, rtt)) =
                allocation(instr.name).zip(self.rtts.operand_of(field, position))
            else {
                continue;
            };
            let message = format!(
                "`{}` with an `rtt` operand is now written `{today}`, without it",
                instr.name
            );
            let mut error = SyntaxVersion::Gc2020.error(instr.head(), message);
            if let (true, Some(ty), Some(written)) =
                (self.rtts.can_go(), rtt.heap.type_index(), instr.first_immediate())
            {
                let mut edits = rtt.removal(self.cx, field);
                edits.push(Edit::replace(instr.keyword.span(), today));
                // Name the type of the `rtt`, since that was the new value's type.
                if self.cx.type_index(written) != Some(ty) {
                    edits.push(self.cx.editor.replace(written.span(), self.cx.type_ref(ty)));
                }
                error = error.fix(format!("write `{today}`, without the `rtt`"), edits);
            }
            // With today's name the instruction parses, and the extra operand can cause an error
            // anywhere in the field.
            let explains = if needs_rtt(instr) { instr.opening() } else { field.form.span() };
            self.found.add(error, explains);
        }
    }

    fn drop_holders(&mut self, holders: &[&Field]) {
        let Some(ty) = holders.first().and_then(|first| held_type(first.form)) else { return };
        let span = self.cx.locator.excerpt(ty.span().start);
        let mut error = SyntaxVersion::Gc2020
            .error(span, "a global can no longer hold an `rtt`, and needs none")
            .note("allocations and casts now name their type");
        if self.rtts.can_go() && self.operand_count == 0 {
            error = match self.other_use(holders) {
                Some(used) => SyntaxVersion::Gc2020
                    .no_equivalent(used, AS_A_VALUE, NAME_THE_TYPE)
                    .label(span, "held here"),
                None => error.fix("remove the globals that hold an `rtt`", self.removals(holders)),
            };
        }
        self.found.add(error, span);
        holders.iter().for_each(|holder| self.found.explain(holder.form.span()));
    }

    /// A use of a global that holds an `rtt`, outside the definitions of `holders`, such as an
    /// export.
    fn other_use(&self, holders: &[&Field]) -> Option<Span> {
        let is_outside = |span: &Span| {
            let next = holders.partition_point(|holder| holder.form.span().end <= span.start);
            holders.get(next).is_none_or(|holder| span.start < holder.form.span().start)
        };
        let is_holder = |span: &Span| {
            let global =
                self.cx.node_at(span.start).and_then(|node| self.cx.index(Space::Global, node));
            global.is_some_and(|global| self.globals.contains_key(&global))
        };
        let uses = self.cx.mentions().iter().filter(|mention| mention.space == Space::Global);
        uses.map(|mention| mention.span).filter(is_outside).find(is_holder)
    }

    fn removals(&self, holders: &[&Field]) -> Vec<Edit> {
        let mut removed: Vec<usize> = self.globals.keys().copied().collect();
        removed.compact_sort();
        let renumbered = global_numbers(self.cx).into_iter().filter_map(|(span, index)| {
            let below = removed.binary_search(&index).err().filter(|&below| below > 0)?;
            Some(Edit::replace(span, (index - below).to_string()))
        });
        holders
            .iter()
            .map(|holder| self.cx.editor.remove(holder.form.span()))
            .chain(renumbered)
            .collect()
    }
}

/// Whether an instruction surely takes an `rtt` operand, as `struct.new_with_rtt` or a `ref.cast`
/// without a type does.
fn needs_rtt(instr: InstrNode) -> bool {
    let is_untyped_cast = || {
        let label = usize::from(instr.name.starts_with("br_on_"));
        matches!(instr.name, "ref.cast" | "ref.test" | "br_on_cast" | "br_on_cast_fail")
            && instr.immediates().nth(label).is_none()
            && (instr.form.is_none() || instr.folded_operands().nth(1).is_some())
    };
    allocation(instr.name).is_some_and(|today| today != instr.name) || is_untyped_cast()
}
