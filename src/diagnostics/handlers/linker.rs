//! What stops `wgc link`, and what it could not keep.

use foldhash::HashSet;

use crate::base::{CompactSort, FileId, MappedText, Offset, Span, clip, listed};
use crate::diagnostics::frontend::feature_setting;
use crate::diagnostics::{Code, Diagnostic, Label};
use crate::language::Feature;
use crate::semantics::validate::{Findings, ModuleErrorKind};
use crate::syntax::Locator;
use crate::transform::link::{DropReason, Loss, Need, NeedReason, Problem};

/// The most modules that one error points at.
const MAX_LABELS: usize = 8;

/// One of the modules that are linked.
pub(crate) struct LinkedText<'a> {
    pub name: &'a str,
    pub first_file: FileId,
    /// `None` for a binary.
    pub text: Option<&'a MappedText<'a>>,
}

impl LinkedText<'_> {
    /// The form or token at `at`, in its file. Everything in a binary is at the file's start.
    fn locate(&self, at: Offset) -> (FileId, Span) {
        let in_text = |it: &MappedText| it.map.to_file(Locator::new(&it.text).excerpt(at));
        self.text.map_or((self.first_file, Span::at(0)), in_text)
    }

    fn label(&self, at: Offset, message: impl Into<String>) -> Label {
        let (file, span) = self.locate(at);
        Label { file, ..Label::new(span, message) }
    }

    fn diagnostic(&self, code: Code, at: Offset, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            labels: vec![self.label(at, "")],
            ..Diagnostic::new(code, Span::at(0), message)
        }
    }
}

pub(crate) fn failure(input: &LinkedText, at: Offset, problem: Problem) -> Diagnostic {
    let name = clip(input.name);
    let (message, note) = match problem {
        Problem::ObjectFile => (
            format!("`{name}` is an object file, and cannot be linked as a module"),
            "its relocations must be applied first: link it with `wasm-ld`",
        ),
        Problem::ImportCycle => (
            format!("no module defines this import of `{name}`"),
            "the export that it names is an import too, and following such exports leads in a circle",
        ),
        Problem::GlobalCycle => (
            format!("the initial value of a global in `{name}` depends on itself"),
            "it reads an imported global, whose value in turn needs this one",
        ),
        Problem::TableValue => (
            format!("the initial value of a table in `{name}` is too large to link"),
            "a table can read no global of its own module, so the value must be written out; let the table hold null, and the start function fills it",
        ),
    };
    input.diagnostic(Code::Unlinkable, at, message).note(note)
}

pub(crate) fn component(head: Span) -> Diagnostic {
    Diagnostic::new(Code::Unlinkable, head, "a component cannot be linked or run; only modules can")
}

pub(crate) fn not_in_draft(main: &LinkedText) -> Diagnostic {
    main.diagnostic(
        Code::NotInDraft,
        0,
        "the linked module cannot be written in the GC draft's encoding",
    )
    .note("assemble each module by itself with that encoding to see what the draft lacks")
}

/// The errors of the linked module: one for each feature that it needs and that is off. The inputs
/// are valid, so any other error is a fault of the linker.
pub(crate) fn invalid_result(
    findings: &Findings,
    needs: &[Need],
    inputs: &[LinkedText],
    main: usize,
) -> Vec<Diagnostic> {
    let mut seen = HashSet::default();
    let features = findings.module_errors.iter().filter_map(|error| match error.kind {
        ModuleErrorKind::FeatureOff(feature, _) => Some(feature),
        _ => None,
    });
    let mut errors: Vec<Diagnostic> = (features.filter(|feature| seen.insert(feature.name())))
        .map(|feature| feature_off(feature, needs, inputs, main))
        .collect();
    if errors.is_empty() && !(findings.module_errors.is_empty() && findings.code_errors.is_empty())
    {
        let error = inputs[main].diagnostic(Code::Internal, 0, "the linked module is not valid");
        errors.push(error.note("this is a bug in `wgc`; nothing was written"));
    }
    errors
}

fn feature_off(feature: Feature, needs: &[Need], inputs: &[LinkedText], main: usize) -> Diagnostic {
    let mut seen = HashSet::default();
    let needs = Vec::from_iter(
        needs.iter().filter(|need| need.reason.feature() == feature && seen.insert(need.input)),
    );
    let message = format!("the linked module needs the `{}` feature, which is off", feature.name());
    let mut error = inputs[main].diagnostic(Code::FeatureOff, 0, message);
    if needs.is_empty() {
        error = error
            .note(format!("a module that `{}` is linked with uses it", clip(inputs[main].name)));
    } else {
        let label = |need: &&Need| {
            inputs[need.input].label(need.at, reason(need.reason, &clip(inputs[need.input].name)))
        };
        error.labels = needs.iter().take(MAX_LABELS).map(label).collect();
        let names = needs.iter().map(|need| inputs[need.input].name);
        error = error.note(format!("it is needed because of {}", quoted(names.collect())));
    }
    error.note(format!("turn it on with {}", feature_setting(feature.name())))
}

fn reason(reason: NeedReason, module: &str) -> String {
    match reason {
        NeedReason::OneOfSeveralMemories => format!("`{module}` has this memory"),
        NeedReason::OneOfSeveralTables => format!("`{module}` has this table"),
        NeedReason::LateSegment => {
            format!("`{module}` must write this segment after an earlier module is instantiated")
        }
        NeedReason::ForeignGlobal => {
            format!("`{module}` reads another module's global in this constant expression")
        }
    }
}

/// A warning for each renamed export, and one for each input and reason that sections are dropped.
pub(crate) fn losses(losses: &[Loss], inputs: &[LinkedText]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut sections = Vec::new();
    for loss in losses {
        match loss {
            &Loss::Section { input, at, ref name, reason } => {
                sections.push(((input, reason), at, name.as_str()))
            }
            &Loss::Unreadable { input, section } => {
                let message = format!(
                    "a part of the section `{section}` of `{}` is dropped",
                    clip(inputs[input].name)
                );
                warnings.push(
                    inputs[input]
                        .diagnostic(Code::Dropped, 0, message)
                        .note("it is damaged, or holds what `wgc` does not know"),
                );
            }
            Loss::ExportName { input, old, new } => {
                let message =
                    format!("the export `{}` is renamed to `{}`", clip(old.as_str()), clip(new));
                warnings.push(
                    inputs[*input]
                        .diagnostic(Code::RenamedExport, old.at, message)
                        .note("another module exports something else under that name"),
                );
            }
        }
    }
    sections.compact_sort_by_key(|section| section.0);
    for group in sections.chunk_by(|a, b| a.0 == b.0) {
        let ((input, reason), at, _) = group[0];
        let (names, module) =
            (quoted(group.iter().map(|section| section.2).collect()), clip(inputs[input].name));
        let message = match group.len() {
            1 => format!("the section {names} of `{module}` is dropped"),
            _ => format!("the sections {names} of `{module}` are dropped"),
        };
        warnings.push(inputs[input].diagnostic(Code::Dropped, at, message).note(match reason {
            DropReason::Stale => {
                "such a section describes one binary, and linking changes its offsets and indices"
            }
            DropReason::Repeated => {
                "a binary has only one such section, and another module's is kept"
            }
        }));
    }
    warnings
}

fn quoted(names: Vec<&str>) -> String {
    listed(names.into_iter().map(|name| format!("`{}`", clip(name))))
}
