//! Runs the real `wgc` in a folder of its own.

#![allow(dead_code, reason = "each test target uses a part of this")]

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{fs, str};

use tempfile::TempDir;

pub const WGC: &str = env!("CARGO_BIN_EXE_wgc");

/// A temporary folder, removed on drop.
pub struct Sandbox(TempDir);

/// What a finished process left.
pub struct Run(pub Output);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(TempDir::new().unwrap())
    }

    /// A folder that holds these files.
    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(name, content)| sandbox.write(name, content));
        sandbox
    }

    /// A folder that holds a copy of what `folder` holds.
    pub fn copy_of(folder: impl AsRef<Path>) -> Sandbox {
        let (sandbox, root) = (Sandbox::new(), folder.as_ref());
        let mut paths = vec![root.to_owned()];
        while let Some(path) = paths.pop() {
            match fs::read_dir(&path) {
                Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
                Err(_) => sandbox.write(
                    path.strip_prefix(root).unwrap().to_str().unwrap(),
                    fs::read(&path).unwrap(),
                ),
            }
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// The names at the top of the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `program`, set to run in this folder.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("NO_COLOR").env("TERM", "xterm");
        command.stdin(Stdio::null());
        command
    }

    /// `wgc`, with arguments that are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(WGC);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    pub fn run_with_stdin(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_ref()).and_then(|()| file.rewind()).unwrap();
        Run::of(self.command(arguments).stdin(file))
    }

    /// Runs a Bash script in which `$WGC` is the program: for limits, pipes and redirections.
    pub fn shell(&self, script: &str) -> Run {
        Run::of(self.program("bash").args(["-c", script]).env("WGC", WGC))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        Run(command.output().unwrap())
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.0.status.code(), Some(status), "{}: {}", self.0.status, self.stderr());
        self
    }

    /// Asserts that standard error holds `words`.
    #[track_caller]
    pub fn says(self, words: &str) -> Run {
        assert!(self.stderr().contains(words), "no `{words}` in:\n{}", self.stderr());
        self
    }

    /// Asserts that nothing at all was printed.
    #[track_caller]
    pub fn is_silent(&self) {
        assert_eq!((self.stdout(), self.stderr()), ("", ""));
    }

    pub fn stdout(&self) -> &str {
        str::from_utf8(&self.0.stdout).unwrap()
    }

    pub fn stderr(&self) -> &str {
        str::from_utf8(&self.0.stderr).unwrap()
    }

    /// Standard output, as one JSON value a line.
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.stdout().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
