import type { FastifyInstance } from "fastify";
import * as z from "zod";
import { type Comparison, compareRuns } from "../../evaluator/compare.js";
import { reportPath } from "../../formats/report-files.js";
import type { ComparisonView } from "../api.js";
import { pageOf } from "../paging.js";
import { FileCache } from "./file-cache.js";
import { pageField, read } from "./requests.js";
import { withRepeats } from "./run-folders.js";
import type { RunStore } from "./run-store.js";

export function addCompareRoutes(app: FastifyInstance, runs: RunStore): void {
  const comparisons = new FileCache<Comparison>(4);

  app.get("/api/compare", ({ query }): ComparisonView => {
    const { a, b, show, page } = read(query, {
      a: z.string(),
      b: z.string(),
      show: z.enum(["better", "worse"]).optional(),
      page: pageField,
    });
    const left = runs.find(a);
    const right = runs.find(b);
    const reports = [...left.folders, ...right.folders]
      .flatMap(withRepeats)
      .map((folder) => reportPath(folder, "summary.json"));
    const { flipped, ...figures } = comparisons.get(reports, () => compareRuns(left.path, right.path));
    const kinds = {
      better: flipped.filter((task) => task.b > task.a),
      worse: flipped.filter((task) => task.b < task.a),
    };
    return {
      ...figures,
      better: kinds.better.length,
      worse: kinds.worse.length,
      flipped: pageOf(show ? kinds[show] : [...kinds.worse, ...kinds.better], page),
    };
  });
}
