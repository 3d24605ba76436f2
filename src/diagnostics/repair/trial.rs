//! Makes an edit in a copy of the text, and finds the errors that the copy has.
//!
//! A trial reads as little as will refute the edit, and stops at the first step that does:
//!
//! 1. The edited region is parsed.
//! 2. If that is one function, it is resolved and validated against the module as it was. That is
//!    all, if its name, signature and exports are unchanged.
//! 3. The module is checked with only the code that the error is in.
//! 4. The module is checked with the code that has errors or uses what the region declares.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::slice;

use foldhash::{HashMap, HashSet};

use super::bits::Bits;
use super::budget::Budget;
use super::regions::{RegionId, Regions};
use super::splice::Spliced;
use super::style;
use crate::ast::{Func, Indices, Integrity, Module};
use crate::base::{CompactSort, Offset, Span};
use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::{self, Finding, Mark, Phase};
use crate::language::{Op, Space};
use crate::semantics::resolve::{self, NameErrorKind};
use crate::semantics::validate::{self, Context, ModuleErrorKind, Types};
use crate::syntax::parse::{self, Settings};
use crate::syntax::{Locator, SyntaxErrorKind};

/// A text of up to this many bytes is checked whole in the last step.
const SMALL_TEXT: usize = 16_000;

/// What a trial may accept.
#[derive(Clone, Copy)]
pub(super) struct Task<'t> {
    /// The findings that the edit must remove.
    pub marks: &'t [Mark],
    /// How many new findings are accepted, if none is a syntax error. A syntax error can hide others.
    pub may_reveal: usize,
    /// Whether the edit writes a stand-in, whose own errors do not count.
    pub is_stand_in: bool,
}

/// Why an edit is no repair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusal {
    /// Several forms or branches are out of place after it.
    BreaksNesting,
    Fails,
    OverBudget,
}

/// The result of an edit that repairs the error.
pub(super) struct Outcome {
    checked: Checked,
    /// The text's findings that are still there.
    left: BTreeSet<Mark>,
    pub revealed: usize,
    /// See [`style::cost_of_code`]. It is that of the function with the error.
    pub cost_of_code: Bits,
}

/// The code that a trial has checked.
enum Checked {
    Function(Span),
    /// All but the bodies that start and end here, in text order.
    AllBut(Vec<Span>),
}

impl Outcome {
    pub fn removes(&self, marks: &[Mark]) -> bool {
        marks.iter().all(|mark| self.has_checked(mark.at) && !self.left.contains(mark))
    }

    /// Whether `region` has no finding left, and the code at `at` in it was checked.
    pub fn clears(&self, region: Span, at: Offset) -> bool {
        let mut left = self.left.range(Mark::first_at(region.start)..Mark::first_at(region.end));
        self.has_checked(at) && self.revealed == 0 && left.next().is_none()
    }

    /// Whether the parser still skips text in `region`.
    pub fn has_syntax_error_in(&self, region: Span) -> bool {
        let mut left = self.left.range(Mark::first_at(region.start)..Mark::first_at(region.end));
        left.any(|mark| mark.phase == Phase::Syntax)
    }

    fn has_checked(&self, at: Offset) -> bool {
        match &self.checked {
            Checked::Function(span) => span.start <= at && at <= span.end,
            Checked::AllBut(bodies) => {
                let next = bodies.get(bodies.partition_point(|body| body.end < at));
                next.is_none_or(|body| at < body.start)
            }
        }
    }
}

pub(super) struct Trials<'s, 'a> {
    cx: &'s FixContext<'a>,
    regions: &'s Regions,
    budget: &'s Budget,
    /// All the text's findings.
    known: HashSet<Mark>,
    /// Those that a function by itself cannot show, such as a duplicate export.
    between_fields: BTreeSet<Mark>,
    faulty: BTreeSet<RegionId>,
    /// The names in text that the parser skipped, each with the last place where it was.
    skipped_names: HashMap<Cow<'a, str>, Offset>,
    /// Each function's code, with the edit that leaves the code out.
    bodies: OnceCell<Vec<(RegionId, Edit)>>,
    /// For the region of each item, the regions of the functions that refer to the item.
    users: OnceCell<HashMap<RegionId, Vec<RegionId>>>,
}

