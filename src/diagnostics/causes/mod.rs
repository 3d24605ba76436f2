//! Groups findings by their cause, so that one mistake is one error however often it shows.

mod lost_result;
mod part;
mod unexpanded;
mod wrong_type;

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
pub(super) use unexpanded::{Unexpanded, take_unexpanded};
pub(super) use wrong_type::{Use, uses_in};

use super::context::FixContext;
use super::finding::Finding;
use super::handlers::{self, ErrorSite};
use super::migrations::{Advice, OldConstruct};
use crate::ast::{FuncIdx, Idx, TypeIdx, ValType};
use crate::base::Offset;
use crate::language::{Op, Space};
use crate::semantics::DeclId;
use crate::semantics::resolve::{NameError, NameErrorKind, Scope};
use crate::semantics::validate::{
    CodeError, CodeErrorKind, FieldError, Mismatch, ModuleErrorKind, SubtypeError,
};
use crate::syntax::{CommentStyle, SyntaxErrorKind};

/// The one mistake behind some findings.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Cause<'a> {
    /// Older syntax or a dialect, such as `get_local`. Its group holds no findings: those that it
    /// led to say nothing more.
    OldConstruct(OldConstruct),
    /// Types refer to later ones, and the repair with this number puts them all in order.
    TypeOrder(usize),
    ForeignComments(CommentStyle),
    UnknownInstruction(&'a str),
    MissingDollar(&'a str),
    UnknownName(Scope, Cow<'a, str>),
    /// The names are declared inside unknown annotations with this start, such as `(@define`.
    AnnotatedNames(&'a str),
    /// Unknown annotations with this start stand where operands belong: `(drop (@char "a"))`.
    AnnotatedValues(&'a str),
    /// The text is a part of a module, and other parts declare what it lacks.
    PartOfModule,
    FeatureOff(&'static str),
    /// An index that means nothing; for a local, with the start of its function.
    UnknownIndex(Space, u32, Option<Offset>),
    UndeclaredFunc(u32),
    FinalType(TypeIdx),
    /// The first type could extend the second, and does not say so.
    UndeclaredSubtype(TypeIdx, TypeIdx),
    /// The struct type does not repeat its supertype's fields.
    MissingFields(TypeIdx),
    /// A global or field lacks its `mut`.
    MissingMut(DeclId),
    /// The type of `declaration` should be `meant`. `others` counts the uses that need it as it is.
    WrongType {
        declaration: DeclId,
        meant: ValType,
        others: usize,
    },
    /// The function lacks its `(result …)`.
    LostResult {
        func: FuncIdx,
        types: Vec<ValType>,
        is_certain: bool,
    },
}

pub(super) struct Group<'a> {
    /// `None` if the finding is its own cause.
    pub cause: Option<Cause<'a>>,
    pub findings: Vec<Finding<'a>>,
    pub advice: Advice,
}

impl<'a> Group<'a> {
    pub fn new(cause: Option<Cause<'a>>, findings: Vec<Finding<'a>>) -> Group<'a> {
        Group { cause, findings, advice: Advice::default() }
    }

    /// Whether a small edit near the findings may be all that is wrong.
    pub fn may_be_a_slip(&self) -> bool {
        self.advice.notes.is_empty()
            && !matches!(
                self.cause,
                Some(
                    Cause::ForeignComments(_)
                        | Cause::AnnotatedNames(_)
                        | Cause::AnnotatedValues(_)
                        | Cause::PartOfModule
                        | Cause::FeatureOff(_)
                )
            )
    }

    pub fn first(&self) -> Finding<'a> {
        self.findings[0]
    }
}

/// `findings` are in text order, and so are the groups' first findings.
pub(super) fn group<'a>(cx: &FixContext<'a>, findings: Vec<Finding<'a>>) -> Vec<Group<'a>> {
    let mut search = Search::new(cx, &findings);
    let mut causes: Vec<Option<Cause>> =
        findings.iter().map(|&finding| search.cause(finding)).collect();
    part::blame(cx, &findings, &mut causes);
    lost_result::blame(cx, &findings, &mut causes);
    wrong_type::blame(cx, &findings, &mut causes);
    join(causes.into_iter().zip(findings).map(|(cause, finding)| Group::new(cause, vec![finding])))
}

/// Adds the findings of each group to the first group that has the same cause.
pub(super) fn join<'a>(groups: impl IntoIterator<Item = Group<'a>>) -> Vec<Group<'a>> {
    let (mut joined, mut positions) = (Vec::<Group>::new(), HashMap::default());
    for group in groups {
        let position = group.cause.clone().map(|it| *positions.entry(it).or_insert(joined.len()));
        match position.and_then(|position| joined.get_mut(position)) {
            Some(first) => first.findings.extend(group.findings),
            None => joined.push(group),
        }
    }
    joined
}

/// Finds the causes that a finding shows by itself.
struct Search<'s, 'a> {
    cx: &'s FixContext<'a>,
    /// The names that unknown annotations declare, with the start of each one's annotation.
    annotated: HashMap<Cow<'a, str>, (Offset, Offset)>,
    lacking_fields: HashSet<TypeIdx>,
    could_extend: HashMap<(TypeIdx, TypeIdx), bool>,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(cx: &'s FixContext<'a>, findings: &[Finding]) -> Search<'s, 'a> {
        let lacks_fields = |finding: &Finding| match finding.module_error()? {
            ModuleErrorKind::BadSubtype { sub, sup, error } => {
                cx.explain.lacks_fields(sub, sup, error).then_some(sub)
            }
            _ => None,
        };
        let lacking_fields = findings.iter().filter_map(lacks_fields).collect();
        Search {
            cx,
            annotated: handlers::annotated_names(cx),
            lacking_fields,
            could_extend: HashMap::default(),
        }
    }

