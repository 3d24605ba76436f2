//! `wgc asm SCRIPT -o OUT.json`

use std::path::Path;
use std::sync::Arc;

use crate::cli::check::report_in_script;
use crate::cli::host::{Input, Job, Output, Step};
use crate::driver::Options;
use crate::tools::script::{self, Format, Script};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(super) enum FormatName {
    /// As `wasm-tools json-from-wast` writes it
    #[default]
    WasmTools,
    /// As wabt's `wast2json` writes it, for `spectest-interp`
    Wabt,
}

/// The modules go beside the JSON, which is written last.
pub(super) fn run(job: &mut Job, options: &Options, format: FormatName, output: &Path) -> Step {
    let text = job.read_text()?.text;
    let script = Script::with_inputs(job.input.path(), &text);
    let included = script.files().skip(1).map(|(path, _)| Input::File(path.to_owned()).identity());
    Arc::make_mut(&mut job.inputs).extend(included);
    if options.validate {
        report_in_script(job, &script, script::check(&script, options).errors);
        job.stop_on_errors()?;
    }
    let format = match format {
        FormatName::WasmTools => Format::WasmTools,
        FormatName::Wabt => Format::Wabt,
    };
    let stem = output.file_stem().unwrap_or_default().to_string_lossy();
    let name = job.input.path().to_string_lossy();
    let converted = match script::to_json(&script, &name, &stem, format, options) {
        Ok(converted) => converted,
        Err(errors) => {
            report_in_script(job, &script, errors);
            return job.stop_on_errors();
        }
    };
    for (name, content) in converted.files {
        job.write_binary(&Output::File(output.with_file_name(name)), content)?;
    }
    job.write_text(&Output::File(output.to_owned()), converted.json)
}
