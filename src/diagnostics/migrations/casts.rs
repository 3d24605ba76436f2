//! Casts and `call_ref`, which changed in every version of GC. Today's forms name types that the old
//! ones left to the operand, so most of these repairs wait until that operand's type is known.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::declarations::{self, Shapes};
use super::field::Field;
use super::gc_2020::{self, Rtts};
use super::old_syntax::OldSyntax;
use super::version::SyntaxVersion;
use crate::ast::{Abstract, RefType, TypeIdx, ValType};
use crate::base::clip;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::{Keyword, Op};
use crate::syntax::Node;
use crate::syntax::nodes::{self, InstrNode, word};

/// A cast of another version, in today's terms.
struct OldCast {
    version: SyntaxVersion,
    op: Op,
    /// `None` if it is not known, or cannot be said today.
    target: Option<RefType>,
    /// The target of an extra `br_on_cast` to write first, if the old cast needs two today.
    first_branch: Option<RefType>,
    /// The position of the first instruction after the operand's own.
    after_operand: usize,
    /// The removal of its `rtt` operand.
    edits: Vec<Edit>,
}

/// An instruction of today, and its type immediates.
type Step = (Op, String);

pub(super) fn advise(cx: &FixContext, fields: &[Field], rtts: &Rtts, found: &mut OldSyntax) {
    let types_may_change = declarations::is_of_the_draft(fields)
        || fields.iter().any(|field| nodes::defines_types(field.form));
    let (mut shapes, twins) = (Shapes::new(cx), OnceCell::new());
    // The callees' types that have no definition, and the error of the first such call.
    let (mut unnamed, mut first_unnamed) = (BTreeSet::new(), None);
    for field in fields {
        let results = vec![None; field.code.len()];
        let mut reader = Reader { cx, field, results, types_may_change, shapes: &mut shapes };
        for (position, &instr) in field.code.iter().enumerate() {
            let error = match instr.name {
                "call_ref" | "return_call_ref"
                    if instr.first_immediate().is_none() && !instr.has_misspelt_part() =>
                {
                    let callee = reader.callee(position);
                    let implicit = callee.filter(|&ty| cx.def(ty).is_implicit());
                    let error = untyped_call(cx, instr, callee.filter(|_| implicit.is_none()));
                    unnamed.extend(implicit);
                    if implicit.is_some() && first_unnamed.is_none() {
                        first_unnamed = Some((error, instr.opening()));
                        continue;
                    }
                    Some(error)
                }
                "ref.as_non_null" | "br_on_null" => {
                    let operand = position.checked_sub(1).and_then(|before| reader.results[before]);
                    reader.results[position] = operand.map(|ty| ty.heap.non_null());
                    continue;
                }
                _ => match reader.old_cast(position, rtts) {
                    Some(cast) => Some(reader.cast(position, cast)),
                    None => reader.heap_type_cast(position),
                },
            };
            let Some(mut error) = error else { continue };
            let twin =
                |ty| twins.get_or_init(|| declarations::parted_by_final(cx, fields)).get(&ty);
            if let Some((ty, &twin)) = checked_type(cx, instr).and_then(|ty| Some((ty, twin(ty)?)))
            {
                error = doubt_twins(cx, error, [ty, twin]);
            }
            found.add(error, instr.opening());
        }
    }
    if let Some((error, explains)) = first_unnamed {
        found.add(error.with_advice(declarations::define_signatures(cx, &unnamed)), explains);
    }
}

/// Makes the repair uncertain when the cast's target was equal to another type in the draft, as
/// `(struct)` was to `(sub (struct))`. The text may be today's, and mean the two types to differ.
fn doubt_twins(cx: &FixContext, mut error: Diagnostic, twins: [TypeIdx; 2]) -> Diagnostic {
    error.fixes.iter_mut().for_each(|fix| fix.certain = false);
    let [a, b] = twins.map(|ty| cx.explain.type_name(ty));
    error.label(cx.explain.definition_span(twins[1]), "today this is another type").note(format!(
        "{a} and {b} were one type, before a type without `sub` became final; to keep them one, write both with `sub`"
    ))
}

fn untyped_call(cx: &FixContext, instr: InstrNode, callee: Option<TypeIdx>) -> Diagnostic {
    let (name, span) = (instr.name, instr.keyword.span());
    let Some(callee) = callee else {
        let message = format!("`{name}` now names the function's type: `{name} $type`");
        return SyntaxVersion::Gc2020.error(span, message);
    };
    let today = format!("{name} {}", cx.type_ref(callee));
    SyntaxVersion::Gc2020.respelling(span, name, &today, vec![Edit::replace(span, &today)])
}

