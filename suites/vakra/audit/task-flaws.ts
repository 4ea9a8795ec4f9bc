import type { Flaw } from "../../../benchmark/audit/domain-auditor.js";
import { judgeValues } from "../../../evaluator/rules/grounding.js";
import { Evidence } from "../../../evaluator/rules/reading/evidence.js";
import { type Reading, readAnswer } from "../../../evaluator/rules/reading/reading.js";
import { toGoldTable } from "../../../evaluator/rules/reading/values.js";
import { isRefusal } from "../../../evaluator/rules/refusal.js";
import { quoted } from "../../../evaluator/verdict.js";
import { answerText } from "../../../formats/task.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { judgePolicy } from "../scoring/check-policy.js";
import { dialogueEvidence } from "../scoring/judge-answer.js";
import { observationsOf, type Replay } from "../scoring/replay.js";
import { goldFlaw } from "../scoring/score-task.js";

const UNSTEADY_SQL =
  /['"]now['"]|\bcurrent_(date|time|timestamp)\b|\b(date|time|datetime|julianday|unixepoch|random)\s*\(\s*\)|\bstrftime\s*\(\s*'[^']*'\s*\)/i;

/** Whether a statement's result can change by itself. */
export const dependsOnClock = (sql: string): boolean => UNSTEADY_SQL.test(sql);

/** What is wrong with one task, apart from its being a duplicate. `sqlOf` gives a tool's statement, where it has one. */
export function flawsOf(
  gold: Gold,
  replay: Replay,
  topic: string | undefined,
  sqlOf: (tool: string) => string,
): Flaw[] {
  const flaws: Flaw[] = [];
  const policy = judgePolicy(gold, gold.calls, topic);
  if (policy && policy.result !== "pass")
    flaws.push({ kind: policy.result === "fail" ? "breaks_policy" : "unknown_policy", detail: policy.reason });
  if (isRefusal(gold.answer)) return flaws;

  const timed = gold.calls.find(
    ({ name, arguments: args }) =>
      dependsOnClock(sqlOf(name)) ||
      (/date|time|julian/i.test(sqlOf(name)) && Object.values(args).includes("now")),
  );
  if (timed)
    flaws.push({ kind: "clock", detail: `The result of ${timed.name} depends on the clock or on chance.` });
  const table = toGoldTable(gold.answer);
  const unusable = goldFlaw(table, replay);
  if (unusable) return [...flaws, unusable];

  const evidence = new Evidence(observationsOf([replay.start, ...replay.calls]));
  const reading = readAnswer({
    question: gold.query,
    gold: table,
    answer: answerText(gold.answer),
    evidence,
    dialogue: dialogueEvidence(gold),
  });
  const mismatch = mismatchOf(gold, reading, replay);
  if (mismatch) flaws.push({ kind: "answer_mismatch", detail: mismatch });
  if (leaks(reading))
    flaws.push({ kind: "leak", detail: `The question holds its answer, ${quoted(answerText(gold.answer))}.` });
  return flaws;
}

function mismatchOf(gold: Gold, reading: Reading, { start, calls }: Replay): string | undefined {
  const grounding = judgeValues(reading, { hasGoldEvidence: false });
  if (grounding.result === "fail") return `The gold calls do not give the stated answer. ${grounding.reason}`;
  const found = new Set(reading.evidence.observations.flatMap(({ passages }) => passages ?? []));
  const unfound = gold.passages?.find((id) => !found.has(id));
  if (unfound) return `The gold searches do not return the passage ${unfound}.`;
  // A table's rows or a search's hits are rightly more than the answer; an API's last result is the answer.
  const last = calls.at(-1)?.observation;
  if (start || !last || last.passages) return undefined;
  const { facts } = new Evidence([last]);
  const stated = new Set(reading.gold.values.map(({ id }) => id));
  const fields = new Set([...stated].flatMap((id) => [...(facts.get(id)?.fields ?? [])]));
  const isWholeColumn = (field: string): boolean =>
    [...facts.values()].every(({ value, fields: own }) => !own.has(field) || stated.has(value.id));
  const partial = [...stated].find(
    (id) => facts.has(id) && ![...(facts.get(id)?.fields ?? [])].some(isWholeColumn),
  );
  const extra =
    partial &&
    [...facts.values()].find(
      ({ value, fields: own }) => !stated.has(value.id) && [...own].some((field) => fields.has(field)),
    );
  return extra
    ? `The gold call also returns ${quoted(extra.value.text)}, which the stated answer lacks.`
    : undefined;
}

/** A question that offers a choice, or asks yes or no, holds its answer without giving it away. */
function leaks({ gold, given, question }: Reading): boolean {
  const isChoice =
    gold.values.length === 1 &&
    (gold.values[0]?.truth !== undefined ||
      /\bor\b(?! (more|less|fewer|higher|lower|longer|above|below|over|under)\b)/i.test(question.text));
  return given.size === gold.values.length && !isChoice;
}
