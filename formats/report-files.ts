import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { InputError } from "../util/errors.js";
import { isRecord, tryParseJson } from "../util/json.js";
import { checked, checkFormat, readJsonFile } from "../util/json-file.js";
import { fileLines } from "../util/lines.js";
import { evaluateCommand } from "../util/shell-word.js";
import { REPORT_FORMAT, REPORT_VERSION, type Results, type TaskReport } from "./report.js";

export const REPORT_FILES = [
  "results.json",
  "summary.json",
  "tasks.jsonl",
  "tasks.csv",
  "summary.md",
  "index.html",
] as const;

export const reportPath = (folder: string, file: (typeof REPORT_FILES)[number]): string =>
  join(folder, "report", file);

/** Where a run keeps its second and later repeats. Each is a run of its own. */
export const repeatFolder = (folder: string, repeat: number): string =>
  repeat === 1 ? folder : join(folder, "repeats", String(repeat));

export const isScored = (folder: string): boolean => existsSync(reportPath(folder, "summary.json"));

function requireScored(folder: string): void {
  if (!isScored(folder))
    throw new InputError(`${folder} has no report.`, `Score it first: toolgauge evaluate ${folder}`);
}

/** summary.json as it was written. */
export function readStoredSummary(folder: string): Results {
  requireScored(folder);
  const path = reportPath(folder, "summary.json");
  const content = readJsonFile(path);
  checkFormat(content, REPORT_FORMAT, REPORT_VERSION, path);
  const outline = z.object({
    capability: z.number().optional(),
    suite: z.string().optional(),
    dataset: z.object({}),
    domains: z.object({}),
    summary: z.object({ n_samples: z.number() }),
  });
  const { capability, suite } = checked(outline, content, path);
  if ((capability === undefined) === (suite === undefined))
    throw new InputError(
      `${path} needs either a capability or a suite.`,
      `Make it again: ${evaluateCommand(folder)}`,
    );
  return content as Results;
}

export function readSummary(folder: string): Results {
  const results = readStoredSummary(folder);
  // Version 0.1.0 had the score only under VAKRA's name for it.
  results.summary.score ??= results.summary.mean_dialogue_score;
  // The run may have been moved or copied since, or named from another folder.
  const { settle_command, prediction_dir } = results;
  if (settle_command)
    results.settle_command = settle_command.replace(evaluateCommand(prediction_dir), () =>
      evaluateCommand(folder),
    );
  return results;
}

export function* readTaskReports(folder: string): Generator<TaskReport> {
  requireScored(folder);
  const path = reportPath(folder, "tasks.jsonl");
  const damaged = (): InputError =>
    new InputError(`${path} is missing or damaged.`, `Make it again: toolgauge evaluate ${folder}`);
  if (!existsSync(path)) throw damaged();
  for (const { bytes } of fileLines(path)) {
    const report = tryParseJson(bytes.toString("utf8").replace(/^\uFEFF/, ""));
    if (!isRecord(report) || typeof report.uuid !== "string") throw damaged();
    yield report as unknown as TaskReport;
  }
}
