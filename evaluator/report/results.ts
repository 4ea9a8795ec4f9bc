import { type Capability, evaluatorName } from "../../formats/capabilities.js";
import type { RunSettings, Usage } from "../../formats/journal.js";
import { redact } from "../../formats/secrets.js";
import type { Gold } from "../../formats/tasks.js";
import { AtomicFile } from "../../formats/write-file.js";
import type { TaskScore } from "../score-task.js";
import type { Verdict } from "../verdict.js";
import type { Scores } from "./tally.js";

export interface DomainResult {
  domain: string;
  n_groundtruth: number;
  n_prediction: number;
  n_paired: number;
  missing_prediction_uuids: string[];
  extra_prediction_uuids: string[];
  summary: Scores & { num_samples: number; num_correct: number };
}

export interface Summary extends Scores {
  n_domains: number;
  n_paired_dialogues: number;
  n_missing_predictions: number;
  n_extra_predictions: number;
  n_samples: number;
  n_correct: number;
}

/** results.json, but for each domain's `dialogues`, which go straight to the file. */
export interface Results {
  capability: Capability;
  capability_name: string;
  groundtruth_dir: string;
  prediction_dir: string;
  scoring: "strict";
  dataset: { name: string; starter: boolean };
  /** Null for predictions that came without a journal. */
  settings: RunSettings | null;
  usage: Usage | null;
  judge: { provider: string; model: string; usage: Usage; failures: number } | null;
  /** What a reader must know before quoting the score. */
  notes: string[];
  domains: Record<string, DomainResult>;
  summary: Summary;
}

const asScore = (verdict: Verdict | undefined): number | null =>
  verdict && verdict.result !== "undecided" ? Number(verdict.result === "pass") : null;

/** One task in VAKRA's report shape, with our verdicts beside it. An unscored task's score is null. */
export function toDialogue(capability: Capability, domain: string, gold: Gold, result: TaskScore): object {
  const { status, cause, reason, checks, answer, calls } = result;
  const score = status === "unscored" ? null : Number(status === "passed");
  const metadata = {
    gt_steps: gold.calls.length,
    pred_steps: calls.length,
    extra_steps: Math.max(0, calls.length - gold.calls.length),
    exactmatch_score: asScore(checks.tool_use),
    answer_score: asScore(checks.correct),
    groundedness_score: asScore(checks.grounded),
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
      num_turns: gold.history.length + 1,
      aggregate: "mean",
      per_turn: [{ turn_id: gold.turnId, query: gold.query, pred_answer: answer, score, metadata }],
    },
  };
}

/** Writes results.json as tasks are scored, one to a line. The last report stays until this one is whole. */
export class ResultsWriter {
  private readonly file: AtomicFile;
  private beforeDomain = "\n";
  private beforeDialogue = "\n";

  constructor(path: string) {
    this.file = new AtomicFile(path);
    this.file.write('{\n  "format": "toolgauge-results",\n  "version": 1,\n  "domains": {');
  }

  startDomain(domain: string): void {
    this.file.write(`${this.beforeDomain}${JSON.stringify(domain)}: {\n  "dialogues": [`);
    [this.beforeDomain, this.beforeDialogue] = [",\n", "\n"];
  }

  addDialogue(dialogue: object): void {
    this.file.write(`${this.beforeDialogue}    ${redact(JSON.stringify(dialogue))}`);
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
