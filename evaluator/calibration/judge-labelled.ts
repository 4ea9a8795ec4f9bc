import { tryParseJson } from "../../formats/json.js";
import type { LabelledAnswer } from "../../formats/labels.js";
import { checkQuestion } from "../judge-questions.js";
import type { ModelJudge } from "../model-judge.js";
import { judgeCorrectness, judgeRefusal } from "../rules/correctness.js";
import { Evidence } from "../rules/evidence.js";
import { judgeGrounding } from "../rules/grounding.js";
import { type Reading, readAnswer } from "../rules/reading.js";
import { isRefusal } from "../rules/stance.js";
import { toGoldTable } from "../rules/values.js";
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
  if (!references) return judgeGrounding(read(), { dialogue: new Evidence([]), hasGoldEvidence: false });
  const verdicts: Verdict[] = [];
  for (const reference of references) {
    const gold = toGoldTable(reference);
    if (gold.values.length === 0) continue;
    const verdict = isRefusal(reference) ? judgeRefusal(read()) : judgeCorrectness(read(gold));
    if (verdict.result === "pass") return verdict;
    verdicts.push(verdict);
  }
  return (
    verdicts.find(({ result }) => result === "undecided") ??
    verdicts[0] ??
    undecided("The row has no reference that is not empty.")
  );
}

export function judgeByModel(
  { question, answer, references, evidence }: LabelledAnswer,
  judge: ModelJudge,
): Promise<Verdict> {
  if (!references) return judge.decide(checkQuestion("grounded", { question, answer, tool_results: evidence }));
  return judge.decide(
    checkQuestion("correct", {
      question,
      answer,
      gold: references.length > 1 ? { any_one_of: references } : references[0],
    }),
  );
}