    fn cause(&mut self, finding: Finding<'a>) -> Option<Cause<'a>> {
        let cx = self.cx;
        match finding {
            Finding::Syntax(error) => match error.kind {
                SyntaxErrorKind::ForeignComment(style) if style != CommentStyle::Prose => {
                    Some(Cause::ForeignComments(style))
                }
                SyntaxErrorKind::UnknownInstruction => {
                    Some(Cause::UnknownInstruction(&cx.text[error.span.range()]))
                }
                SyntaxErrorKind::MissingDollar => {
                    Some(Cause::MissingDollar(&cx.text[error.span.range()]))
                }
                _ => None,
            },
            Finding::Name(error) => self.of_name(error),
            Finding::Module(error) => self.of_declaration(error.kind, error.anchor.start()),
            Finding::Code(error) => self.of_code(error),
        }
    }

    fn of_name(&self, error: &NameError) -> Option<Cause<'a>> {
        let NameErrorKind::Unknown(scope) = error.kind else { return None };
        let name = self.cx.locator.name(error.at);
        Some(match (scope, self.annotated.get(&name)) {
            (Scope::Fields(ty), _) if self.lacking_fields.contains(&ty) => Cause::MissingFields(ty),
            (_, Some(&(annotation, _))) => Cause::AnnotatedNames(self.cx.locator.word(annotation)),
            _ => Cause::UnknownName(scope, name),
        })
    }

    fn of_declaration(&self, error: ModuleErrorKind, at: Offset) -> Option<Cause<'a>> {
        let cx = self.cx;
        Some(match error {
            ModuleErrorKind::FeatureOff(feature, _) => Cause::FeatureOff(feature.name()),
            ModuleErrorKind::UnknownIndex { space: Space::Local, index, .. } => {
                Cause::UnknownIndex(Space::Local, index, Some(cx.func_at(at)?.head.span.start))
            }
            ModuleErrorKind::UnknownIndex { space, index, .. }
                if Space::MODULE.contains(&space) =>
            {
                Cause::UnknownIndex(space, index, None)
            }
            ModuleErrorKind::FinalSupertype { sup, .. } => {
                Cause::FinalType(cx.types.canonical(sup))
            }
            ModuleErrorKind::BadSubtype { sub, .. } if self.lacking_fields.contains(&sub) => {
                Cause::MissingFields(sub)
            }
            ModuleErrorKind::BadSubtype {
                sub,
                sup,
                error: SubtypeError::Field(position, FieldError::Mutability),
            } => {
                let fields = [sub, sup].map(|ty| cx.def(ty).composite.fields()[position]);
                Cause::MissingMut(DeclId(fields.iter().find(|field| !field.mutable)?.at))
            }
            _ => return None,
        })
    }

    fn of_code(&mut self, error: &CodeError<'a>) -> Option<Cause<'a>> {
        let (cx, at) = (self.cx, ErrorSite::new(self.cx, error.site));
        let culprit = match &error.kind {
            CodeErrorKind::ExtraValues(values) => {
                at.enclosing_form(values.extra[0].origin as usize)
            }
            _ => Some(at.instr),
        };
        let names_struct = |instr: &crate::ast::Instr| {
            instr.op == Op::StructNew || instr.op.info().spaces[1] == Some(Space::Field)
        };
        if let Some(ty) = culprit.filter(names_struct).and_then(|instr| instr.index(0))
            && self.lacking_fields.contains(&ty)
        {
            return Some(Cause::MissingFields(ty));
        }
        match &error.kind {
            CodeErrorKind::UndeclaredFunc => Some(Cause::UndeclaredFunc(at.instr.args[0])),
            CodeErrorKind::Immutable(place) => Some(Cause::MissingMut(DeclId(place.at))),
            CodeErrorKind::MissingOperands(operands) => Some(Cause::AnnotatedValues(
                &cx.text[handlers::annotation_as_operand(at, operands)?.range()],
            )),
            CodeErrorKind::OperandMismatch(_, mismatches) => {
                let (found, expected) = (mismatches[0].found.ty, mismatches[0].expected.ty);
                let (sub, sup) = (found.type_index()?, expected.type_index()?);
                let is_candidate = cx.types.compare(found, expected) == Err(Mismatch::NotBelow)
                    && [sub, sup].iter().all(|&ty| {
                        ty.index() < cx.module.types.len()
                            && !cx.explain.is_too_large(ty)
                            && !cx.def(ty).is_implicit()
                    })
                    && !cx.types.is_subtype(expected.as_ref()?.heap.non_null(), found);
                let could_extend =
                    || is_candidate && cx.types.could_extend(cx.module, sub, sup).is_ok();
                self.could_extend
                    .entry((sub, sup))
                    .or_insert_with(could_extend)
                    .then_some(Cause::UndeclaredSubtype(sub, sup))
            }
            _ => None,
        }
    }
}
