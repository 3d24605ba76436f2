//! Reads the parts of one form of a script, from left to right.

use super::command::Word;
use crate::base::Span;
use crate::language::lex::{self, string};
use crate::syntax::{Kind, Node};

pub(super) struct ScriptError {
    pub span: Span,
    pub kind: ScriptErrorKind,
}

pub(super) enum ScriptErrorKind {
    Expected(&'static str),
    UnknownCommand,
    OutOfRange,
    NotUtf8,
    TooDeep,
    /// Why the file of an `input` could not be read.
    UnreadableInput(String),
}

pub(super) type Result<T> = std::result::Result<T, ScriptError>;

/// The children of a form that are not read yet, without comments and annotations.
pub(super) struct Parts<'t> {
    form: Node<'t>,
    next: Option<Node<'t>>,
}

impl<'t> Iterator for Parts<'t> {
    type Item = Node<'t>;

    fn next(&mut self) -> Option<Node<'t>> {
        let node = self.next?;
        self.next =
            std::iter::successors(node.next_sibling(), |it| it.next_sibling()).find(is_code);
        Some(node)
    }
}

impl<'t> Parts<'t> {
    /// The keyword of a form, and what follows it. `what` says which form was expected.
    pub fn of(form: Node<'t>, what: &'static str) -> Result<(Word<'t>, Parts<'t>)> {
        let mut parts = Parts { form, next: form.children().find(is_code) };
        match parts.take_if(Kind::Keyword) {
            Some(head) => Ok((Word { text: head.text().into(), span: head.span() }, parts)),
            None => Err(ScriptError { span: head_of(form), kind: ScriptErrorKind::Expected(what) }),
        }
    }

    pub fn peek(&self) -> Option<Node<'t>> {
        self.next
    }

    pub fn take_if(&mut self, kind: Kind) -> Option<Node<'t>> {
        self.next.filter(|next| next.kind() == kind).and_then(|_| self.next())
    }

    /// An error at the next part, or at the form's `)` if no part is left.
    pub fn expected(&self, what: &'static str) -> ScriptError {
        let end = self.form.span().end;
        let span = self.next.map_or(Span::new(end - 1, end), head_of);
        ScriptError { span, kind: ScriptErrorKind::Expected(what) }
    }

    pub fn finish(&self) -> Result<()> {
        self.next.map_or(Ok(()), |_| Err(self.expected("`)`")))
    }

    pub fn eat(&mut self, keyword: &str) -> Option<Span> {
        self.next.filter(|next| next.text() == keyword).and_then(|_| self.next()).map(Node::span)
    }

    pub fn form(&mut self, what: &'static str) -> Result<Node<'t>> {
        self.take_if(Kind::Form).ok_or_else(|| self.expected(what))
    }

    pub fn id(&mut self) -> Option<Word<'t>> {
        let id = self.take_if(Kind::Id)?;
        Some(Word { text: lex::name_at(id.text(), 0), span: id.span() })
    }

    pub fn required_id(&mut self) -> Result<Word<'t>> {
        self.id().ok_or_else(|| self.expected("an identifier"))
    }

    pub fn string(&mut self) -> Result<Word<'t>> {
        let token = self.take_if(Kind::String).ok_or_else(|| self.expected("a string"))?;
        let (span, text) = (token.span(), string::decode_text(token.text()));
        Ok(Word { text: text.ok_or(ScriptError { span, kind: ScriptErrorKind::NotUtf8 })?, span })
    }

    /// The content of each remaining part, which must be a string.
    pub fn strings(&mut self) -> Result<Vec<Vec<u8>>> {
        let mut strings = Vec::new();
        while let Some(token) = self.take_if(Kind::String) {
            let mut bytes = Vec::new();
            string::decode_into(token.text(), &mut bytes);
            strings.push(bytes);
        }
        self.finish().map(|()| strings)
    }
}

pub(super) fn is_code(node: &Node) -> bool {
    !node.is_comment() && node.kind() != Kind::Annotation
}

/// The span of a token, or of a form's `(` and keyword.
fn head_of(node: Node) -> Span {
    let first = node.code_children().next().filter(|first| first.kind() == Kind::Keyword);
    first.map_or(node.span(), |first| node.span().to(first.span()))
}
