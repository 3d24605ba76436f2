//! Casts and `call_ref`, which changed in every era of GC. Today's forms name types that the old
//! ones left to the operand, so most of these repairs wait until that operand's type is known.

use super::editor::enclose;
use super::era::Era;
use super::field::{Field, Written};
use super::findings::Findings;
use super::nodes::{self, head, word};
use super::overview::{self, Rtts};
use super::scene::Scene;
use crate::ast::*;
use crate::diagnostic::{Diagnostic, Edit, clip};
use crate::grammar::Op;
use crate::syntax::Node;

/// A cast of another era, in today's terms.
struct OldCast {
    era: Era,
    op: Op,
    /// `None` if it is not known, or cannot be said today.
    target: Option<RefType>,
    /// The position of the first instruction after the operand's own.
    after_operand: usize,
    /// The removal of its `rtt` operand.
    edits: Vec<Edit>,
}

pub(super) fn advise(scene: &Scene, field: &Field, rtts: &Rtts, findings: &mut Findings) {
    let mut reader = Reader { scene, field, results: vec![None; field.code.len()] };
    for (position, &instr) in field.code.iter().enumerate() {
        let error = match instr.name {
            "call_ref" | "return_call_ref" if instr.first_immediate().is_none() => {
                Some(reader.untyped_call(position))
            }
            _ => match reader.old_cast(position, rtts) {
                Some(cast) => Some(reader.cast(position, cast)),
                None => reader.heap_type_cast(position),
            },
        };
        error.into_iter().for_each(|error| findings.add(error, instr.opening()));
    }
}

/// The instruction of today, and for those that name it in their own name, the target.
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

fn has_label(op: Op) -> bool {
    matches!(op, Op::BrOnCast | Op::BrOnCastFail)
}

struct Reader<'r, 'a> {
    scene: &'r Scene<'a>,
    field: &'r Field<'a>,
    /// What each repaired instruction leaves on top, so that a chain of them takes one round.
    results: Vec<Option<RefType>>,
}

impl Reader<'_, '_> {
    /// The reference on top of the stack before the instruction at `position`.
    fn operand(&self, position: usize) -> Option<RefType> {
        self.results[position.checked_sub(1)?].or_else(|| {
            let top = self.field.operands(self.field.code[position]).last()?.ty;
            top.as_ref().filter(|_| self.scene.is_known(top))
        })
    }

    fn untyped_call(&mut self, position: usize) -> Diagnostic {
        let instr = self.field.code[position];
        let (name, span) = (instr.name, instr.keyword.span());
        let callee = self.operand(position).and_then(|callee| callee.heap.type_index());
        let Some((index, signature)) =
            callee.and_then(|index| Some((index, self.scene.module.func_type(index)?)))
        else {
            let message = format!("`{name}` now names the function's type: `{name} $type`");
            return Era::Overview.error(span, message);
        };
        let result = signature.results.last().map(|result| result.ty);
        self.results[position] =
            result.filter(|&ty| self.scene.is_known(ty)).and_then(ValType::as_ref);
        let today = format!("{name} {}", self.scene.type_ref(index));
        Era::Overview.respelling(span, name, &today, vec![Edit::replace(span, &today)])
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
        Some(Era::Draft.respelling(instr.head(), &former, &today, edits))
    }

    fn old_cast(&self, position: usize, rtts: &Rtts) -> Option<OldCast> {
        let instr = self.field.code[position];
        let (op, kind) = cast_op(instr.name)?;
        let types: Vec<Node> = instr.immediates().skip(usize::from(has_label(op))).collect();
        let cast =
            |era, target| OldCast { era, op, target, after_operand: position, edits: Vec::new() };
        if let Some(kind) = kind {
            let heap = overview::abstract_type(self.scene, kind);
            return Some(cast(Era::Overview, heap.map(|heap| heap.heap().non_null())));
        }
        if let Some(rtt) = rtts.operand_of(self.field, position) {
            let target = Some(rtt.heap.non_null()).filter(|_| rtts.can_go());
            let edits = rtt.removal(self.scene, self.field);
            return Some(OldCast {
                after_operand: rtt.first,
                edits,
                ..cast(Era::Overview, target)
            });
        }
        if instr.name != op.name() {
            return Some(cast(Era::Overview, self.written_target(&types)));
        }
        let is_one_type = types.len() == 1 || types.len() == 2 && word(types[0]) == "null";
        (has_label(op) && is_one_type).then(|| cast(Era::Draft, self.written_target(&types)))
    }

