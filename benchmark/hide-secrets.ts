import type { TaskEntry } from "../formats/journal.js";
import { hiddenIn, keysIn, redact, withoutKeys } from "../util/secrets.js";

type Hideable = Pick<TaskEntry, "error" | "answer" | "calls" | "state" | "messages" | "exchanges">;

/** The keys in what is scored, which is stored as it is. */
export function keysInWork({ answer, calls, state }: Hideable): string[] {
  const results = calls.map(({ result }) => (result?.is_error ? "" : result?.text));
  return keysIn(
    JSON.stringify([answer, calls.map(({ name, arguments: args }) => [name, args]), results, state]),
  );
}

/** A task with the secrets hidden in its errors and messages. Its answer, calls and data stay whole. */
export function withSecretsHidden<T extends Hideable>(entry: T): T {
  // A replay makes the calls and the answer from the replies, so what those hold must stay in the replies too.
  const kept = keysInWork(entry);
  const hideKeys = (text: string): string => withoutKeys(text, kept);
  return {
    ...entry,
    error: redact(entry.error),
    messages: hiddenIn(entry.messages),
    calls: entry.calls.map((call) =>
      call.result?.is_error ? { ...call, result: { ...call.result, text: hideKeys(call.result.text) } } : call,
    ),
    exchanges: entry.exchanges?.map((exchange) => ({
      ...exchange,
      request: hiddenIn(exchange.request),
      detail: hiddenIn(exchange.detail),
      reply: hiddenIn(exchange.reply, hideKeys),
    })),
  };
}
