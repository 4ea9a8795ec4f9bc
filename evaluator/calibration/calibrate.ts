import { type LabelledAnswer, readLabels } from "../../formats/labels.js";
import type { Interval } from "../../formats/report.js";
import type { Usage } from "../../formats/usage.js";
import { mapInOrder } from "../../util/map-in-order.js";
import { createJudge, type JudgeOptions } from "../model-judge.js";
import { kappa, kappaInterval, type Pair } from "../statistics/agreement.js";
import type { Verdict } from "../verdict.js";
import { type Biases, biasesOf } from "./bias.js";
import { judgeByRules, questionAbout } from "./judge-labelled.js";

export interface CalibrateOptions {
  /** Takes what the rules leave undecided, as in a run. */
  judge?: JudgeOptions;
  /** Gives every row to the model. */
  modelOnly?: boolean;
  concurrency?: number;
  /** How many disagreements to list. The default is 10. */
  worst?: number;
}

/** A share is null when there is nothing to take it of. */
export interface Calibration {
  n: number;
  decided: number;
  /** Of the decided rows. */
  agreement: number | null;
  /** Wrongly passed, over all passed. */
  false_pass: number | null;
  /** Wrongly failed, over all failed. */
  false_fail: number | null;
  kappa: number | null;
  kappa_interval: Interval | null;
  counts: Record<"true_pass" | "false_pass" | "true_fail" | "false_fail" | "undecided", number>;
  bias: Biases;
  tokens_per_item: number;
  usage: Usage | null;
  /** Set when the model judge failed on some rows, which then count as undecided. */
  judge_failure?: string;
  /** How the model judge's requests were changed to fit its server. */
  judge_adaptations?: string[];
  /** False passes first, since they inflate a score; then the shortest answers, which are the plainest cases. */
  worst: (LabelledAnswer & Verdict)[];
}

/**
 * Measures a judge against labelled answers.
 * @throws InputError when the file cannot be read as labels, or the judge has no key.
 * @example const calibration = await calibrate("labels.csv", { judge: { provider: "openai" } });
 */
export async function calibrate(path: string, options: CalibrateOptions = {}): Promise<Calibration> {
  const rows = readLabels(path);
  const judge = options.judge && (await createJudge(options.judge));
  const judged: (LabelledAnswer & Verdict)[] = [];
  const judgeRow = async (row: LabelledAnswer): Promise<LabelledAnswer & Verdict> => {
    if (judge && options.modelOnly) return { ...row, ...(await judge.decide(questionAbout(row))) };
    const ruled = judgeByRules(row);
    return { ...row, ...(judge ? await judge.settle(ruled, () => questionAbout(row)) : ruled) };
  };
  for await (const row of mapInOrder(rows, judgeRow, options.concurrency)) judged.push(row);

  const decided = judged.filter(({ result }) => result !== "undecided");
  const count = (result: string, label: boolean): number =>
    decided.filter((row) => row.result === result && row.label === label).length;
  const counts = {
    true_pass: count("pass", true),
    false_pass: count("pass", false),
    true_fail: count("fail", false),
    false_fail: count("fail", true),
    undecided: rows.length - decided.length,
  };
  const share = (part: number, rest: number): number | null => (part + rest > 0 ? part / (part + rest) : null);
  const pairs = decided.map(({ result, label }): Pair => [Number(result === "pass"), Number(label)]);
  const wrong = decided.filter(({ result, label }) => (result === "pass") !== label);
  return {
    n: rows.length,
    decided: decided.length / rows.length,
    agreement: share(decided.length - wrong.length, wrong.length),
    false_pass: share(counts.false_pass, counts.true_pass),
    false_fail: share(counts.false_fail, counts.true_fail),
    kappa: kappa(pairs),
    kappa_interval: kappaInterval(pairs),
    counts,
    bias: biasesOf(
      decided.map(({ answer, result, label }) => ({
        text: answer,
        excess: Number(result === "pass") - Number(label),
      })),
    ),
    tokens_per_item: judge ? (judge.usage.input_tokens + judge.usage.output_tokens) / rows.length : 0,
    usage: judge?.usage ?? null,
    judge_adaptations: judge?.record().adaptations,
    judge_failure: judge?.failures
      ? `${judge.failures} row(s): ${judged.find(({ result }) => result === "undecided")?.reason}`
      : undefined,
    worst: wrong
      .sort(
        (left, right) => Number(left.label) - Number(right.label) || left.answer.length - right.answer.length,
      )
      .slice(0, options.worst ?? 10),
  };
}
