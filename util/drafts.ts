// A file is written under another name and then renamed. A process that is killed leaves that draft behind.
import { readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeOf } from "./errors.js";

export const draftPath = (path: string): string => `${path}.${process.pid}.tmp`;

/** Removes the drafts of these files whose writer is gone. The files lie in one folder. */
export function removeAbandonedDrafts(paths: string[]): void {
  const folder = dirname(paths[0] ?? "");
  const names = new Set(paths.map((path) => basename(path)));
  try {
    for (const name of readdirSync(folder)) {
      const [, file = "", pid] = /^(.*)\.(\d+)\.tmp$/.exec(name) ?? [];
      if (names.has(file) && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // A folder that is missing or closed to us is for the writer to report.
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}
