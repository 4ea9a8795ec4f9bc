import { passRatesOf } from "../../../evaluator/statistics/pass-rates.js";
import type { Checks, PassRates, TaskReport, Verdict } from "../../../formats/report.js";
import { type Capability, evaluatorName } from "../../../formats/vakra/capabilities.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import type { TaskScore } from "./score-task.js";

const asScore = (verdict: Verdict | undefined): number | null =>
  verdict && verdict.result !== "undecided" ? Number(verdict.result === "pass") : null;

/** One task in VAKRA's report shape, with our verdicts beside it. An unscored task's score is null. */
export function toDialogue(
  capability: Capability,
  { domain, cause }: TaskReport,
  gold: Gold,
  result: TaskScore,
  withPassRates = false,
): object {
  const { status, reason, checks, answer, calls } = result;
  const score = status === "unscored" ? null : Number(status === "passed");
  const rates = withPassRates ? passRatesOf(result) : undefined;
  const metadata = {
    gt_steps: gold.calls.length,
    pred_steps: calls.length,
    extra_steps: Math.max(0, calls.length - gold.calls.length),
    exactmatch_score: asScore(checks.tool_use),
    answer_score: asScore(checks.correct),
    groundedness_score: asScore(checks.grounded),
    ...(rates && laterMetadata(checks, rates)),
    score_explanation: {
      answer: checks.correct?.reason ?? null,
      exactmatch: checks.tool_use?.reason ?? null,
      groundedness: checks.grounded?.reason ?? null,
    },
  };
  return {
    uuid: gold.uuid,
    score,
    status,
    cause,
    reason,
    checks,
    metadata: {
      capability: evaluatorName(capability),
      domain,
      policy: { dialogue_aggregate: "mean", execute_mcp_tools: true },
    },
    details: {
      dialogue_score: score,
      ...rates,
      num_turns: gold.history.length + 1,
      aggregate: "mean",
      per_turn: [{ turn_id: gold.turnId, query: gold.query, pred_answer: answer, score, ...rates, metadata }],
    },
  };
}

/** What VAKRA's later evaluator adds, under its names and spelling. */
function laterMetadata({ policy, grounded }: Checks, rates: PassRates): object {
  if (policy) return { policy_adherance_score: asScore(policy) };
  if (!grounded) return {};
  const trials = [grounded, ...(grounded.repeats ?? [])];
  return {
    groundedness_pass_at_k: rates.pass_at_k,
    groundedness_pass_power_k: rates.pass_power_k,
    groundedness_trials: trials.map((trial) => ({ score: asScore(trial), explanation: trial.reason })),
  };
}
