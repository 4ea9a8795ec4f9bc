// What the views Tasks and Tools ask of a suite.
import type { TaskReport } from "../../formats/report.js";
import { aboutSuite, isSameSuite, keyOf, type SuiteKey } from "../../formats/suite-key.js";
import type { Task, TaskIndex } from "../../formats/task.js";
import type { ToolArguments, ToolCall, ToolDefinition, ToolResult } from "../../formats/tools.js";
import { InputError, suggest } from "../../util/errors.js";
import type { SuiteListing } from "../api.js";
import { NotFound } from "./requests.js";
import type { ResultTable } from "./result-table.js";

export interface ExploredSuite {
  readonly key: SuiteKey;
  /** The most sessions that may be open at once. */
  readonly maxSessions: number;
  listing(): SuiteListing;
  /** @throws NotFound for a domain that the suite does not list. */
  tasks(domain: string): TaskIndex;
  gold(task: Task): Promise<TaskReport["gold"]>;
  /** A task's tools in fresh state. Without a `uuid`, those of the domain's first task. */
  open(domain: string, uuid?: string): Promise<SessionTools>;
}

/** The tools of one session. */
export interface SessionTools {
  /** True when the tools have failed, so that a new session is needed. */
  isBroken?(): boolean;
  list(): Promise<ToolDefinition[]>;
  /** The SQL of the tools that have some, by name. */
  statements?(): Map<string, string | undefined>;
  call(name: string, args: ToolArguments): Promise<ToolResult>;
  /** The table that a result only names. */
  tableBehind?(text: string): Promise<NamedTable | undefined>;
  /** Scores the session as an attempt at its task. `calls` are those that the person made. */
  score(answer: string, calls: ToolCall[]): Promise<TaskReport>;
  close(): Promise<void>;
}

export interface NamedTable {
  handle: string;
  columns: string[];
  content?: ResultTable;
}

/** A name from a request is only compared with those of the suites that the user chose. It never opens one. */
export function findSuite(suites: ExploredSuite[], wanted: SuiteKey): ExploredSuite {
  if (wanted.capability === undefined && wanted.suite === undefined)
    throw new InputError("The request names no suite.", "Give it a capability or a suite.");
  const found = suites.find(({ key }) => isSameSuite(key, keyOf(wanted)));
  if (found) return found;
  throw new NotFound(
    `The explorer was not started with ${aboutSuite(wanted).label}.`,
    "Name it with toolgauge explore --suite.",
  );
}

export function requireDomain(domain: string, known: string[]): void {
  if (!known.includes(domain)) throw new NotFound(`There is no domain "${domain}".`, suggest(domain, known));
}

export function findTask(suite: ExploredSuite, domain: string, uuid: string): Task {
  const task = suite.tasks(domain).get(uuid);
  if (!task) throw new NotFound(`"${domain}" has no task "${uuid}".`, "Choose one from the list of tasks.");
  return task;
}
