import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { toArtifact } from "../benchmark/seal/to-artifact.js";
import { wasEditedAfterSeal } from "../benchmark/verify/check-journal.js";
import { checkOverview } from "../benchmark/verify/check-renderings.js";
import { Discrepancy, Unverifiable } from "../benchmark/verify/difference.js";
import { checkRepeat, verifyRun } from "../benchmark/verify/verify-run.js";
import { repeatsOf, runFolders } from "../evaluator/locate.js";
import type { Trust } from "../formats/boards.js";
import { Journal, journalPath, type RunHeader } from "../formats/journal.js";
import { isScored, readTaskReports } from "../formats/report-files.js";
import { artifactProblem, bundleProblem, INTEGRITY_FILE, writeArtifact } from "../formats/tracecore.js";
import type { ConnectionOptions } from "../suites/vakra/tools/connector.js";
import { VakraSuite } from "../suites/vakra/vakra-suite.js";
import { codeOf, InputError, isHarnessFault, isInputError, messageOf } from "../util/errors.js";
import { type DataOptions, openDatasetOfRun } from "./open-dataset.js";
import { openSuiteOfRun, type SuiteOptions } from "./open-suite.js";
import { toolsOfRun } from "./vakra-options.js";

export interface Verification {
  path: string;
  kind: "run" | "artifact" | "bundle";
  /** The first difference. Absent when all is as recorded. */
  problem?: string;
  /** True when the problem is that the check could not be made, as without the run's dataset. */
  inconclusive?: boolean;
  /** What a run that verifies still has to be believed on, such as a model's verdicts. */
  unchecked?: string[];
  content_sha256?: string;
}

export interface VerifyOptions extends SuiteOptions, DataOptions, ConnectionOptions {
  signal?: AbortSignal;
}

/**
 * Checks a run, or TraceCore artifacts and bundles: one, or all in a folder. A run is scored again, and each of
 * its files is held against its journal. Its calls are replayed, unless they may have effects. Nothing is written, and
 * no model is asked.
 * @throws InputError when the path holds none of these, or the run's dataset cannot be found.
 * @example const isSound = (await verify("output/my-run")).every(({ problem }) => !problem);
 */
export async function verify(path: string, options: VerifyOptions = {}): Promise<Verification[]> {
  if (!existsSync(path))
    throw new InputError(`${path} does not exist.`, "Name a run, a TraceCore artifact or a bundle.");
  const holdsRun = (folder: string): boolean => existsSync(journalPath(folder)) || isScored(folder);
  const isRun =
    statSync(path).isDirectory() && [".", ...readdirSync(path)].some((name) => holdsRun(join(path, name)));
  const verifications = isRun ? await verifyRuns(path, options) : verifyTraceCore(path);
  if (verifications.length === 0)
    throw new InputError(
      `${path} holds no journal, artifact or bundle.`,
      "Name the folder that a run or an export wrote.",
    );
  return verifications;
}

/** How far a leaderboard can stand behind the run at this path. */
export async function trustIn(path: string, options: VerifyOptions): Promise<Trust> {
  const verifications = await verify(path, options).catch(() => undefined);
  const failures = verifications?.filter(({ problem }) => problem);
  if (failures?.length === 0) return "verified";
  return failures?.some(({ inconclusive }) => !inconclusive) ? "differs" : "unverifiable";
}

async function verifyRuns(path: string, options: VerifyOptions): Promise<Verification[]> {
  const verifications: Verification[] = [];
  for (const run of runFolders(path)) {
    let first: RunHeader | undefined;
    for (const [at, folder] of repeatsOf(run).entries()) {
      const opened = await attempt(folder, () => ({ journal: Journal.open(folder) }));
      if (!("journal" in opened)) verifications.push(opened);
      else verifications.push(await verifyJournal(folder, opened.journal, first, at + 1, options));
      if (at === 0 && "journal" in opened) first = opened.journal?.header;
    }
  }
  const overview = await attempt(path, () => ({ unchecked: checkOverview(path) }));
  if ("path" in overview) return [...verifications, overview];
  verifications[0]?.unchecked?.push(...overview.unchecked);
  return verifications;
}

