//! Reads a script's commands from its token tree. After a faulty command it goes on with the next.
//!
//! The grammar is that of the reference interpreter, with the `thread` and `wait` of the threads
//! proposal and the `component` of `wasm-tools`.

use std::borrow::Cow;

use super::command::{
    Action, Claim, Command, CommandKind, InstanceForm, ModuleForm, Source, Subject, Word,
};
use super::files::{Included, Script};
use super::parts::{Parts, Result, ScriptError, ScriptErrorKind, is_code};
use super::values::{self, ValueUse};
use crate::base::Span;
use crate::syntax::{Node, Tree};

pub(super) const COMMANDS: [&str; 20] = [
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
    "script",
    "input",
    "output",
];

/// How deep `thread`, `script` and `input` may nest. The code that walks them recurses.
pub(super) const MAX_DEPTH: usize = 16;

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

/// The commands of a script whose token tree is `tree`, and its syntax errors.
pub(super) fn script<'t>(
    script: &'t Script,
    tree: &'t Tree,
) -> (Vec<Command<'t>>, Vec<ScriptError>) {
    let roots = tree.roots().filter(is_code).collect();
    let mut parser = Parser { script, roots, errors: Vec::new() };
    (parser.file(script.own_span(), 0), parser.errors)
}

/// The span and the content of the string of each `(input …)`.
pub(super) fn input_names(tree: &Tree) -> Vec<(Span, String)> {
    let name = |form| {
        let mut parts = Parts::of(form, "").ok()?.1;
        parts.id();
        parts.string().ok().map(|name| (name.span, name.text.into_owned()))
    };
    let is_among_commands =
        |form: &Node| form.parent().is_none_or(|it| matches!(it.head(), Some("script" | "thread")));
    let inputs = tree.nodes().filter(|node| node.head() == Some("input"));
    inputs.filter(is_among_commands).filter_map(name).collect()
}

struct Parser<'t> {
    script: &'t Script<'t>,
    /// The top-level nodes of all files, in the order of the joined text.
    roots: Vec<Node<'t>>,
    errors: Vec<ScriptError>,
}

impl<'t> Parser<'t> {
    /// The commands in one file's part of the joined text. Bare fields are one module.
    fn file(&mut self, span: Span, depth: usize) -> Vec<Command<'t>> {
        let [first, end] = [span.start, span.end]
            .map(|at| self.roots.partition_point(|root| root.span().start < at));
        let roots = self.roots[first..end].to_vec();
        if roots.iter().copied().any(is_command) {
            return self.commands(roots.into_iter(), depth);
        }
        vec![whole_file(span, self.text(span), false, None)]
    }

    fn text(&self, span: Span) -> Source<'t> {
        Source::Inline(self.script.text[span.range()].into())
    }

    fn commands(
        &mut self,
        nodes: impl Iterator<Item = Node<'t>>,
        depth: usize,
    ) -> Vec<Command<'t>> {
        let command = |node: Node<'t>| {
            self.command(node, depth).unwrap_or_else(|error| {
                self.errors.push(error);
                let keyword = Word { text: "".into(), span: node.span() };
                Command { keyword, kind: CommandKind::Unknown }
            })
        };
        nodes.map(command).collect()
    }

    fn command(&mut self, node: Node<'t>, depth: usize) -> Result<Command<'t>> {
        let (keyword, mut parts) = Parts::of(node, "a command")?;
        let error = |kind| Err(ScriptError { span: keyword.span, kind });
        let kind = match &*keyword.text {
            "module" | "component" => {
                let kind = match subject(node)? {
                    Subject::Module(form) => CommandKind::Module(form),
                    Subject::Instance(form) => CommandKind::Instance(form),
                };
                return Ok(Command { keyword, kind });
            }
            "invoke" | "get" => {
                return Ok(Command { keyword, kind: CommandKind::Action(action(node)?) });
            }
            "register" => CommandKind::Register { name: parts.string()?, instance: parts.id() },
            "assert_return" => {
                let action = action(parts.form(ACTION)?)?;
                CommandKind::AssertReturn(action, values::list(&mut parts, ValueUse::Result)?)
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
            "assert_invalid" | "assert_invalid_custom" => {
                assert_module(Claim::Invalid, &mut parts)?
            }
            "assert_unlinkable" => assert_module(Claim::Unlinkable, &mut parts)?,
            "thread" | "script" | "input" if depth == MAX_DEPTH => {
                return error(ScriptErrorKind::TooDeep);
            }
            "thread" => {
                let (id, shared) = (parts.required_id()?, shared_instances(&mut parts)?);
                CommandKind::Thread { id, shared, commands: self.commands(&mut parts, depth + 1) }
            }
            "wait" => CommandKind::Wait(parts.required_id()?),
            "script" => CommandKind::Script {
                id: parts.id(),
                commands: self.commands(&mut parts, depth + 1),
            },
            "input" => self.input(parts.id(), &parts.string()?, depth + 1)?,
            "output" => {
                let id = parts.id();
                parts.peek().map(|_| parts.string()).transpose()?;
                CommandKind::Output(id)
            }
            _ => return error(ScriptErrorKind::UnknownCommand),
        };
        parts.finish()?;
        Ok(Command { keyword, kind })
    }

    /// A `.wat` or `.wasm` file is a module definition, which the reference interpreter does not
    /// instantiate.
    fn input(
        &mut self,
        id: Option<Word<'t>>,
        name: &Word,
        depth: usize,
    ) -> Result<CommandKind<'t>> {
        let commands = match self.script.included(name.span) {
            None => return Ok(CommandKind::Unknown),
            Some(Included::Failure(why)) => {
                let kind = ScriptErrorKind::UnreadableInput(why.clone());
                return Err(ScriptError { span: name.span, kind });
            }
            Some(&Included::Script(span)) => self.file(span, depth),
            Some(&Included::Text(span)) => {
                let first = self.roots.partition_point(|root| root.span().start < span.start);
                let root = self.roots.get(first).filter(|root| root.span().start < span.end);
                let own_id =
                    root.filter(|&&root| is_module(root)).and_then(|&it| module(it).ok()?.id);
                vec![whole_file(span, self.text(span), true, own_id.or(id.clone()))]
            }
            Some(Included::Binary(bytes)) => {
                vec![whole_file(name.span, Source::Binary(bytes.into()), true, id.clone())]
            }
        };
        Ok(CommandKind::Input { id, commands })
    }
}

