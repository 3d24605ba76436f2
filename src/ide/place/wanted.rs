//! What the grammar allows at a place, read from the tables of forms and instructions.

use std::iter;

use super::{CursorPlace, Started, is_operand, is_type};
use crate::ast::Abstract;
use crate::base::Span;
use crate::language::{Atom, Form, Immediates, Keyword, Space};
use crate::syntax::{Kind, Node, nodes};

/// Forms other than instructions nest at most this deep.
const MAX_FORM_DEPTH: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ide) enum Wanted {
    Atom(Atom),
    Form(Form),
    /// The defined types of one kind.
    Types(Abstract),
    /// The fields of the type that this token names.
    Fields(Span),
}

fn names(space: Space) -> Wanted {
    Wanted::Atom(Atom::Index(space))
}

impl CursorPlace<'_> {
    pub fn wanted(&self) -> Vec<Wanted> {
        let Some(node) = self.form else {
            let forms = [Form::Module].iter().chain(Form::Module.children());
            return forms.copied().map(Wanted::Form).collect();
        };
        let Some(form) = form_of(node) else { return self.in_code() };
        let is_first = self.earlier().nth(1).is_none();
        let atoms = match form {
            Form::TypeUse => return vec![Wanted::Types(Abstract::Func)],
            Form::Catch | Form::CatchRef | Form::On if is_first => &form.atoms()[..1],
            // The first atom of these forms, such as `final` or `null`, can only come first.
            Form::Catch | Form::CatchRef | Form::On | Form::Sub | Form::Ref if !is_first => {
                &form.atoms()[1..]
            }
            Form::Elem if lists_functions(node) => {
                return vec![names(Space::Func)];
            }
            _ => form.atoms(),
        };
        let outer = node.parent().and_then(form_of);
        let is_imported = matches!(outer, Some(Form::Import | Form::ImportItem));
        let children = form.children().iter().filter(|it| !is_imported || it.is_part_of_type());
        let atoms = atoms.iter().filter(|&&atom| atom != Atom::Code).copied().map(Wanted::Atom);
        let header = atoms.chain(children.copied().map(Wanted::Form));
        if is_imported || !form.atoms().contains(&Atom::Code) {
            header.collect()
        } else if matches!(form, Form::Elem | Form::InlineElem | Form::Data) {
            // A segment's instructions are folded, and more may follow them.
            header.chain(self.is_head.then_some(Wanted::Atom(Atom::Code))).collect()
        } else if self.is_after_code() {
            self.in_code()
        } else {
            header.chain(self.in_code()).collect()
        }
    }

    fn is_after_code(&self) -> bool {
        let is_code = |node: Node| is_operand(node) && form_of(node).is_none();
        self.instruction().is_some() || self.previous.is_some_and(is_code)
    }

    fn in_code(&self) -> Vec<Wanted> {
        let mut wanted = Vec::new();
        if let Some(started) = self.instruction() {
            wanted = started.next_immediate();
            if started.immediates.len() < started.op.info().immediates.required() {
                return wanted;
            }
        }
        // A misspelt instruction could take any name.
        if self.previous.is_some_and(is_unknown_instruction) {
            wanted.extend([Space::Local, Space::Label].into_iter().chain(Space::MODULE).map(names));
        }
        let outer = self.form.and_then(Started::of_form);
        wanted.extend(outer.and_then(|outer| outer.op.first_arm()).map(Wanted::Form));
        wanted.push(Wanted::Atom(Atom::Code));
        wanted
    }
}

/// Whether an element segment has the word `func`, as `(elem $e (table $t) (offset …) func …)` has.
/// At most four items precede that word.
fn lists_functions(elem: Node) -> bool {
    let mut words = nodes::items(elem).take(5).map(nodes::word);
    words.any(|word| Keyword::from_word(word) == Some(Keyword::Func))
}

/// Which form a node is. `None` for a folded instruction, and for what is not known.
fn form_of(node: Node) -> Option<Form> {
    let nest: Vec<Node> =
        iter::successors(Some(node), |node| node.parent()).take(MAX_FORM_DEPTH).collect();
    nest.into_iter().rev().fold(Some(Form::Module), form_inside)
}

/// Which form `node` is, if it stands in a form of the kind `outer`.
fn form_inside(outer: Option<Form>, node: Node) -> Option<Form> {
    let head = node.keyword().map(Keyword::word).filter(|head| Form::is_keyword(head))?;
    let instruction = CursorPlace::of_form(node).instruction();
    let immediates = instruction.map_or(&[][..], |started| started.op.info().immediates.forms());
    let form = immediates.iter().copied().find(|form| node.is(form.head()));
    // A misplaced form, such as `(local …)` after code, is read as it would be in its right place.
    // A `(catch …)` outside a `try_table` is an arm of `try`, and so is not such a form.
    let misplaced = Form::among_code(head).filter(|_| Started::of_form(node).is_none());
    let module = node.is(Keyword::Module).then_some(Form::Module);
    form.or_else(|| outer?.child(head)).or(misplaced).or(Form::Module.child(head)).or(module)
}

fn is_unknown_instruction(node: Node) -> bool {
    let word = node.text();
    let is_known = node.flat_op().is_some() || Form::is_keyword(word) || is_type(word);
    node.kind() == Kind::Keyword && !is_known && !word.contains('=')
}

impl Started<'_> {
    /// What may follow the immediates that are written.
    fn next_immediate(&self) -> Vec<Wanted> {
        use Immediates as I;
        let (info, written) = (self.op.info(), self.immediates.len());
        let words = info.immediates.words().iter().map(|word| Wanted::Atom(Atom::Word(word)));
        let forms = info.immediates.forms().iter().copied().map(Wanted::Form);
        let with_forms = |atom: Atom| forms.clone().chain([Wanted::Atom(atom)]).collect();
        match (info.immediates, written) {
            (I::Labels, _) => vec![names(Space::Label)],
            (I::Heaptype, 0) => with_forms(Atom::HeapType),
            (I::Reftype, 0) | (I::Cast, 1 | 2) => with_forms(Atom::RefType),
            (I::TableElem | I::MemoryData, 0) => {
                info.spaces.into_iter().flatten().map(names).collect()
            }
            (I::TypeTagHandlers, 1) => vec![names(Space::Tag)],
            (I::Block | I::TryTable | I::Select | I::TableTypeuse, _)
            | (I::Memarg(_) | I::MemargLane(_) | I::Atomic(_) | I::Rmw(_), _)
            | (I::TypeHandlers | I::TypeTagHandlers, 1..) => {
                self.next_index().into_iter().chain(words).chain(forms).collect()
            }
            (_, 0) if words.len() > 0 => words.collect(),
            _ => Vec::from_iter(self.next_index()),
        }
    }

    /// The first of the instruction's plain indices that is not written yet.
    fn next_index(&self) -> Option<Wanted> {
        Some(match (*self.op.info().spaces.get(self.indices().count())?)? {
            Space::Field => Wanted::Fields(self.indices().next()?),
            Space::Type => match self.op.name().split('.').next() {
                Some("struct") => Wanted::Types(Abstract::Struct),
                Some("array") => Wanted::Types(Abstract::Array),
                Some("call_ref" | "return_call_ref") => Wanted::Types(Abstract::Func),
                _ => names(Space::Type),
            },
            space => names(space),
        })
    }
}
