// An answer given as data. It is stored as the answer's last line, so VAKRA's files carry it with no key of ours.
import { messageOf } from "../util/errors.js";
import { isTooDeep, MAX_JSON_DEPTH, tryParseJson } from "../util/json.js";

/** VAKRA's words for a refusal. */
export const DECLINED = "I can not answer.";

/** How a model is told to state its answer. */
export const STATED_ANSWER_INSTRUCTION = `End your reply with one line that gives only what was asked for, as JSON:
Final answer: <value>
The value is a number (unrounded, in the unit asked for), a string, true or false, a list, or a list of rows when
several things are asked about each item. Write names as the data has them.
If the tools that you may use cannot supply the answer, end with:
Final answer: ${DECLINED}`;

/** The fields with which an agent states its answer. */
export interface StatedFields {
  value?: unknown;
  declined?: unknown;
}

export interface StatedAnswer {
  /** What the line holds: its JSON value, or else its text. */
  value: unknown;
  /** What stands before the line. */
  prose: string;
}

/** The label as models decorate it: `**Final Answer:**`, `### Final answer`, `Final answer - `. */
const LABEL = /^[\s*_#>`-]{0,12}final[ _]answer[*_`]{0,3} ?(?:[:：=]|[-–—] |$)(?:[*_]{1,3}(?=\s|$))?/i;
/** Where a last sentence, and not a line, begins with it. */
const INLINE_LABEL = /(?<=[.!] )\*{0,2}final answer\*{0,2}:/i;
const LIST_ITEM = /^\s{0,8}([-*•]|\d{1,6}[.)])\s/;
const FENCE = /^`{3}\w{0,12}$/;

/** Null counts as no value, since that is what an unset field is in most languages. */
export const hasStatedFields = ({ value, declined }: StatedFields): boolean =>
  (value !== undefined && value !== null) || declined === true;

/**
 * The answer as it is stored: the prose, and a last line if a value or a refusal was stated.
 * @throws Error when the fields contradict each other, or the value cannot be written as JSON.
 */
export function withStatedAnswer(prose: string, { value, declined }: StatedFields): string {
  if (typeof (declined ?? false) !== "boolean") throw new Error("`declined` must be true or false.");
  if (!hasStatedFields({ value, declined })) return prose;
  if (declined && hasStatedFields({ value }))
    throw new Error("The answer has both a `value` and `declined`. Give one.");
  const line = `Final answer: ${declined ? DECLINED : valueAsJson(value)}`;
  return prose.trim() === "" ? line : `${prose.trimEnd()}\n${line}`;
}

/** @throws Error when the value cannot be written as JSON. */
export function valueAsJson(value: unknown): string {
  const plain = (_key: string, item: unknown): unknown => {
    if (typeof item === "bigint") return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
    if (item instanceof Set || item instanceof Map) return [...item];
    if (typeof item === "number" && !Number.isFinite(item)) throw new Error(`it holds ${item}`);
    if (typeof item === "function" || item instanceof Promise) throw new Error("it holds code or a promise");
    return item;
  };
  try {
    const text: string | undefined = JSON.stringify(value, plain);
    if (text === undefined) throw new Error(`it is a ${typeof value}`);
    if (text === "null") throw new Error("it turns into null");
    if (isTooDeep(JSON.parse(text))) throw new Error(`it is over ${MAX_JSON_DEPTH} levels deep`);
    return text;
  } catch (error) {
    const cause = messageOf(error).split("\n")[0];
    throw new Error(
      `The answer's \`value\` cannot be written as JSON: ${cause}. Give numbers, text and lists.`,
    );
  }
}

/** The answer's last line, if it is `Final answer: …`. The value may run on as JSON or as a list. */
export function readStatedAnswer(answer: string): StatedAnswer | undefined {
  const lines = answer.trimEnd().split(/\r\n?|\n/);
  const last = lines.at(-1) ?? "";
  const inline = LABEL.test(last) ? -1 : last.search(INLINE_LABEL);
  if (inline > 0) lines.splice(-1, 1, last.slice(0, inline), last.slice(inline));
  const position = lines.findLastIndex((line) => LABEL.test(line));
  if (position < 0) return undefined;
  const [opening = "", ...later] = lines.slice(position);
  const own = opening.replace(LABEL, "").trim();
  const rest = later.filter((line) => line.trim() !== "" && !FENCE.test(line.trim()));
  const written = [FENCE.test(own) ? "" : own, ...rest].join("\n").trim();
  const text = tryParseJson(written) === undefined ? withoutDecoration(written) : written;
  const data = parseNearJson(text);
  const isList = own === "" && (rest.length === 1 || rest.every((line) => LIST_ITEM.test(line)));
  const isLast = rest.length === 0 || isList || data !== undefined;
  if (text === "" || !isLast) return undefined;
  const value = data === undefined || isTooDeep(data) ? text : data;
  return { value, prose: lines.slice(0, position).join("\n").trimEnd() };
}

/** Without the Markdown or LaTeX around it. */
function withoutDecoration(text: string): string {
  const boxed = text.lastIndexOf("\\boxed{");
  const inner = boxed < 0 ? text : text.slice(boxed + "\\boxed{".length, text.lastIndexOf("}"));
  return inner
    .replace(/^\\text\{(.*)\}$/, "$1")
    .replace(/^[*`]{1,4}/, "")
    .replace(/[*`]{1,4}\.?$/, "")
    .trim();
}

/** JSON, also with a full stop after it, or a list of texts as Python prints it. */
function parseNearJson(text: string): unknown {
  if (!/^["[{]/.test(text)) return tryParseJson(text);
  const bare = text.replace(/\.$/, "");
  return tryParseJson(bare.includes('"') ? bare : bare.replaceAll("'", '"'));
}
