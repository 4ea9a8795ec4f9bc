// What the page shows of a journal: the tasks of a run that has no report yet, and any task's messages.
import type { Journal, Outcome, TaskEntry } from "../../formats/journal.js";
import { excerpt } from "../../formats/tools.js";
import { isRecord } from "../../util/json.js";
import type { RunTask, ShownMessage } from "../api.js";
import { type Searchable, searchable } from "./task-filter.js";

const SHOWN_CHARACTERS = 4000;
const SHOWN_CALLS = 50;

export const shown = (value: unknown): string =>
  excerpt(typeof value === "string" ? value : (JSON.stringify(value) ?? ""), SHOWN_CHARACTERS);

/** The page asks again every moment, so an entry is read only when its question is shown or its text is searched. */
export function* journalTasks(journal: Journal | undefined): Generator<Searchable> {
  if (!journal) return;
  for (const domain of journal.header.settings.domains) {
    for (const uuid of journal.uuids(domain)) {
      const known = { domain, uuid, status: journal.outcomeOf(domain, uuid) as Outcome };
      const read = (): Searchable => {
        const { query, answer, error, calls } = journal.entry(domain, uuid) as TaskEntry;
        return searchable({ ...known, question: query }, answer, [error, ...calls.map(({ name }) => name)]);
      };
      yield {
        row: {
          ...known,
          get question(): string {
            return read().row.question;
          },
        },
        get text(): string {
          return read().text;
        },
      };
    }
  }
}

export function toAttempt({ query, outcome, answer, error, calls, state }: TaskEntry): RunTask["attempt"] {
  return {
    question: query,
    outcome,
    answer: shown(answer),
    error: shown(error),
    calls: calls.slice(0, SHOWN_CALLS).map(({ name, arguments: args, result }) => ({
      name,
      arguments: args,
      result: result ? shown(result.text) : undefined,
      is_error: result?.is_error,
    })),
    state: state === undefined ? undefined : shown(JSON.stringify(state)),
  };
}

/** An agent may record anything as a message. What is not a chat message is shown as JSON. */
export function toShownMessage(message: unknown): ShownMessage {
  if (!isRecord(message) || typeof message.role !== "string")
    return { role: "note", text: shown(message), calls: [] };
  const calls = [message.calls ?? message.tool_calls ?? []].flat().slice(0, SHOWN_CALLS);
  return {
    role: message.role.slice(0, 40),
    text: shown(message.content ?? ""),
    calls: calls.map((call) =>
      isRecord(call) && typeof call.name === "string" ? `${call.name} ${shown(call.arguments)}` : shown(call),
    ),
  };
}
