import { existsSync, mkdirSync, rmdirSync, statfsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../util/errors.js";
import { fetchFile, partPath, sizeOf } from "./fetch-file.js";
import { GatedError, type HubFile, isWhole } from "./hub.js";
import { type Selection, selectFiles } from "./select-files.js";
import type { Offer } from "./sources.js";

export interface DownloadPlan {
  root: string;
  missing: HubFile[];
  /** Files that are here, but differ from the repository's. They are kept unless overwriting was asked for. */
  changed: string[];
  /** The splits that the chosen tasks are in. */
  splits: string[];
  selectedFiles: number;
  selectedBytes: number;
  /** What is still to come, after parts that an earlier attempt left. */
  bytesToFetch: number;
}

export function byteSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(bytes || 1) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

const totalOf = (files: HubFile[]): number => files.reduce((sum, { size }) => sum + size, 0);

export async function planDownload(
  offer: Offer,
  root: string,
  selection: Selection,
  overwrite = false,
): Promise<DownloadPlan> {
  const selected = selectFiles(offer, selection);
  const plan: DownloadPlan = {
    root,
    missing: [],
    changed: [],
    splits: ["test", "train"].filter((split) =>
      selected.some(({ localPath }) => localPath.startsWith(`${split}/`)),
    ),
    selectedFiles: selected.length,
    selectedBytes: totalOf(selected),
    bytesToFetch: 0,
  };
  for (const file of selected) {
    const path = join(root, file.localPath);
    if (await isWhole(path, file)) continue;
    if (existsSync(path) && !overwrite) plan.changed.push(file.localPath);
    else plan.missing.push(file);
  }
  plan.bytesToFetch = plan.missing.reduce(
    (sum, file) => sum + Math.max(0, file.size - sizeOf(partPath(root, file))),
    0,
  );
  return plan;
}

/** Returns why gated files were left out. They do not stop the others. */
export async function runDownload(
  plan: DownloadPlan,
  onProgress: (done: number, total: number) => void,
  signal?: AbortSignal,
): Promise<string[]> {
  const { root, missing, bytesToFetch } = plan;
  mkdirSync(root, { recursive: true });
  const { bavail, bsize } = statfsSync(root);
  if (bytesToFetch > bavail * bsize) {
    throw new InputError(
      `The download needs ${byteSize(bytesToFetch)}, and the disk of ${root} has ${byteSize(bavail * bsize)} free.`,
      "Free some space, choose another --data, or narrow it with --capability and --domain.",
    );
  }
  const refusals: string[] = [];
  const total = totalOf(missing);
  let done = 0;
  for (const file of missing) {
    await fetchFile(root, file, (held) => onProgress(done + held, total), signal).catch((error) => {
      if (!(error instanceof GatedError)) throw error;
      refusals.push(error.message);
    });
    done += file.size;
  }
  try {
    rmdirSync(join(root, ".downloads"));
  } catch {
    // It holds parts for a later attempt, or was never made.
  }
  return refusals;
}
