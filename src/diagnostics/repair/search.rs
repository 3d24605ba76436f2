//! Tries the proposals for each error, and ranks those that pass.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::fast::FixedState;

use super::bits::{self, Bits};
use super::budget::Budget;
use super::frequency::Frequencies;
use super::passage::lexemes;
use super::proposals::{self, Proposal, Proposer, UnknownName};
use super::regions::Regions;
use super::splice::Spliced;
use super::trial::{Refusal, Task, Trials};
use super::{Repair, Slip, Verdict, Worded, focus, style};
use crate::base::{CompactSort, Offset, Span};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::{Finding, Mark};
use crate::diagnostics::{Code, Edit};
use crate::semantics::resolve::NameErrorKind;
use crate::syntax::{ParenError, SyntaxError, SyntaxErrorKind};

/// A handler's fix undoes a mistake that is known to be common.
const ADVISED: Bits = -4.0;

/// The gain for each further error that an edit removes, up to [`MAX_COUNTED`] of them.
const PER_ERROR: Bits = 10.0;
const MAX_COUNTED: usize = 3;

/// The cost of each error that appears only after an edit to the syntax.
const PER_REVEALED: Bits = 14.0;
const MAX_REVEALED: usize = 2;

/// An edit that costs this much more than the best one is of no interest.
const MARGIN: Bits = 7.0;

/// How much more than the best edit another may cost and still be offered, if the best is a
/// handler's fix and if it is not.
const BESIDE_ADVISED: Bits = 2.0;
const BESIDE_FOUND: Bits = 4.0;

/// The most that a trial is expected to find in favour of an edit, beside the errors that it removes.
const MAX_STYLE_GAIN: Bits = 9.0;

const MAX_TRIALS: usize = 180;

/// After this many searches in vain, the text has more than a few slips.
const MAX_IN_VAIN: usize = 8;

/// How many bytes a `)` may move in a field that has another syntax error.
const MAX_BLIND_MOVE: Offset = 200;

const MAX_OFFERS: usize = 3;

/// The least share of the odds that the offers must have together.
const MIN_SHARE: f32 = 0.7;

/// Two offers are as good as each other if their costs differ by less.
const TIE: Bits = 1.5;

/// How many bytes before and after an error give the word counts.
const SAMPLE_RADIUS: Offset = 24_000;

/// The farthest that a sample extends from its error.
pub(crate) const SAMPLE_REACH: Offset = 2 * SAMPLE_RADIUS;

/// An error with more findings than this is not taken for the result of several slips.
const MAX_SHARED: usize = 4;

const MAX_UNKNOWN_NAMES: usize = 8;

/// A proposal that has passed its trial.
struct Candidate {
    repair: Repair,
    first_cost: Bits,
    /// The change in misaligned lines, and the errors that are removed or revealed.
    adjustment: Bits,
    cost_of_code: Bits,
    consequences: Vec<usize>,
    /// The findings that it removes from errors that have several.
    removed: Vec<Mark>,
    hides_errors: bool,
    /// A hash of the tokens that result, since different edits can give the same text.
    result: u64,
}

impl Candidate {
    fn is_advised(&self) -> bool {
        matches!(self.repair.slip, Slip::Advised(_))
    }

    fn cost(&self) -> Bits {
        self.first_cost + self.adjustment + self.cost_of_code
    }
}

struct Search<'s, 'a> {
    cx: &'s FixContext<'a>,
    errors: &'s [Worded<'a>],
    /// For each error, the marks of its findings, in order.
    marks: Vec<Vec<Mark>>,
    /// For each error, whether it has a repair, or is the consequence of another error's slip.
    is_explained: Vec<bool>,
    unknown_names: Vec<UnknownName<'a>>,
    regions: &'s Regions,
    budget: &'s Budget,
    trials: Trials<'s, 'a>,
    /// The word counts, and the text that they are of.
    sample: Option<(Span, Frequencies<'a>)>,
}

