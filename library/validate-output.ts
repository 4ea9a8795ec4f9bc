import { statSync } from "node:fs";
import { dirname } from "node:path";
import { foldersNamedFor } from "../benchmark/run-folder.js";
import { Journal } from "../formats/journal.js";
import { ALL_CAPABILITIES, type Capability } from "../formats/vakra/capabilities.js";
import { capabilityInName } from "../formats/vakra/capability-in-name.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import { submissionPath, submittedDomains } from "../formats/vakra/submission.js";
import { findReference } from "../suites/vakra/submissions/reference.js";
import { type FileReport, validateFile } from "../suites/vakra/submissions/validate-file.js";
import { InputError } from "../util/errors.js";
import { type DataOptions, openDatasetOfRun } from "./open-dataset.js";

export interface ValidateOptions extends DataOptions {
  /** Also checks every `capability_N_*` folder of these capabilities under `outputDir`. */
  capabilities?: readonly Capability[];
  outputDir?: string;
}

export interface Validation {
  /** True when there is at least one file and none has an error. */
  valid: boolean;
  files: FileReport[];
  /** What was passed over or could not be compared. */
  notes: string[];
}

interface Context {
  dataset?: Dataset;
  capability?: Capability;
}

/**
 * Checks submission files and folders against VAKRA's schema, and against the dataset's tasks and tools.
 * A bad file is reported in the result, not thrown.
 * @throws InputError when `data` holds no dataset.
 * @example const { valid } = await validateOutput(["output/my-run"]);
 */
export async function validateOutput(paths: string[], options: ValidateOptions = {}): Promise<Validation> {
  const { capabilities = [], outputDir = "output" } = options;
  const notes: string[] = [];
  const found = capabilities.flatMap((capability) => {
    const folders = foldersNamedFor(outputDir, { capability });
    if (folders.length === 0) notes.push(`There is no folder capability_${capability}_* under ${outputDir}.`);
    return folders;
  });
  const contexts = new Map<string, Context>();
  const files: FileReport[] = [];
  for (const path of new Set([...found, ...paths].flatMap((target) => filesAt(target, notes)))) {
    const context = contexts.get(dirname(path)) ?? (await contextOf(dirname(path), options, notes));
    contexts.set(dirname(path), context);
    const { dataset, capability } = context;
    const report = validateFile(path, (domain, uuids) => {
      const reference = dataset && findReference(dataset, domain, uuids, capability);
      // A starter that was only the default is no yardstick for a file with none of its ids.
      const isUnrelated =
        dataset?.manifest.starter && !options.data && !reference?.tasks.some(({ uuid }) => uuids.has(uuid));
      return isUnrelated ? undefined : reference;
    });
    if (!report.compared && report.records > 0) {
      notes.push(
        `${path}: ids, turns and tools are unknown to ${dataset?.manifest.name ?? "any dataset"} and were not compared. Name its dataset with --data.`,
      );
    }
    files.push(report);
  }
  return { valid: files.length > 0 && files.every(({ errors }) => errors.length === 0), files, notes };
}

function filesAt(path: string, notes: string[]): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile() && !path.endsWith("_tools.json")) return [path];
  if (!stats?.isDirectory()) {
    notes.push(stats ? `${path} is a tool log, not a submission, and was skipped.` : `${path} does not exist.`);
    return [];
  }
  const own =
    submittedDomains(path).length > 0
      ? [path]
      : ALL_CAPABILITIES.flatMap((capability) => foldersNamedFor(path, { capability }));
  const files = own.flatMap((folder) =>
    submittedDomains(folder).map((domain) => submissionPath(folder, domain)),
  );
  if (files.length === 0) notes.push(`${path} holds no submission files.`);
  return files;
}

async function contextOf(folder: string, options: DataOptions, notes: string[]): Promise<Context> {
  try {
    const header = Journal.open(folder)?.header;
    const capability = header?.settings.capability ?? capabilityInName(folder);
    const wanted = { capabilities: capability && [capability], domains: submittedDomains(folder) };
    return { dataset: await openDatasetOfRun(header, options, wanted), capability };
  } catch (error) {
    // The schema can still be checked, unless it is the user's own --data that is wrong.
    if (!(error instanceof InputError) || options.data) throw error;
    notes.push(error.message);
    return {};
  }
}
