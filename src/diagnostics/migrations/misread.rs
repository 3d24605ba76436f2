//! One slip, one error.
//!
//! The parser picks up again as soon as it can, and so reads on with a wrong idea: a misspelt
//! `(result …)` becomes the function's first instruction, and a name without its `$` becomes a
//! type. This drops what was found only because of such a slip; `slips` says what was meant.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::slips::{self, HEADER_KEYWORDS, is_like_instruction};
use crate::ast::{Expr, Func, Instr, Module};
use crate::base::{Offset, Span, counted};
use crate::diagnostics::{self, Code, Diagnostic};
use crate::driver::Analysis;
use crate::language::lex::{self, Token, TokenKind};
use crate::language::{Op, Space};
use crate::syntax::parse::parse_val_type;

/// How many slips get a closer look. Few more are ever shown.
const MAX_STUDIED: usize = 200;

pub(super) fn settle(analysis: &mut Analysis) {
    let mut errors = std::mem::take(&mut analysis.diagnostics);
    diagnostics::sort(&mut errors);
    pin_missing_paren(analysis.text, &mut errors);
    let mut doubts = Doubts::new(analysis.text, analysis.module());
    for slip in errors.iter_mut().filter(|error| is_slip(error)).take(MAX_STUDIED) {
        slips::add_what_was_meant(analysis.text, slip);
        doubts.study(slip, &analysis.parsed.damaged);
    }
    let mut names = errors.iter().filter(|error| error.code == Code::UnknownName);
    doubts.lost_segment |= names.any(|error| doubts.is_in_segment(error.span().start));
    doubts.spread_to_callers();
    // A certain repair shows that an error is real, but any import can be moved, and any
    // function declared.
    let is_real = |error: &Diagnostic| {
        !matches!(error.code, Code::ImportAfterDefinition | Code::UndeclaredFunc)
            && error.fixes.iter().any(|fix| fix.certain)
    };
    errors.retain(|error| is_real(error) || !doubts.is_echo(error));
    merge_annotated_operands(analysis.text, &mut errors);
    analysis.diagnostics = errors;
}

/// An annotation that stands for a value is one mistake, however often it is used.
fn merge_annotated_operands(text: &str, errors: &mut Vec<Diagnostic>) {
    let annotation = |error: &Diagnostic| {
        let label = error.labels.get(1).filter(|_| error.code == Code::MissingOperand)?;
        let is_annotation = text[label.span.range()].starts_with("(@");
        is_annotation.then(|| &text[lex::token_at(text, label.span.start).range()])
    };
    let mut counts: HashMap<&str, usize> = HashMap::default();
    errors.iter().filter_map(annotation).for_each(|head| *counts.entry(head).or_default() += 1);
    errors.retain_mut(|error| {
        let Some(head) = annotation(error) else { return true };
        let Some(count) = counts.remove(head) else { return false };
        if count > 1 {
            error.notes.push(format!("the same goes for {}", counted(count - 1, "other place")));
        }
        true
    });
}

/// The last field takes the module's `)` if it lacks one of its own, and its indentation may not
/// show it. A `(` that the parser did not expect in that field does.
fn pin_missing_paren(text: &str, errors: &mut Vec<Diagnostic>) {
    let [first, .., last] = &mut errors[..] else { return };
    let opens = |error: &Diagnostic, start| text[error.span().range()].starts_with(start);
    if first.code == Code::UnclosedParen
        && opens(first, "(module")
        && last.code == Code::UnexpectedToken
        && opens(last, "(")
    {
        last.notes.push("the file also lacks a `)`, which probably belongs before this".to_owned());
        errors.remove(0);
    }
}

/// Whether an error is about text that could not be read, for no reason of era or dialect.
fn is_slip(error: &Diagnostic) -> bool {
    use Code::*;
    matches!(
        error.code,
        IllegalCharacter
            | UnclosedString
            | UnclosedComment
            | MalformedToken
            | EmptyName
            | UnclosedParen
            | ExtraParen
            | UnexpectedToken
            | UnknownInstruction
    )
}

/// What is in doubt about one item of the module.
#[derive(Clone, Copy, Default)]
struct Doubt {
    /// Where the first slip in its declaration is.
    misdeclared: Option<Offset>,
    /// Whether a type in its header is misspelt, which leaves the rest of the header as it is.
    has_unknown_type: bool,
    /// Whether the types in it cannot be checked.
    is_untyped: bool,
    /// Whether a keyword that shapes its blocks is misspelt.
    is_misshapen: bool,
}

