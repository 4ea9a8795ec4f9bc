// Words a value of the wrong shape for the file's writer. It names keys and kinds of value, never a value.
import type * as z from "zod";
import { type InputError, suggest } from "../../util/errors.js";
import { isRecord } from "../../util/json.js";
import { looksSecret } from "../../util/secrets.js";
import { KEYS_UNDER } from "./schema.js";
import type { Place, SuiteSource } from "./source.js";

const KINDS: Record<string, string> = {
  array: "a list",
  tuple: "a list of two names",
  object: "a mapping of keys to values",
  record: "a mapping of keys to values",
  string: "a text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

/** What a value that may be of several kinds must be. Any other such value is a text. */
const CHOICES: Record<string, string> = {
  answer: "a number, a text, true or false, or a list of those, alone or under $equals",
  error: "true or a text",
};

/** What other tools call our keys. */
const OTHER_NAMES: Record<string, string[]> = {
  call: ["name", "tool"],
  name: ["call", "tool"],
  arguments: ["args", "params", "input"],
  ask: ["prompt", "question", "query", "input"],
  mcpServers: ["servers"],
  matches: ["contains"],
  id: ["name"],
};

export function shapeMistake(source: SuiteSource, issues: z.core.$ZodIssue[]): InputError {
  // A mistyped key also leaves the right one missing, and only the first says what to do.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? (issues[0] as z.core.$ZodIssue);
  const { path } = issue;
  if (issue.code === "unrecognized_keys") return unknownKey(source, path, issue.keys[0] ?? "");
  if (path.length === 0)
    return source.mistake(
      path,
      "this is not a suite.",
      "Give it name, mcpServers and tasks, or see `toolgauge init`.",
    );
  const name = nameOf(path);
  const value = valueAt(source.value, path);
  if (value === undefined) return source.mistake(path, `${name} is missing.`, "Add it.");
  if (isEmptyTaskList(path, value))
    return source.mistake(path, "the suite has no task.", "Write one under `tasks`.");
  const mustBe = (kind: string): InputError =>
    source.mistake(path, `${name} is ${kindOf(value)}, and must be ${kind}.`, remedyFor(value, kind));
  switch (issue.code) {
    case "invalid_type":
      return mustBe(KINDS[issue.expected] ?? issue.expected);
    case "invalid_union":
      return mustBe(CHOICES[String(path.at(-1))] ?? "a text");
    case "invalid_value":
      return source.mistake(path, `${name} can only be true.`, "Correct it, or remove the key.");
    case "too_small":
      return source.mistake(path, `${name} must ${bound("at least", issue.minimum, value)}.`, "Correct it.");
    case "too_big":
      return source.mistake(path, `${name} must ${bound("at most", issue.maximum, value)}.`, "Correct it.");
    default:
      return source.mistake(path, `${name} ${issue.message}.`);
  }
}

const isEmptyTaskList = (path: Place, value: unknown): boolean =>
  path.join() === "tasks" && (value === null || (Array.isArray(value) && value.length === 0));

function unknownKey(source: SuiteSource, path: Place, key: string): InputError {
  const isServer = path.length === 2 && path[0] === "mcpServers";
  const parent = isServer ? "mcpServers" : String(path.findLast((step) => typeof step === "string") ?? "");
  const known = KEYS_UNDER[parent] ?? [];
  const cause = `${quotedKey(key)} is not known in ${nameOf(path)}.`;
  const meant = known.find((ours) => OTHER_NAMES[ours]?.includes(key));
  const home = Object.keys(KEYS_UNDER).find((other) => KEYS_UNDER[other]?.includes(key));
  let remedy = suggest(key, known);
  if (meant) remedy = `Did you mean "${meant}"?`;
  else if (home === "tasks") remedy = "It belongs in a task, beside `id`.";
  else if (home === "") remedy = "It belongs at the top of the file.";
  else if (home === "mcpServers") remedy = "It belongs in a server's entry under `mcpServers`.";
  else if (home) remedy = `It belongs under \`${home}\`.`;
  return source.mistake([...path, key], cause, remedy);
}

/** A slip of punctuation can turn a secret into a key. */
const quotedKey = (key: string): string =>
  /^[\p{L}$_][\p{L}_ -]{0,28}\d?$/u.test(key) && !looksSecret("", key) ? `the key "${key}"` : "a key";

function nameOf(path: Place): string {
  const last = path.at(-1);
  if (last === undefined) return "the file";
  if (typeof last === "number") return `item ${last + 1} of ${nameOf(path.slice(0, -1))}`;
  return looksSecret("", String(last)) ? "a value" : `\`${String(last).slice(0, 60)}\``;
}

function valueAt(value: unknown, [step, ...rest]: Place): unknown {
  if (step === undefined) return value;
  return valueAt((value as Record<PropertyKey, unknown> | null | undefined)?.[step], rest);
}

function kindOf(value: unknown): string {
  if (value === null || value === "") return "empty";
  if (Array.isArray(value)) return "a list";
  return isRecord(value) ? "a mapping" : (KINDS[typeof value] ?? typeof value);
}

function remedyFor(value: unknown, kind: string): string {
  if (value === null) return "Fill it in.";
  if (kind === KINDS.string && !Array.isArray(value)) return "Put it in quotes.";
  if (kind === KINDS.array) return "Put it between [ and ], or start each item with a dash.";
  if (typeof value === "string" && [KINDS.number, KINDS.int, KINDS.boolean].includes(kind))
    return "Write it so, without quotes.";
  return "See docs/suites.md for an example.";
}

function bound(side: string, limit: number | bigint, value: unknown): string {
  return Array.isArray(value) ? `have ${side} ${limit} item(s)` : `be ${side} ${limit}`;
}
