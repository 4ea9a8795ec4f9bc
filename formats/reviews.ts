// A person's marks on a run's verdicts, and ratings of its tasks.
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { canonicalJson, sha256 } from "../util/json.js";
import { checked, checkFormat, readJsonFile } from "../util/json-file.js";
import { writeJsonFile } from "../util/write-file.js";
import type { TaskReport } from "./report.js";
import { aboutSuite, formatVersionFor, type SuiteKey } from "./suite-key.js";

const FORMAT = "toolgauge-reviews";
/** The newest that can be read. Version 2 is for a suite's run: it allows a mark on any check, and has `attempt_sha256`. */
const VERSION = 2;
export const MAX_NOTE_CHARACTERS = 10_000;

/** Rated from 1 (worst) to 4 (best). The keys are those of VAKRA's rating pages. */
export interface Scale {
  key: string;
  question: string;
  /** It is about documents, so only a suite with documents has it, and 0 means that it does not apply. */
  documents?: true;
}

const SCALES: Scale[] = [
  { key: "faithfulness", question: "Does the question stick to what its steps support?" },
  { key: "naturalness", question: "Does it read as a person would ask it?" },
  { key: "logical_consistency", question: "Can all its conditions hold at once?" },
  { key: "answer_leakage", question: "Does it keep its answer, and each step's, hidden?" },
  { key: "context_sufficiency", question: "Does it give all that the calls need?" },
  { key: "retrieval_sufficiency", question: "Do the gold documents hold the answer?", documents: true },
  {
    key: "cross_hop_entity_consistency",
    question: "Does each step name what the next needs?",
    documents: true,
  },
];

export const scalesOf = (key: SuiteKey): Scale[] =>
  SCALES.filter(({ documents }) => !documents || aboutSuite(key).hasDocuments);

/** What the reviewer enters. A mark says what a check should give, so it stays true when the run is rescored. */
export const reviewInputShape = {
  mark: z.object({ check: z.string(), should_pass: z.boolean() }).optional(),
  ratings: z.record(z.string(), z.int().min(0).max(4)),
  notes: z.string().max(MAX_NOTE_CHARACTERS),
};

const reviewSchema = z.object({
  domain: z.string(),
  uuid: z.string(),
  question: z.string(),
  /** The answer that was marked. If the task is run again and gives another, the mark no longer counts. */
  answer: z.string(),
  /** The same for the calls and the end state, since "Done." says little of what was done. */
  attempt_sha256: z.string().optional(),
  ...reviewInputShape,
  mean_quality_score_1_to_4: z.number().nullable(),
  updated_at: z.string(),
});
export type Review = z.infer<typeof reviewSchema>;
export type ReviewInput = Pick<Review, keyof typeof reviewInputShape>;

/** In a folder of its own, since VAKRA's validator takes a run's top-level JSON files for submissions. */
export const reviewsPath = (folder: string): string => join(folder, "review", "reviews.json");

export function readReviews(folder: string): Review[] {
  const path = reviewsPath(folder);
  if (!existsSync(path)) return [];
  const content = readJsonFile(path);
  checkFormat(content, FORMAT, VERSION, path);
  return checked(z.object({ reviews: z.array(reviewSchema) }), content, path).reviews;
}

/** What a review keeps of the attempt that it is about. Version 1 has room only for the answer. */
export function reviewedAttempt(key: SuiteKey, task: TaskReport): Pick<Review, "answer" | "attempt_sha256"> {
  if (formatVersionFor(key) === 1) return { answer: task.answer };
  return { answer: task.answer, attempt_sha256: hashOfAttempt(task) };
}

/** False once the task has been run again, with another answer, other calls or another end state. */
export function isAboutAttempt({ answer, attempt_sha256 }: Review, task: TaskReport): boolean {
  return answer === task.answer && (attempt_sha256 === undefined || attempt_sha256 === hashOfAttempt(task));
}

function hashOfAttempt({ calls, state }: TaskReport): string {
  return sha256(canonicalJson({ calls: calls.map((call) => [call.name, call.arguments]), state }));
}

/** Replaces the task's review. One with nothing in it is removed. */
export function saveReview(
  folder: string,
  key: SuiteKey,
  given: Omit<Review, "mean_quality_score_1_to_4">,
): void {
  const rated = Object.values(given.ratings).filter((rating) => rating > 0);
  const mean = rated.length > 0 ? rated.reduce((sum, rating) => sum + rating) / rated.length : null;
  const reviews = readReviews(folder).filter(
    ({ domain, uuid }) => domain !== given.domain || uuid !== given.uuid,
  );
  if (given.mark || given.notes !== "" || Object.keys(given.ratings).length > 0)
    reviews.push({ ...given, mean_quality_score_1_to_4: mean });
  writeJsonFile(reviewsPath(folder), { format: FORMAT, version: formatVersionFor(key), reviews });
}
