//! `wgc asm` for a module that has `link = true`.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::debug::Plan;
use super::project::path_in;
use crate::base::FileId;
use crate::cli::host::{Job, Output, Selection, Step, Workspace};
use crate::cli::link::{Request, summary_line};
use crate::diagnostics::{Code, Diagnostic, Stage};
use crate::driver::{LinkOptions, Options};

/// A project's module to link, by its position in the layout.
pub(super) struct LinkedTarget<'a> {
    pub selection: &'a Selection,
    pub position: usize,
    /// The positions of all the modules that this run builds.
    pub built: &'a [usize],
    pub output: &'a Output,
    pub plan: &'a Plan,
}

/// The linked binary, and its source map.
pub(super) fn build(
    job: &mut Job,
    workspace: &Workspace,
    target: LinkedTarget,
    options: Options,
) -> Step<(Vec<u8>, Option<String>)> {
    let LinkedTarget { selection, position, built, output, plan } = target;
    let (project, layout) = (&workspace.project, &selection.layout);
    let folder = selection.leader.path().parent().unwrap_or(Path::new(""));
    let mut listed: HashMap<FileId, &PathBuf> = HashMap::default();
    let mut built_apart: HashSet<FileId> = HashSet::default();
    let mut main = None;
    for &(module, at) in &workspace.loaded {
        let (files, parts) = (&layout.modules[at], project.parts(module));
        listed.extend(parts.iter().copied().zip(&files.parts));
        if at == position {
            main = Some(module);
        } else if built.binary_search(&at).is_ok() && !files.link && files.output.is_some() {
            built_apart.extend(parts);
        }
    }
    let main = main.expect("a target is a module that was loaded");
    project.parts(main).iter().for_each(|part| _ = built_apart.remove(part));

    let files = &layout.modules[position];
    let request = Request {
        main,
        link: LinkOptions::default(),
        options,
        name: files.is_named.then(|| files.name.clone()),
        folder,
        path_of: &|file| path_in(folder, listed[&file]),
    };
    // A module that is also built by itself reports its own errors and warnings.
    let is_reported = |found: &Diagnostic| {
        let is_about_linking = found.code.stage() == Stage::Project
            || matches!(found.code, Code::FeatureOff | Code::Dropped);
        is_about_linking || !built_apart.contains(&found.file())
    };
    let (binary, map, summary) = request.link(job, workspace, plan, is_reported)?;
    job.log.note(summary_line(&summary, output, binary.len()));
    Ok((binary, map))
}
