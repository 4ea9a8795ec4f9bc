// The Tool use, Correct and Grounded checks of one answer: by rule first, and then by a model judge if there is one.

import { checkQuestion } from "../../../evaluator/judge-questions.js";
import type { ModelJudge } from "../../../evaluator/model-judge.js";
import { judgeCorrectness } from "../../../evaluator/rules/correctness.js";
import {
  judgeGrounding,
  judgeValues,
  NOTHING_TO_REST_ON,
  type Route,
} from "../../../evaluator/rules/grounding.js";
import type { Case } from "../../../evaluator/rules/reading/case.js";
import { Evidence } from "../../../evaluator/rules/reading/evidence.js";
import { readAnswer } from "../../../evaluator/rules/reading/reading.js";
import type { GoldTable } from "../../../evaluator/rules/reading/values.js";
import { isRefusal, judgeRefusal } from "../../../evaluator/rules/refusal.js";
import { judgeStated } from "../../../evaluator/rules/stated/stated.js";
import { pass, undecided, type Verdict } from "../../../evaluator/verdict.js";
import type { Checks } from "../../../formats/report.js";
import { readStatedAnswer } from "../../../formats/stated-answer.js";
import { answerText } from "../../../formats/task.js";
import { excerpt } from "../../../formats/tools.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { observationsOf, type Replay } from "./replay.js";
import { isComputed, judgeToolUse } from "./tool-use.js";

export interface Attempted {
  gold: Gold;
  table: GoldTable;
  goldReplay: Replay;
  answer: string;
  replay: Replay;
}

interface RuledCheck {
  verdict: Verdict;
  /** A review may change only a verdict about prose. */
  isProse: boolean;
}

interface Ruled {
  correct: RuledCheck;
  /** Worked out only if the answer may be correct. */
  grounded(): RuledCheck;
}

/** The most text of one kind that a model judge is shown. */
const MAX_JUDGED_CHARACTERS = 40_000;

export function dialogueEvidence({ history }: Gold): Evidence {
  return new Evidence(history.map((turn) => ({ name: "dialogue", arguments: {}, data: turn.answer })));
}

export async function judgeAnswer(attempted: Attempted, judge?: ModelJudge): Promise<Checks> {
  const { gold, goldReplay, answer, replay } = attempted;
  const evidence = new Evidence(observationsOf([replay.start, ...replay.calls]));
  const tool_use = judgeToolUse(goldReplay, gold.passages, replay.calls, evidence, attempted.table);
  const ruled = applyRules(attempted, evidence, goldReplay.calls.length > 0 && tool_use.result === "pass");

  const shown = (text: string): string => excerpt(text, MAX_JUDGED_CHARACTERS);
  const material = (): Record<string, string> => ({
    dialogue: shown(gold.history.map((turn) => `Q: ${turn.query}\nA: ${answerText(turn.answer)}`).join("\n")),
    question: gold.query,
    answer: shown(answer),
  });
  const askCorrect = (): ReturnType<typeof checkQuestion> =>
    checkQuestion("correct", { ...material(), gold: shown(JSON.stringify(gold.answer)) });
  const askGrounded = (): ReturnType<typeof checkQuestion> => {
    const share = Math.floor(MAX_JUDGED_CHARACTERS / evidence.observations.length);
    const tool_results = evidence.observations.map(({ measures: _, ...observation }) =>
      excerpt(JSON.stringify(observation), share),
    );
    return checkQuestion("grounded", { ...material(), tool_results });
  };

  let correct = ruled.correct.verdict;
  if (correct.result === "fail" && !judge?.reviews) return { tool_use, correct };
  const { verdict: grounded, isProse } = ruled.grounded();
  const mayReviewGrounded = isProse && grounded.reason !== NOTHING_TO_REST_ON;
  // A task that is sure to fail is not worth a model's verdict.
  const isLost = grounded.result === "fail" && !(judge?.reviews && mayReviewGrounded);
  if (judge && !isLost) correct = await judge.settle(correct, askCorrect, ruled.correct.isProse);
  if (correct.result === "fail") return { tool_use, correct };
  return {
    tool_use,
    correct,
    grounded: judge ? await judge.settle(grounded, askGrounded, mayReviewGrounded) : grounded,
  };
}

function applyRules(attempted: Attempted, evidence: Evidence, hasGoldEvidence: boolean): Ruled {
  const { gold, table, goldReplay, answer } = attempted;
  const input: Omit<Case, "answer"> = {
    question: gold.query,
    earlierQuestions: [gold.additionalInstructions, ...gold.history.map(({ query }) => query)].join("\n"),
    gold: table,
    evidence,
    dialogue: dialogueEvidence(gold),
  };
  const isDeclining = isRefusal(gold.answer);
  const grounded = (judgeBy: (route: Route) => Verdict): Verdict => {
    if (isDeclining) return pass("A refusal states nothing.");
    const verdict = judgeBy({ hasGoldEvidence, isComputed: isComputed(goldReplay) });
    return verdict.result === "pass" && restsOnSample(attempted, evidence)
      ? undecided("No call was made, and the starting table's first rows may hold this number by chance.")
      : verdict;
  };
  const stated = readStatedAnswer(answer);
  if (!stated) {
    const reading = readAnswer({ ...input, answer });
    return {
      correct: { verdict: isDeclining ? judgeRefusal(reading) : judgeCorrectness(reading), isProse: true },
      grounded: () => ({ verdict: grounded((route) => judgeGrounding(reading, route)), isProse: !isDeclining }),
    };
  }
  const { verdict: correct, isProse } = judgeStated(stated.value, input, isDeclining);
  // Prose beside a right value can still spoil it, but prose cannot mend a wrong one.
  const hasProse = isProse || stated.prose.trim() !== "";
  return {
    correct: { verdict: correct, isProse: isProse || (hasProse && correct.result === "pass") },
    grounded() {
      const verdict = grounded((route) => judgeValues(readAnswer({ ...input, answer: "" }), route));
      return { verdict, isProse: hasProse && !isDeclining && verdict.result === "pass" };
    },
  };
}

/** Small numbers stand in almost any three rows, so only the row count is sure to be read and not guessed. */
function restsOnSample(
  { table: { values }, replay: { start, calls } }: Attempted,
  evidence: Evidence,
): boolean {
  if (!start || observationsOf(calls).length > 0 || values.length === 0) return false;
  return values.every((value) => value.number !== undefined && !evidence.holdsOutsideTables(value));
}
