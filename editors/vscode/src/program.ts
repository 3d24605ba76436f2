// Decides between an installed `wgc` and the bundled server.

import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";

const NAME = "wgc";

/** The program that the setting `wgc.path` names, or else the one on the `PATH`, if there is one. */
export function findProgram(setting: string | undefined): string | undefined {
  if (setting && setting !== NAME) {
    return setting;
  }
  const file = process.platform === "win32" ? `${NAME}.exe` : NAME;
  // A relative entry would let the folder that is open supply the program.
  const folders = (process.env.PATH ?? "").split(delimiter).filter(isAbsolute);
  return folders.map((folder) => join(folder, file)).find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
