//! From the token tree to commands. A faulty command is left out, and the next one is read anyway.

use std::borrow::Cow;

use super::command::{Action, Claim, Command, CommandKind, ModuleForm, Source, Word};
use super::values::{self, Role};
use crate::base::Span;
use crate::language::lex::{self, string};
use crate::syntax::{Kind, Node, Tree};

pub(super) const COMMANDS: [&str; 17] = [
    "module",
    "component",
    "register",
    "invoke",
    "get",
    "assert_return",
    "assert_trap",
    "assert_exhaustion",
    "assert_exception",
    "assert_suspension",
    "assert_malformed",
    "assert_malformed_custom",
    "assert_invalid",
    "assert_invalid_custom",
    "assert_unlinkable",
    "thread",
    "wait",
];

/// Threads are the one thing that nests, and everything that walks them recurses.
pub(super) const MAX_THREAD_DEPTH: usize = 16;

pub(super) struct ScriptError {
    pub span: Span,
    pub kind: ScriptErrorKind,
}

pub(super) enum ScriptErrorKind {
    Expected(&'static str),
    UnknownCommand,
    OutOfRange,
    NotUtf8,
    ThreadTooDeep,
}

pub(super) type Result<T> = std::result::Result<T, ScriptError>;

/// Whether a text holds more than a `.wat` file may: one module, or the fields of one.
pub(crate) fn is_script(text: &str) -> bool {
    let tree = Tree::tolerant(text);
    let mut commands = tree.roots().filter(|&root| is_command(root));
    let is_plain_module = |form: Node| {
        let is_script_word =
            |part: Node| matches!(part.text(), "quote" | "definition" | "instance");
        is_module(form) && !form.code_children().take(3).any(is_script_word)
    };
    commands.next().is_some_and(|first| !is_plain_module(first) || commands.next().is_some())
}

fn is_command(node: Node) -> bool {
    node.head().is_some_and(|head| COMMANDS.contains(&head))
}

fn is_module(node: Node) -> bool {
    matches!(node.head(), Some("module" | "component"))
}

/// `tree` is that of `text`. Bare fields are a script of one module.
pub(super) fn script<'t>(text: &'t str, tree: &'t Tree) -> (Vec<Command<'t>>, Vec<ScriptError>) {
    let mut errors = Vec::new();
    if tree.roots().any(is_command) {
        return (commands(tree.roots().filter(is_code), 0, &mut errors), errors);
    }
    let (span, keyword) = (Span::of(0..text.len()), Span::at(0));
    let source = Source::Inline(text.into());
    let module =
        ModuleForm { span, keyword, id: None, is_component: false, is_definition: false, source };
    let keyword = Word { text: "module".into(), span: keyword };
    (vec![Command { keyword, kind: CommandKind::Module(module) }], errors)
}

fn is_code(node: &Node) -> bool {
    !node.is_comment() && node.kind() != Kind::Annotation
}

fn commands<'t>(
    nodes: impl Iterator<Item = Node<'t>>,
    depth: usize,
    errors: &mut Vec<ScriptError>,
) -> Vec<Command<'t>> {
    let mut commands = Vec::new();
    for node in nodes {
        match command(node, depth, errors) {
            Ok(command) => commands.push(command),
            Err(error) => errors.push(error),
        }
    }
    commands
}

fn command<'t>(node: Node<'t>, depth: usize, errors: &mut Vec<ScriptError>) -> Result<Command<'t>> {
    let (keyword, mut parts) = Parts::of(node, "a command")?;
    let kind = match &*keyword.text {
        "module" | "component" if parts.eat("instance").is_some() => {
            CommandKind::Instance { id: parts.id(), definition: parts.id() }
        }
        "module" | "component" => {
            return Ok(Command { keyword, kind: CommandKind::Module(module(node)?) });
        }
        "invoke" | "get" => {
            return Ok(Command { keyword, kind: CommandKind::Action(action(node)?) });
        }
        "register" => CommandKind::Register { name: parts.string()?, instance: parts.id() },
        "assert_return" => {
            let action = action(parts.form(ACTION)?)?;
            CommandKind::AssertReturn(action, values::list(&mut parts, Role::Result)?)
        }
        "assert_trap" if parts.peek().is_some_and(is_module) => {
            assert_module(Claim::Uninstantiable, &mut parts)?
        }
        "assert_trap" | "assert_exhaustion" | "assert_suspension" => {
            let action = action(parts.form(ACTION)?)?;
            CommandKind::AssertFailure { action, message: Some(parts.string()?) }
        }
        "assert_exception" => {
            CommandKind::AssertFailure { action: action(parts.form(ACTION)?)?, message: None }
        }
        "assert_malformed" | "assert_malformed_custom" => {
            assert_module(Claim::Malformed, &mut parts)?
        }
        "assert_invalid" | "assert_invalid_custom" => assert_module(Claim::Invalid, &mut parts)?,
        "assert_unlinkable" => assert_module(Claim::Unlinkable, &mut parts)?,
        "thread" if depth == MAX_THREAD_DEPTH => {
            return Err(ScriptError { span: keyword.span, kind: ScriptErrorKind::ThreadTooDeep });
        }
        "thread" => {
            let (id, shared) = (parts.required_id()?, shared_instances(&mut parts)?);
            CommandKind::Thread { id, shared, commands: commands(&mut parts, depth + 1, errors) }
        }
        "wait" => CommandKind::Wait(parts.required_id()?),
        _ => return Err(ScriptError { span: keyword.span, kind: ScriptErrorKind::UnknownCommand }),
    };
    parts.finish()?;
    Ok(Command { keyword, kind })
}

