import type { FastifyInstance } from "fastify";
import type { TaskReport } from "../../formats/report.js";
import {
  MOST_NOTE_CHARACTERS,
  type Review,
  readReviews,
  reviewInputShape,
  saveReview,
  scalesOf,
} from "../../formats/reviews.js";
import { InputError, suggest } from "../../util/errors.js";
import type { ReviewForm, ReviewList } from "../api.js";
import { pageOf } from "../paging.js";
import { calibrationRow, findingOf, isCalibrated } from "./calibration-rows.js";
import type { DatasetTasks } from "./dataset-tasks.js";
import { download, pageField, read } from "./requests.js";
import { readTaskId } from "./run-routes.js";
import type { RunStore } from "./run-store.js";

export function addReviewRoutes(app: FastifyInstance, runs: RunStore, tasks: DatasetTasks): void {
  function formOf(query: unknown): ReviewForm {
    const [{ folder, capability }, id] = [runs.part(query), readTaskId(query)];
    const review = readReviews(folder).find(({ domain, uuid }) => domain === id.domain && uuid === id.uuid);
    return { scales: scalesOf({ capability }), mostNoteCharacters: MOST_NOTE_CHARACTERS, review };
  }

  async function reviewed(folder: string): Promise<{ review: Review; task?: TaskReport }[]> {
    const found = [];
    const index = runs.results(folder) && runs.index(folder);
    for (const review of readReviews(folder).reverse()) found.push({ review, task: await index?.find(review) });
    return found;
  }

  app.get("/api/review", ({ query }) => formOf(query));

  app.put("/api/review", async ({ query, body }): Promise<ReviewForm> => {
    const [{ folder, capability }, input] = [runs.part(query), read(body, reviewInputShape)];
    const scales = scalesOf({ capability });
    for (const [key, rating] of Object.entries(input.ratings)) {
      const scale = scales.find((known) => known.key === key);
      if (!scale)
        throw new InputError(
          `There is no scale "${key}".`,
          suggest(
            key,
            scales.map((known) => known.key),
          ),
        );
      if (rating === 0 && !scale.documents)
        throw new InputError(`${key} always applies.`, "Rate it from 1 to 4.");
    }
    const { domain, uuid, question, answer } = await runs.index(folder).report(readTaskId(query));
    saveReview(folder, { domain, uuid, question, answer, ...input, updated_at: new Date().toISOString() });
    return formOf(query);
  });

  app.get("/api/reviews", async ({ query }): Promise<ReviewList> => {
    const all = await reviewed(runs.part(query).folder);
    const reviews = all.map(({ review, task }) => ({ ...review, finding: findingOf(review, task) }));
    return {
      reviews: pageOf(reviews, read(query, { page: pageField }).page),
      agreed: reviews.filter(({ finding }) => finding === "agrees").length,
      disputed: reviews.filter(({ finding }) => finding === "disputes").length,
      calibrationRows: all.filter(({ review, task }) => isCalibrated(review, task)).length,
    };
  });

  app.get("/api/reviews/labels.jsonl", async ({ query }, reply) => {
    const { folder, capability } = runs.part(query);
    const lines = (await reviewed(folder)).flatMap(({ review, task }) => {
      if (!isCalibrated(review, task)) return [];
      const gold = tasks.findGold(capability, task.domain, task.uuid);
      const entry = runs.journal(folder)?.entry(task.domain, task.uuid);
      return `${JSON.stringify(calibrationRow(review, task, gold, entry))}\n`;
    });
    return download(reply, "labels.jsonl", lines.join(""));
  });
}
