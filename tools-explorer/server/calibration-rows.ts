// Turns reviews into the rows that `toolgauge calibrate` reads.

import type { RecordedCall } from "../../formats/journal.js";
import type { LabelledAnswer } from "../../formats/labels.js";
import { checksByName, type TaskReport } from "../../formats/report.js";
import { isAboutAttempt, type Review } from "../../formats/reviews.js";
import { aboutSuite, type SuiteKey } from "../../formats/suite-key.js";
import type { Finding, TaskId } from "../api.js";

export type CalibrationRow = Omit<LabelledAnswer, "source"> & TaskId & { notes: string };

export function findingOf(review: Review, task: TaskReport | undefined): Finding | undefined {
  const { mark } = review;
  if (!mark) return undefined;
  if (!task || !isAboutAttempt(review, task)) return "outdated";
  const result = checksByName(task.checks)[mark.check]?.result ?? "undecided";
  if (result === "undecided") return "settles";
  return (result === "pass") === mark.should_pass ? "agrees" : "disputes";
}

/** Only correctness and grounding have a judge to measure, and correctness needs a gold answer. */
export function isCalibrated(key: SuiteKey, review: Review, task: TaskReport | undefined): task is TaskReport {
  if (!task || !isAboutAttempt(review, task)) return false;
  const hasGoldAnswer = aboutSuite(key).hasFullGold || task.gold.answer !== "";
  return review.mark?.check === "grounded" || (review.mark?.check === "correct" && hasGoldAnswer);
}

/** A report has excerpts and gold as text, so the dataset's rows and the journal's texts are used where they are at hand. */
export function calibrationRow(
  { domain, uuid, mark, notes }: Review,
  task: TaskReport,
  gold: { query: string; answer: unknown } | undefined,
  recorded: { answer: string; calls: RecordedCall[] } | undefined,
): CalibrationRow {
  const results = recorded?.calls.map(({ result }) => (result?.is_error ? undefined : result?.text));
  const evidence = [
    ...task.history.map(({ answer }) => answer),
    ...(results ?? task.calls.map(({ result, is_error }) => (is_error ? undefined : result))),
  ].filter((text) => text !== undefined);
  const references = [gold?.query === task.question ? gold.answer : task.gold.answer];
  return {
    domain,
    uuid,
    question: task.question,
    answer: recorded?.answer ?? task.answer,
    ...(mark?.check === "correct" && { references }),
    evidence,
    label: mark?.should_pass === true,
    notes,
  };
}
