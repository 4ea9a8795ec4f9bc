import { tryParseJson } from "../../formats/json.js";
import type { LabelledAnswer } from "../../formats/labels.js";
import { checkQuestion } from "../judge-questions.js";
import type { ModelJudge } from "../model-judge.js";
import { judgeCorrectness, judgeRefusal } from "../rules/correctness.js";
import { Evidence } from "../rules/evidence.js";
import { judgeGrounding } from "../rules/grounding.js";
import { readAnswer } from "../rules/reading.js";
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
  const read = (gold: unknown): ReturnType<typeof readAnswer> =>
    readAnswer({ question, gold: toGoldTable(gold), answer, evidence, aliases: references });
  if (!references) return judgeGrounding(read([]), { dialogue: new Evidence([]), hasGoldEvidence: false });
  const usable = references.filter((reference) => toGoldTable(reference).values.length > 0);
  const verdicts = usable.map((reference) =>
    isRefusal(reference) ? judgeRefusal(read([])) : judgeCorrectness(read(reference)),
  );
  const best = (result: Verdict["result"]): Verdict | undefined =>
    verdicts.find((verdict) => verdict.result === result);
  return (
    best("pass") ??
    best("undecided") ??
    best("fail") ??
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
