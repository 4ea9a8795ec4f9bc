import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { refreshOverviewAbove } from "../evaluator/report/overview.js";
import { Journal, journalPath, type RunSettings } from "../formats/journal.js";
import { REPORT_FILES, repeatFolder, reportPath } from "../formats/report-files.js";
import { aboutSuite, isSameSuite, PART_FOLDERS, type SuiteKey } from "../formats/suite-key.js";
import { offeredToolsPath, submissionPath, submittedDomains } from "../formats/vakra/submission.js";
import { removeAbandonedDrafts } from "../util/drafts.js";
import { codeOf, InputError, messageOf } from "../util/errors.js";

const DEFAULT_ROOT = "output";

/** What decides which files a run writes. */
type RunScope = SuiteKey & Pick<RunSettings, "domains">;

/** The folder of one suite's run within `--output`. */
export function folderWithin(output: string, key: SuiteKey, isOneOfSeveral: boolean): string {
  const own = join(output, aboutSuite(key).folder);
  if (isOneOfSeveral && existsSync(journalPath(output))) {
    throw new InputError(`${output} holds a run of one capability.`, "Choose another --output.");
  }
  const holdsSeveral = PART_FOLDERS.some((part) => existsSync(journalPath(join(output, part))));
  if (holdsSeveral && !PART_FOLDERS.includes(aboutSuite(key).folder))
    throw new InputError(`${output} holds a run of VAKRA's capabilities.`, "Choose another --output.");
  return isOneOfSeveral || holdsSeveral ? own : output;
}

/** Makes `output/<suite>_<time>`, which no other run can have been given. */
export function createDefaultFolder(key: SuiteKey): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const stamp = local.toISOString().slice(0, 19).replace("T", "_").replaceAll(":", "-");
  for (let attempt = 1; ; attempt++) {
    const folder = join(DEFAULT_ROOT, `${aboutSuite(key).id}_${stamp}${attempt > 1 ? `_${attempt}` : ""}`);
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

/** The folders under a root that are named for a suite. */
export function foldersNamedFor(root: string, key: SuiteKey): string[] {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(root)
    .filter((name) => name.startsWith(`${aboutSuite(key).id}_`))
    .map((name) => join(root, name))
    .filter((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    .sort();
}

/** The most recently written run of a suite under `output/`. */
export function latestDefaultFolder(key: SuiteKey): string | undefined {
  const modified = (folder: string): number => statSync(journalPath(folder)).mtimeMs;
  return foldersNamedFor(DEFAULT_ROOT, key)
    .filter((folder) => existsSync(journalPath(folder)) && isSameSuite(journalledScope(folder) ?? key, key))
    .sort((left, right) => modified(left) - modified(right))
    .at(-1);
}

/** Whether a new run would replace something. A journal with no whole line counts only if asked. */
export function holdsEarlierRun(folder: string, run: RunScope, countJournal: boolean): boolean {
  const hasJournal = countJournal && (statSync(journalPath(folder), { throwIfNoEntry: false })?.size ?? 0) > 0;
  return hasJournal || derivedFiles(folder, run).some((path) => existsSync(path));
}

/** Removes the files that are made from the journal, so that none outlives the state it shows. */
export function removeDerivedFiles(folder: string, run: RunScope): void {
  for (const path of derivedFiles(folder, run)) rmSync(path, { force: true });
  removeAbandonedDrafts(REPORT_FILES.map((file) => reportPath(folder, file)));
  refreshOverviewAbove(folder);
  for (const name of readdirSync(folder)) if (/\.jsonl?\.\d+\.tmp$/.test(name)) rmSync(join(folder, name));
}

/** Removes what a run wrote, and nothing else in the folder. */
export function removeRun(folder: string, run: RunScope): void {
  const earlier = journalledScope(folder);
  removeDerivedFiles(folder, run);
  if (earlier) removeDerivedFiles(folder, earlier);
  // A tool log shows that a run wrote the submission file beside it, even one whose journal is gone.
  for (const domain of submittedDomains(folder).filter((name) => existsSync(offeredToolsPath(folder, name))))
    for (const path of [submissionPath(folder, domain), offeredToolsPath(folder, domain)]) rmSync(path);
  for (const path of [journalPath(folder), join(folder, "run.log")]) rmSync(path, { force: true });
  for (let repeat = 2; existsSync(journalPath(repeatFolder(folder, repeat))); repeat++)
    removeRun(repeatFolder(folder, repeat), run);
}

function journalledScope(folder: string): RunScope | undefined {
  try {
    return Journal.open(folder)?.header.settings;
  } catch {
    // A damaged journal is one reason to overwrite a run.
    return undefined;
  }
}

function derivedFiles(folder: string, run: RunScope): string[] {
  const exported = run.domains.flatMap((domain) => aboutSuite(run).exportedFiles(domain));
  return [
    ...exported.map((name) => join(folder, name)),
    ...REPORT_FILES.map((file) => reportPath(folder, file)),
  ];
}
