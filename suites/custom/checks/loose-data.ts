// Finds the data in a result that is not plain JSON: under a heading, in a code fence, or as Python prints it.
import { tryParseJson } from "../../../util/json.js";

/** A bracket that is never closed costs a scan to the end of the text. */
const MAX_UNCLOSED = 20;

const PYTHON_WORDS: Record<string, string> = { True: "true", False: "false", None: "null", "(": "[", ")": "]" };
const PYTHON_ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/**
 * Each list or mapping that has its lines to itself, but for a label on the text's first line. One after a later
 * label, as in "Tags: []", is only a field of something larger.
 */
export function looseData(text: string): unknown[] {
  const found: unknown[] = [];
  const opening = /(?:^[^\n[{]*: +|(?<=^|\n)[ \t]*)[[{]/g;
  let unclosed = 0;
  while (unclosed < MAX_UNCLOSED && opening.test(text)) {
    const start = opening.lastIndex - 1;
    const end = endOfBrackets(text, start);
    if (end === undefined) {
      unclosed++;
      continue;
    }
    opening.lastIndex = end;
    const endsLine = /^\.? *(\r?\n|$)/.test(text.slice(end, end + 80));
    const written = text.slice(start, end);
    const value = endsLine ? (tryParseJson(written) ?? tryParseJson(pythonAsJson(written))) : undefined;
    if (value !== undefined) found.push(value);
  }
  return found;
}

function endOfBrackets(text: string, start: number): number | undefined {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const sign = text.charAt(at);
    if (sign === '"' || sign === "'") at = closingQuote(text, at);
    else if (sign === "[" || sign === "{") depth++;
    else if ((sign === "]" || sign === "}") && --depth === 0) return at + 1;
  }
  return undefined;
}

/** Neither JSON nor Python prints a line break inside quotes, so an apostrophe in prose spoils only its line. */
function closingQuote(text: string, opening: number): number {
  let at = opening + 1;
  while (at < text.length && text[at] !== text[opening] && text[at] !== "\n") at += text[at] === "\\" ? 2 : 1;
  return at;
}

/** Whatever has no form in JSON, such as a date object, is left to fail there. */
function pythonAsJson(text: string): string {
  const token = /["'()]|,(?=\))|\b(True|False|None)\b/g;
  let json = "";
  let copiedUpTo = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    json += text.slice(copiedUpTo, match.index);
    if (match[0] === '"' || match[0] === "'") {
      token.lastIndex = closingQuote(text, match.index) + 1;
      json += JSON.stringify(unescaped(text.slice(match.index + 1, token.lastIndex - 1)));
    } else json += PYTHON_WORDS[match[0]] ?? "";
    copiedUpTo = token.lastIndex;
  }
  return json + text.slice(copiedUpTo);
}

function unescaped(text: string): string {
  return text.replace(/\\(x[\da-f]{2}|u[\da-f]{4}|U00(?:0[\da-f]|10)[\da-f]{4}|.)/g, (_, code: string) =>
    code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (PYTHON_ESCAPES[code] ?? code),
  );
}
