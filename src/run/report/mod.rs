//! Words a failure as a diagnostic. [`traps`] says what went wrong, and [`callers`] adds the stack.

mod bounds;
mod callers;
mod traps;

use std::sync::Arc;

pub(super) use traps::dereferenced_operands;
use wasmtime::Trap;

use super::engine::{STACK_SIZE, Settings};
use super::executable::Executable;
use super::fault::{Fault, FaultKind, Frame};
use super::host::Stop;
use super::replay::{self, Evidence};
use super::session::Session;
use super::source::{FileSpan, SourceFile, Target};
use crate::ast::ItemId;
use crate::base::{FileId, Span, grouped};
use crate::diagnostics::render::Sources;
use crate::diagnostics::{Code, Diagnostic, Error, Label};
use crate::language::{Feature, Op, Space};

/// A diagnostic, with the files that its labels are in.
pub(super) struct Failure {
    diagnostic: Box<Diagnostic>,
    files: Vec<Arc<SourceFile>>,
}

impl Failure {
    pub fn new(code: Code, at: FileSpan, message: impl Into<String>) -> Failure {
        let diagnostic =
            Diagnostic { offset: at.offset, ..Diagnostic::new(code, at.span, message) };
        Failure { diagnostic: diagnostic.into(), files: vec![at.file] }
    }

    /// Adds a label, unless there is one at that place.
    pub fn label(mut self, at: FileSpan, message: impl Into<String>) -> Failure {
        let known = self.files.iter().position(|file| file.name == at.file.name);
        let file = FileId(known.unwrap_or(self.files.len()) as u32);
        self.files.extend(known.is_none().then_some(at.file));
        if !self.diagnostic.labels.iter().any(|label| (label.file, label.span) == (file, at.span)) {
            self.diagnostic.labels.push(Label { file, ..Label::new(at.span, message) });
        }
        self
    }

    pub fn notes(mut self, notes: impl IntoIterator<Item: Into<String>>) -> Failure {
        self.diagnostic.notes.extend(notes.into_iter().map(Into::into));
        self
    }
}

impl From<Failure> for Error {
    fn from(Failure { diagnostic, files }: Failure) -> Error {
        let sources = Sources::named(files.iter().map(|file| (&*file.name, file.lines.text())));
        Error::in_files(&sources, vec![*diagnostic])
    }
}

/// What went wrong, apart from where.
pub(super) struct Wording {
    code: Code,
    pub message: String,
    note: Option<String>,
}

impl Wording {
    fn new(code: Code, message: impl Into<String>) -> Wording {
        Wording { code, message: message.into(), note: None }
    }

    fn trap(message: impl Into<String>) -> Wording {
        Wording::new(Code::Trap, message)
    }

    fn note(self, note: impl Into<String>) -> Wording {
        Wording { note: Some(note.into()), ..self }
    }
}

/// The report of `fault`, which ended the last step of `session`.
pub(super) fn fault(session: &Session, fault: &Fault) -> Failure {
    let settings = &session.store.data().engine.settings;
    let listed = callers::listed(&fault.frames);
    let evidence = replay::of_fault(session, fault, &callers::depths(&listed)).unwrap_or_default();
    let Wording { code, message, note } = wording(fault, &evidence, settings);
    let at_limit = (fault.met_memory_limit && code != Code::Exhausted)
        .then(|| format!("before this, something could not grow: {}", memory_limit(settings)));
    let failure =
        Failure::new(code, locate(fault), message).notes(note.into_iter().chain(at_limit));
    callers::add(failure, &fault.frames, &listed, &evidence)
}

/// The instruction that failed, or else the import or segment that did.
pub(super) fn locate(fault: &Fault) -> FileSpan {
    let home = &fault.home;
    let item = match (&fault.kind, fault.frames.first()) {
        (FaultKind::BadImport(item, _), _) => Some(*item),
        (_, Some(frame)) => return locate_frame(frame),
        (&FaultKind::Trap(trap), None) => bounds::overflowing_segment(&home.module, trap),
        _ => None,
    };
    item.map_or_else(|| home.locate_start(), |item| home.locate_item(item))
}

/// The frame's instruction, or else its function.
fn target_of(frame: &Frame) -> Target {
    let head = frame.executable().module.head(Space::Func, frame.func.0 as usize);
    frame.instr().map_or(Target::At(head.map_or(Span::at(0), |it| it.span).start), Target::Instr)
}

