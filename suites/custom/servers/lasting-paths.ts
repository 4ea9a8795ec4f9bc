// Warns of the places outside the scratch folder that a stdio server is pointed at. No task gets a fresh copy of them.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { sample } from "../../../util/errors.js";
import { isRemote, type ServerPlan } from "./server-plan.js";

/** A notice for each server that has such places and no `reset`. */
export function lastingPaths({ servers, folder }: ServerPlan): string[] {
  return servers.flatMap(({ name, way, reset }) => {
    if (isRemote(way) || reset.length > 0) return [];
    const startsOutside = way.cwd !== undefined && !way.cwd.startsWith("{scratch}");
    const cwd = startsOutside ? [resolve(folder, way.cwd?.replace("{suite}", ".") ?? "")] : [];
    const paths = [...cwd, ...way.inPlace].filter((path) => existsSync(path));
    if (paths.length === 0) return [];
    return `The server "${name}" works in ${sample(paths)}, not in a copy. What a task writes there stays, unless you point the server at {scratch}.`;
  });
}