fn assert_module<'t>(claim: Claim, parts: &mut Parts<'t>) -> Result<CommandKind<'t>> {
    let form = parts.peek().filter(|&next| is_module(next));
    let module = module(form.ok_or_else(|| parts.expected("`(module …)`"))?)?;
    parts.next();
    Ok(CommandKind::AssertModule { claim, module, message: parts.string()? })
}

/// Any number of `(shared (module $id)…)`.
fn shared_instances<'t>(parts: &mut Parts<'t>) -> Result<Vec<Word<'t>>> {
    let mut ids = Vec::new();
    while parts.peek().is_some_and(|next| next.head() == Some("shared")) {
        for module in Parts::of(parts.form("")?, "")?.1 {
            let (_, mut inside) = Parts::of(module, "`(module $id)`")?;
            ids.push(inside.required_id()?);
            inside.finish()?;
        }
    }
    Ok(ids)
}

fn module(node: Node<'_>) -> Result<ModuleForm<'_>> {
    let (head, mut parts) = Parts::of(node, "a module")?;
    let (span, mut keyword) = (node.span(), head.span);
    let (definition, id) = (parts.eat("definition"), parts.id());
    let is_component = head.text == "component";
    let source = if !is_component && parts.eat("binary").is_some() {
        Source::Binary(parts.bytes(b"")?)
    } else if let Some(quote) = parts.eat("quote") {
        keyword = quote;
        let text = parts.bytes(b" ")?;
        Source::Quote(if is_component { [b"(component", &text[..], b")"].concat() } else { text })
    } else {
        let mut text = Cow::from(node.text());
        if let Some(word) = definition {
            let start = (word.start - span.start) as usize;
            let len = word.range().len();
            text.to_mut().replace_range(start..start + len, &" ".repeat(len));
        }
        Source::Inline(text)
    };
    Ok(ModuleForm { span, keyword, id, is_component, is_definition: definition.is_some(), source })
}

const ACTION: &str = "`(invoke …)` or `(get …)`";

fn action(node: Node<'_>) -> Result<Action<'_>> {
    let (keyword, mut parts) = Parts::of(node, ACTION)?;
    if !matches!(&*keyword.text, "invoke" | "get") {
        return Err(ScriptError { span: keyword.span, kind: ScriptErrorKind::Expected(ACTION) });
    }
    let (instance, export) = (parts.id(), parts.string()?);
    let is_call = keyword.text == "invoke";
    let arguments = is_call.then(|| values::list(&mut parts, Role::Argument)).transpose()?;
    parts.finish()?;
    Ok(Action { keyword: keyword.span, instance, export, arguments })
}

/// What is left of a form, without comments and annotations.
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

    /// Points at the next part, or else at the form's `)`.
    pub fn expected(&self, what: &'static str) -> ScriptError {
        let end = self.form.span().end;
        let span = self.next.map_or(Span::new(end - 1, end), head_of);
        ScriptError { span, kind: ScriptErrorKind::Expected(what) }
    }

    pub fn finish(&self) -> Result<()> {
        self.next.map_or(Ok(()), |_| Err(self.expected("`)`")))
    }

    fn eat(&mut self, keyword: &str) -> Option<Span> {
        self.next.filter(|next| next.text() == keyword).and_then(|_| self.next()).map(Node::span)
    }

    fn form(&mut self, what: &'static str) -> Result<Node<'t>> {
        self.take_if(Kind::Form).ok_or_else(|| self.expected(what))
    }

    fn id(&mut self) -> Option<Word<'t>> {
        let id = self.take_if(Kind::Id)?;
        Some(Word { text: lex::name_at(id.text(), 0), span: id.span() })
    }

    fn required_id(&mut self) -> Result<Word<'t>> {
        self.id().ok_or_else(|| self.expected("an identifier"))
    }

    fn string(&mut self) -> Result<Word<'t>> {
        let token = self.take_if(Kind::String).ok_or_else(|| self.expected("a string"))?;
        let (span, text) = (token.span(), string::decode_text(token.text()));
        Ok(Word { text: text.ok_or(ScriptError { span, kind: ScriptErrorKind::NotUtf8 })?, span })
    }

    /// The rest, which must be strings, each followed by `separator`.
    fn bytes(&mut self, separator: &[u8]) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while let Some(token) = self.take_if(Kind::String) {
            string::decode_into(token.text(), &mut bytes);
            bytes.extend(separator);
        }
        self.finish().map(|()| bytes)
    }
}

/// A token, or the start of a form.
fn head_of(node: Node) -> Span {
    let first = node.code_children().next().filter(|first| first.kind() == Kind::Keyword);
    first.map_or(node.span(), |first| node.span().to(first.span()))
}
