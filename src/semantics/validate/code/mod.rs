//! Type-checks instructions with the algorithm in the specification's appendix, which uses a stack
//! of operands and a stack of blocks.
//!
//! A typical rule calls `self.pop(inputs)`, then `self.push(output)`. If an immediate has an error,
//! the rule returns `None`, and `skip_instruction` makes the instruction's effect unknown.

mod aggregate;
mod cast;
mod constant;
mod continuation;
mod control;
mod observe;
mod recovery;
mod stack;
mod storage;

use crate::semantics::validate::Anchor;
pub(crate) use stack::{Expected, Operand, TypeList};
use stack::{Frame, expected};

use super::report::Reporter;
use super::{CodeError, CodeErrorKind, Construct, Context, Findings, ModuleErrorKind};
use crate::ast::{Decl, Expr, Func, Idx, Instr, Integrity, ValType};
use crate::language::{Feature, Op, Space};

/// `None` if the instruction's effect on the stack is not known.
type Typed = Option<()>;

/// How many operands an instruction pops, and how many values it pushes.
///
/// An instruction that opens a block pops the block's parameters (and `if` its condition), and
/// pushes the parameters inside the block. One that ends an arm pops the block's results. In
/// unreachable code, `pops` may exceed the height of the stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effect {
    pub pops: usize,
    pub pushes: usize,
}

/// Checks one expression after another, reusing its buffers.
///
/// To see the stack at each instruction, call [`Checker::begin`], then [`Checker::step`] for each
/// instruction in order, and read [`Checker::operands`] between steps.
pub(crate) struct Checker<'a> {
    cx: &'a Context<'a>,
    report: Reporter<'a>,
    /// `None` outside any function.
    func: Option<&'a Func>,
    expr: &'a Expr,
    /// The instruction being checked, and its position.
    instr: Instr,
    position: u32,
    effect: Effect,
    stack: Vec<Operand>,
    /// The innermost block. `outer` holds the enclosing ones, outermost first.
    frame: Frame<'a>,
    outer: Vec<Frame<'a>>,
    params: &'a [Decl],
    locals: &'a [Decl],
    /// For each of `locals` without a default, whether it has been set.
    is_set: Vec<bool>,
    /// The locals that were set in the open blocks, to be unset when those end.
    newly_set: Vec<u32>,
    /// In a constant expression, how many globals it may refer to. `None` in a function.
    visible_globals: Option<usize>,
    is_shared: bool,
    /// Whether the expression is known to have an error. Only then are observations recorded.
    has_error: bool,
    /// Whether the effect of an earlier instruction was unknown.
    lost_track: bool,
    /// Whether an instruction with an error, such as `local.set $typo`, may have set any local.
    /// Reads of unset locals are then not reported.
    may_have_set_any: bool,
    /// The position of the last instruction whose operands all had the wrong type.
    suspect: Option<u32>,
    /// A pending error for the last "short form": a folded instruction that has too few operands in
    /// its parentheses, and so pops one from outside them. That is valid, but is reported if an
    /// enclosing instruction then lacks an operand: `i32.add` in
    /// `(i32.sub (i32.const 1) (i32.add (i32.const 2)))`.
    short_form: Option<CodeError<'a>>,
    /// The expected type of each popped operand. A test compares these types with `instr_type`.
    #[cfg(test)]
    pub popped: Vec<Expected>,
}

static NO_CODE: std::sync::LazyLock<Expr> = std::sync::LazyLock::new(Expr::default);