/// Today's instruction for an old cast, and its target if the old name holds one, as in
/// `ref.as_i31`.
pub(super) fn cast_op(name: &str) -> Option<(Op, Option<&str>)> {
    let plain = match name {
        "br_on_cast_static_fail" | "br_on_cast_canon_fail" => "br_on_cast_fail",
        _ => name.strip_suffix("_static").or(name.strip_suffix("_canon")).unwrap_or(name),
    };
    if let Some(op @ (Op::RefTest | Op::RefCast | Op::BrOnCast | Op::BrOnCastFail)) =
        Op::from_name(plain.as_bytes())
    {
        return Some((op, None));
    }
    let rest = name.strip_prefix("br_on_")?;
    let (op, kind) =
        rest.strip_prefix("non_").map_or((Op::BrOnCast, rest), |kind| (Op::BrOnCastFail, kind));
    matches!(kind, "i31" | "data" | "array" | "func").then_some((op, Some(kind)))
}

/// The type that an instruction compares at run time, or makes the `rtt` of.
pub(super) fn checked_type(cx: &FixContext, instr: InstrNode) -> Option<TypeIdx> {
    let named = match cast_op(instr.name) {
        Some((_, Some(_))) => return None,
        None if instr.name.ends_with("call_indirect") => {
            instr.immediates().find(|node| node.is(Keyword::Type))?
        }
        None if !instr.name.starts_with("rtt.") => return None,
        _ => instr.immediates().skip(usize::from(instr.name.starts_with("br_"))).last()?,
    };
    cx.type_index(nodes::descendants(named).last()?)
}

fn has_label(op: Op) -> bool {
    matches!(op, Op::BrOnCast | Op::BrOnCastFail)
}

struct Reader<'r, 's, 'a> {
    cx: &'s FixContext<'a>,
    field: &'r Field<'a>,
    /// What each repaired instruction leaves on top, so that a chain of them takes one round.
    results: Vec<Option<RefType>>,
    /// Whether other repairs may still make two defined types equal, or one a subtype.
    types_may_change: bool,
    shapes: &'r mut Shapes<'s, 'a>,
}