    /// `null? heaptype`, or a reference type.
    fn written_target(&self, nodes: &[Node]) -> Option<RefType> {
        let target = match *nodes {
            [form] if head(form) == "ref" => {
                return self.written_target(
                    &nodes::arguments(form)
                        .filter(|&node| head(node).is_empty())
                        .collect::<Vec<_>>(),
                );
            }
            [null, heap] if word(null) == "null" => {
                overview::heap_type(self.scene, heap)?.nullable()
            }
            [only] => match Abstract::from_shorthand(word(only)) {
                Some(ty) => ty.heap().nullable(),
                None => overview::heap_type(self.scene, only)?.non_null(),
            },
            _ => return None,
        };
        self.scene.is_known(target.into()).then_some(target)
    }

    fn cast(&mut self, position: usize, mut cast: OldCast) -> Diagnostic {
        let (scene, instr) = (self.scene, self.field.code[position]);
        let label =
            instr.first_immediate().filter(|&label| has_label(cast.op) && nodes::is_index(label));
        let Some((types, result)) =
            self.types_today(&cast).filter(|_| label.is_some() == has_label(cast.op))
        else {
            return unrepaired(instr, &cast);
        };
        self.results[position] = result;
        let label = label.map_or(String::new(), |label| format!(" {}", label.text()));
        let today = format!("{}{label} {types}", cast.op.name());
        let with = if cast.edits.is_empty() { "" } else { " with an `rtt` operand" };
        cast.edits.push(scene.editor.replace(instr.head(), &today));
        let today = clip(&today);
        cast.era
            .error(instr.head(), format!("this `{}`{with} is now written `{today}`", instr.name))
            .fix(format!("write the cast as `{today}`"), cast.edits)
    }

    /// The type immediates that today's instruction needs, and the reference that it leaves.
    fn types_today(&self, cast: &OldCast) -> Option<(String, Option<RefType>)> {
        let (scene, types) = (self.scene, self.scene.types);
        let target = cast.target.filter(|&target| scene.is_known(target.into()))?;
        if cast.op == Op::RefTest {
            return Some((scene.spell(target), None));
        }
        let is_dead = self.field.before(cast.after_operand).is_some_and(|previous| {
            matches!(previous.name, "unreachable" | "br" | "br_table" | "return" | "throw")
        });
        let from = if is_dead {
            types.bottom(target.heap).non_null()
        } else {
            self.operand(cast.after_operand)?
        };
        if cast.op == Op::RefCast {
            // Until the draft, a cast let null through.
            let target = RefType { nullable: from.nullable, ..target };
            return Some((scene.spell(target), Some(target)));
        }
        // Today the target lies below the source. No operand is in the rest of it anyway.
        let to = types.intersection(target, from);
        let failed = RefType { nullable: from.nullable && !to.nullable, ..from };
        let kept = if cast.op == Op::BrOnCast { failed } else { to };
        (types.top(from.heap) == types.top(target.heap))
            .then(|| (format!("{} {}", scene.spell(from), scene.spell(to)), Some(kept)))
    }
}

fn unrepaired(instr: Written, cast: &OldCast) -> Diagnostic {
    let name = cast.op.name();
    let today = if has_label(cast.op) {
        format!(
            "`{name} $label (ref null $from) (ref $to)`, with the operand's type and the target"
        )
    } else {
        format!("`{name} (ref $type)`")
    };
    let error =
        cast.era.error(instr.head(), format!("this `{}` is now written {today}", instr.name));
    match instr.name.ends_with("_data") {
        true => error.note(overview::DATA_NOTE),
        false => error,
    }
}

fn is_heap_type(node: Node) -> bool {
    nodes::is_index(node) || Abstract::from_keyword(word(node)).is_some() || word(node) == "data"
}
