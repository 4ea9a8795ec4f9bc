import {
  type Checks,
  type DomainResult,
  type PassRates,
  REPORT_FORMAT,
  REPORT_VERSION,
  type Results,
  type TaskReport,
  type Verdict,
} from "../../formats/report.js";
import { type Capability, evaluatorName } from "../../formats/vakra/capabilities.js";
import type { Gold } from "../../formats/vakra/tasks.js";
import type { TaskScore } from "../../suites/vakra/scoring/score-task.js";
import { AtomicFile } from "../../util/write-file.js";
import { passRatesOf } from "../statistics/pass-rates.js";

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

/** Writes results.json as tasks are scored, one to a line. The last report stays until this one is whole. */
export class ResultsWriter {
  private readonly file: AtomicFile;
  private beforeDomain = "\n";
  private beforeDialogue = "\n";

  constructor(path: string) {
    this.file = new AtomicFile(path);
    this.file.write(`{\n  "format": "${REPORT_FORMAT}",\n  "version": ${REPORT_VERSION},\n  "domains": {`);
  }

  startDomain(domain: string): void {
    this.file.write(`${this.beforeDomain}${JSON.stringify(domain)}: {\n  "dialogues": [`);
    [this.beforeDomain, this.beforeDialogue] = [",\n", "\n"];
  }

  addDialogue(dialogue: object): void {
    this.file.write(`${this.beforeDialogue}    ${JSON.stringify(dialogue)}`);
    this.beforeDialogue = ",\n";
  }

  endDomain(result: DomainResult): void {
    this.file.write(`\n  ],${JSON.stringify(result, null, 2).slice(1)}`);
  }

  finish({ domains: _written, ...rest }: Results): void {
    this.file.write(`\n  },${JSON.stringify(rest, null, 2).slice(1)}\n`);
    this.file.commit();
  }

  discard(): void {
    this.file.discard();
  }
}
