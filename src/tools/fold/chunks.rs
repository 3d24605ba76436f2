//! Splits the text of an expression into a chunk for each instruction, with the comments that are
//! about it.

use std::mem;

use crate::ast::Instr;
use crate::base::{CompactSort, Offset, Span};
use crate::language::Immediates;
use crate::syntax::nodes::{self, InstrNode};
use crate::syntax::parse::KnownAnnotation;
use crate::syntax::{Kind, Node, Tree};
use crate::tools::format::Breaks;

/// One instruction, without parentheses and operands.
#[derive(Clone, Default)]
pub(super) struct Chunk {
    /// From its name to its last immediate. Empty for the `end` of a folded block.
    pub head: Span,
    pub has_blank_line_above: bool,
    /// It opens or ends a block of a switch whose blocks are in one column.
    pub is_in_switch: bool,
    pub leading: Vec<Trivia>,
    pub trailing: Vec<Trivia>,
}

/// A comment or an annotation.
#[derive(Clone, Copy)]
pub(super) struct Trivia {
    pub span: Span,
    pub kind: Kind,
    /// The line ends between it and the next token.
    pub breaks_after: Breaks,
}

impl Trivia {
    /// Whether it is an ordinary comment. Annotations and `;;@` belong to the next instruction.
    pub fn is_prose(self, text: &str) -> bool {
        self.kind != Kind::Annotation && !text[self.span.range()].starts_with(";;@")
    }
}

pub(super) struct Chunks {
    /// All the text that the chunks were taken from.
    pub span: Span,
    /// By position in the expression.
    pub chunks: Vec<Chunk>,
}

/// Returns `None` if the text spells none of `instrs`.
pub(super) fn split(text: &str, tree: &Tree, instrs: &[Instr]) -> Option<Chunks> {
    let mut upcoming: Vec<usize> = (0..instrs.len()).collect();
    upcoming.compact_sort_by_key(|&position| std::cmp::Reverse(instrs[position].at));
    let header = last_of_header(text, tree.node_starting_at(instrs[*upcoming.last()?].at)?)?;
    let start = header.span().end;
    let mut splitter = Splitter {
        text,
        instrs,
        form: header.parent()?,
        next: header.next_sibling(),
        upcoming,
        chunks: vec![Chunk::default(); instrs.len()],
        waiting: Chunk::default(),
        trailing: Vec::new(),
        open: Vec::new(),
        reading: None,
        immediates_end: start,
        line_owner: None,
        last: None,
        end: start,
        chunks_end: start,
    };
    while splitter.step() {}
    Some(Chunks { span: Span::new(start, splitter.chunks_end), chunks: splitter.chunks })
}

/// The last node before the instruction `first` that belongs to the field's header. In
/// `(func $f ;; why`, the comment does. A comment on a line of its own and a branch hint belong to
/// the instruction.
fn last_of_header<'t>(text: &str, first: Node<'t>) -> Option<Node<'t>> {
    let mut header = nodes::preceding(first).next()?;
    let mut previous = header;
    while let Some(trivia) = previous.next_sibling().filter(|&next| next != first) {
        let leads = match trivia.kind() {
            Kind::Annotation => trivia.text().contains("metadata.code."),
            _ => {
                header != previous
                    || breaks(text, previous.span().end, trivia.span().start) != Breaks::None
            }
        };
        if !leads {
            header = trivia;
        }
        previous = trivia;
    }
    Some(header)
}

/// The line ends in the white space from `start` to `end`.
fn breaks(text: &str, start: Offset, end: Offset) -> Breaks {
    Breaks::of(&text.as_bytes()[start as usize..end as usize])
}

struct Splitter<'a> {
    text: &'a str,
    instrs: &'a [Instr],
    /// The form that is being read.
    form: Node<'a>,
    /// The next child of `form`, or `None` at its `)`.
    next: Option<Node<'a>>,
    /// The positions of the instructions that are still to come, the next last.
    upcoming: Vec<usize>,
    chunks: Vec<Chunk>,
    /// What has been read of the next instruction's chunk.
    waiting: Chunk,
    /// Comments with the instruction that they trail, unless more immediates follow them.
    trailing: Vec<(usize, Trivia)>,
    /// The open parentheses, each with its instruction. `(then` and `(do` have none.
    open: Vec<Option<usize>>,
    /// The instruction whose name or immediates may still follow.
    reading: Option<usize>,
    /// Where the immediates of the last instruction end.
    immediates_end: Offset,
    /// The last of the outermost instructions that start on this line, with its depth.
    line_owner: Option<(usize, usize)>,
    /// The instruction that the last token belongs to.
    last: Option<usize>,
    /// Where the last token ended.
    end: Offset,
    /// Like `end`, but before any trivia in `waiting`, which stay in place if no instruction comes.
    chunks_end: Offset,
}