impl<'s, 'a> Trials<'s, 'a> {
    pub fn new(
        cx: &'s FixContext<'a>,
        regions: &'s Regions,
        budget: &'s Budget,
        findings: &[Finding],
    ) -> Trials<'s, 'a> {
        let between_fields = findings.iter().filter(|it| is_between_fields(it));
        Trials {
            cx,
            regions,
            budget,
            known: findings.iter().map(|it| it.mark()).collect(),
            between_fields: between_fields.map(|it| it.mark()).collect(),
            faulty: findings.iter().filter_map(|it| regions.at(it.at())).collect(),
            skipped_names: (cx.parsed.skipped_names.iter())
                .map(|&at| (cx.locator.name(at), at))
                .collect(),
            bodies: OnceCell::new(),
            users: OnceCell::new(),
        }
    }

    pub fn run(&self, edits: &[Edit], task: Task) -> Result<Outcome, Refusal> {
        // The first region has the keyword `module`, and so is no list of fields.
        let is_fields =
            |id: &RegionId| self.cx.locator.word(self.regions.span(*id).start) != "module";
        if let Some(region) = self.regions.of_edits(edits).filter(is_fields)
            && let Some(outcome) = self.in_region(self.regions.span(region), edits, task)?
        {
            return Ok(outcome);
        }
        let edited = edits.iter().flat_map(|edit| [edit.span.start, edit.span.end]);
        let edited: BTreeSet<_> = edited.filter_map(|at| self.regions.at(at)).collect();
        let mut kept = edited.clone();
        kept.extend(task.marks.iter().filter_map(|mark| self.regions.at(mark.at)));
        let outcome = self.in_module(edits, task, |region| kept.contains(&region))?;
        if matches!(&outcome.checked, Checked::AllBut(bodies) if bodies.is_empty()) {
            return Ok(outcome);
        }
        if self.cx.text.len() <= SMALL_TEXT {
            return self.in_module(edits, task, |_| true);
        }
        kept.extend(edited.iter().filter_map(|region| self.users().get(region)).flatten());
        self.in_module(edits, task, |it| kept.contains(&it) || self.faulty.contains(&it))
    }

    /// See [`style::cost_of_code`]. Infinite if the function at `at` did not parse.
    pub fn cost_of_code_at(&self, at: Offset) -> Bits {
        let cx = self.cx;
        match cx.func_at(at) {
            Some(func) if func.body.integrity == Integrity::Whole => {
                self.budget.spend(func.head.span.range().len());
                style::cost_of_code(&cx.checker_context, cx.text, func)
            }
            _ => Bits::INFINITY,
        }
    }

    /// Whether any function refers to an item of the region at `at`.
    pub fn has_users(&self, at: Offset) -> bool {
        self.regions.at(at).is_some_and(|region| self.users().contains_key(&region))
    }

    fn settings(&self) -> Settings {
        Settings { features: self.cx.features, dialect: self.cx.dialect, ..Settings::default() }
    }

