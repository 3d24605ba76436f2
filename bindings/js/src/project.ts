// Modules in several files, with conditional text and imports from each other.

import * as wasm from "../../wasm/out/library.js";
import { encodeFiles, encodeOptions, expectObject } from "./arguments.js";
import { callForAssembly, callForDiagnostics } from "./call.js";
import type {
  AssembleOptions,
  Assembly,
  Diagnostic,
  LinkOptions,
  Options,
  Project,
} from "./types.js";

/** Every error and warning, for every value of each variable. Imports are checked against exports. */
export function checkProject(project: Project, options: Omit<Options, "file"> = {}): Diagnostic[] {
  const [json, { description, contents }] = [encodeOptions(options), encode(project)];
  const check = () => wasm.checkProject(description, contents, json);
  return callForDiagnostics(check, (file) => project.files[file]);
}

/**
 * Validates one module, with the first value of each variable, and turns it into a binary.
 * @throws {WgcError} if the module has any error.
 */
export function assembleProject(
  project: Project,
  module: string,
  options: Omit<AssembleOptions, "file"> = {},
): Assembly {
  return build(project, module, undefined, encodeOptions(options));
}

/**
 * Makes one binary of `main` and the modules that it imports from. It has the exports of `main`,
 * and only what they, a start function or an active segment reach.
 * @throws {WgcError} if a module has an error, or an import does not fit its export.
 */
export function link(project: Project, main: string, options: LinkOptions = {}): Assembly {
  const { with: others, exportAll, keepUnused, ...rest } = expectObject(options, "options");
  return build(project, main, { with: others, exportAll, keepUnused }, encodeOptions(rest));
}

function build(
  project: Project,
  name: string,
  link: LinkOptions | undefined,
  json: string,
): Assembly {
  const { description, contents, modules } = encode(project);
  const target = JSON.stringify({
    module: positionOf(name, modules, "module"),
    isLinked: link !== undefined,
    with: (link?.with ?? []).map((other) => positionOf(other, modules, "module")),
    exportAll: link?.exportAll ?? false,
    keepUnused: link?.keepUnused ?? false,
  });
  const work = () => wasm.buildProject(description, contents, target, json);
  return callForAssembly(work, (file) => project.files[file]);
}

/** The project as bindings/wasm/library/src/project.rs reads it, and the names of its modules. */
function encode(project: Project) {
  const { files, modules: listed, define, ...unknown } = expectObject(project, "project");
  for (const key of Object.keys(unknown)) {
    throw new TypeError(`a project has \`files\`, \`modules\` and \`define\`, and no \`${key}\``);
  }
  const { list, contents } = encodeFiles(files);
  const names = list.map(({ name }) => name);
  const entries = listed
    ? Object.entries(expectObject(listed, "modules"))
    : names.map((name) => [stemOf(name), name] as const);
  const modules = entries.map(([name, value], position) => {
    const parts = [value].flat().map((part) => positionOf(part, names, "file"));
    if (parts.length === 0 || (parts.length > 1 && parts.some((part) => list[part].isBinary))) {
      throw new TypeError(`the module \`${name}\` must be one binary, or one or more texts`);
    }
    if (!listed && entries.findIndex(([other]) => other === name) < position) {
      throw new TypeError(`two files would be the module \`${name}\`: name them in \`modules\``);
    }
    return [name, parts] as const;
  });
  const variables = define && Object.entries(expectObject(define, "variables"));
  const values = variables?.map(([name, value]) => [name, [value].flat().map(String)]);
  const description = JSON.stringify({ files: list, modules, define: values });
  return { description, contents, modules: modules.map(([name]) => name) };
}

/** `lists` for `src/lists.wat`. */
function stemOf(path: string): string {
  return path.replace(/^.*[/\\]/, "").replace(/(?<=.)\.[^.]*$/, "");
}

function positionOf(name: string, names: string[], noun: string): number {
  const position = names.indexOf(name);
  if (position < 0) {
    throw new TypeError(`the project has no ${noun} \`${name}\`; it has \`${names.join("`, `")}\``);
  }
  return position;
}
