import type { LabelledAnswer } from "../../formats/labels.js";
import { readStatedAnswer } from "../../formats/stated-answer.js";
import { tryParseJson } from "../../util/json.js";
import { checkQuestion } from "../judge-questions.js";
import type { Question, Ruling } from "../model-judge.js";
import { judgeCorrectness } from "../rules/correctness.js";
import { judgeGrounding } from "../rules/grounding.js";
import { Evidence } from "../rules/reading/evidence.js";
import { type Reading, readAnswer } from "../rules/reading/reading.js";
import { toGoldTable } from "../rules/reading/values.js";
import { isRefusal, judgeRefusal } from "../rules/refusal.js";
import { judgeStated } from "../rules/stated/stated.js";
import { undecided, type Verdict } from "../verdict.js";

/** The verdict of the very rules that score a run. */
export function judgeByRules({ question, answer, references, evidence: texts = [] }: LabelledAnswer): Verdict {
  const evidence = new Evidence(
    texts.map((text) => ({
      name: "evidence",
      arguments: {},
      data: (typeof text === "string" && tryParseJson(text)) || text,
    })),
  );
  const aliases = toGoldTable(references ?? []).values;
  const read = (gold = toGoldTable([])): Reading => readAnswer({ question, gold, answer, evidence, aliases });
  if (!references) return judgeGrounding(read(), { hasGoldEvidence: false });
  const stated = readStatedAnswer(answer);
  const verdicts: Verdict[] = [];
  for (const reference of references) {
    const gold = toGoldTable(reference);
    if (gold.values.length === 0) continue;
    const isDeclining = isRefusal(reference);
    const judgeProse = (): Verdict => (isDeclining ? judgeRefusal(read()) : judgeCorrectness(read(gold)));
    const verdict = stated
      ? judgeStated(stated.value, { question, gold, evidence, aliases }, isDeclining).verdict
      : judgeProse();
    if (verdict.result === "pass") return verdict;
    verdicts.push(verdict);
  }
  return (
    verdicts.find(({ result }) => result === "undecided") ??
    verdicts[0] ??
    undecided("The row has no reference that is not empty.")
  );
}

/** What a model judge is asked about a row. */
export function questionAbout({ question, answer, references, evidence }: LabelledAnswer): Question<Ruling> {
  if (!references) return checkQuestion("grounded", { question, answer, tool_results: evidence });
  const gold = references.length > 1 ? { any_one_of: references } : references[0];
  return checkQuestion("correct", { question, answer, gold });
}
