import type { RepeatScores, TaskReport } from "../../formats/report.js";
import { readTaskReports } from "../../formats/report-files.js";
import { sha256 } from "../../util/json.js";
import { ClusteredMean } from "./clustered-mean.js";

export interface TaskRecord {
  domain: string;
  uuid: string;
  question: string;
  template?: string;
  /** A hash of what was asked, and of its gold. */
  gold: string;
  passes: number;
  /** How many of the repeats gave it a score. */
  scored: number;
  undecided: number;
}

/** How each task fared over the repeats in these folders, by `domain/uuid`. */
export function taskRecords(folders: string[]): Map<string, TaskRecord> {
  const records = new Map<string, TaskRecord>();
  for (const folder of folders) for (const report of readTaskReports(folder)) addToRecords(records, report);
  return records;
}

export function addToRecords(
  records: Map<string, TaskRecord>,
  { domain, uuid, question, instructions, gold, template, status, cause }: TaskReport,
): void {
  const record = records.get(`${domain}/${uuid}`) ?? {
    domain,
    uuid,
    question,
    template,
    gold: sha256(
      JSON.stringify([question, instructions, gold?.answer, gold?.calls.map(({ name }) => name)]),
    ).slice(0, 16),
    passes: 0,
    scored: 0,
    undecided: 0,
  };
  record.passes += Number(status === "passed");
  record.scored += Number(status !== "unscored");
  record.undecided += Number(cause === "undecided");
  records.set(`${domain}/${uuid}`, record);
}

export function repeatScores(records: Iterable<TaskRecord>, k: number): RepeatScores {
  const mean = new ClusteredMean();
  const once = new ClusteredMean();
  const always = new ClusteredMean();
  let n_flipped = 0;
  for (const { passes, scored, template } of records) {
    mean.add(passes / k, template);
    once.add(Number(passes > 0), template);
    always.add(Number(passes === k), template);
    n_flipped += Number(passes > 0 && passes < scored);
  }
  return { k, mean: mean.estimate(), pass_at_k: once.estimate(), pass_hat_k: always.estimate(), n_flipped };
}
