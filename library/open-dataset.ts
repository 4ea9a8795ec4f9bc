import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { RunHeader } from "../formats/journal.js";
import { Dataset, holdsDataset, type Split, type TasksWanted } from "../formats/vakra/dataset.js";
import { cacheFolder } from "../util/cache-folder.js";
import { InputError } from "../util/errors.js";
import { compiledPath } from "../util/package-info.js";

export interface DataOptions {
  /** A dataset's folder. The default is TOOLGAUGE_DATA, then `./data` if it holds one, then the starter suite. */
  data?: string;
  /** The default is test, or train where only that has the tasks. */
  split?: Split;
}

const CACHED_STARTER = /^starter-[0-9a-f]{16}$/;

/** The folder that `import`, `download` and `generate` write to. */
export function dataFolder({ data }: DataOptions): string {
  return data || process.env.TOOLGAUGE_DATA || "data";
}

/**
 * A dataset of VAKRA's layout. With no split chosen, `wanted` decides between test and train.
 * @throws InputError when the folder holds no dataset.
 * @example const tasks = (await openDataset()).tasks(2, "hockey");
 */
export async function openDataset(options: DataOptions = {}, wanted: TasksWanted = {}): Promise<Dataset> {
  const folder = dataFolder(options);
  if (holdsDataset(folder)) return new Dataset(folder, options.split ?? splitWith(wanted, folder));
  if (folder === "starter" || !(options.data || process.env.TOOLGAUGE_DATA)) {
    return new Dataset(await starterFolder(), options.split);
  }
  throw new InputError(
    existsSync(folder)
      ? `${folder} holds no dataset: it has no catalogs, databases or tasks.`
      : `${folder} does not exist.`,
    "Check --data and TOOLGAUGE_DATA, or leave both out to use the starter suite.",
  );
}

/** VAKRA's test split is gated, and has other domains than its train split. */
function splitWith(wanted: TasksWanted, folder: string): Split {
  const has = (split: Split): boolean => new Dataset(folder, split).hasTasks(wanted);
  return !has("test") && has("train") ? "train" : "test";
}

/** The dataset that a run used, unless the caller names another. */
export function openDatasetOfRun(
  header: RunHeader | undefined,
  options: DataOptions,
  wanted?: TasksWanted,
): Promise<Dataset> {
  if (!header) return openDataset(options, wanted);
  const { path, starter } = header.dataset;
  const split = options.split ?? header.settings.split;
  if (options.data) return openDataset({ data: options.data, split });
  // Every release builds the same starter, and an earlier one's cache may be gone or half cleaned away.
  if (starter && CACHED_STARTER.test(basename(path)))
    return starterFolder().then((folder) => new Dataset(folder, split));
  if (holdsDataset(path) || starter) return openDataset({ data: holdsDataset(path) ? path : "starter", split });
  if (holdsDataset(dataFolder(options))) return openDataset({ split });
  throw new InputError(`The run's dataset is no longer at ${path}.`, "Say where it is with --data.");
}

/** The starter suite is built on first use, under a name that changes with its sources. */
async function starterFolder(): Promise<string> {
  const folder = join(cacheFolder(), `starter-${readFileSync(compiledPath("starter-id"), "utf8")}`);
  if (!existsSync(join(folder, "dataset.json")))
    await (await import("../authoring/starter/build-starter.js")).installStarter(folder);
  return folder;
}