impl Reader<'_, '_, '_> {
    /// The reference on top of the stack before the instruction at `position`.
    fn operand(&self, position: usize) -> Option<RefType> {
        self.results[position.checked_sub(1)?].or_else(|| {
            let top = self.field.operands(self.field.code[position]).last()?.ty;
            top.as_ref().filter(|_| self.cx.is_known(top))
        })
    }

    /// The type of the function that the instruction at `position` calls.
    fn callee(&mut self, position: usize) -> Option<TypeIdx> {
        let index = self.operand(position)?.heap.type_index()?;
        let result = self.cx.module.func_type(index)?.results.last().map(|result| result.ty);
        self.results[position] =
            result.filter(|&ty| self.cx.is_known(ty)).and_then(ValType::as_ref);
        Some(index)
    }

    /// The draft's `ref.test null? $t` and `ref.cast null? $t`, which only need parentheses.
    fn heap_type_cast(&mut self, position: usize) -> Option<Diagnostic> {
        let instr = self.field.code[position];
        let (op, _) = cast_op(instr.name).filter(|(op, _)| !has_label(*op))?;
        let types: Vec<Node> = instr.immediates().collect();
        let (null, heap) = match types[..] {
            [heap] => ("", heap),
            [null, heap] if word(null) == "null" => ("null ", heap),
            _ => return None,
        };
        if !is_heap_type(heap) {
            return None;
        }
        self.results[position] = self.written_target(&types).filter(|_| op == Op::RefCast);
        let former = format!("{} {null}{}", instr.name, heap.text());
        let today = format!("{} (ref {null}{})", instr.name, heap.text());
        let edits = enclose(types[0].span().to(heap.span()), "ref");
        Some(SyntaxVersion::Gc2022.respelling(instr.head(), &former, &today, edits))
    }

    fn old_cast(&self, position: usize, rtts: &Rtts) -> Option<OldCast> {
        let instr = self.field.code[position];
        let (op, kind) = cast_op(instr.name)?;
        let types: Vec<Node> = instr.immediates().skip(usize::from(has_label(op))).collect();
        let cast = |version, target| OldCast {
            version,
            op,
            target,
            first_branch: None,
            after_operand: position,
            edits: Vec::new(),
        };
        if let Some(kind) = kind {
            let (first_branch, target) = match gc_2020::abstract_type(self.cx, kind) {
                Some(only) => (None, only),
                // Data is a struct or an array: what is left of `eq` without null and `i31`.
                None if op == Op::BrOnCast => {
                    (Some(Abstract::Struct.heap().non_null()), Abstract::Array)
                }
                None => (Some(Abstract::I31.heap().nullable()), Abstract::Eq),
            };
            let target = Some(target.heap().non_null());
            return Some(OldCast { first_branch, ..cast(SyntaxVersion::Gc2020, target) });
        }
        if let Some(rtt) = rtts.operand_of(self.field, position) {
            let target = Some(rtt.heap.non_null()).filter(|_| rtts.can_go());
            let edits = rtt.removal(self.cx, self.field);
            return Some(OldCast {
                after_operand: rtt.first,
                edits,
                ..cast(SyntaxVersion::Gc2020, target)
            });
        }
        if instr.name != op.name() {
            return Some(cast(SyntaxVersion::Gc2020, self.written_target(&types)));
        }
        let is_one_type = types.len() == 1 || types.len() == 2 && word(types[0]) == "null";
        (has_label(op) && is_one_type && !instr.has_misspelt_part())
            .then(|| cast(SyntaxVersion::Gc2022, self.written_target(&types)))
    }

    /// `null? heaptype`, or a reference type.
    fn written_target(&self, nodes: &[Node]) -> Option<RefType> {
        let target = match *nodes {
            [form] if form.is(Keyword::Ref) => {
                return self.written_target(
                    &nodes::arguments(form)
                        .filter(|node| node.head().is_none())
                        .collect::<Vec<_>>(),
                );
            }
            [null, heap] if word(null) == "null" => gc_2020::heap_type(self.cx, heap)?.nullable(),
            [only] => match Abstract::from_shorthand(word(only)) {
                Some(ty) => ty.heap().nullable(),
                None => gc_2020::heap_type(self.cx, only)?.non_null(),
            },
            _ => return None,
        };
        self.cx.is_known(target.into()).then_some(target)
    }

    fn cast(&mut self, position: usize, mut cast: OldCast) -> Diagnostic {
        let (cx, instr) = (self.cx, self.field.code[position]);
        let label =
            instr.first_immediate().filter(|&label| has_label(cast.op) && nodes::is_index(label));
        let Some((steps, result)) =
            self.steps_today(&cast).filter(|_| label.is_some() == has_label(cast.op))
        else {
            return unrepaired(instr, &cast);
        };
        self.results[position] = result;
        let label = label.map_or(String::new(), |label| format!(" {}", label.text()));
        let steps: Vec<String> =
            steps.iter().map(|(op, types)| format!("{}{label} {types}", op.name())).collect();
        let with = if cast.edits.is_empty() { "" } else { " with an `rtt` operand" };
        cast.edits.extend(cx.editor.expand(instr, &steps));
        let today = steps.join(" ");
        let today = clip(&today);
        cast.version
            .error(instr.head(), format!("this `{}`{with} is now written `{today}`", instr.name))
            .fix(format!("write the cast as `{today}`"), cast.edits)
    }

    /// Today's instructions, and the reference that they leave.
    fn steps_today(&mut self, cast: &OldCast) -> Option<(Vec<Step>, Option<RefType>)> {
        let (cx, types) = (self.cx, self.cx.types);
        let target = cast.target.filter(|&target| cx.is_known(target.into()))?;
        if cast.op == Op::RefTest {
            return Some((vec![(cast.op, cx.spell(target))], None));
        }
        let is_dead = self
            .field
            .before(cast.after_operand)
            .is_some_and(|previous| previous.op().is_some_and(Op::never_goes_on));
        let mut from = if is_dead {
            types.bottom(target.heap).non_null()
        } else {
            self.operand(cast.after_operand)?
        };
        if cast.op == Op::RefCast {
            // Until the draft, a cast let null through.
            let target = RefType { nullable: from.nullable, ..target };
            return Some((vec![(cast.op, cx.spell(target))], Some(target)));
        }
        let mut steps = Vec::new();
        let first = cast.first_branch.map(|target| (Op::BrOnCast, target));
        for (op, target) in first.into_iter().chain([(cast.op, target)]) {
            let to = self.below(from, target, cast.version)?;
            steps.push((op, format!("{} {}", cx.spell(from), cx.spell(to))));
            let failed = RefType { nullable: from.nullable && !to.nullable, ..from };
            from = if op == Op::BrOnCast { failed } else { to };
        }
        Some((steps, Some(from)))
    }

    /// Narrows `target` to a subtype of `from`, as `br_on_cast` requires today. The same operands
    /// take the branch.
    fn below(&mut self, from: RefType, target: RefType, version: SyntaxVersion) -> Option<RefType> {
        let types = self.cx.types;
        let defined = target.heap.type_index().zip(from.heap.type_index());
        if let Some(pair) = defined
            && types.compare_heaps(target.heap, from.heap).is_err()
        {
            // A later repair may relate the two types. Treating them as unrelated now would give a
            // branch that is never taken.
            if self.types_may_change {
                return None;
            } else if version == SyntaxVersion::Gc2020 && self.shapes.may_fit(pair) {
                return Some(target);
            }
        }
        (types.top(from.heap) == types.top(target.heap)).then(|| types.intersection(target, from))
    }
}

fn unrepaired(instr: InstrNode, cast: &OldCast) -> Diagnostic {
    let name = cast.op.name();
    let today = if has_label(cast.op) {
        format!(
            "`{name} $label (ref null $from) (ref $to)`, with the operand's type and the target"
        )
    } else {
        format!("`{name} (ref $type)`")
    };
    let error =
        cast.version.error(instr.head(), format!("this `{}` is now written {today}", instr.name));
    error.notes_from(cast.first_branch.map(|_| gc_2020::DATA_NOTE.to_owned()))
}

fn is_heap_type(node: Node) -> bool {
    nodes::is_index(node) || Abstract::from_keyword(word(node)).is_some() || word(node) == "data"
}