pub(super) fn locate_frame(frame: &Frame) -> FileSpan {
    let executable = frame.executable();
    let Some((source, _)) = executable.origin(frame.item()) else {
        // The start function that linking adds writes the segments that come after a start function.
        let writes = frame.instr().filter(|it| matches!(it.op, Op::MemoryInit | Op::TableInit));
        let segment = writes
            .and_then(|it| Some(ItemId { space: it.op.info().spaces[1]?, index: it.args[1] }));
        return segment.map_or_else(|| executable.locate_start(), |it| executable.locate_item(it));
    };
    source.locate(target_of(frame))
}

pub(super) fn wording(fault: &Fault, evidence: &Evidence, settings: &Settings) -> Wording {
    let innermost = fault.frames.first();
    match &fault.kind {
        FaultKind::Trap(Trap::StackOverflow) => {
            let message =
                format!("the call stack is exhausted after {} calls", grouped(fault.frames.len()));
            Wording::new(Code::Exhausted, message).note(format!(
                "the stack holds {} kB. If this recursion does end, `return_call` or a loop needs no stack",
                STACK_SIZE >> 10
            ))
        }
        &FaultKind::Trap(trap) => match innermost.and_then(|frame| Some((frame, frame.instr()?))) {
            Some((frame, instr)) => traps::wording(trap, frame, instr, evidence.operands.as_ref()),
            None => traps::without_instr(trap, &fault.home),
        },
        FaultKind::Exception { tag, payload } => {
            let thrown = innermost.and_then(|frame| {
                let throw = frame.instr().filter(|instr| instr.op == Op::Throw)?;
                Some(frame.executable().name(ItemId { space: Space::Tag, index: throw.args[0] }))
            });
            let tag =
                thrown.or(tag.clone()).map_or("an unknown tag".into(), |tag| format!("`{tag}`"));
            let values = Vec::from_iter(payload.iter().map(|value| format!("`{}`", value.text)));
            let with = if values.is_empty() {
                String::new()
            } else {
                format!(" with {}", values.join(", "))
            };
            Wording::new(
                Code::UncaughtException,
                format!("uncaught exception: {tag} was thrown{with}"),
            )
        }
        FaultKind::Host(Stop::Exit(status)) => {
            Wording::trap(format!("the code exited with status {status}"))
        }
        FaultKind::Host(Stop::Refusal(reason)) => Wording::trap(reason),
        FaultKind::Host(Stop::Unprovided(import)) => {
            Wording::trap(format!("this calls an import that nothing provides: {import}"))
                .note("`--with NAME=FILE` adds a module that others can import from")
        }
        FaultKind::Host(Stop::OutputClosed) => Wording::trap("standard output is closed"),
        FaultKind::Host(Stop::Timeout) => {
            let in_loop = innermost.and_then(Frame::instr).is_some_and(|it| it.op == Op::Loop);
            let what = if in_loop { "this loop" } else { "this code" };
            let seconds = settings.timeout.unwrap_or_default().as_secs_f64();
            Wording::new(
                Code::Timeout,
                format!("timed out: {what} was still running after {seconds} s"),
            )
            .note("`--timeout SECONDS` sets the limit")
        }
        FaultKind::Host(Stop::OutOfMemory) => {
            Wording::new(Code::Exhausted, "out of memory").note(memory_limit(settings))
        }
        FaultKind::BadImport(_, message) => Wording::new(Code::CannotRun, message),
        FaultKind::Engine(message) => {
            Wording::new(Code::CannotRun, format!("the engine failed: {message}"))
        }
    }
}

fn memory_limit(settings: &Settings) -> String {
    let limit = settings.max_memory >> 20;
    format!(
        "memories, tables, objects and strings may take {limit} MiB together; `--max-memory` sets this"
    )
}

pub(super) fn lacking_feature(at: FileSpan, feature: Feature) -> Failure {
    let name = feature.name();
    let advice = match feature {
        Feature::LegacyExceptions => {
            "it runs `try_table`, which replaces `try`, `catch`, `delegate` and `rethrow`"
        }
        _ => "it runs WebAssembly 3.0 with threads, wide arithmetic and custom page sizes",
    };
    Failure::new(
        Code::CannotRun,
        at,
        format!("the engine cannot run this: it lacks the `{name}` feature"),
    )
    .notes([advice])
}

/// The engine does not compile a module that is valid, perhaps because of one of its limits.
pub(super) fn refused(executable: &Executable, error: &wasmtime::Error) -> Failure {
    let message = format!("the engine refuses this module: {}", error.root_cause());
    Failure::new(Code::CannotRun, executable.locate_start(), message)
}
