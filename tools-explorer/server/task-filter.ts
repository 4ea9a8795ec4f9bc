import * as z from "zod";
import type { Results, Scores } from "../../formats/report.js";
import { failedWithoutCause } from "../../views/run-facts.js";
import type { TaskRow } from "../api.js";
import { matcher } from "../search.js";
import { read, searchField } from "./requests.js";

export interface TaskFilter {
  status?: string;
  cause?: string;
  /** The domain. A task's own goes by `domain` in the same request. */
  in?: string;
  q: string;
}

export interface Searchable {
  row: TaskRow;
  /** All that a search looks through, in lower case. */
  text: string;
}

const SHOWN_QUESTION = 300;
const SEARCHED_CHARACTERS = 2000;

export function readFilter(query: unknown): TaskFilter {
  const choice = z.string().optional();
  return read(query, { status: choice, cause: choice, in: choice, q: searchField });
}

export function searchable(task: TaskRow, answer: string, more: string[]): Searchable {
  const { domain, uuid, status, cause, question } = task;
  return {
    row: { domain, uuid, status, cause, question: question.slice(0, SHOWN_QUESTION) },
    text: [uuid, question, ...more, answer].join("\n").slice(0, SEARCHED_CHARACTERS).toLowerCase(),
  };
}

export function filterTest({ status, cause, in: domain, q }: TaskFilter): (task: Searchable) => boolean {
  const hasWords = matcher(q);
  return (task) =>
    (!status || task.row.status === status) &&
    (!cause || task.row.cause === cause) &&
    (!domain || task.row.domain === domain) &&
    (!q || hasWords(task.text));
}

/** How many tasks a filter keeps, where the summary tells. That spares reading them all. */
export function countInSummary({ domains, summary }: Results, filter: TaskFilter): number | undefined {
  if (filter.q.trim()) return undefined;
  const own = Object.values(domains).find(({ domain }) => domain === filter.in)?.summary;
  if (filter.in && !own) return 0;
  const scores: Scores = own ?? summary;
  const tallies: [status: string, cause: string | undefined, tasks: number][] = [
    ["passed", undefined, own?.num_correct ?? summary.n_correct],
    ["failed", undefined, failedWithoutCause(scores)],
  ];
  for (const status of ["failed", "unscored"] as const)
    for (const [cause, tasks] of Object.entries(scores[`${status}_by_cause`]))
      tallies.push([status, cause, tasks]);
  return tallies
    .filter(([status, cause]) => status === (filter.status || status) && cause === (filter.cause || cause))
    .reduce((sum, [, , tasks]) => sum + tasks, 0);
}
