//! Rewrites `let`, a block that popped its own locals from the stack. No other local could be
//! non-nullable then. `(let (local $r (ref $t)) …)` becomes `(local.set $r) (block …)`, and `$r`
//! becomes a local of the function.

use foldhash::{HashMap, HashSet};

use crate::base::Span;
use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::in_style_of;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::version::{self, SyntaxVersion};
use crate::language::Keyword;
use crate::syntax::nodes::{self, DeclNode, FreshNames, FuncNode, InstrNode};

/// How many further `let`s of a function its error points at.
const MAX_OTHERS: usize = 3;

/// Reports all of a function's `let`s as one error with one fix, since each `let` shifts the
/// indices of the other locals.
pub(super) fn advise(cx: &FixContext, field: &Field, found: &mut OldSyntax) {
    let lets: Vec<InstrNode> =
        field.code.iter().copied().filter(|instr| instr.name == "let").collect();
    let Some((first, others)) = lets.split_first() else { return };
    let mut hoister = Hoister::new(cx, field);
    let mut open = Vec::new();
    for &instr in &field.code {
        if instr.opens_block() {
            open.push(if instr.name == "let" { hoister.enter(instr) } else { 0 });
        } else if instr.closes_block() {
            hoister.leave(open.pop().unwrap_or(0));
        } else if version::today(instr.name).starts_with("local.") {
            hoister.access(instr);
        }
    }
    let mut error = SyntaxVersion::Gc2020
        .error(first.keyword.span(), "`let` is now written as `local.set` and a `block`")
        .note(
            "a function's own locals may now be non-null, as long as each is set before it is read",
        );
    for other in others.iter().take(MAX_OTHERS) {
        error = error.label(other.keyword.span(), "so is this");
    }
    if let Some(func) = FuncNode::cast(field.form).filter(|_| open.is_empty()) {
        error = error.fix("make the locals of each `let` the function's own", hoister.finish(func));
    }
    found.add(error, first.opening());
    others.iter().for_each(|other| found.explain(other.opening()));
}

struct Hoister<'s, 'a> {
    cx: &'s FixContext<'a>,
    fresh: FreshNames,
    /// The names that the function's locals have so far.
    declared: HashSet<&'a str>,
    /// The locals of the open `let`s, each by its old and its new name. The last has index 0.
    in_scope: Vec<(&'a str, String)>,
    /// For each old name, its positions in `in_scope`.
    positions: HashMap<&'a str, Vec<usize>>,
    declarations: Vec<String>,
    edits: Vec<Edit>,
}

impl<'s, 'a> Hoister<'s, 'a> {
    fn new(cx: &'s FixContext<'a>, field: &Field<'a>) -> Hoister<'s, 'a> {
        let own = field.declarations(Keyword::Param).chain(field.declarations(Keyword::Local));
        Hoister {
            cx,
            fresh: FreshNames::avoiding([field.form]),
            declared: own.filter_map(DeclNode::name).map(|name| name.text()).collect(),
            in_scope: Vec::new(),
            positions: HashMap::default(),
            declarations: Vec::new(),
            edits: Vec::new(),
        }
    }

    /// Rewrites the start of a `let` and brings its locals into scope. Returns how many there are.
    fn enter(&mut self, instr: InstrNode<'a>) -> usize {
        let mut locals = Vec::new();
        for local in
            instr.immediates().filter(|it| it.is(Keyword::Local)).filter_map(DeclNode::cast)
        {
            self.edits.push(self.cx.editor.remove(local.form.span()));
            let old = local.name().map_or("", |name| name.text());
            for ty in local.types() {
                let new = match old {
                    "" => self.fresh.like("$let"),
                    _ if self.declared.insert(old) => old.to_owned(),
                    _ => self.fresh.like(old),
                };
                self.declarations.push(format!("(local {new} {})", nodes::on_one_line(ty)));
                locals.push((old, new));
            }
        }
        let sets = locals.iter().rev().map(|(_, name)| format!("local.set {name}"));
        let sets = in_style_of(instr, sets);
        let gap = if sets.is_empty() { String::new() } else { self.cx.editor.gap(instr.at()) };
        let paren = if instr.form.is_some() { "(" } else { "" };
        let opening = Span::new(instr.at(), instr.keyword.span().end);
        let new = format!("{}{gap}{paren}block", sets.trim_start());
        self.edits.push(self.cx.editor.replace(opening, new));

        let count = locals.len();
        for (old, new) in locals.into_iter().rev() {
            self.positions.entry(old).or_default().push(self.in_scope.len());
            self.in_scope.push((old, new));
        }
        count
    }

    fn leave(&mut self, count: usize) {
        for (old, _) in self.in_scope.drain(self.in_scope.len() - count..) {
            self.positions.entry(old).or_default().pop();
        }
    }

    fn access(&mut self, instr: InstrNode) {
        let Some(local) = instr.first_immediate() else { return };
        let new = match nodes::number(local) {
            Some(index) if index >= self.in_scope.len() => {
                (index - self.in_scope.len()).to_string()
            }
            Some(index) => self.in_scope[self.in_scope.len() - 1 - index].1.clone(),
            None => match self.positions.get(local.text()).and_then(|all| all.last()) {
                Some(&position) => self.in_scope[position].1.clone(),
                None => return,
            },
        };
        if new != local.text() {
            self.edits.push(Edit::replace(local.span(), new));
        }
    }

    /// Declares the new locals after the existing ones, so that no index shifts, and returns all
    /// edits.
    fn finish(mut self, func: FuncNode) -> Vec<Edit> {
        if let Some(last) = func.header().last().filter(|_| !self.declarations.is_empty()) {
            let body = nodes::following(last).next().unwrap_or(last).span().start;
            let gap = self.cx.editor.gap(body);
            let locals = self.declarations.iter().map(|local| format!("{local}{gap}"));
            self.edits.push(Edit::insert(body, locals.collect::<String>()));
        }
        self.edits
    }
}
