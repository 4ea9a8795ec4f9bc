import { statSync } from "node:fs";
import * as z from "zod";
import { Journal, journalPath } from "../../formats/journal.js";
import type { Results } from "../../formats/report.js";
import { isScored, readSummary, reportPath } from "../../formats/report-files.js";
import { isSameSuite, keyOf, type SuiteKey } from "../../formats/suite-key.js";
import { messageOf } from "../../util/errors.js";
import { agentName, creditedSettings } from "../../views/run-facts.js";
import type { PartListing, RunListing } from "../api.js";
import { FileCache } from "./file-cache.js";
import { NotFound, read, suiteShape } from "./requests.js";
import { type FoundRun, findRuns, requireInside, withRepeats } from "./run-folders.js";
import { TaskIndex } from "./task-index.js";

/** One suite of a run, in one of its repeats. */
export interface Part {
  run: FoundRun;
  folder: string;
  key: SuiteKey;
  repeats: number;
}

interface Described extends Pick<RunListing, "agent" | "dataset" | "cost_usd"> {
  listing: PartListing;
}

const partShape = {
  run: z.string(),
  ...suiteShape,
  repeat: z.coerce.number().int().min(1).default(1),
};

/** The runs in a folder, as they are now. A scored run's journal is opened only for its messages. */
export class RunStore {
  private readonly summaries = new FileCache<Results>(2000);
  private readonly indexes = new FileCache<TaskIndex>(4);
  // A growing journal is read again from its start, which may take only a small share of the time.
  private readonly journals = new FileCache<Journal | undefined>(32, 10);

  constructor(private readonly root: string) {}

  all(): FoundRun[] {
    return findRuns(this.root);
  }

  find(name: string): FoundRun {
    const run = this.all().find((found) => found.name === name);
    if (!run) throw new NotFound(`There is no run "${name}".`, "Choose one from the list of runs.");
    requireInside(this.root, run);
    return run;
  }

  /** The part that a request's `run`, `capability` or `suite`, and `repeat` name. The default is the first. */
  part(query: unknown): Part {
    const { run: name, repeat, ...wanted } = read(query, partShape);
    const run = this.find(name);
    const namesSuite = wanted.capability !== undefined || wanted.suite !== undefined;
    for (const first of run.folders) {
      const listing = this.describe(first)?.listing;
      const repeats = withRepeats(first);
      const folder = repeats[repeat - 1];
      if (listing && folder && (!namesSuite || isSameSuite(listing, wanted)))
        return { run, folder, key: keyOf(listing), repeats: repeats.length };
    }
    const kind = wanted.suite === undefined ? "capability" : "suite";
    throw new NotFound(`"${name}" has no such ${kind} or repeat.`, "Choose it from the list of runs.");
  }

  results(folder: string): Results | undefined {
    if (!isScored(folder)) return undefined;
    return this.summaries.get([reportPath(folder, "summary.json")], () => readSummary(folder));
  }

  index(folder: string): TaskIndex {
    return this.indexes.get([reportPath(folder, "tasks.jsonl")], () => new TaskIndex(folder));
  }

  journal(folder: string): Journal | undefined {
    return this.journals.get([journalPath(folder)], () => Journal.open(folder));
  }

  /** A run that cannot be read is listed with the reason, so that it does not hide the others. */
  listing(run: FoundRun): RunListing {
    const updated = new Date(Math.max(...run.folders.map(lastWritten))).toISOString();
    try {
      requireInside(this.root, run);
      const parts = run.folders.flatMap((folder) => this.describe(folder) ?? []);
      const named = (key: "agent" | "dataset"): string =>
        [...new Set(parts.map((part) => part[key]))].join(", ");
      const costs = parts.flatMap(({ cost_usd }) => cost_usd ?? []);
      return {
        name: run.name,
        updated,
        agent: named("agent"),
        dataset: named("dataset"),
        cost_usd: costs.length > 0 ? costs.reduce((sum, cost) => sum + cost) : undefined,
        parts: parts.map(({ listing }) => listing),
      };
    } catch (error) {
      return { name: run.name, updated, parts: [], problem: messageOf(error) };
    }
  }

  /** Undefined for a run whose first line is still to be written. */
  describe(folder: string): Described | undefined {
    const results = this.results(folder);
    if (results) {
      const { dataset, usage, summary } = results;
      const score = {
        value: summary.mean_dialogue_score,
        interval: summary.interval,
        range: summary.score_range,
      };
      return {
        listing: {
          ...keyOf(results),
          state: "scored",
          done: summary.n_samples,
          tasks: summary.n_samples,
          score,
        },
        agent: agentName(creditedSettings(results)),
        dataset: dataset.name,
        cost_usd: usage?.cost_usd,
      };
    }
    const journal = this.journal(folder);
    if (!journal) return undefined;
    const { settings, dataset, tasks: asked } = journal.header;
    const tasks = Object.values(asked).reduce((sum, some) => sum + some, 0);
    const done = journal.countFinished();
    // A run seals its journal as it stops. One that was killed is known by writing nothing for a task's time limit.
    const isAlive =
      journal.sealedBytes?.end !== journal.size && Date.now() - lastWritten(folder) < settings.timeout_s * 1000;
    const state = done >= tasks ? "finished" : isAlive ? "running" : "stopped";
    return {
      listing: { ...keyOf(settings), state, done, tasks },
      agent: agentName(settings),
      dataset: dataset.name,
      cost_usd: journal.usage.cost_usd,
    };
  }
}

function lastWritten(folder: string): number {
  const modified = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  return modified(journalPath(folder)) ?? modified(reportPath(folder, "summary.json")) ?? 0;
}
