import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { toArtifact } from "../benchmark/seal/to-artifact.js";
import { firstProblem } from "../benchmark/seal/verify-run.js";
import { type ConnectionOptions, Connector } from "../environment/mcp/connectors.js";
import { runFolders } from "../evaluator/locate.js";
import { InputError, isHarnessFault, isInputError } from "../formats/errors.js";
import { Journal, journalPath } from "../formats/journal.js";
import { readTaskReports, repeatFolder } from "../formats/report-files.js";
import { artifactProblem, bundleProblem, INTEGRITY_FILE, writeArtifact } from "../formats/tracecore.js";
import { type DataOptions, openDatasetOfRun } from "./open-dataset.js";

export interface Verification {
  path: string;
  kind: "run" | "artifact" | "bundle";
  /** The first difference. Absent when all is as recorded. */
  problem?: string;
  content_sha256?: string;
}

function withRepeats(path: string): string[] {
  return runFolders(path).flatMap((folder) => {
    const folders = [folder];
    while (existsSync(journalPath(repeatFolder(folder, folders.length + 1))))
      folders.push(repeatFolder(folder, folders.length + 1));
    return folders;
  });
}

/** Checks a run, or TraceCore artifacts and bundles: one, or all in a folder. */
export async function verify(
  path: string,
  options: DataOptions & ConnectionOptions = {},
): Promise<Verification[]> {
  if (!existsSync(path))
    throw new InputError(`${path} does not exist.`, "Name a run, a TraceCore artifact or a bundle.");
  const isRun =
    statSync(path).isDirectory() &&
    [".", ...readdirSync(path)].some((name) => existsSync(journalPath(join(path, name))));
  const verifications = isRun ? [] : verifyTraceCore(path);
  for (const folder of isRun ? withRepeats(path) : []) verifications.push(await verifyRun(folder, options));
  if (verifications.length === 0)
    throw new InputError(
      `${path} holds no journal, artifact or bundle.`,
      "Name the folder that a run or an export wrote.",
    );
  return verifications;
}

async function verifyRun(path: string, options: DataOptions & ConnectionOptions): Promise<Verification> {
  let journal: Journal | undefined;
  try {
    journal = Journal.open(path);
  } catch (error) {
    if (!isInputError(error)) throw error;
    return { path, kind: "run", problem: error.message };
  }
  if (!journal) return { path, kind: "run", problem: "It has no journal." };
  const { tool_timeout_s, retriever, embedder } = journal.header.settings;
  const dataset = await openDatasetOfRun(journal.header, options);
  const connector = Connector.forReplay(dataset, {
    ...options,
    toolTimeoutSeconds: tool_timeout_s,
    retriever,
    embedder,
  });
  const problem = await firstProblem(path, journal, dataset, connector)
    .catch((error) =>
      isHarnessFault(error) ? `Its calls cannot be replayed. ${error.message}` : Promise.reject(error),
    )
    .finally(() => connector.close());
  return { path, kind: "run", problem, content_sha256: journal.seal?.content_sha256 };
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

/** Writes an artifact and a bundle for each scored task. TraceCore has no word for an unscored one, so those are only counted. */
export function exportTraceCore(path: string, output: string): { exported: number; unscored: number } {
  const counts = { exported: 0, unscored: 0 };
  for (const folder of withRepeats(path)) {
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
