// The functions whose results name a capability, with the types that version 0.1.0 published.
// There a capability is always present, and programs rely on that to compile. In the results of a suite that is not
// VAKRA's it is undefined, as are `capability_name` and `split`: test `suite` first.

import type { IdleScore } from "../benchmark/audit/audit-suite.js";
import type * as runner from "../benchmark/runner.js";
import * as compare from "../evaluator/compare.js";
import type * as evaluate from "../evaluator/evaluate.js";
import type { Finding } from "../formats/findings.js";
import type { RunSettings } from "../formats/journal.js";
import type * as report from "../formats/report.js";
import type { Capability } from "../formats/vakra/capabilities.js";
import type { Split } from "../formats/vakra/dataset.js";
import * as audit from "./audit-dataset.js";
import * as scoring from "./evaluate-run.js";
import * as run from "./run-benchmark.js";

interface OfCapability {
  /** Undefined in a suite that is not VAKRA's, where `suite` has its name. */
  capability: Capability;
}

type Settings = RunSettings & OfCapability & { split: Split };

export interface Results extends Omit<report.Results, "capability">, OfCapability {
  capability_name: string;
  settings: Settings | null;
}

export interface Evaluation extends Results, Pick<evaluate.Evaluation, "resultsPath"> {}

export interface Progress extends Omit<runner.Progress, "capability">, OfCapability {}

export interface RunOptions extends run.RunOptions {
  onProgress?(progress: Progress): void;
}

export interface RunResult extends Omit<run.RunResult, "capability">, OfCapability {
  settings: Settings;
  evaluation?: Evaluation;
}

export interface Comparison extends compare.Comparison {
  flipped: (compare.ComparedTask & OfCapability)[];
  diverged?: (compare.ComparedTask & OfCapability)[];
}

export interface AuditOptions extends audit.AuditOptions {
  onProgress?(capability: Capability, done: number, total: number): void;
}

export interface Audit extends audit.Audit {
  findings: (Finding & OfCapability)[];
  agents: (IdleScore & OfCapability)[];
}

/**
 * Runs an agent, and scores it where there is gold. There is one result for each capability, or one for a suite.
 * A run that stops early resolves too, with the reason in `stopped`.
 * @throws InputError before any task has run, for a choice that cannot work.
 * @throws HarnessFault when the tools cannot be reached at the start.
 * @example const [run] = await runBenchmark({ capability: 2, domains: ["hockey"], agent: myAgent });
 * @example const [run] = await runBenchmark({ suite: "notes.yaml", provider: "openai" });
 */
export function runBenchmark(options: RunOptions): Promise<RunResult[]> {
  return run.runBenchmark(options) as Promise<RunResult[]>;
}

/**
 * Scores a run, or a folder of VAKRA prediction files, and writes its report. There is one evaluation for each
 * capability in it, or one for a suite.
 * @throws InputError when the folder holds no run, or its data has changed since.
 * @example const [{ summary }] = await evaluateRun("output/my-run", { judge: { provider: "openai" } });
 */
export function evaluateRun(path: string, options?: scoring.EvaluateOptions): Promise<Evaluation[]> {
  return scoring.evaluateRun(path, options) as Promise<Evaluation[]>;
}

/**
 * Compares two scored runs, task by task. A positive difference means that B is better.
 * @throws InputError when they have no scored task in common, or met different data.
 * @example const { regression } = compareRuns("output/before", "output/after");
 */
export function compareRuns(pathA: string, pathB: string, options?: compare.CompareOptions): Comparison {
  return compare.compareRuns(pathA, pathB, options) as Comparison;
}

/**
 * Flags a dataset's or a suite's flawed tasks, and scores agents that do not try.
 * @throws InputError when there is no gold to audit.
 * @throws HarnessFault when the tools fail.
 * @example const { clean, findings } = await auditDataset({ data: "data", capabilities: [2] });
 */
export function auditDataset(options?: AuditOptions): Promise<Audit> {
  return audit.auditDataset(options) as Promise<Audit>;
}
