//! What every subcommand needs: flags, inputs, outputs, messages and the exit status.
//!
//! A [`Runner`] gives each input a [`Job`], which reads it, reports on it and writes its result.
//! A job's output is buffered in its [`Log`], so jobs run in parallel and still print in order.

#[cfg(target_os = "linux")]
mod attributes;
mod flags;
mod forecast;
mod input;
mod job;
mod log;
mod output;
mod replace;
mod rewrite;
mod runner;
mod selection;
#[cfg_attr(target_family = "wasm", path = "no_signals.rs")]
mod signals;
mod stream;
mod watch;
mod workspace;

pub(super) use flags::{DialectName, Flags, translate};
pub(super) use input::{Input, collect_inputs};
#[cfg(feature = "run")]
pub(super) use input::{find_inputs, project_folder};
pub(super) use job::Job;
pub(super) use log::{Log, Step, Stopped};
pub(super) use output::Output;
pub(super) use rewrite::{NewText, Rewrite, RewriteArgs};
pub(super) use runner::Runner;
pub(super) use selection::{DefineArgs, Relation, Selection, note_excluded};
pub(super) use watch::{WatchArgs, WatchScope};
pub(super) use workspace::{Workspace, relative};

pub(super) use crate::tools::config::load::Binaries;
