//! `wgc asm SCRIPT -o OUT.json`

use std::path::Path;

use crate::cli::host::{Job, Output, Step};
use crate::driver::Options;
use crate::tools::script;

/// The modules go beside the JSON, which is written last.
pub(super) fn run(job: &mut Job, options: &Options, output: &Path) -> Step {
    let text = job.read_text()?.text;
    if options.validate {
        job.report(&text, script::check(&text, options).errors);
        job.stop_on_errors()?;
    }
    let stem = output.file_stem().unwrap_or_default().to_string_lossy();
    let converted = script::to_json(&text, &job.input.path().to_string_lossy(), &stem, options);
    let converted = job.accept(&text, converted)?;
    for (name, content) in converted.files {
        job.write_binary(&Output::File(output.with_file_name(name)), content)?;
    }
    job.write_text(&Output::File(output.to_owned()), converted.json)
}
