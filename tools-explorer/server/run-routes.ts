import type { FastifyInstance } from "fastify";
import * as z from "zod";
import type { Page, RunListing, RunTask, RunView, TaskId, TaskRow, Transcript } from "../api.js";
import { PAGE_SIZE, pageOf } from "../paging.js";
import { journalTasks, toAttempt, toShownMessage } from "./journal-views.js";
import { NotFound, pageField, read } from "./requests.js";
import type { RunStore } from "./run-store.js";
import { countInSummary, filterTest, readFilter, type Searchable } from "./task-filter.js";

export const readTaskId = (query: unknown): TaskId => read(query, { domain: z.string(), uuid: z.string() });

export function addRunRoutes(app: FastifyInstance, runs: RunStore): void {
  const tasksOf = (folder: string): AsyncIterable<Searchable> | Iterable<Searchable> =>
    runs.results(folder) ? runs.index(folder).all() : journalTasks(runs.journal(folder));

  app.get("/api/runs", (): RunListing[] =>
    runs
      .all()
      .map((run) => runs.listing(run))
      .sort((left, right) => right.updated.localeCompare(left.updated)),
  );

  app.get("/api/run", ({ query }): RunView => {
    const { run, folder, repeats } = runs.part(query);
    const part = runs.describe(folder)?.listing;
    const results = runs.results(folder);
    if (!part) throw new NotFound("This repeat has not started.", "Try again in a moment.");
    const domains = results ? Object.keys(results.domains) : runs.journal(folder)?.header.settings.domains;
    return { listing: runs.listing(run), part, repeats, results, domains: domains ?? [] };
  });

  app.get("/api/run/tasks", async ({ query }): Promise<Page<TaskRow>> => {
    const { folder } = runs.part(query);
    const filter = readFilter(query);
    const { page } = read(query, { page: pageField });
    const results = runs.results(folder);
    const total = results && countInSummary(results, filter);
    const isKept = filterTest(filter);
    const enough = Math.min(page * PAGE_SIZE, total ?? 0);
    const rows: TaskRow[] = [];
    for await (const task of tasksOf(folder)) {
      if (isKept(task)) rows.push(task.row);
      if (total !== undefined && rows.length >= enough) break;
    }
    return { ...pageOf(rows, page), total: total ?? rows.length };
  });

  app.get("/api/run/task", async ({ query }): Promise<RunTask> => {
    const { folder, key } = runs.part(query);
    const id = readTaskId(query);
    const around = await neighbours(tasksOf(folder), id, filterTest(readFilter(query)));
    if (runs.results(folder)) return { ...key, ...around, report: await runs.index(folder).report(id) };
    const entry = runs.journal(folder)?.entry(id.domain, id.uuid);
    if (!entry) throw new NotFound(`The run has not ended task "${id.uuid}".`, "Choose one from its list.");
    return { ...key, ...around, attempt: toAttempt(entry) };
  });

  app.get("/api/run/messages", ({ query }): Transcript => {
    const { domain, uuid } = readTaskId(query);
    const journal = runs.journal(runs.part(query).folder);
    const entry = journal?.entry(domain, uuid);
    const page = pageOf(entry?.messages ?? [], read(query, { page: pageField }).page);
    const names = journal?.toolLists.get(entry?.tools?.list ?? "");
    const offered = entry?.tools?.offered?.flatMap((position) => names?.[position] ?? []);
    return {
      messages: { ...page, items: page.items.map(toShownMessage) },
      tools: names && { offered: offered ?? names, total: names.length },
    };
  });
}

/** The tasks before and after one, among those that a filter keeps. */
async function neighbours(
  tasks: AsyncIterable<Searchable> | Iterable<Searchable>,
  id: TaskId,
  isKept: (task: Searchable) => boolean,
): Promise<Pick<RunTask, "previous" | "next">> {
  let previous: TaskId | undefined;
  let isPast = false;
  for await (const task of tasks) {
    const { domain, uuid } = task.row;
    if (domain === id.domain && uuid === id.uuid) isPast = true;
    else if (isKept(task) && isPast) return { previous, next: { domain, uuid } };
    else if (isKept(task)) previous = { domain, uuid };
  }
  return { previous };
}
