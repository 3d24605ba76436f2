//! Text that holds no module fields: `(module binary …)` and components.

#[cfg(feature = "components")]
use super::component::assemble as component;
use crate::base::Span;
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::{Analysis, Mentions, Options};
use crate::language::{Dialect, Feature};
use crate::syntax::parse::Opaque;

/// The binary of such a text. Its errors go to the analysis.
pub(super) fn binary(analysis: &mut Analysis, options: &Options) -> Option<Vec<u8>> {
    let (bytes, errors) = match analysis.parsed.opaque.as_ref()? {
        Opaque::Binary(head, bytes) if options.validate && !analysis.has_errors() => {
            (bytes.clone(), check_binary(*head, bytes, options))
        }
        Opaque::Binary(_, bytes) => (bytes.clone(), Vec::new()),
        Opaque::Component(head) if options.features.has(Feature::ComponentModel) => {
            match component(analysis.text, *head, options) {
                Ok(bytes) => (bytes, Vec::new()),
                Err(error) => (Vec::new(), vec![*error]),
            }
        }
        Opaque::Component(head) => {
            let error = Diagnostic::new(
                Code::FeatureOff,
                *head,
                "a component needs the `component-model` feature, which is off",
            );
            (Vec::new(), vec![error.note("turn it on with `--features component-model`")])
        }
    };
    analysis.diagnostics.extend(errors);
    Some(bytes)
}

/// Prints the binary and validates that text, so that there is still one validator.
fn check_binary(head: Span, bytes: &[u8], options: &Options) -> Vec<Diagnostic> {
    let text = match well_formed(bytes).and_then(|()| print(bytes)) {
        Ok(text) => text,
        Err(problem) => {
            return vec![Diagnostic::new(
                Code::MalformedBinary,
                head,
                format!("these bytes are not a module: {problem}"),
            )];
        }
    };
    let options = Options { dialect: Dialect::Standard, ..options.clone() };
    let errors = Analysis::new(&text, &options, Mentions::Skip)
        .diagnostics
        .into_iter()
        .filter(Diagnostic::is_error);
    let relocate = |error: Diagnostic| {
        let place =
            format!("in this binary, at `{}`", crate::base::clip(&text[error.span().range()]));
        Diagnostic {
            notes: error.notes,
            ..Diagnostic::new(error.code, head, error.message).here(place)
        }
    };
    errors.map(relocate).collect()
}

fn print(bytes: &[u8]) -> Result<String, String> {
    let mut text = String::new();
    wasmprinter::Config::new()
        .print(bytes, &mut WithoutCustomSections(&mut text))
        .map_err(|error| format!("{error:#}"))?;
    Ok(text)
}

/// A custom section cannot make a module invalid, whatever it holds.
struct WithoutCustomSections<'a>(&'a mut String);

impl wasmprinter::Print for WithoutCustomSections<'_> {
    fn write_str(&mut self, text: &str) -> std::io::Result<()> {
        self.0.push_str(text);
        Ok(())
    }

    fn print_custom_section(
        &mut self,
        _name: &str,
        _offset: u64,
        _data: &[u8],
    ) -> std::io::Result<bool> {
        Ok(true)
    }
}

/// Checks the rules of the binary format that the printed text cannot show.
fn well_formed(bytes: &[u8]) -> Result<(), String> {
    use wasmparser::{Encoding, Operator, Payload};
    let problem = |error: wasmparser::Error| error.to_string();
    let mut has_data_count = false;
    for payload in wasmparser::Parser::new(0).parse_all(bytes) {
        match payload.map_err(problem)? {
            Payload::Version { num: 1, encoding: Encoding::Module, .. } => {}
            Payload::Version { .. } => return Err("the version is not 1".into()),
            Payload::UnknownSection { id, .. } => {
                return Err(format!("there is no section with the id {id}"));
            }
            Payload::DataCountSection { .. } => has_data_count = true,
            Payload::CodeSectionEntry(body) if !has_data_count => {
                for op in body.get_operators_reader().map_err(problem)? {
                    use Operator::{ArrayInitData, ArrayNewData, DataDrop, MemoryInit};
                    if let MemoryInit { .. }
                    | DataDrop { .. }
                    | ArrayNewData { .. }
                    | ArrayInitData { .. } = op.map_err(problem)?
                    {
                        return Err(
                            "code names a data segment, and there is no data count section".into(),
                        );
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}

#[cfg(not(feature = "components"))]
fn component(_text: &str, head: Span, _options: &Options) -> Result<Vec<u8>, Box<Diagnostic>> {
    let error =
        Diagnostic::new(Code::Component, head, "this build of `wgc` does not assemble components");
    Err(error.note("turn on the crate's `components` feature").into())
}
