//! The instruction at which an error occurs, with the names that messages use for it and its
//! context.

use std::ops::Deref;

use crate::ast::{Func, Idx, Instr, TypeIdx};
use crate::base::{Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Code, Diagnostic, Explainer};
use crate::syntax::Locator;

use crate::language::{Immediates, Op, Space};
use crate::semantics::instr_type::instr_type;
use crate::semantics::validate::{Operand, Operands, Site};

/// How many instructions one search for a cause reads. This keeps the time linear in a text with
/// many errors.
pub(super) const SEARCH_LIMIT: usize = 500;

/// The validator's [`Site`] of an error, with the context that is needed to describe the error.
#[derive(Clone, Copy)]
pub(in crate::diagnostics) struct ErrorSite<'p, 'a> {
    pub cx: &'p FixContext<'a>,
    pub text: &'a str,
    pub locator: Locator<'a>,
    pub explain: Explainer<'a>,
    site: Site<'a>,
}

impl<'a> Deref for ErrorSite<'_, 'a> {
    type Target = Site<'a>;

    fn deref(&self) -> &Site<'a> {
        &self.site
    }
}

impl<'p, 'a> ErrorSite<'p, 'a> {
    pub fn new(cx: &'p FixContext<'a>, site: Site<'a>) -> ErrorSite<'p, 'a> {
        ErrorSite { cx, text: cx.text, locator: cx.locator, explain: cx.explain, site }
    }