async function verifyJournal(
  path: string,
  journal: Journal | undefined,
  first: RunHeader | undefined,
  repeat: number,
  options: VerifyOptions,
): Promise<Verification> {
  if (!journal) return { path, kind: "run", problem: "It has no journal.", inconclusive: true };
  const verification: Verification = {
    path,
    kind: "run",
    problem: undefined,
    content_sha256: journal.seal?.content_sha256,
  };
  // An edit to the header can look like a dataset that has moved or changed.
  const blameEdit = (obstacle: string | undefined): Verification => ({
    ...verification,
    problem: `The journal was edited after it was sealed, and cannot be checked as it stands. ${obstacle}`,
  });
  let suite: MountedSuite;
  try {
    suite = await suiteOf(journal.header, options);
  } catch (error) {
    if (wasEditedAfterSeal(journal)) return blameEdit(messageOf(error));
    throw error;
  }
  const { signal } = options;
  const outcome = await attempt(path, async () => {
    if (first) checkRepeat(first, journal.header, repeat);
    return { unchecked: await verifyRun(path, journal, suite, signal) };
  });
  await suite.close();
  signal?.throwIfAborted();
  if ("path" in outcome && outcome.inconclusive && wasEditedAfterSeal(journal))
    return blameEdit(outcome.problem);
  return { ...verification, ...outcome };
}

async function suiteOf(header: RunHeader, options: VerifyOptions): Promise<MountedSuite> {
  const { settings } = header;
  if (settings.capability === undefined) return openSuiteOfRun(header, options, "scoring");
  const dataset = await openDatasetOfRun(header, options);
  return new VakraSuite(dataset, settings.capability, { tools: toolsOfRun(options, settings), isReplay: true });
}

/** A check's result, or the failed verification. A file may have been edited into any shape, so no error is a surprise. */
async function attempt<T>(path: string, check: () => T | Promise<T>): Promise<T | Verification> {
  try {
    return await check();
  } catch (error) {
    const failed: Verification = { path, kind: "run", problem: messageOf(error) };
    if (error instanceof Discrepancy || isInputError(error)) return failed;
    if (error instanceof Unverifiable || isHarnessFault(error) || codeOf(error)?.match(/^E[A-Z]+$/))
      return { ...failed, inconclusive: true };
    return {
      ...failed,
      problem: `A file of the run is not in the form that Toolgauge writes: ${failed.problem}`,
    };
  }
}

function verifyTraceCore(path: string, depth = 0): Verification[] {
  if (statSync(path).isFile()) return [{ path, kind: "artifact", problem: artifactProblem(path) }];
  if (existsSync(join(path, INTEGRITY_FILE))) return [{ path, kind: "bundle", problem: bundleProblem(path) }];
  const isCandidate = (name: string): boolean =>
    statSync(join(path, name)).isDirectory() ? depth < 2 : name.endsWith(".json") && !name.includes("schema");
  return readdirSync(path)
    .sort()
    .filter(isCandidate)
    .flatMap((name) => verifyTraceCore(join(path, name), depth + 1));
}

/**
 * Writes an artifact and a bundle for each scored task. TraceCore has no word for an unscored one, so those are only
 * counted.
 * @throws InputError when the run has no journal or no report.
 * @example exportTraceCore("output/my-run", "artifacts");
 */
export function exportTraceCore(path: string, output: string): { exported: number; unscored: number } {
  const counts = { exported: 0, unscored: 0 };
  for (const folder of runFolders(path).flatMap(repeatsOf)) {
    const journal = Journal.open(folder);
    if (!journal)
      throw new InputError(`${folder} has no journal.`, "Name a folder that benchmark-runner wrote.");
    for (const report of readTaskReports(folder)) {
      const entry = report.status === "unscored" ? undefined : journal.entry(report.domain, report.uuid);
      if (entry) writeArtifact(output, toArtifact(journal.header, entry, report));
      counts[entry ? "exported" : "unscored"]++;
    }
  }
  return counts;
}
