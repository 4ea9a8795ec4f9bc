import { InputError } from "../util/errors.js";
import { isRecord } from "../util/json.js";

export interface Turn {
  turnId: number;
  query: string;
  answer?: unknown;
}

/** A task as an agent may see it. It holds nothing of its gold. */
export interface Task {
  uuid: string;
  domain: string;
  /** The turns before the question, with their answers. */
  history: Turn[];
  turnId: number;
  query: string;
  additionalInstructions: string;
}

/** A domain's tasks by `uuid`, in order. A Map will do; a large suite reads each task when it is asked for. */
export interface TaskIndex {
  readonly size: number;
  keys(): Iterable<string>;
  get(uuid: string): Task | undefined;
}

/** What a task of one turn needs. */
export interface Question {
  uuid: string;
  query: string;
  additionalInstructions?: string;
}

/**
 * The index of tasks that each have one turn.
 * @throws InputError when two have the same id.
 * @example indexOfQuestions("bank", [{ uuid: "rent", query: "Pay 40 to the landlord." }])
 */
export function indexOfQuestions(domain: string, questions: Iterable<Question>): Map<string, Task> {
  const tasks = new Map<string, Task>();
  for (const { uuid, query, additionalInstructions = "" } of questions) {
    if (tasks.has(uuid))
      throw new InputError(`${domain} has two tasks with the id ${uuid}.`, "Give each task its own id.");
    tasks.set(uuid, { uuid, domain, history: [], turnId: 0, query, additionalInstructions });
  }
  return tasks;
}

/** An answer of any shape as plain text: cells joined by commas, rows by semicolons. */
export function answerText(answer: unknown): string {
  if (answer === undefined) return "";
  if (Array.isArray(answer)) {
    const hasRows = answer.some((item) => typeof item === "object" && item !== null);
    return answer.map(answerText).join(hasRows ? "; " : ", ");
  }
  return isRecord(answer) ? answerText(Object.values(answer)) : String(answer);
}