/// What the slips leave in doubt.
struct Doubts<'a> {
    text: &'a str,
    module: &'a Module,
    /// The module's items, in text order.
    items: Vec<Span>,
    doubts: HashMap<Span, Doubt>,
    /// Names that misread text may have declared.
    names: HashSet<Cow<'a, str>>,
    /// Text whose parentheses do not balance, so that its items may be none.
    unbalanced: Vec<Span>,
    /// Where the slips are, in text order.
    slips: Vec<Offset>,
    /// Whether a whole item may be lost, and with it an index.
    lost_item: bool,
    /// Whether an element segment is misread, which may have declared functions.
    lost_segment: bool,
    /// Where the last unexpected token ends.
    last_token: Offset,
    /// The indices that were said to mean nothing; for a local, with its function.
    absent: HashSet<(String, Option<Span>)>,
}

impl<'a> Doubts<'a> {
    fn new(text: &'a str, module: &'a Module) -> Doubts<'a> {
        let heads = Space::MODULE.into_iter().flat_map(|space| module.heads(space));
        let mut items: Vec<Span> =
            heads.map(|head| head.span).filter(|span| span.start < span.end).collect();
        items.sort();
        // A segment inside its table or memory is no item of its own.
        items.dedup_by(|later, earlier| later.start < earlier.end);
        Doubts {
            text,
            module,
            items,
            doubts: HashMap::default(),
            names: HashSet::default(),
            unbalanced: Vec::new(),
            slips: Vec::new(),
            lost_item: false,
            lost_segment: false,
            last_token: 0,
            absent: HashSet::default(),
        }
    }

    fn item_at(&self, at: Offset) -> Option<Span> {
        let item = self.items.get(self.items.partition_point(|item| item.end <= at))?;
        (item.start <= at).then_some(*item)
    }

    fn doubt_at(&self, at: Offset) -> Doubt {
        self.item_at(at).and_then(|item| self.doubts.get(&item)).copied().unwrap_or_default()
    }

    fn func_at(&self, at: Offset) -> Option<&'a Func> {
        let (funcs, start) = (&self.module.funcs, self.item_at(at)?.start);
        funcs.get(funcs.binary_search_by_key(&start, |func| func.head.span.start).ok()?)
    }

    fn study(&mut self, slip: &Diagnostic, damaged: &[Span]) {
        let span = slip.span();
        if slip.code == Code::UnclosedComment {
            let swallowed = Span::new(span.start, self.text.len() as Offset);
            self.names.extend(names_in(self.text, swallowed));
            (self.lost_item, self.lost_segment) = (true, true);
            return;
        } else if self.text[span.range()].chars().all(char::is_whitespace) {
            // The parser has read an unusual space as a plain one.
            return;
        }
        match self.text[span.range()].starts_with('"') {
            true => self.names.extend(names_in(self.text, span)),
            false => _ = self.names.insert(lex::name_at(self.text, span.start)),
        }
        self.slips.push(span.start);
        if matches!(slip.code, Code::UnclosedParen | Code::ExtraParen | Code::UnclosedString) {
            let stretch = damaged.get(damaged.partition_point(|damage| damage.end <= span.start));
            self.unbalanced.extend(stretch.filter(|stretch| stretch.start <= span.start));
        }
        let Some(item) = self.item_at(span.start) else {
            self.lost_item = true;
            return;
        };
        self.lost_segment |= self.is_in_segment(span.start);
        let is_unknown_type = self.func_at(span.start).is_some() && slips::is_meant_as_type(slip);
        let is_in_declaration = !is_unknown_type && self.is_in_declaration(slip, item);
        let doubt = self.doubts.entry(item).or_default();
        doubt.has_unknown_type |= is_unknown_type;
        doubt.misdeclared = doubt.misdeclared.or(is_in_declaration.then_some(span.start));
        doubt.is_misshapen |= slips::is_about_blocks(self.text, slip);
        doubt.is_untyped |= is_in_declaration || doubt.is_misshapen;
    }

    fn is_in_segment(&self, at: Offset) -> bool {
        let elems = &self.module.elems;
        let elem = elems.get(elems.partition_point(|elem| elem.head.span.end <= at));
        elem.is_some_and(|elem| elem.head.span.start <= at)
    }

    fn has_slip_in(&self, span: Span) -> bool {
        let next = self.slips.get(self.slips.partition_point(|&at| at < span.start));
        next.is_some_and(|&at| at < span.end)
    }

    fn is_in_declaration(&self, slip: &Diagnostic, item: Span) -> bool {
        let span = slip.span();
        if slips::is_meant_as_instruction(slip, &self.text[span.range()]) {
            return slips::is_where_a_name_goes(self.text, span);
        }
        let mut before = lex::tokens_from(&self.text[..span.start as usize], item.start);
        let is_op =
            |token: Token| Op::from_name(self.text[token.span.range()].as_bytes()).is_some();
        if self.func_at(span.start).is_some() && before.any(is_op) {
            return false;
        }
        let first = self.func_at(span.start).and_then(|func| func.body.instrs.first());
        first.is_none_or(|first| match first.op {
            Op::Error => span.end <= lex::form_at(self.text, first.at).end,
            _ => span.start < first.at && slip.code != Code::UnclosedParen,
        })
    }

    fn is_unbalanced(&self, at: Offset) -> bool {
        let stretch = self.unbalanced.get(self.unbalanced.partition_point(|it| it.end <= at));
        stretch.is_some_and(|stretch| stretch.start <= at)
    }

    /// Whoever uses a function whose header is misread has the wrong idea of its type.
    fn spread_to_callers(&mut self) {
        let is_misdeclared = |func: &Func| {
            let (start, first) = (func.head.span.start, func.body.instrs.first());
            self.doubt_at(start).misdeclared.is_some()
                || self.is_unbalanced(start) && first.is_none_or(|first| first.op == Op::Error)
        };
        let funcs = &self.module.funcs;
        if self.slips.is_empty() {
            return;
        }
        let doubts: Vec<(bool, bool)> = (funcs.iter())
            .map(|func| {
                (is_misdeclared(func), self.doubt_at(func.head.span.start).has_unknown_type)
            })
            .collect();
        // A call can do without one type, but a reference has the whole signature for its type.
        let is_misled = |instr: &&Instr| {
            let is_use = instr.op.info().spaces[0] == Some(Space::Func) && !instr.is_named(0);
            is_use
                && doubts.get(instr.args[0] as usize).is_some_and(|&(misdeclared, unknown_type)| {
                    misdeclared || unknown_type && instr.op == Op::RefFunc
                })
        };
        let use_in = |expr: &Expr| expr.instrs.iter().find(is_misled).map(|instr| instr.at);
        let exprs = funcs.iter().map(|func| &func.body).chain(self.module.constant_exprs());
        for at in exprs.filter_map(use_in) {
            if let Some(item) = self.item_at(at) {
                self.doubts.entry(item).or_default().is_untyped = true;
            }
        }
    }

    /// To be asked of the errors in text order.
    fn is_echo(&mut self, error: &Diagnostic) -> bool {
        let span = error.span();
        let doubt = self.doubt_at(span.start);
        let mut places = error.labels.iter().map(|label| label.span.start);
        match error.code {
            Code::UnexpectedToken | Code::UnknownInstruction => {
                let last = std::mem::replace(&mut self.last_token, span.end);
                let follows_slip = doubt.misdeclared.is_some_and(|first| first < span.start);
                let gap = self.text.get(last as usize..span.start as usize).unwrap_or_default();
                let is_own_slip = !error.fixes.is_empty() && gap.contains(')');
                last == span.end
                    || follows_slip && !is_own_slip && self.is_rest_of_declaration(span)
            }
            Code::MissingThen if self.is_unbalanced(span.start) => true,
            Code::BlockStructure | Code::LabelMismatch | Code::MissingThen => doubt.is_misshapen,
            Code::OldSyntax | Code::DialectSyntax => self.is_unbalanced(span.start),
            Code::NoEquivalent => {
                self.is_unbalanced(span.start)
                    || self.has_slip_in(lex::form_at(self.text, span.start))
            }
            Code::DuplicateName => places.any(|at| self.is_unbalanced(at)),
            // The definition that is in the way may be an import that was misread.
            Code::ImportAfterDefinition => {
                places.any(|at| self.is_unbalanced(at) || self.doubt_at(at).misdeclared.is_some())
            }
            Code::UnknownName => self.names.contains(&lex::name_at(self.text, span.start)),
            Code::UnknownIndex if self.lost_item || doubt.is_untyped => true,
            Code::UnknownIndex => self.is_repeat(error),
            Code::SignatureMismatch => doubt.misdeclared.is_some() || doubt.has_unknown_type,
            Code::UndeclaredFunc if self.lost_segment => true,
            code if (Code::BadSubtype..Code::FeatureOff).contains(&code) => {
                doubt.is_untyped || places.any(|at| self.doubt_at(at).misdeclared.is_some())
            }
            _ => false,
        }
    }

    /// One missing memory or local is one mistake, however many instructions use it.
    fn is_repeat(&mut self, error: &Diagnostic) -> bool {
        let is_of = |space: Space| error.message.starts_with(&format!("unknown {}", space.noun()));
        let scope = match is_of(Space::Local) {
            true => self.item_at(error.span().start),
            false if Space::MODULE.into_iter().any(is_of) => None,
            false => return false,
        };
        !self.absent.insert((error.message.clone(), scope))
    }

    /// Whether text that was taken for code belongs to the declaration before it.
    fn is_rest_of_declaration(&self, span: Span) -> bool {
        let word = self.text[span.range()].trim_start_matches('(');
        parse_val_type(word).is_ok()
            || HEADER_KEYWORDS.contains(&word)
            || self.func_at(span.start).is_none() && !is_like_instruction(word)
    }
}

/// The names in a string or comment that ran away.
fn names_in(text: &str, span: Span) -> impl Iterator<Item = Cow<'_, str>> {
    let inside = lex::tokens_from(&text[..span.end as usize], span.start + 1);
    inside.filter(|token| token.kind == TokenKind::Id).map(|id| lex::name_at(text, id.span.start))
}
