// npx would look for a package from the scratch folder, and it adds most of a second to every start.
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { ServerCommand } from "../../../environment/mcp/process-transport.js";
import { isRecord, tryParseJson } from "../../../util/json.js";

const QUIET_FLAG = /^(-y|--yes|-q|--quiet|--no|--no-install|--offline|--prefer-offline)$/;
const PACKAGE = /^((?:@\w[\w.-]*\/)?\w[\w.-]*)(?:@(.+))?$/;

/** The node_modules folders in and above a folder, the nearest first. */
export function moduleFolders(folder: string): string[] {
  const here = join(folder, "node_modules");
  const above = dirname(folder) === folder ? [] : moduleFolders(dirname(folder));
  return existsSync(here) ? [here, ...above] : above;
}

/** `npx PACKAGE` as the package's own program, where it is installed above `folder`. Other commands stay. */
export function withLocalPackage({ command, args }: ServerCommand, folder: string): ServerCommand {
  if (!/^npx(\.cmd)?$/.test(basename(command))) return { command, args };
  const position = args.findIndex((word) => !QUIET_FLAG.test(word));
  const [, name, version] = PACKAGE.exec(args[position] ?? "") ?? [];
  const folders = moduleFolders(folder);
  for (const modules of folders) {
    const program = name && programOf(modules, name, version);
    if (program) return { command: program, args: args.slice(position + 1) };
  }
  // A range of versions is for npx to judge, in the project and with the project's registry.
  const hasPrefix = args.some((word) => word.startsWith("--prefix"));
  return { command, args: folders[0] && !hasPrefix ? [`--prefix=${dirname(folders[0])}`, ...args] : args };
}

function programOf(modules: string, name: string, version: string | undefined): string | undefined {
  const path = join(modules, name, "package.json");
  const manifest = existsSync(path) ? tryParseJson(readFileSync(path, "utf8")) : undefined;
  if (!isRecord(manifest) || (version !== undefined && version !== manifest.version)) return undefined;
  const programs = isRecord(manifest.bin) ? manifest.bin : { [basename(name)]: manifest.bin };
  const names = Object.keys(programs);
  const chosen = names.length === 1 ? names[0] : names.find((other) => other === basename(name));
  const script = chosen && programs[chosen];
  // Unlike a link in .bin, the script surely belongs to this package. cross-spawn reads its #! line on Windows.
  return typeof script === "string" ? join(modules, name, script) : undefined;
}
