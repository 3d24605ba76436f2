//! Projects. `bindings/js/src/project.ts` writes the JSON, and joins the files' bytes.

use serde::Deserialize;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};
use wgc::{FileId, LinkOptions, ModuleId, Project, Value};

use crate::failure::Failure;
use crate::{decode, options};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct File {
    pub name: String,
    /// Of its part of the joined bytes.
    length: usize,
    is_binary: bool,
}

/// Each file with its part of `contents`.
pub fn split<'a>(
    files: &'a [File],
    mut contents: &'a [u8],
) -> impl Iterator<Item = (&'a File, &'a [u8])> {
    files.iter().map(move |file| (file, contents.split_off(..file.length).unwrap_or_default()))
}

#[derive(Deserialize)]
struct Description {
    files: Vec<File>,
    /// Each module's name, and the positions of its parts among the files.
    modules: Vec<(String, Vec<usize>)>,
    /// Each variable's values, as `-D` takes them. `None` if the conditional annotations are off.
    define: Option<Vec<(String, Vec<String>)>>,
}

/// What to make of a project. A module is given by its position.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Target {
    module: usize,
    is_linked: bool,
    with: Vec<usize>,
    export_all: bool,
    keep_unused: bool,
}

fn load<'a>(
    description: &'a Description,
    contents: &'a [u8],
) -> Result<(Project<'a>, Vec<ModuleId>), Failure> {
    let mut project = Project::new();
    let mut add = |(file, content): (&File, &'a [u8])| {
        let added = match file.is_binary {
            true => project.add_binary(&file.name, content),
            false => decode(content).map(|text| project.add_file(&file.name, text)),
        };
        added.map_err(Failure::in_file(Some(&file.name)))
    };
    let files: Vec<FileId> =
        split(&description.files, contents).map(&mut add).collect::<Result<_, _>>()?;
    let add_module = |(name, parts): &(String, Vec<usize>)| {
        project.add_module(name, &Vec::from_iter(parts.iter().map(|&part| files[part])))
    };
    let modules = description.modules.iter().map(add_module).collect();
    if let Some(variables) = &description.define {
        project.expand();
        for (name, values) in variables {
            project.define(name, values.iter().map(|value| Value::parse(value)));
        }
    }
    Ok((project, modules))
}

/// Every error and warning.
#[wasm_bindgen(js_name = checkProject)]
pub fn check_project(description: &str, contents: &[u8], options: &str) -> Result<String, Failure> {
    let (description, read): (_, options::Read) =
        (options::parse(description)?, options::parse(options)?);
    let (project, _) = load(&description, contents)?;
    Ok(project.render_json(&read.levels()?.apply(project.check(&read.options()?))))
}

/// As [`crate::assemble`], for one module of a project, by itself or linked.
#[wasm_bindgen(js_name = buildProject, unchecked_return_type = "[Uint8Array<ArrayBuffer>, string, string | undefined]")]
pub fn build_project(
    description: &str,
    contents: &[u8],
    target: &str,
    options: &str,
) -> Result<Vec<JsValue>, Failure> {
    let (description, read): (_, options::Read) =
        (options::parse(description)?, options::parse(options)?);
    let (target, options): (Target, _) = (options::parse(target)?, read.options()?);
    let (project, modules) = load(&description, contents)?;
    let built = if target.is_linked {
        let mut link = LinkOptions::default();
        link.with = target.with.iter().map(|&module| modules[module]).collect();
        (link.export_all, link.keep_unused) = (target.export_all, target.keep_unused);
        project.link_with_debug_info(modules[target.module], &link, &options, &read.debug())
    } else {
        project.assemble_with_debug_info(modules[target.module], &options, &read.debug())
    };
    let (assembly, map) = read.levels()?.judge(&project, built).map_err(Failure::Input)?;
    Ok(vec![assembly.binary.into(), project.render_json(&assembly.warnings).into(), map.into()])
}
