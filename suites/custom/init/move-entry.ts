// A server's entry has paths relative to the working folder. In a suite file they are relative to that file.
import { isAbsolute, relative, resolve, sep } from "node:path";
import type { ServerEntry } from "../../../formats/suite-file/schema.js";
import { mapTexts } from "../scratch-path.js";
import { mapPaths } from "../servers/arguments.js";

/** VS Code's and Cursor's name for the project's folder. */
const WORKSPACE = /\$\{workspaceFolder\}/g;
/** VS Code asks the user for such a value. */
const INPUT = /\$\{input:([^}]*)\}/g;

export const variableName = (text: string): string =>
  text
    .replace(/\W+/g, "_")
    .replace(/^(?=\d)/, "_")
    .toUpperCase();

/** The entry as it must be written in a suite file in `folder`. */
export function moveEntry(given: ServerEntry, folder: string): ServerEntry {
  const moved = (path: string): string => {
    if (isAbsolute(path) || /[{$]/.test(path) || folder === process.cwd()) return path;
    const way = relative(folder, resolve(path)).replaceAll(sep, "/");
    // With no dot or slash it would be taken for a package or a command.
    return /[./]/.test(way) ? way : `./${way}`;
  };
  const inEnv = mapTexts(given.env, (text) => text.replace(WORKSPACE, () => `{suite}/${moved(".")}`));
  const entry = mapTexts({ ...given, ...(inEnv && { env: inEnv }) }, (text) =>
    text.replace(WORKSPACE, ".").replace(INPUT, (_, name: string) => `\${${variableName(name)}}`),
  );
  const { command, args, cwd } = entry;
  if (command === undefined) return entry;
  if (cwd !== undefined) return { ...entry, cwd: moved(cwd) };
  // As data, "." is the task's own folder, wherever the suite file is.
  const data = (path: string): string =>
    resolve(path) === process.cwd() && !isAbsolute(path) ? path : moved(path);
  return {
    ...entry,
    command: /[/\\]/.test(command) ? moved(command) : command,
    ...(args && { args: mapPaths(command, args, process.cwd(), { program: moved, data }) }),
  };
}