/// The command for a file that is one module.
fn whole_file<'t>(
    span: Span,
    source: Source<'t>,
    is_definition: bool,
    id: Option<Word<'t>>,
) -> Command<'t> {
    let keyword = if let Source::Inline(_) = source { Span::at(span.start) } else { span };
    let form = ModuleForm { span, keyword, id, is_component: false, is_definition, source };
    Command {
        keyword: Word { text: "module".into(), span: keyword },
        kind: CommandKind::Module(form),
    }
}

fn assert_module<'t>(claim: Claim, parts: &mut Parts<'t>) -> Result<CommandKind<'t>> {
    let form = parts.peek().filter(|&next| is_module(next));
    let subject = subject(form.ok_or_else(|| parts.expected("`(module …)`"))?)?;
    match &subject {
        Subject::Instance(_) if claim < Claim::Unlinkable => {
            return Err(parts.expected("a module that is not an `instance`"));
        }
        Subject::Module(form) if form.is_definition && claim >= Claim::Unlinkable => {
            return Err(parts.expected("a module that is not a `definition`"));
        }
        _ => parts.next(),
    };
    Ok(CommandKind::AssertModule { claim, subject, message: parts.string()? })
}

/// The identifiers in any number of `(shared (module $id)…)`.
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

/// A form that starts with `module` or `component`.
fn subject(node: Node<'_>) -> Result<Subject<'_>> {
    let (head, mut parts) = Parts::of(node, "a module")?;
    if parts.eat("instance").is_none() {
        return module(node).map(Subject::Module);
    }
    let (id, definition) = match (parts.id(), parts.id()) {
        // Only `wasm-tools` has components, and there a single identifier is the instance's.
        (only, None) if head.text == "module" => (None, only),
        both => both,
    };
    parts.finish()?;
    Ok(Subject::Instance(InstanceForm { keyword: head.span, id, definition }))
}

fn module(node: Node<'_>) -> Result<ModuleForm<'_>> {
    let (head, mut parts) = Parts::of(node, "a module")?;
    let (span, mut keyword) = (node.span(), head.span);
    let (definition, id) = (parts.eat("definition"), parts.id());
    let is_component = head.text == "component";
    let source = if !is_component && parts.eat("binary").is_some() {
        Source::Binary(parts.strings()?.concat().into())
    } else if let Some(quote) = parts.eat("quote") {
        keyword = quote;
        let strings = parts.strings()?;
        let spaced: Vec<u8> =
            strings.iter().flat_map(|it| it.iter().chain(b" ")).copied().collect();
        if is_component {
            let text = [b"(component", &spaced[..], b")"].concat();
            Source::Quote { spaced: text.clone(), text }
        } else {
            Source::Quote { text: strings.concat(), spaced }
        }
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
    let arguments = is_call.then(|| values::list(&mut parts, ValueUse::Argument)).transpose()?;
    parts.finish()?;
    Ok(Action { keyword: keyword.span, instance, export, arguments })
}
