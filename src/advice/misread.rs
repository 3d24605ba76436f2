//! One slip, one error.
//!
//! The parser picks up again as soon as it can, and so reads on with a wrong idea: a misspelt
//! `(result …)` becomes the function's first instruction, and a name without its `$` becomes a
//! type. This drops what was found only because of such a slip; `slips` says what was meant.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::slips::{self, HEADER_KEYWORDS};
use crate::analysis::Analysis;
use crate::ast::{Expr, Func, Module};
use crate::diagnostic::{self, Code, Diagnostic};
use crate::grammar::{Op, Space};
use crate::lex;
use crate::parse::parse_val_type;
use crate::source::{Offset, Span};

/// How many slips get a closer look. Few more are ever shown.
const MAX_STUDIED: usize = 200;

pub(super) fn settle(analysis: &mut Analysis) {
    let mut errors = std::mem::take(&mut analysis.diagnostics);
    diagnostic::sort(&mut errors);
    pin_missing_paren(analysis.text, &mut errors);
    let mut doubts = Doubts::new(analysis.text, analysis.module());
    for slip in errors.iter_mut().filter(|error| is_slip(error)).take(MAX_STUDIED) {
        slips::add_what_was_meant(analysis.text, slip);
        doubts.study(slip, &analysis.parsed.damaged);
    }
    doubts.spread_to_callers();
    errors.retain(|error| error.fixes.iter().any(|fix| fix.certain) || !doubts.is_echo(error));
    analysis.diagnostics = errors;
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
        self.names.extend(names_in(self.text, span));
        if matches!(slip.code, Code::UnclosedParen | Code::ExtraParen) {
            let stretch = damaged.get(damaged.partition_point(|damage| damage.end <= span.start));
            self.unbalanced.extend(stretch.filter(|stretch| stretch.start <= span.start));
        }
        let Some(item) = self.item_at(span.start) else {
            self.lost_item = true;
            return;
        };
        self.lost_segment |=
            self.module.elems.binary_search_by_key(&item, |it| it.head.span).is_ok();
        let is_in_declaration = self.is_in_declaration(slip);
        let doubt = self.doubts.entry(item).or_default();
        doubt.misdeclared = doubt.misdeclared.or(is_in_declaration.then_some(span.start));
        doubt.is_misshapen |= slips::is_about_blocks(self.text, slip);
        doubt.is_untyped |= is_in_declaration || doubt.is_misshapen;
    }

    fn is_in_declaration(&self, slip: &Diagnostic) -> bool {
        let span = slip.span();
        if slip.code == Code::UnknownInstruction && is_like_instruction(&self.text[span.range()]) {
            return slips::is_where_a_name_goes(self.text, span);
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
        let misdeclared: Vec<bool> = funcs.iter().map(is_misdeclared).collect();
        if !misdeclared.contains(&true) {
            return;
        }
        let use_in = |expr: &Expr| {
            let uses = expr.instrs.iter().filter(|it| it.op.info().spaces[0] == Some(Space::Func));
            { uses }
                .find(|it| !it.is_named(0) && misdeclared.get(it.args[0] as usize) == Some(&true))
                .map(|it| it.at)
        };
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
        let (doubt, spelling) = (self.doubt_at(span.start), &self.text[span.range()]);
        let mut places = error.labels.iter().map(|label| label.span.start);
        match error.code {
            Code::UnexpectedToken | Code::UnknownInstruction => {
                let is_read_twice = std::mem::replace(&mut self.last_token, span.end) == span.end;
                let follows_slip = doubt.misdeclared.is_some_and(|first| first < span.start);
                is_read_twice || follows_slip && self.is_rest_of_declaration(span)
            }
            Code::BlockStructure | Code::LabelMismatch | Code::MissingThen => doubt.is_misshapen,
            Code::ImportAfterDefinition | Code::DuplicateName => {
                places.any(|at| self.is_unbalanced(at))
            }
            Code::UnknownName => self.names.contains(&lex::name_at(self.text, span.start)),
            Code::UnknownIndex if self.lost_item || doubt.is_untyped => true,
            Code::UnknownIndex => self.is_repeat(error),
            Code::SignatureMismatch => doubt.misdeclared.is_some(),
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

fn is_like_instruction(word: &str) -> bool {
    word.contains(['.', '_'])
}

/// The names that a misread token may stand for: itself, or any in a string that ran away.
fn names_in(text: &str, span: Span) -> impl Iterator<Item = Cow<'_, str>> {
    let spelling = &text[span.range()];
    let is_string = spelling.starts_with('"');
    let inside = spelling.match_indices('$').take(if is_string { MAX_STUDIED } else { 0 });
    let starts = inside.map(move |(at, _)| span.start + at as Offset);
    starts.chain((!is_string).then_some(span.start)).map(|at| lex::name_at(text, at))
}
