//! The work on one input: reading it, reporting on it, and writing what is made of it.

use std::collections::HashSet;
use std::io;
use std::path::Path;
use std::sync::Arc;

use super::log::{Status, Stopped};
use super::output::{self, OutputKind};
use super::replace::Replacement;
use super::stream::FileStream;
use super::{Input, Log, Output, Step};
use crate::base::{Source, WASM_MAGIC, decode};
use crate::diagnostics::render::{Report, Sources};
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::Options;
use crate::tools::config::Config;
use crate::tools::dis::DisassembleOptions;
use crate::tools::dis::{binary_of, dropped_annotations};
use crate::tools::format::FormatOptions;

pub struct Job {
    pub input: Input,
    /// The nearest `wgc.toml`, with the common flags put over it.
    pub config: Arc<Config>,
    pub log: Log,
    /// The identities of the other files that it has read, which no output may replace.
    pub inputs: Arc<HashSet<Input>>,
}

impl Job {
    /// A job for a share of this one's work, with a log of its own.
    pub fn fork(&self) -> Job {
        Job {
            input: self.input.clone(),
            config: self.config.clone(),
            log: Log::new(self.log.style),
            inputs: self.inputs.clone(),
        }
    }

    /// The default options, with the features chosen for this input.
    pub fn options(&self) -> Options {
        self.config.options()
    }

    /// What makes the text that `wgc dis` prints, whose lines messages about a binary name.
    pub fn disassemble_options(&self) -> DisassembleOptions {
        let format = self.config.format_options(FormatOptions::default());
        DisassembleOptions { format, ..Default::default() }
    }

    pub fn read_bytes(&mut self) -> Step<Vec<u8>> {
        self.input.read().map_err(|error| self.refuse(Error::io(error, self.input.path())))
    }

    pub fn read_text(&mut self) -> Step<Source<'static>> {
        let bytes = self.read_bytes()?;
        self.decode(bytes)
    }

    pub fn decode(&mut self, bytes: Vec<u8>) -> Step<Source<'static>> {
        decode(bytes).map_err(|undecodable| self.refuse(undecodable.into()))
    }

    /// The input as a binary. Text is assembled, without validation.
    pub fn read_binary(&mut self) -> Step<Vec<u8>> {
        let bytes = self.read_bytes()?;
        // An empty text is a module, but an empty file is likelier a build that failed.
        if bytes.is_empty() { Ok(bytes) } else { self.assemble(bytes) }
    }

    /// The binary of a module that is text or binary.
    pub fn assemble(&mut self, module: Vec<u8>) -> Step<Vec<u8>> {
        if module.starts_with(WASM_MAGIC) {
            return Ok(module);
        }
        let binary = binary_of(&module).map_err(|error| self.refuse(error))?.into();
        if let Some((text, warnings)) = dropped_annotations(&module) {
            self.report(&text, warnings);
        }
        Ok(binary)
    }

    /// Reports `error`, without applying `allow` and `deny`.
    pub fn refuse(&mut self, error: Error) -> Stopped {
        self.log.error(self.input.path(), error)
    }

    /// The value of a library call on `text`. Its error is reported, and stops the job.
    pub fn accept<T>(&mut self, text: &str, result: Result<T, Error>) -> Step<T> {
        result.map_err(|error| {
            // The error's own report will do, unless `allow` or `deny` changes a diagnostic.
            if !self.config.lints.affect(error.diagnostics()) {
                return self.refuse(error);
            }
            self.report(text, error.diagnostics().to_vec());
            Stopped
        })
    }

    /// Reports diagnostics about `text`, as `allow` and `deny` say. An error makes the status 1.
    pub fn report(&mut self, text: &str, mut diagnostics: Vec<Diagnostic>) {
        self.config.lints.apply(&mut diagnostics);
        let report = Report::new(&Sources::one(text), &diagnostics, self.log.style.selection);
        self.log.report(self.input.path(), &report);
    }

    pub fn stop_on_errors(&self) -> Step {
        if self.log.status == Status::Fine { Ok(()) } else { Err(Stopped) }
    }

    /// Writes a binary made from the input, unless that would reach a terminal.
    pub fn write_binary(&mut self, output: &Output, bytes: Vec<u8>) -> Step {
        match output {
            Output::File(path) => self.write_file(path, &bytes, OutputKind::Binary),
            Output::Stdout if self.log.style.stdout_is_terminal => {
                Err(self.log.fail(output::NOT_TO_A_TERMINAL))
            }
            Output::Stdout => {
                self.log.print_bytes(bytes);
                Ok(())
            }
        }
    }

    /// Writes text made from the input.
    pub fn write_text(&mut self, output: &Output, text: String) -> Step {
        match output {
            Output::File(path) => self.write_file(path, text.as_bytes(), OutputKind::Text),
            Output::Stdout => {
                self.log.print(text);
                Ok(())
            }
        }
    }

    /// Writes a binary, and a text that belongs with it to `path`. If either cannot be written, both
    /// old files stay.
    pub fn write_binary_and_text(
        &mut self,
        output: &Output,
        binary: Vec<u8>,
        path: &Path,
        text: &str,
    ) -> Step {
        let staged = self.stage(path, text.as_bytes(), OutputKind::Text)?;
        self.write_binary(output, binary)?;
        if let Output::Stdout = output {
            self.log.flush()?;
        }
        self.commit(path, staged)
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8], content: OutputKind) -> Step {
        let staged = self.stage(path, bytes, content)?;
        self.commit(path, staged)
    }

    fn stage(
        &mut self,
        path: &Path,
        bytes: &[u8],
        content: OutputKind,
    ) -> Step<Option<Replacement>> {
        self.refuse_if_input(path)?;
        self.written(path, output::stage(path, bytes, content))
    }

    /// Starts to replace a regular file. `None` if `path` is anything else.
    pub fn stream_to(&mut self, path: &Path) -> Step<Option<FileStream>> {
        self.refuse_if_input(path)?;
        self.written(path, FileStream::start(path))
    }

    fn refuse_if_input(&mut self, path: &Path) -> Step {
        let is_input = |file: Input| file == self.input.identity() || self.inputs.contains(&file);
        if path.is_file() && is_input(Input::File(path.to_owned()).identity()) {
            let message = "is the input, and would be overwritten: name another output with `-o`";
            return Err(self.log.fail(format_args!("`{}` {message}", path.display())));
        }
        Ok(())
    }

    fn commit(&mut self, path: &Path, staged: Option<Replacement>) -> Step {
        self.written(path, staged.map_or(Ok(()), Replacement::commit))
    }

    /// Reports a write to `path` that failed.
    pub fn written<T>(&mut self, path: &Path, result: io::Result<T>) -> Step<T> {
        result.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Stopped,
            _ => self.log.fail(format_args!("cannot write `{}`: {error}", path.display())),
        })
    }
}