/// A verdict for each of `errors`. `findings` are all that the text has.
pub(in crate::diagnostics) fn verdicts<'a>(
    cx: &FixContext<'a>,
    findings: &[Finding<'a>],
    errors: &[Worded<'a>],
) -> Vec<Verdict> {
    let mut verdicts: Vec<Verdict> = errors.iter().map(|_| Verdict::default()).collect();
    let mut order: Vec<usize> = (0..errors.len()).filter(|&it| !errors[it].is_settled).collect();
    if order.is_empty() {
        return verdicts;
    }
    // An error of an earlier phase may be the cause of those of later phases.
    order.compact_sort_by_key(|&it| {
        let first = errors[it].findings[0];
        let is_unknown =
            matches!(first, Finding::Name(it) if matches!(it.kind, NameErrorKind::Unknown(_)));
        (first.mark().phase, is_unknown, first.at())
    });
    let marks_of = |error: &Worded| {
        let mut marks: Vec<Mark> = error.findings.iter().map(|finding| finding.mark()).collect();
        marks.compact_sort();
        marks
    };
    let unknown_names = errors.iter().filter_map(|it| UnknownName::of(cx, *it.findings.first()?));
    let (regions, budget) = (&Regions::new(cx), &Budget::new(cx.text));
    let mut search = Search {
        cx,
        errors,
        marks: errors.iter().map(marks_of).collect(),
        is_explained: vec![false; errors.len()],
        unknown_names: unknown_names.take(MAX_UNKNOWN_NAMES).collect(),
        regions,
        budget,
        trials: Trials::new(cx, regions, budget, findings),
        sample: None,
    };
    let mut in_vain = 0;
    for error in order {
        budget.renew();
        if !search.is_explained[error] && !budget.is_spent() && in_vain < MAX_IN_VAIN {
            verdicts[error] = search.verdict(error);
            in_vain += usize::from(verdicts[error].best.is_none());
        }
    }
    mark_redundant(&search.marks, &mut verdicts);
    verdicts
}

/// Two slips can each leave a finding at a use of `$p`, which together look like a wrong type in
/// the declaration of `$p`. That third error goes, since the two repairs remove all its findings.
fn mark_redundant(marks: &[Vec<Mark>], verdicts: &mut [Verdict]) {
    let offered = verdicts.iter().filter(|it| !it.offers.is_empty());
    let removed: HashSet<Mark> = offered.flat_map(|it| it.removed.iter().copied()).collect();
    for (marks, verdict) in marks.iter().zip(verdicts) {
        let is_needed = marks.is_empty() || !verdict.removed.is_empty();
        verdict.is_redundant = !is_needed
            && verdict.consequences.is_empty()
            && marks.iter().all(|mark| removed.contains(mark));
    }
}

impl<'a> Search<'_, 'a> {
    fn verdict(&mut self, error: usize) -> Verdict {
        let (mut passed, mut refuted) = (Vec::<Candidate>::new(), Vec::new());
        for (position, fix) in self.errors[error].error.fixes.iter().enumerate() {
            let Some(span) = fix.edits.first().map(|edit| edit.span) else { continue };
            let (slip, edits) = (Slip::Advised(position), fix.edits.clone());
            match self.try_out(error, Proposal { slip, span, edits, cost: ADVISED }) {
                Ok(candidate) => passed.push(candidate),
                Err(Refusal::BreaksNesting) => refuted.push(position),
                Err(_) => {}
            }
        }
        let others = self.is_explained.iter().filter(|&&it| !it).take(MAX_COUNTED + 1).count() - 1;
        let none_of_these = none_of_these(&self.errors[error]);
        let mut untried = None;
        let is_respelt = !passed.is_empty()
            && self.errors[error].findings[0].syntax_error().is_some_and(is_misspelling);
        // Words are the most work to propose, and do not beat a handler's fix that leaves nothing odd.
        let has_clean_fix =
            passed.iter().any(|it| it.cost() <= ADVISED && it.consequences.len() >= others.min(1));
        let proposals = if is_respelt { Vec::new() } else { self.proposals(error, !has_clean_fix) };
        let mut count = 0;
        for proposal in proposals {
            // The highest first cost with which an edit could still come close to `other`.
            let reach = |other: &Candidate| {
                let errors = others.saturating_sub(other.consequences.len()).min(1) as Bits;
                let style = (other.cost_of_code + other.adjustment.max(0.0)).min(MAX_STYLE_GAIN);
                let is_doubled = matches!(proposal.slip, Slip::Doubled);
                let margin =
                    if other.is_advised() && !is_doubled { BESIDE_ADVISED } else { MARGIN };
                other.first_cost + margin + style + PER_ERROR * errors
            };
            let best = passed.iter().min_by(|a, b| a.cost().total_cmp(&b.cost()));
            let may_gain = others > 0 && count < MAX_TRIALS / 3;
            let limit = none_of_these + MARGIN + if may_gain { PER_ERROR } else { 0.0 };
            if proposal.cost > best.map_or(limit, reach).min(limit) {
                continue;
            }
            if count == MAX_TRIALS || self.budget.is_spent() {
                untried = Some(proposal.cost);
                break;
            }
            count += 1;
            let Ok(candidate) = self.try_out(error, proposal) else { continue };
            match passed.iter_mut().find(|other| other.result == candidate.result) {
                Some(same) => same.first_cost = same.first_cost.min(candidate.first_cost),
                None => passed.push(candidate),
            }
        }
        let none_of_these = untried.map_or(none_of_these, |cost| none_of_these.min(cost + MARGIN));
        let own_style = self.trials.cost_of_code_at(self.marks[error][0].at);
        let mut verdict = Verdict { refuted, ..rank(passed, none_of_these, own_style) };
        // An edit that is not offered is too doubtful to hide other errors.
        if verdict.offers.is_empty() && !verdict.is_located {
            verdict.consequences.clear();
        }
        self.is_explained[error] = verdict.best.is_some();
        verdict.consequences.iter().for_each(|&other| self.is_explained[other] = true);
        verdict
    }

    fn proposals(&mut self, error: usize, with_words: bool) -> Vec<Proposal> {
        let (cx, budget, Worded { error, findings, .. }) =
            (self.cx, self.budget, &self.errors[error]);
        let (finding, mut found) = (findings[0], Vec::new());
        // Errors that are close share one sample.
        let middle = finding.at() / SAMPLE_RADIUS * SAMPLE_RADIUS;
        let around =
            Span::new(middle.saturating_sub(SAMPLE_RADIUS), middle.saturating_add(SAMPLE_REACH));
        self.sample.take_if(|(span, _)| *span != around);
        let (_, frequencies) = self.sample.get_or_insert_with(|| {
            let regions = self.regions.within(around).iter();
            let regions = regions.filter(|it| it.range().len() <= focus::MAX_REGION_LEN);
            let regions = regions.inspect(|region| budget.spend(2 * region.range().len()));
            (around, Frequencies::of(cx.text, regions.copied()))
        });
        if let Some(name) = UnknownName::of(cx, finding) {
            let is_used = |at| self.trials.has_users(at);
            found.extend(proposals::naming_places(cx, name, frequencies, is_used));
        }
        for near in &focus::neighbourhoods(cx, self.regions, budget, error, finding) {
            let (unknown_names, found) = (&self.unknown_names[..], &mut found);
            Proposer { cx, near, finding, unknown_names, frequencies, budget, found }
                .propose(with_words);
        }
        proposals::in_order(found)
    }

    fn try_out(&self, error: usize, proposal: Proposal) -> Result<Candidate, Refusal> {
        let Proposal { slip, span, edits, cost } = proposal;
        let is_syntax_error = self.errors[error].findings[0].syntax_error().is_some();
        let mends_syntax =
            matches!(slip, Slip::Advised(_) | Slip::Paren(_) | Slip::LostParens | Slip::Doubled);
        // Only a wrong parenthesis makes today's text look like something else, such as older syntax.
        let mends_nesting = is_syntax_error && matches!(slip, Slip::Paren(_) | Slip::LostParens);
        let task = Task {
            marks: &self.marks[error],
            may_reveal: if is_syntax_error && mends_syntax { MAX_REVEALED } else { 0 },
            is_stand_in: matches!(slip, Slip::Unknown(_)),
        };
        let outcome = self.trials.run(&edits, task)?;

        // An edit that puts code where the parser skips it has only hidden that code's errors.
        let region = self.regions.at(span.start).map(|it| self.regions.span(it));
        let may_hide = region.is_some_and(|region| outcome.has_syntax_error_in(region));
        if may_hide
            && matches!(slip, Slip::Paren(ParenError::Misplaced { to }) if to.abs_diff(span.start) > MAX_BLIND_MOVE)
        {
            return Err(Refusal::Fails);
        }

        self.budget.spend(self.errors.len());
        // Removing a mistake with the code around it explains nothing.
        let is_cut =
            |at: Offset| matches!(slip, Slip::Extra) && span.range().contains(&(at as usize));
        let is_consequence = |&other: &usize| match &self.marks[other][..] {
            _ if other == error || self.is_explained[other] => false,
            _ if self.errors[other].is_settled && !is_syntax_error => false,
            _ if self.errors[other].error.certain_fix().is_some() && !mends_nesting => false,
            [] => {
                let at = self.errors[other].error.span().start;
                !is_cut(at)
                    && self
                        .regions
                        .at(at)
                        .is_some_and(|it| outcome.clears(self.regions.span(it), at))
            }
            marks => outcome.removes(marks) && !is_cut(marks[0].at),
        };
        let consequences: Vec<usize> = (0..self.errors.len()).filter(is_consequence).collect();
        let with_several = self.marks.iter().enumerate().filter(|&(other, marks)| {
            other != error
                && (2..=MAX_SHARED).contains(&marks.len())
                && !self.errors[other].is_settled
                && !consequences.contains(&other)
        });
        let marks = with_several.flat_map(|(_, marks)| marks.iter().copied());
        let removed = marks.filter(|&mark| outcome.removes(&[mark]) && !is_cut(mark.at)).collect();
        let (misaligned, result) = self.look_at(&edits);
        // An unknown word hides the errors of its own instruction, and they say nothing against a fix.
        let is_word_fix =
            matches!(slip, Slip::Advised(_)) && !self.errors[error].error.is_about_parens();
        let adjustment = style::MISALIGNED_LINE
            * if misaligned > 0.0 { 1.5 * misaligned } else { misaligned }
            + if is_word_fix { PER_REVEALED / 4.0 } else { PER_REVEALED }
                * outcome.revealed as Bits
            - PER_ERROR * consequences.len().min(MAX_COUNTED) as Bits;
        let (repair, cost_of_code) = (Repair { slip, span, edits }, outcome.cost_of_code);
        Ok(Candidate {
            repair,
            first_cost: cost,
            adjustment,
            cost_of_code,
            consequences,
            removed,
            hides_errors: outcome.revealed > 0 && !is_word_fix,
            result,
        })
    }

    /// How many more lines are misaligned after `edits`, and a hash of the tokens that result.
    fn look_at(&self, edits: &[Edit]) -> (Bits, u64) {
        /// One wrong parenthesis can misalign many lines, and is no less likely for that.
        const MAX_LINES: Bits = 4.0;
        let text = self.cx.text;
        let Some(region) = self.regions.of_edits(edits).map(|it| self.regions.span(it)) else {
            return (0.0, FixedState::default().hash_one(edits));
        };
        self.budget.spend(2 * region.range().len());
        let copy = Spliced::new(text, region, edits);
        let [before, after] = [(text, region), (&copy.text, copy.whole())]
            .map(|(text, span)| style::misaligned_lines(text, span).len() as Bits);
        let words = lexemes(&copy.text, copy.whole()).map(|it| (it.opens(), it.word));
        let result = FixedState::default().hash_one((region, words.collect::<Vec<_>>()));
        ((after - before).clamp(-MAX_LINES, MAX_LINES), result)
    }
}

