import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { refreshOverviewAbove } from "../evaluator/report/overview.js";
import { Journal, journalPath } from "../formats/journal.js";
import { REPORT_FILES, repeatFolder, reportPath } from "../formats/report-files.js";
import { ALL_CAPABILITIES, CAPABILITIES, type Capability } from "../formats/vakra/capabilities.js";
import { offeredToolsPath, submissionPath, submittedDomains } from "../formats/vakra/submission.js";
import { removeAbandonedDrafts } from "../util/drafts.js";
import { codeOf, InputError, messageOf } from "../util/errors.js";

const DEFAULT_ROOT = "output";

/** The folder of one capability's run within `--output`. */
export function folderWithin(output: string, capability: Capability, isOneOfSeveral: boolean): string {
  const own = join(output, CAPABILITIES[capability].folder);
  if (isOneOfSeveral && existsSync(journalPath(output))) {
    throw new InputError(`${output} holds a run of one capability.`, "Choose another --output.");
  }
  const holdsSeveral = ALL_CAPABILITIES.some((other) =>
    existsSync(journalPath(join(output, CAPABILITIES[other].folder))),
  );
  return isOneOfSeveral || holdsSeveral ? own : output;
}

/** Makes `output/capability_N_<time>`, which no other run can have been given. */
export function createDefaultFolder(capability: Capability): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const stamp = local.toISOString().slice(0, 19).replace("T", "_").replaceAll(":", "-");
  for (let attempt = 1; ; attempt++) {
    const folder = join(DEFAULT_ROOT, `capability_${capability}_${stamp}${attempt > 1 ? `_${attempt}` : ""}`);
    try {
      mkdirSync(DEFAULT_ROOT, { recursive: true });
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if (codeOf(error) === "EEXIST" && existsSync(folder)) continue;
      throw new InputError(`Cannot make ${folder} (${messageOf(error)}).`, "Choose a folder with --output.");
    }
  }
}

/** The folders under a root that are named for a capability. */
export function capabilityFolders(root: string, capability: Capability): string[] {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(root)
    .filter((name) => name.startsWith(`capability_${capability}_`))
    .map((name) => join(root, name))
    .filter((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    .sort();
}

/** The most recently written run of a capability under `output/`. */
export function latestDefaultFolder(capability: Capability): string | undefined {
  const modified = (folder: string): number => statSync(journalPath(folder)).mtimeMs;
  return capabilityFolders(DEFAULT_ROOT, capability)
    .filter((folder) => existsSync(journalPath(folder)))
    .sort((left, right) => modified(left) - modified(right))
    .at(-1);
}

/** Whether a new run would replace something. A journal with no whole line counts only if asked. */
export function holdsEarlierRun(folder: string, domains: readonly string[], countJournal: boolean): boolean {
  const hasJournal = countJournal && (statSync(journalPath(folder), { throwIfNoEntry: false })?.size ?? 0) > 0;
  return hasJournal || derivedFiles(folder, domains).some((path) => existsSync(path));
}

/** Removes the files that are made from the journal, so that none outlives the state it shows. */
export function removeDerivedFiles(folder: string, domains: readonly string[]): void {
  for (const path of derivedFiles(folder, domains)) rmSync(path, { force: true });
  removeAbandonedDrafts(REPORT_FILES.map((file) => reportPath(folder, file)));
  refreshOverviewAbove(folder);
  for (const name of readdirSync(folder)) if (/\.jsonl?\.\d+\.tmp$/.test(name)) rmSync(join(folder, name));
}

/** Removes what a run wrote, and nothing else in the folder. */
export function removeRun(folder: string, domains: readonly string[]): void {
  const withToolLog = submittedDomains(folder).filter((domain) => existsSync(offeredToolsPath(folder, domain)));
  removeDerivedFiles(folder, [...domains, ...withToolLog, ...journalledDomains(folder)]);
  for (const path of [journalPath(folder), join(folder, "run.log")]) rmSync(path, { force: true });
  for (let repeat = 2; existsSync(journalPath(repeatFolder(folder, repeat))); repeat++)
    removeRun(repeatFolder(folder, repeat), domains);
}

function journalledDomains(folder: string): string[] {
  try {
    return Journal.open(folder)?.header.settings.domains ?? [];
  } catch {
    // A damaged journal is one reason to overwrite a run.
    return [];
  }
}

function derivedFiles(folder: string, domains: readonly string[]): string[] {
  const perDomain = domains.flatMap((domain) => [
    submissionPath(folder, domain),
    offeredToolsPath(folder, domain),
  ]);
  return [...perDomain, ...REPORT_FILES.map((file) => reportPath(folder, file))];
}