impl<'a> Checker<'a> {
    pub fn new(cx: &'a Context<'a>) -> Checker<'a> {
        Checker {
            cx,
            report: Reporter::new(cx),
            func: None,
            expr: &NO_CODE,
            instr: Instr::new(Op::Nop, 0),
            position: 0,
            effect: Effect::default(),
            stack: Vec::new(),
            frame: Frame::outermost(TypeList::EMPTY),
            outer: Vec::new(),
            params: &[],
            locals: &[],
            is_set: Vec::new(),
            newly_set: Vec::new(),
            visible_globals: None,
            is_shared: false,
            lost_track: false,
            may_have_set_any: false,
            has_error: false,
            suspect: None,
            short_form: None,
            #[cfg(test)]
            popped: Vec::new(),
        }
    }

    pub fn into_findings(self) -> Findings<'a> {
        self.report.findings
    }

    pub(super) fn func(&mut self, func: &'a Func) {
        if self.begin(func) {
            self.run(func.head.span.end.saturating_sub(1));
        }
    }

    /// Prepares to check a function. Returns false if the function is imported, or has an error in
    /// its type or its block structure.
    pub fn begin(&mut self, func: &'a Func) -> bool {
        let Some(ty) = func.ty.as_ref().filter(|_| !func.head.imported) else { return false };
        let Some(signature) = self.report.type_use(ty) else { return false };
        if func.body.integrity == Integrity::Poisoned {
            return false;
        }
        self.reset(&func.body, TypeList::Decls(&signature.results));
        self.func = Some(func);
        self.params = &signature.params;
        self.locals = &func.locals;
        self.is_set.resize(func.locals.len(), false);
        self.is_shared = ty
            .index
            .and_then(|index| self.cx.module.types.get(index.index()))
            .is_some_and(|def| def.shared);
        func.locals.iter().for_each(|local| self.report.val_type(local.ty, local.at));
        true
    }

    /// Prepares to check an expression outside any function.
    pub fn begin_expr(&mut self, expr: &'a Expr) {
        self.reset(expr, TypeList::EMPTY);
    }

    fn reset(&mut self, expr: &'a Expr, results: TypeList<'a>) {
        (self.func, self.expr) = (None, expr);
        self.stack.clear();
        self.frame = Frame::outermost(results);
        self.outer.clear();
        (self.params, self.locals) = (&[], &[]);
        self.is_set.clear();
        self.newly_set.clear();
        self.visible_globals = None;
        self.is_shared = false;
        self.lost_track = false;
        self.may_have_set_any = false;
        self.has_error = expr.integrity != Integrity::Whole;
        (self.suspect, self.short_form) = (None, None);
    }

    /// Checks the whole expression. `end_at` is the offset of its implicit `end`.
    fn run(&mut self, end_at: u32) {
        let expr = self.expr;
        for (position, instr) in expr.instrs.iter().enumerate() {
            self.check(position, instr);
        }
        self.position = self.expr.instrs.len() as u32;
        self.instr = Instr::new(Op::End, end_at);
        self.end_arm();
    }

    /// The operands of the innermost block, the top last.
    pub fn operands(&self) -> &[Operand] {
        &self.stack[self.frame.height..]
    }

    /// Whether the stack is polymorphic, so that any operands may be popped from below
    /// [`Self::operands`]. This follows an unconditional branch, and some errors.
    pub fn is_unreachable(&self) -> bool {
        self.frame.is_unreachable
    }

    pub fn step(&mut self, position: usize) -> Effect {
        let expr = self.expr;
        self.check(position, &expr.instrs[position]);
        self.effect
    }

    #[inline(always)]
    fn check(&mut self, position: usize, instr: &Instr) {
        self.position = position as u32;
        self.instr = *instr;
        self.effect = Effect::default();
        let is_empty = self.stack.len() == self.frame.height;
        self.frame.statement =
            std::hint::select_unpredictable(is_empty, self.position, self.frame.statement);
        // Combine four rare conditions with `|`, so that they cost one branch.
        let is_unusual = !self.cx.features.has_all(instr.op.info().feature_set)
            | instr.hint().is_some()
            | self.has_error
            | self.visible_globals.is_some();
        if is_unusual && !self.is_allowed() || self.instruction(instr.op).is_none() {
            self.skip_instruction();
        }
    }

    /// Checks the instruction's feature and hint and, in a constant expression, that it is
    /// constant. Returns whether to go on and check its type.
    #[inline(never)]
    fn is_allowed(&mut self) -> bool {
        let op = self.instr.op;
        if let Some(feature) = op.info().feature.filter(|&feature| !self.cx.features.has(feature)) {
            self.instruction_needs(feature);
        }
        if self.instr.hint().is_some() && !op.takes_hint() {
            self.error(CodeErrorKind::MisplacedHint);
        }
        if self.has_error {
            self.observe_stack();
        }
        self.visible_globals.is_none() || self.check_constant()
    }

    #[cold]
    fn instruction_needs(&mut self, feature: Feature) {
        // `throw` belongs to both legacy and standard exception handling.
        if !(self.instr.op == Op::Throw && self.cx.features.has(Feature::LegacyExceptions)) {
            let error = ModuleErrorKind::FeatureOff(feature, Construct::Instruction(self.instr.op));
            self.report.add_at(Anchor::Keyword(self.instr), error);
        }
    }

    #[inline(always)]
    fn instruction(&mut self, op: Op) -> Typed {
        use Op::*;
        match op {
            LocalGet => self.local_get()?,
            LocalSet | LocalTee => self.local_set()?,
            I32Const => self.push(ValType::I32),
            GlobalGet | GlobalSet => self.global_access()?,
            Drop => self.pop([expected(ValType::Unknown)]),
            Select => self.select()?,

            Block | Loop | If | Try | TryTable => self.open_block(),
            Else | Catch | CatchAll => self.next_arm()?,
            End | Delegate => self.close_block(),
            Unreachable => self.make_unreachable(),
            Br | BrIf => self.branch()?,
            BrTable => self.branch_table()?,
            Return => self.return_(),
            Call | ReturnCall | CallRef | ReturnCallRef | CallIndirect | ReturnCallIndirect => {
                self.call()?
            }
            Throw | ThrowRef | Rethrow => self.throw()?,

            RefNull => self.ref_null(),
            RefFunc => self.ref_func()?,
            RefIsNull | RefAsNonNull | BrOnNull | BrOnNonNull => self.null_check()?,
            RefTest | RefCast | RefCastDescEq => self.cast()?,
            BrOnCast | BrOnCastFail | BrOnCastDescEq | BrOnCastDescEqFail => {
                self.branch_on_cast()?
            }
            RefEq | RefI31 | RefI31Shared | I31GetS | I31GetU | ArrayLen | AnyConvertExtern
            | ExternConvertAny => self.abstract_reference(),

            StructNew | StructNewDefault | StructNewDesc | StructNewDefaultDesc => {
                self.struct_new()?
            }
            RefGetDesc => self.get_descriptor()?,
            StructGet | StructGetS | StructGetU | StructSet => self.struct_access()?,
            ArrayNew | ArrayNewDefault | ArrayNewFixed | ArrayNewData | ArrayNewElem => {
                self.array_new()?
            }
            ArrayGet | ArrayGetS | ArrayGetU | ArraySet => self.array_access()?,
            ArrayFill | ArrayCopy | ArrayInitData | ArrayInitElem => self.array_bulk()?,

            TableGet | TableSet => self.table_access()?,
            TableGrow | TableFill | TableCopy => self.table_bulk()?,
            MemoryCopy => self.memory_copy()?,

            ContNew | ContBind | Suspend | Switch | Resume | ResumeThrow | ResumeThrowRef => {
                self.continuation()?
            }
            Error => return None,
            _ => self.by_table()?,
        }
        Some(())
    }

    /// The item that the index in `slot` refers to. Reports an index that is out of range.
    #[inline]
    fn item<I: Idx, T>(&mut self, items: &'a [T], slot: usize) -> Option<&'a T> {
        let index = self.instr.index::<I>(slot)?;
        let item = items.get(index.index());
        if item.is_none() {
            self.unknown_index(index, slot, items.len());
        }
        item
    }

    #[cold]
    fn unknown_index<I: Idx>(&mut self, index: I, slot: usize, len: usize) {
        self.report.unknown_index(I::SPACE, index.raw(), len, Anchor::Index(self.instr, slot));
    }

    /// Reports a shared function that uses an unshared item.
    #[inline]
    fn check_sharing(&mut self, is_shared: bool, space: Space) {
        if self.is_shared && !is_shared {
            self.error(CodeErrorKind::Unshared(space));
        }
    }
}
