import type { FastifyInstance } from "fastify";
import type { TaskReport } from "../../formats/report.js";
import {
  isAboutAttempt,
  MAX_NOTE_CHARACTERS,
  type Review,
  type ReviewInput,
  readReviews,
  reviewedAttempt,
  reviewInputShape,
  type Scale,
  saveReview,
  scalesOf,
} from "../../formats/reviews.js";
import { InputError, suggest } from "../../util/errors.js";
import type { ReviewForm, ReviewList, TaskId } from "../api.js";
import { markableChecks } from "../markable-checks.js";
import { pageOf } from "../paging.js";
import { calibrationRow, findingOf, isCalibrated } from "./calibration-rows.js";
import { download, pageField, read } from "./requests.js";
import { readTaskId } from "./run-routes.js";
import type { RunStore } from "./run-store.js";
import type { Source } from "./source.js";

export function addReviewRoutes(app: FastifyInstance, runs: RunStore, source: Source): void {
  async function formOf(query: unknown): Promise<ReviewForm> {
    const { folder, key } = runs.part(query);
    const review = savedReview(folder, readTaskId(query));
    const task = review && runs.results(folder) && (await runs.index(folder).find(review));
    const isOutdated = review && task && !isAboutAttempt(review, task);
    return { scales: scalesOf(key), mostNoteCharacters: MAX_NOTE_CHARACTERS, review, isOutdated };
  }

  async function reviewed(folder: string): Promise<{ review: Review; task?: TaskReport }[]> {
    const found = [];
    const index = runs.results(folder) && runs.index(folder);
    for (const review of readReviews(folder).reverse()) found.push({ review, task: await index?.find(review) });
    return found;
  }

  app.get("/api/review", ({ query }) => formOf(query));

  app.put("/api/review", async ({ query, body }): Promise<ReviewForm> => {
    const { folder, key } = runs.part(query);
    const input = read(body, reviewInputShape);
    checkRatings(input.ratings, scalesOf(key));
    const task = await runs.index(folder).report(readTaskId(query));
    // Rescoring can take away a check that has a mark, and the rest of that review must stay editable.
    if (input.mark && input.mark.check !== savedReview(folder, task)?.mark?.check)
      requireCheck(input.mark.check, markableChecks(key, task));
    const { domain, uuid, question } = task;
    const updated_at = new Date().toISOString();
    saveReview(folder, key, { domain, uuid, question, ...reviewedAttempt(key, task), ...input, updated_at });
    return formOf(query);
  });

  app.get("/api/reviews", async ({ query }): Promise<ReviewList> => {
    const { folder, key } = runs.part(query);
    const all = await reviewed(folder);
    const reviews = all.map(({ review, task }) => ({ ...review, finding: findingOf(review, task) }));
    return {
      reviews: pageOf(reviews, read(query, { page: pageField }).page),
      agreed: reviews.filter(({ finding }) => finding === "agrees").length,
      disputed: reviews.filter(({ finding }) => finding === "disputes").length,
      calibrationRows: all.filter(({ review, task }) => isCalibrated(key, review, task)).length,
    };
  });

  app.get("/api/reviews/labels.jsonl", async ({ query }, reply) => {
    const { folder, key } = runs.part(query);
    const lines = (await reviewed(folder)).flatMap(({ review, task }) => {
      if (!isCalibrated(key, review, task)) return [];
      const gold = source.goldAnswer?.(key, task);
      const entry = runs.journal(folder)?.entry(task.domain, task.uuid);
      return `${JSON.stringify(calibrationRow(review, task, gold, entry))}\n`;
    });
    return download(reply, "labels.jsonl", lines.join(""));
  });
}

function savedReview(folder: string, id: TaskId): Review | undefined {
  return readReviews(folder).find(({ domain, uuid }) => domain === id.domain && uuid === id.uuid);
}

function checkRatings(ratings: ReviewInput["ratings"], scales: Scale[]): void {
  const names = scales.map(({ key }) => key);
  for (const [name, rating] of Object.entries(ratings)) {
    const scale = scales.find(({ key }) => key === name);
    if (!scale) throw new InputError(`There is no scale "${name}".`, suggest(name, names));
    if (rating === 0 && !scale.documents)
      throw new InputError(`${name} always applies.`, "Rate it from 1 to 4.");
  }
}

function requireCheck(check: string, markable: readonly string[]): void {
  if (!markable.includes(check))
    throw new InputError(`The task has no check "${check}" to mark.`, suggest(check, markable));
}
