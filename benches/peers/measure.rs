//! The wall time and peak memory of a whole process.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fmt, io};

use crate::{Result, child};

/// A command that can be run again and again.
#[derive(Clone)]
pub struct Process {
    words: Vec<OsString>,
    stdin: Option<PathBuf>,
    one_thread: bool,
    status: i32,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub milliseconds: f64,
    pub megabytes: f64,
}

impl Process {
    pub fn new(program: impl Into<OsString>) -> Process {
        Process { words: vec![program.into()], stdin: None, one_thread: false, status: 0 }
    }

    pub fn arg(mut self, argument: impl Into<OsString>) -> Process {
        self.words.push(argument.into());
        self
    }

    pub fn stdin(self, path: &Path) -> Process {
        Process { stdin: Some(path.to_owned()), ..self }
    }

    /// The same arguments for another build of the program.
    pub fn with_program(mut self, program: &Path) -> Process {
        self.words[0] = program.into();
        self
    }

    pub fn one_thread(self) -> Process {
        Process { one_thread: true, ..self }
    }

    /// A run with any other exit status is a failure, not a measurement.
    pub fn exits(self, status: i32) -> Process {
        Process { status, ..self }
    }

    /// A child's peak memory starts from its parent's, so the parent is a new, small process.
    fn run(&self) -> Result<Cost> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(child::STOPWATCH).args(&self.words).stderr(Stdio::inherit());
        if let Some(path) = &self.stdin {
            command.stdin(File::open(path)?);
        }
        if self.one_thread {
            command.env("RAYON_NUM_THREADS", "1");
        }
        let (status, milliseconds, megabytes): (Option<i32>, _, _) =
            serde_json::from_slice(&command.output()?.stdout)?;
        match status {
            Some(status) if status == self.status => Ok(Cost { milliseconds, megabytes }),
            Some(status) => Err(format!("failed: exit {status}").into()),
            None => Err("failed: killed".into()),
        }
    }
}

/// The median cost of each process. They take turns, so that noise falls on all alike.
pub fn medians<const N: usize>(processes: [Process; N], runs: usize) -> Result<[Cost; N]> {
    let mut costs = [const { Vec::new() }; N];
    for _ in 0..runs {
        for (process, costs) in processes.iter().zip(&mut costs) {
            costs.push(process.run()?);
        }
    }
    Ok(costs.map(|costs| Cost {
        milliseconds: median(costs.iter().map(|cost| cost.milliseconds).collect()),
        megabytes: median(costs.iter().map(|cost| cost.megabytes).collect()),
    }))
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// Runs a program, and prints its exit status, milliseconds and megabytes as JSON.
pub fn stopwatch(program: &OsStr, arguments: &[OsString]) -> Result<()> {
    let mut command = Command::new(program);
    command.args(arguments).stdout(Stdio::null()).stderr(Stdio::null());
    let start = Instant::now();
    let status = command.status()?;
    let milliseconds = start.elapsed().as_secs_f64() * 1e3;
    println!("{}", serde_json::json!([status.code(), milliseconds, peak_megabytes_of_children()?]));
    Ok(())
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library does not tell a child's resource use")]
fn peak_megabytes_of_children() -> io::Result<f64> {
    // SAFETY: `rusage` holds only integers, for which zero is valid, and `getrusage` writes
    // nothing but the one that it is given.
    let (result, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage), usage)
    };
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    if result == 0 {
        Ok(usage.ru_maxrss as f64 * unit / 1e6)
    } else {
        Err(io::Error::last_os_error())
    }
}

#[cfg(not(unix))]
fn peak_megabytes_of_children() -> io::Result<f64> {
    Err(io::Error::other("the benchmark measures memory only on Unix"))
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} ms, {:.0} MB", self.milliseconds, self.megabytes)
    }
}