    /// An error about the instruction as a whole.
    pub fn error(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.locator.instr(&self.instr), message)
    }

    pub fn name(&self) -> &'static str {
        self.instr.op.name()
    }

    /// The instruction's name, with the item that decides how many operands it takes: "`call` of
    /// `$f`".
    pub fn title(&self) -> String {
        let has_item = matches!(
            self.instr.op,
            Op::Call | Op::ReturnCall | Op::Throw | Op::Suspend | Op::StructNew
        );
        let item = has_item.then(|| format!(" of {}", self.index_name(0)));
        format!("`{}`{}", self.name(), item.unwrap_or_default())
    }

    /// The same site, at an earlier instruction of the expression.
    pub fn at_position(&self, position: usize) -> ErrorSite<'p, 'a> {
        ErrorSite {
            site: Site { position, instr: self.expr.instrs[position], ..self.site },
            ..*self
        }
    }

    /// The `)` of a folded instruction, if that is on a later line.
    pub fn distant_closer(&self) -> Option<Span> {
        let form = self.cx.instr_node(&self.instr)?.form.filter(|_| self.instr.op.is_plain())?;
        let end = form.span().end;
        (self.locator.excerpt(self.instr.at).end < end && form.text().ends_with(')'))
            .then(|| Span::new(end - 1, end))
    }

    pub fn producer_span(&self, operand: Operand) -> Span {
        self.locator.instr(&self.producer(operand))
    }

    /// What a message calls the innermost block, such as "the `then` arm".
    pub fn block_noun(&self) -> String {
        match (self.block.map(|block| block.arm), self.func) {
            (None, Some(_)) => "the function".to_owned(),
            (None, None) => {
                let at = self.expr.instrs.first().unwrap_or(&self.instr).at;
                let owner = self.explain.owner_of_constant(at).map(|owner| format!(" of {owner}"));
                format!("the expression{}", owner.unwrap_or_default())
            }
            (Some(Op::If), _) => "the `then` arm".to_owned(),
            (Some(arm), _) if arm.starts_arm() => format!("the `{}` arm", arm.name()),
            (Some(arm), _) => format!("the `{}`", arm.name()),
        }
    }

    /// What a message calls the item that the immediate `slot` names, such as "local `$x`".
    pub fn index_name(&self, slot: usize) -> String {
        let span = self.locator.index(&self.instr, slot);
        let space = self.instr.op.info().spaces[slot];
        let noun = space.map_or("item", Space::noun);
        match &self.text[span.range()] {
            name if name.starts_with('$') && matches!(space, Some(Space::Type | Space::Func)) => {
                format!("`{}`", clip(name))
            }
            name if name.starts_with('$') => format!("{noun} `{}`", clip(name)),
            _ if space == Some(Space::Field) && self.struct_field().is_some() => {
                self.explain.field_name(TypeIdx(self.instr.args[0]), self.instr.args[1] as usize)
            }
            _ => match space.filter(|space| Space::MODULE.contains(space)) {
                Some(space) => self.explain.item_name(space, self.instr.args[slot] as usize),
                None => format!("{noun} {}", self.instr.args[slot]),
            },
        }
    }

    fn struct_field(&self) -> Option<&'a crate::ast::Field> {
        let def = self.cx.module.types.get(self.instr.index::<TypeIdx>(0)?.index())?;
        def.composite.fields().get(self.instr.args[1] as usize)
    }

    /// What a message calls the global, field or element that the instruction accesses.
    pub fn target_name(&self) -> String {
        match self.instr.op.info().immediates {
            Immediates::TypeField | Immediates::OrderedTypeField => {
                format!("{} of {}", self.index_name(1), self.index_name(0))
            }
            Immediates::Global | Immediates::OrderedGlobal => self.index_name(0),
            Immediates::Memarg(_) | Immediates::MemargLane(_) => {
                "an element of this array".to_owned()
            }
            _ => format!("an element of {}", self.index_name(0)),
        }
    }

    /// What a message calls the operand at `position`, such as "parameter `$x` of `$f`".
    pub fn role(&self, position: usize) -> Option<String> {
        Some(match self.instr.op {
            Op::Call | Op::ReturnCall | Op::CallRef | Op::ReturnCallRef => {
                let ty = instr_type(self.cx.scope(self.func, self.expr), &self.instr);
                let param = ty.operands().nth(position).filter(|it| it.entry.is_run())?;
                let name = match param.binding.id {
                    Some(id) => format!("`{}`", self.explain.id(id)),
                    None => position.to_string(),
                };
                format!("parameter {name} of {}", self.index_name(0))
            }
            Op::StructNew | Op::StructNewDesc => {
                format!(
                    "{} of {}",
                    self.explain.field_name(self.instr.index(0)?, position),
                    self.index_name(0)
                )
            }
            Op::LocalSet | Op::LocalTee => self.index_name(0),
            Op::GlobalSet | Op::StructSet | Op::ArraySet | Op::TableSet => self.target_name(),
            Op::ArrayNew | Op::ArrayNewFixed | Op::ArrayFill => self.target_name(),
            Op::Return => "the function's result".to_owned(),
            Op::Br | Op::BrIf | Op::BrTable => "the value of the branch".to_owned(),
            Op::Throw => format!("the payload of {}", self.index_name(0)),
            _ => return None,
        })
    }

    /// The earlier instructions of the same arm with their positions, the nearest first. Of a
    /// nested block, only the opening instruction is included.
    pub fn earlier(&self) -> impl Iterator<Item = (usize, Instr)> {
        let start = self.block.map_or(0, |block| block.opener + 1);
        let instrs =
            self.site.expr.instrs[..self.position].iter().copied().enumerate().skip(start).rev();
        let mut depth = 0_usize;
        let outermost = instrs.take(SEARCH_LIMIT).filter(move |(_, instr)| {
            depth += usize::from(instr.op.closes_block());
            depth = depth.saturating_sub(instr.op.opens_block().into());
            depth == 0
        });
        outermost.take_while(|(_, instr)| !instr.op.starts_arm())
    }

    /// The `local.set`s and calls without a result that stand where an operand belongs, the nearest
    /// first: the `local.set` in `(drop (local.set $x …))`. In flat code, those since the stack was
    /// last empty.
    pub fn void_instructions(&self, operands: &Operands) -> impl Iterator<Item = Instr> {
        let is_folded = self.locator.is_form(self.instr.at) && !self.is_at_end();
        let has_children =
            is_folded && self.earlier().next().is_some_and(|(_, last)| last.at > self.instr.at);
        let statement = operands.statement;
        let in_range = self.earlier().take_while(move |&(position, instr)| match has_children {
            true => instr.at > self.instr.at,
            false => position + 1 >= statement,
        });
        in_range
            .map(|(_, instr)| instr)
            .filter(|instr| instr.op == Op::LocalSet || self.void_callee(instr).is_some())
    }

    /// The function that an instruction calls, if that has no result.
    pub fn void_callee(&self, instr: &Instr) -> Option<&'a Func> {
        let func = self.cx.callee(instr).filter(|_| instr.op == Op::Call)?;
        self.cx.signature_of(func)?.results.is_empty().then_some(func)
    }

    /// The folded instruction that has the one at `position` among its operands.
    pub fn enclosing_form(&self, position: usize) -> Option<Instr> {
        let (own, later) = self.expr.instrs.get(position..self.position)?.split_first()?;
        later.iter().take(SEARCH_LIMIT).find(|instr| instr.at < own.at).copied()
    }
}
