//! What must hold for any input. The fuzz targets assert it, and `cargo test` does on `findings/`.
//!
//! Options are chosen by the length of the input, so that it is a plain `.wat` or `.wasm` file.

use wasmparser::{Validator, WasmFeatures};
use wgc::{
    Diagnostic, Dialect, DisassembleOptions, Features, FormatOptions, Indent, LinkOptions, Options,
    Project, Severity, Span,
};

const INTERNAL_ERROR: &str = "E0901";
const MALFORMED_BINARY: &str = "E0114";
const BRANCH_HINT: &str = "E0420";
const ENGINE_LIMIT: &str = "W0001";

/// Every diagnostic can be shown, `check` agrees with `assemble`, and a binary is valid.
pub fn assemble(text: &str) {
    let mut options = all_features();
    if text.len().is_multiple_of(8) {
        options.dialect = Dialect::GcDraft;
    }
    let diagnostics = wgc::check(text, &options);
    diagnostics.iter().for_each(|diagnostic| assert_sound(text, diagnostic));
    match wgc::assemble(text, &options) {
        Ok(assembly) => {
            assert_eq!(diagnostics.iter().find(|one| is_error(one)), None);
            assert!(assembly.warnings.iter().all(|warning| diagnostics.contains(warning)));
            if assembly.warnings.iter().all(|warning| warning.code() != ENGINE_LIMIT) {
                assert_valid(&assembly.binary);
            }
        }
        Err(error) => {
            assert_refusal(text, &error);
            assert!(diagnostics.iter().any(is_error), "only `assemble` finds {error}");
            // The encoder must also bear what the validator would have kept from it.
            options.validate = false;
            _ = wgc::assemble(text, &options);
        }
    }
}

/// Formatting keeps all but white space, keeps the binary, and a second pass changes nothing.
pub fn format(text: &str) {
    let options = format_options(text);
    let formatted = match wgc::format(text, &options) {
        Ok(formatted) => formatted,
        Err(error) => return assert_refusal(text, &error),
    };
    let visible = |text: &str| text.split_ascii_whitespace().collect::<String>();
    assert_eq!(visible(&formatted), visible(text));
    assert_eq!(wgc::format(&formatted, &options).unwrap(), formatted);
    assert_eq!(unvalidated_binary(&formatted), unvalidated_binary(text));
}

/// A valid text is left alone, and so is one that has been fixed.
pub fn fix(text: &str) {
    let options = all_features();
    let fixed = wgc::fix(text, &options);
    if wgc::assemble(text, &options).is_ok() {
        assert_eq!(fixed.text, text);
    }
    assert_eq!(fixed.changes.is_empty(), fixed.text == text);
    fixed.changes.iter().for_each(|change| assert_within(text, change.span));
    fixed.errors.iter().for_each(|error| assert_sound(&fixed.text, error));
    if fixed.text != text {
        assert_eq!(wgc::fix(&fixed.text, &options).text, fixed.text);
    }
}

/// Folding and unfolding keep the binary, take every valid text, and are done in one pass.
pub fn fold(text: &str) {
    let options = format_options(text);
    let binary = unvalidated_binary(text);
    for rewrite in [wgc::fold, wgc::unfold] {
        match rewrite(text, &options) {
            Ok(new) => {
                assert_eq!(unvalidated_binary(&new), binary);
                assert_eq!(rewrite(&new, &options).unwrap(), new);
            }
            Err(error) => {
                assert_refusal(text, &error);
                assert!(wgc::assemble(text, &all_features()).is_err(), "valid, yet {error}");
            }
        }
    }
}

/// A binary gets the verdict of `wasmparser`, alone and inside a text. If it is valid, each of
/// its texts assembles to an equal module.
pub fn decode(binary: &[u8]) {
    let checked = wgc::check_binary(binary, &all_features());
    let diagnostics = checked.as_ref().map_or_else(wgc::Error::diagnostics, Vec::as_slice);
    let has = |code| diagnostics.iter().any(|diagnostic| diagnostic.code() == code);
    assert!(!has(INTERNAL_ERROR));
    let bytes: String = binary.iter().map(|byte| format!("\\{byte:02x}")).collect();
    let embedded = wgc::assemble(&format!("(module binary \"{bytes}\")"), &all_features());
    if !wasmparser::Parser::is_core_wasm(binary) {
        return;
    }
    if !has(ENGINE_LIMIT) && !has(BRANCH_HINT) {
        let theirs = Validator::new_with_features(WasmFeatures::all()).validate_all(binary);
        assert_eq!(checked.is_ok(), theirs.is_ok(), "{checked:?} {:?}", theirs.err());
        assert_eq!(checked.is_ok(), embedded.is_ok(), "{checked:?} {embedded:?}");
    }
    let mut options = DisassembleOptions::default();
    (options.fold, options.stable) = (binary.len() % 2 == 1, binary.len().is_multiple_of(3));
    let printed = wgc::disassemble(binary, &options);
    assert_eq!(printed.is_err(), has(MALFORMED_BINARY));
    if let (Ok(text), Ok(_)) = (printed, checked) {
        let diff = wgc::diff(binary, &text).unwrap();
        assert!(diff.is_empty(), "{text}{diff}");
    }
}