/// Whether the error is in the spelling of one word. A handler's fix that passes is then right.
fn is_misspelling(error: &SyntaxError) -> bool {
    use SyntaxErrorKind::{MissingDollar, Misspelt, UnknownInstruction};
    matches!(error.kind, UnknownInstruction | Misspelt { .. } | MissingDollar)
}

/// The cost of "none of these". Text that does not parse is rarely what its author meant to write.
/// Types that do not fit often are, and a small edit would then only hide the misunderstanding.
fn none_of_these(Worded { error, findings, .. }: &Worded) -> Bits {
    match findings[0] {
        Finding::Syntax(_) => 13.0,
        Finding::Name(_) => 9.0,
        _ if matches!(error.code, Code::MissingOperand | Code::ExtraValues) => 11.0,
        Finding::Code(_) => 7.0,
        Finding::Module(_) => 6.0,
    }
}

/// Decides what to offer. `own_style` is the cost of the code as it is.
fn rank(mut passed: Vec<Candidate>, none_of_these: Bits, own_style: Bits) -> Verdict {
    passed.compact_sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    // The unknown repair is assumed to be in as good a style as any.
    let none_of_these =
        none_of_these + passed.iter().map(|it| it.cost_of_code).fold(own_style, Bits::min);
    let Some(best) = passed.first().filter(|best| best.cost() < none_of_these) else {
        return Verdict::default();
    };
    let odds = |cost: Bits| bits::probability(cost - best.cost());
    let all: f32 = passed.iter().map(|it| odds(it.cost())).sum::<f32>() + odds(none_of_these);
    let share = |some: &mut dyn Iterator<Item = &Candidate>| {
        some.map(|it| odds(it.cost())).sum::<f32>() / all
    };

    let can_be_offered = |it: &&Candidate| match (it.repair.slip, best.repair.slip) {
        (Slip::Unknown(_), _) => false,
        (Slip::Advised(_) | Slip::Doubled, _) => it.cost() < best.cost() + MARGIN,
        // It validates, but some instruction still gets an operand that was not meant for it.
        _ if it.cost_of_code >= best.cost_of_code + style::MISFOLDED => false,
        (_, Slip::Advised(_)) => it.cost() < best.cost() + BESIDE_ADVISED,
        _ => it.cost() < none_of_these.min(best.cost() + BESIDE_FOUND),
    };
    let mut offers: Vec<&Candidate> =
        passed.iter().filter(can_be_offered).take(MAX_OFFERS).collect();
    if share(&mut offers.iter().copied()) < MIN_SHARE {
        offers.clear();
    }
    let is_at_best = |it: &&Candidate| it.repair.span.start.abs_diff(best.repair.span.start) <= 2;
    Verdict {
        best: Some(best.repair.clone()),
        is_located: share(&mut passed.iter().filter(is_at_best)) > 0.5,
        is_tied: matches!(offers[..], [first, second, ..] if second.cost() - first.cost() < TIE),
        offers: offers.into_iter().map(|it| it.repair.clone()).collect(),
        refuted: Vec::new(),
        consequences: best.consequences.clone(),
        removed: best.removed.clone(),
        is_redundant: false,
        hides_errors: best.hides_errors,
    }
}
