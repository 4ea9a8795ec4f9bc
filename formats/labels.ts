import { InputError } from "../util/errors.js";
import { tryParseJson } from "../util/json.js";
import { type FileRow, readRows } from "../util/row-file.js";

/** An answer that someone marked right or wrong: against references, or else as grounded in evidence. */
export interface LabelledAnswer {
  source: string;
  question: string;
  answer: string;
  /** Any one of them suffices. A reference may be a list of rows, all of which must be given. */
  references?: unknown[];
  evidence?: unknown[];
  label: boolean;
}

const RIGHT = /^(1([.,]0+)?|true|yes|y|pass(ed)?|right|correct|grounded|wahr|vrai)$/i;
const WRONG = /^(0([.,]0+)?|false|no|n|fail(ed)?|wrong|incorrect|ungrounded|falsch|faux)$/i;

export function readLabels(path: string): LabelledAnswer[] {
  const rows = readRows(path).map(toLabelledAnswer);
  if (rows.length === 0) throw new InputError(`${path} has no rows.`, "Add some labelled answers.");
  return rows;
}

function toLabelledAnswer({ label: source, fields }: FileRow): LabelledAnswer {
  const absent = ["question", "answer", "label"].find((name) => fields[name] === undefined);
  const [references, evidence] = [fields.references ?? fields.reference, fields.evidence].map(asList);
  if (absent || !(references || evidence)) {
    throw new InputError(
      `${source} has no ${absent ?? "references and no evidence"}.`,
      "A row needs question, answer, label, and references or evidence.",
    );
  }
  const word = String(fields.label).trim();
  if (!RIGHT.test(word) && !WRONG.test(word))
    throw new InputError(`${source}: the label "${word}" is not known.`, "Write true or false, or 1 or 0.");
  return {
    source,
    question: String(fields.question ?? ""),
    answer: String(fields.answer ?? ""),
    references,
    evidence,
    label: RIGHT.test(word),
  };
}

/** In a CSV cell a list is JSON, a Python list of texts, or items with `|` between them. */
function asList(given: unknown): unknown[] | undefined {
  if (given === undefined || given === null || given === "") return undefined;
  if (typeof given !== "string") return Array.isArray(given) ? given : [given];
  const parsed = tryParseJson(given);
  if (Array.isArray(parsed)) return parsed;
  if (/^\[\s*['"].*['"]\s*\]$/s.test(given)) {
    return [...given.matchAll(/'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/gs)].map((match) =>
      (match[1] ?? match[2] ?? "").replace(/\\(['"\\])/g, "$1"),
    );
  }
  return given.split("|").map((item) => item.trim());
}