impl<'a> Splitter<'a> {
    /// Reads a node or a parenthesis. Returns false at the end of the expression.
    fn step(&mut self) -> bool {
        let at = self.next.map_or(self.form.span().end - 1, |node| node.span().start);
        let breaks = breaks(self.text, self.end, at);
        if breaks != Breaks::None {
            self.line_owner = None;
        }
        match self.waiting.leading.last_mut() {
            Some(trivia) if trivia.span.end == self.end => trivia.breaks_after = breaks,
            Some(_) => {}
            None => self.waiting.has_blank_line_above |= breaks == Breaks::Blank,
        }
        let instrs = self.instrs;
        let starting = self.upcoming.pop_if(|next| instrs[*next].at == at);
        if let Some(position) = starting {
            self.end_head();
            self.chunks[position] = mem::take(&mut self.waiting);
            self.last = Some(position);
        }
        match (self.next, starting) {
            (None, _) => {
                self.end_head();
                let Some(closed) = self.open.pop() else { return false };
                // The `)` of a folded block is its `end`, which has a chunk of its own.
                if starting.is_none() {
                    self.last = closed.or(self.last);
                    self.attach_last_trivia();
                }
                self.pass(self.form);
                self.form = self.form.parent().unwrap_or(self.form);
            }
            (Some(node), Some(position)) => self.start(position, node),
            (Some(arm), None) if arm.kind() == Kind::Form && at >= self.immediates_end => {
                self.end_head();
                self.last = None;
                self.enter(arm, None);
            }
            (Some(node), None) => {
                if node.is_comment() || node.kind() == Kind::Annotation {
                    self.trivia(node, breaks);
                } else {
                    self.extend_head(node.span());
                }
                self.pass(node);
            }
        }
        if self.waiting.leading.is_empty() {
            self.chunks_end = self.end;
        }
        true
    }

    /// Moves past all of `node`.
    fn pass(&mut self, node: Node<'a>) {
        (self.next, self.end) = (node.next_sibling(), node.span().end);
    }

    /// Moves past the `(` of `form`, which is the instruction at `position` or a first arm.
    fn enter(&mut self, form: Node<'a>, position: Option<usize>) {
        self.open.push(position);
        (self.form, self.next, self.end) = (form, form.children().next(), form.span().start + 1);
    }

    /// Trivia inside the expression's last parentheses trail its last instruction.
    fn attach_last_trivia(&mut self) {
        if let Some(last) = self.last.filter(|_| self.upcoming.is_empty()) {
            self.chunks[last].trailing.append(&mut self.waiting.leading);
        }
    }

    fn start(&mut self, position: usize, node: Node<'a>) {
        if self.line_owner.is_none_or(|(_, depth)| self.open.len() <= depth) {
            self.line_owner = Some((position, self.open.len()));
        }
        self.reading = Some(position);
        self.immediates_end = InstrNode::cast(node).map_or(self.end, |instr| instr.head().end);
        if node.kind() == Kind::Form {
            self.enter(node, Some(position));
        } else {
            self.extend_head(node.span());
            self.pass(node);
        }
    }

    /// Trivia between the immediates become part of the head.
    fn extend_head(&mut self, span: Span) {
        let Some(position) = self.reading else { return };
        let chunk = &mut self.chunks[position];
        if chunk.head == Span::default() {
            chunk.head = span;
            chunk.leading.extend(self.trailing.drain(..).map(|(_, trivia)| trivia));
            chunk.leading.append(&mut self.waiting.leading);
        } else {
            chunk.head = chunk.head.to(span);
            self.trailing.clear();
            self.waiting = Chunk::default();
        }
        // Folded text has no place for the label that `else` and `end` may repeat.
        if self.instrs[position].op.info().immediates == Immediates::Closer {
            self.reading = None;
        }
    }

    fn end_head(&mut self) {
        self.reading = None;
        for (position, trivia) in self.trailing.drain(..) {
            self.chunks[position].trailing.push(trivia);
        }
    }

    fn trivia(&mut self, node: Node, breaks_before: Breaks) {
        let trivia = Trivia { span: node.span(), kind: node.kind(), breaks_after: Breaks::Line };
        let trails = breaks_before == Breaks::None
            && self.waiting.leading.is_empty()
            && trivia.is_prose(self.text);
        let is_inline = trails && node.kind() == Kind::BlockComment;
        let leads = is_inline && self.is_before_form(node);
        let follows_head = self.reading.is_some_and(|at| self.chunks[at].head.end == self.end);
        let annotation = node.annotation_name().and_then(|name| KnownAnnotation::from_name(&name));
        let is_name = matches!(annotation, Some(KnownAnnotation::Name));
        if is_inline && follows_head && !leads || is_name {
            return self.extend_head(node.span());
        }
        match self.line_owner.map(|(position, _)| position).or(self.last) {
            Some(owner) if trails && !leads => self.trailing.push((owner, trivia)),
            _ => self.waiting.leading.push(trivia),
        }
    }

    /// Whether a form follows `comment` on its line, as in `(; size ;) (i32.const 4)`.
    fn is_before_form(&self, comment: Node) -> bool {
        comment.next_sibling().is_some_and(|next| {
            next.kind() == Kind::Form
                && breaks(self.text, comment.span().end, next.span().start) == Breaks::None
        })
    }
}