    fn copy<'e>(
        &self,
        span: Span,
        edits: impl IntoIterator<Item = &'e Edit>,
    ) -> Result<Spliced, Refusal> {
        let copy = (!self.budget.is_spent()).then(|| Spliced::new(self.cx.text, span, edits));
        copy.inspect(|copy| self.budget.read(copy.text.len())).ok_or(Refusal::OverBudget)
    }

    /// The first two steps. `None` if they do not decide.
    fn in_region(
        &self,
        span: Span,
        edits: &[Edit],
        task: Task,
    ) -> Result<Option<Outcome>, Refusal> {
        let cx = self.cx;
        let copy = self.copy(span, edits)?;
        let mut parsed = parse::parse_fields(&copy.text, self.settings()).ok_or(Refusal::Fails)?;
        self.judge(&copy, parsed.errors.iter().map(Finding::Syntax), task)?;

        let funcs = &cx.module.funcs;
        let first = funcs.partition_point(|func| func.head.span.start < span.start);
        let count = funcs[first..].partition_point(|func| func.head.span.start < span.end);
        if count != 1 || funcs[first].head.imported || !is_one_function(&parsed.module) {
            return Ok(None);
        }
        let mut func = parsed.module.funcs.remove(0);
        let mut names = resolve::resolve_func(&copy.text, &mut func, cx.module, cx.names);
        let is_skipped = |at: Offset| {
            let skipped = self.skipped_names.get(&Locator::new(&copy.text).name(at));
            let is_own = |at: Offset| span.start <= at && at < span.end;
            skipped.is_some_and(|&at| !is_own(at))
                || parsed.skipped_names.iter().any(|&other| {
                    let locator = Locator::new(&copy.text);
                    locator.word(other) == locator.word(at)
                })
        };
        names.retain(|it| !matches!(it.kind, NameErrorKind::Unknown(_)) || !is_skipped(it.at));
        let validation = validate::validate_code(&cx.checker_context, slice::from_ref(&func));
        let findings = finding::in_order(&parsed.errors, &names, &validation);
        let judged = self.judge(&copy, findings.into_iter(), task);

        if !self.has_same_interface(first, &func, &parsed.module, &copy.text) {
            // A function that calls itself was checked against its former name and signature.
            let own_name = func.head.binding.id.map(|id| id.spelling(&copy.text));
            let is_own =
                |it: &resolve::NameError| Some(Locator::new(&copy.text).name(it.at)) == own_name;
            let mut is_recursive = names.iter().any(is_own);
            func.body.for_each_index(|space, index| {
                is_recursive |= (space, index as usize) == (Space::Func, first);
            });
            return if is_recursive { Ok(None) } else { judged.map(|_| None) };
        }
        let (left, revealed) = judged?;
        let mut own =
            self.between_fields.range(Mark::first_at(span.start)..Mark::first_at(span.end));
        if own.next().is_some() {
            return Ok(None);
        }
        let mut outcome =
            Outcome { checked: Checked::Function(span), left, revealed, cost_of_code: 0.0 };
        if !outcome.removes(task.marks) {
            return Err(Refusal::Fails);
        }
        outcome.cost_of_code = style::cost_of_code(&cx.checker_context, &copy.text, &func);
        Ok(Some(outcome))
    }

    /// Whether other fields see `new` as they see the function at `index`. `alone` is the module that
    /// `new` was parsed into, from `text`.
    fn has_same_interface(&self, index: usize, new: &Func, alone: &Module, text: &str) -> bool {
        let (cx, old) = (self.cx, &self.cx.module.funcs[index]);
        let first = cx.module.exports.partition_point(|it| it.name.at < old.head.span.start);
        let exports =
            cx.module.exports[first..].iter().take_while(|it| it.name.at < old.head.span.end);
        let type_of = |func: &Func| func.ty.as_ref().and_then(|ty| ty.written?.value);
        let new_signature = new.ty.as_ref().and_then(|ty| cx.module.signature(ty));
        old.head.binding.id.map(|id| id.spelling(cx.text))
            == new.head.binding.id.map(|id| id.spelling(text))
            && exports
                .map(|it| it.name.as_str())
                .eq(alone.exports.iter().map(|it| it.name.as_str()))
            && type_of(old) == type_of(new)
            && cx.signature_of(old).zip(new_signature).is_some_and(|(a, b)| a.is_spelt_like(b))
    }

    /// Checks the module, with only the code of the regions that `is_kept` selects.
    fn in_module(
        &self,
        edits: &[Edit],
        task: Task,
        is_kept: impl Fn(RegionId) -> bool,
    ) -> Result<Outcome, Refusal> {
        let cx = self.cx;
        if self.budget.is_spent() {
            return Err(Refusal::OverBudget);
        }
        let cuts = self.bodies().iter().filter(|(region, _)| !is_kept(*region)).map(|it| &it.1);
        let mut all: Vec<&Edit> = cuts.clone().chain(edits).collect();
        all.compact_sort_by_key(|edit| edit.span);
        let copy = self.copy(Span::of(0..cx.text.len()), all)?;
        // Declarations take longer than code.
        self.budget.read(copy.text.len());

        let mut parsed = parse::parse(&copy.text, self.settings());
        self.judge(&copy, parsed.errors.iter().map(Finding::Syntax), task)?;
        let (_, names) = resolve::resolve(&copy.text, &mut parsed, cx.dialect);
        self.judge(&copy, names.iter().map(Finding::Name), task)?;
        let types = Types::new(&parsed.module);
        let context = Context::new(&parsed.module, &types, cx.features);
        let validation = validate::validate(&context);
        let findings = finding::in_order(&parsed.errors, &names, &validation);
        let (left, revealed) = self.judge(&copy, findings.into_iter(), task)?;

        let home = self.regions.at(task.marks[0].at);
        let is_at_home = |func: &&Func| {
            let end = copy.original(func.head.span.end.saturating_sub(2));
            let inside = copy.original(func.head.span.start + 1).or(end);
            inside.is_some_and(|at| self.regions.at(at) == home)
        };
        let funcs =
            parsed.module.funcs.iter().filter(|func| !func.head.imported).filter(is_at_home);
        let cost_of_code = funcs.map(|func| style::cost_of_code(&context, &copy.text, func)).sum();
        let checked = Checked::AllBut(cuts.map(|cut| cut.span).collect());
        Ok(Outcome { checked, left, revealed, cost_of_code })
    }

    /// Sorts the copy's findings into those that the text has too, and a count of new ones.
    fn judge<'f>(
        &self,
        copy: &Spliced,
        findings: impl Iterator<Item = Finding<'f>>,
        task: Task,
    ) -> Result<(BTreeSet<Mark>, usize), Refusal> {
        let (mut left, mut revealed, mut out_of_place) = (BTreeSet::new(), 0, 0);
        let mut fails = false;
        for finding in findings {
            match copy.original(finding.at()).map(|at| Mark { at, ..finding.mark() }) {
                Some(mark) if self.known.contains(&mark) => {
                    fails |= task.marks.binary_search(&mark).is_ok();
                    left.insert(mark);
                }
                None if task.is_stand_in && matches!(finding, Finding::Name(_)) => {}
                mark => {
                    fails |= mark.is_none() || finding.syntax_error().is_some();
                    revealed += 1;
                    out_of_place +=
                        usize::from(finding.syntax_error().is_some_and(parse::is_structural));
                }
            }
        }
        match fails || revealed > task.may_reveal {
            true if out_of_place > 1 => Err(Refusal::BreaksNesting),
            true => Err(Refusal::Fails),
            false => Ok((left, revealed)),
        }
    }

    fn bodies(&self) -> &[(RegionId, Edit)] {
        let cut = |func: &Func| {
            let start = func.body.instrs.iter().map(|instr| instr.at).min()?;
            let is_sound = func.body.integrity == Integrity::Whole
                && !self.cx.parsed.is_unbalanced_at(func.head.span.start);
            let code = is_sound.then(|| Span::new(start, func.head.span.end - 1))?;
            // A branch hint before the first instruction would be left without its `if`.
            let has_hint = func.body.instrs.iter().any(|it| it.at == start && it.hint().is_some());
            let edit = Edit::replace(code, format!(" {}", Op::Unreachable.name()));
            Some((self.regions.at(start).filter(|_| !has_hint)?, edit))
        };
        self.bodies.get_or_init(|| self.cx.module.funcs.iter().filter_map(cut).collect())
    }

    fn users(&self) -> &HashMap<RegionId, Vec<RegionId>> {
        self.users.get_or_init(|| {
            let mut users: HashMap<RegionId, Vec<RegionId>> = HashMap::default();
            for func in &self.cx.module.funcs {
                let Some(user) = self.regions.at(func.head.span.start) else { continue };
                func.for_each_index(|space, index| {
                    let head = self.cx.module.head(space, index as usize);
                    if let Some(region) = head.and_then(|head| self.regions.at(head.span.start)) {
                        let list = users.entry(region).or_default();
                        list.extend(Some(user).filter(|_| list.last() != Some(&user)));
                    }
                });
            }
            users
        })
    }
}

fn is_one_function(module: &Module) -> bool {
    let others = Space::MODULE.into_iter().filter(|&space| space != Space::Func);
    module.funcs.len() == 1
        && others.map(|space| module.len(space)).sum::<usize>() == 0
        && module.imports.is_empty()
        && module.starts.is_empty()
        && module.exports.iter().all(|export| export.inline)
}

fn is_between_fields(finding: &Finding) -> bool {
    match finding {
        Finding::Syntax(error) => matches!(
            error.kind,
            SyntaxErrorKind::ImportAfterDefinition { .. } | SyntaxErrorKind::MultipleStart { .. }
        ),
        Finding::Name(error) => {
            matches!(error.kind, NameErrorKind::Duplicate { space, .. } if space != Space::Local)
        }
        Finding::Module(error) => matches!(error.kind, ModuleErrorKind::DuplicateExport { .. }),
        Finding::Code(_) => false,
    }
}
