// VAKRA's two questions to its judge, with its prompts from the user's import.

import { parseVerdict } from "../../../evaluator/judge-questions.js";
import type { Question, Ruling } from "../../../evaluator/model-judge.js";
import type { VakraVersion } from "../../../formats/report.js";
import { fillPrompt, type JudgePrompts } from "../../../formats/vakra/judge-prompts.js";
import { isRecord, tryParseJson } from "../../../util/json.js";
import { type PythonValue, pythonText } from "../../../util/python-json.js";

export const normalised = (text: string): string => text.trim().toLowerCase().replace(/\s+/g, " ");

/** Gold as VAKRA shows it to the judge: of each row, only the first column. */
export function shownGold(answer: PythonValue): string {
  if (!Array.isArray(answer)) return answer === null ? "" : pythonText(answer);
  return answer
    .flatMap((row) => (Array.isArray(row) ? row.slice(0, 1) : [row]))
    .map(pythonText)
    .join(", ");
}

export function correctnessQuestion(
  prompts: JudgePrompts,
  query: string,
  gold: string,
  answer: string,
  version?: VakraVersion,
): Question<Ruling> {
  const content = fillPrompt(prompts.correctness, {
    question: normalised(query),
    answer: normalised(gold),
    prediction: normalised(answer),
  });
  return {
    check: "correct",
    messages: [{ role: "user", content }],
    read: version ? readBareJson : parseVerdict,
  };
}

/** VAKRA reads a verdict only from a reply that is all JSON, and scores any other 0. */
function readBareJson(reply: string): Ruling | undefined {
  const verdict = tryParseJson(reply);
  if (!isRecord(verdict)) {
    const reason = "The judge's verdict is in a code fence or among prose, which VAKRA scores 0.";
    return parseVerdict(reply) && { passed: false, reason };
  }
  const passed = isPassingScore(verdict.score);
  return passed === undefined
    ? undefined
    : { passed, reason: String(verdict.explanation ?? "No reason given.") };
}

function isPassingScore(score: unknown): boolean | undefined {
  if (typeof score === "boolean" || typeof score === "number") return Number(score) === 1;
  if (typeof score !== "string") return undefined;
  const word = /^(?:true|yes|y|false|no|n)$|\b[01]\b/.exec(score.trim().toLowerCase())?.[0];
  return word === undefined ? undefined : /^[1ty]/.test(word);
}

export function groundednessQuestion(
  prompts: JudgePrompts,
  query: string,
  responses: string[],
  answer: string,
): Question<Ruling> {
  const content = fillPrompt(prompts.groundedness, {
    doc: `QUERY: ${query} ${responses.map(normalised).join(" ")}`,
    response: normalised(answer),
  });
  return { check: "grounded", messages: [{ role: "user", content }], read: readLabel };
}

/** The first of four labels, inside the conclusion if the reply has one. Only "yes" passes. */
function readLabel(reply: string): Ruling | undefined {
  const text = (/<conclusion>(.*?)<\/conclusion>/is.exec(reply)?.[1] ?? reply).trim();
  const label = /\b(yes|partial|no|unsure)\b/i.exec(text)?.[1];
  return label
    ? { passed: label.toLowerCase() === "yes", reason: text.replace(/\s+/g, " ").slice(0, 400) }
    : undefined;
}