/// The text holds the modules `app`, `lib` and `env`, with `;;;` between them. They link only if the
/// main one assembles. The result is valid, and has the main module's exports.
pub fn link(text: &str) {
    let (mut project, options) = (Project::new(), all_features());
    let add = |(name, text)| {
        let file = project.add_file(name, text);
        project.add_module(name, &[file])
    };
    let modules = Vec::from_iter(["app", "lib", "env"].into_iter().zip(text.split(";;;")).map(add));
    let mut link = LinkOptions::default();
    link.keep_unused = text.len().is_multiple_of(2);
    match project.link(modules[0], &link, &options) {
        Ok(linked) => {
            let alone = project.assemble(modules[0], &options).expect("it was linked");
            assert_eq!(export_names(&linked.binary), export_names(&alone.binary));
            if linked.warnings.iter().chain(&alone.warnings).all(|it| it.code() != ENGINE_LIMIT) {
                assert_valid(&linked.binary);
            }
        }
        Err(error) => {
            assert!(error.diagnostics().iter().any(is_error), "refused without an error");
            assert!(error.diagnostics().iter().all(|it| it.code() != INTERNAL_ERROR), "{error}");
            _ = error.to_string();
        }
    }
}

/// The search for repairs changes no verdict, and gives the same result each time. Its fixes can be
/// applied. A valid text first loses one word or parenthesis, so that most inputs are one slip away
/// from valid.
pub fn repair(text: &str) {
    let (mut options, plain) = (all_features(), all_features());
    options.repairs = true;
    let is_valid = |text: &str| !wgc::check(text, &plain).iter().any(is_error);
    let text = if is_valid(text) { with_a_slip(text) } else { text.to_owned() };
    let diagnostics = wgc::check(&text, &options);
    assert_eq!(!diagnostics.iter().any(is_error), is_valid(&text));
    assert_eq!(wgc::check(&text, &options), diagnostics);
    diagnostics.iter().for_each(|diagnostic| assert_sound(&text, diagnostic));
    for fix in diagnostics.iter().take(2).flat_map(Diagnostic::fixes) {
        let mut repaired = text.clone();
        fix.edits
            .iter()
            .rev()
            .for_each(|edit| repaired.replace_range(edit.span.range(), &edit.text));
        wgc::check(&repaired, &plain).iter().for_each(|it| assert_sound(&repaired, it));
    }
}

fn with_a_slip(text: &str) -> String {
    let mut pieces = Vec::from_iter(text.split_inclusive([' ', '(', ')']));
    let sum: usize = text.bytes().map(usize::from).sum();
    if let Some(position) = sum.checked_rem(pieces.len()) {
        pieces.remove(position);
    }
    pieces.concat()
}

fn export_names(binary: &[u8]) -> Vec<&str> {
    let sections =
        wasmparser::Parser::new(0).parse_all(binary).filter_map(|payload| match payload {
            Ok(wasmparser::Payload::ExportSection(exports)) => Some(exports),
            _ => None,
        });
    sections.flatten().flatten().map(|export| export.name).collect()
}

/// Without the search for repairs, which would take most of the time and has a target of its own.
fn all_features() -> Options {
    let mut options = Options::default();
    options.repairs = false;
    options.features = Features::all();
    options
}

fn format_options(text: &str) -> FormatOptions {
    let mut options = FormatOptions::default();
    options.width = [100, 40, 12][text.len() % 3];
    options.indent = [Indent::Spaces(2), Indent::Tabs][text.len() % 2];
    options
}

fn unvalidated_binary(text: &str) -> Option<Vec<u8>> {
    let mut options = all_features();
    options.validate = false;
    wgc::assemble(text, &options).ok().map(|assembly| assembly.binary)
}

fn assert_valid(binary: &[u8]) {
    if let Err(error) = Validator::new_with_features(WasmFeatures::all()).validate_all(binary) {
        panic!("the binary is invalid: {error}");
    }
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Error
}

fn assert_refusal(text: &str, error: &wgc::Error) {
    assert!(error.diagnostics().iter().any(is_error), "refused without an error");
    error.diagnostics().iter().for_each(|diagnostic| assert_sound(text, diagnostic));
    let steers_terminal = |char: char| char.is_control() && !matches!(char, '\n' | '\t');
    assert!(!error.to_string().contains(steers_terminal));
}

/// It is about the text and not about `wgc`, and an editor can show it and apply its fixes.
fn assert_sound(text: &str, diagnostic: &Diagnostic) {
    assert_ne!(diagnostic.code(), INTERNAL_ERROR, "{diagnostic}");
    diagnostic.labels().iter().for_each(|label| assert_within(text, label.span));
    for fix in diagnostic.fixes() {
        fix.edits.iter().for_each(|edit| assert_within(text, edit.span));
        let are_apart = fix.edits.is_sorted_by(|a, b| a.span.range().end <= b.span.range().start);
        assert!(are_apart, "the edits of {diagnostic} overlap");
    }
}

#[track_caller]
fn assert_within(text: &str, span: Span) {
    assert!(text.get(span.range()).is_some(), "{span:?} is not in the text");
}
