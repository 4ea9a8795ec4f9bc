// The command that scores the same predictions in the same way, with a model judge for what is undecided.

import { ALLOW_CHANGES, usesOwnGold } from "../../suites/vakra/scoring/dataset-changes.js";
import type { EvaluationSource } from "../../suites/vakra/scoring/predictions.js";
import { isLoopbackUrl } from "../../util/loopback.js";
import { publicUrl } from "../../util/secrets.js";
import { evaluateCommand, shellWord } from "../../util/shell-word.js";
import type { ScoringOptions } from "../evaluate.js";
import type { JudgeOptions } from "../model-judge.js";

type Flags = Record<string, string | number | undefined>;

/** For a run with no model of its own. */
const USUAL_JUDGE = "openai";

export function settleCommand(source: EvaluationSource, options: ScoringOptions): string {
  const flags = { ...dataFlags(source), ...scoringFlags(options), ...judgeFlags(source, options.judge) };
  const words = Object.entries(flags).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, String(value)],
  );
  if (options.judge?.review) words.push("--judge-review");
  if (options.allowChangedData) words.push(ALLOW_CHANGES);
  return [evaluateCommand(source.predictionFolder), ...words.map(shellWord)].join(" ");
}

function dataFlags(source: EvaluationSource): Flags {
  const { dataset, journal, capability, goldFolder } = source;
  const recorded = journal?.header;
  const isRunsOwn = recorded && (recorded.dataset.path === dataset.root || dataset.manifest.starter);
  return {
    capability: recorded ? undefined : capability,
    data: isRunsOwn ? undefined : dataset.manifest.starter ? "starter" : dataset.root,
    split: dataset.split === (recorded?.settings.split ?? "test") ? undefined : dataset.split,
    "gt-root": usesOwnGold(source) ? undefined : goldFolder,
  };
}

function scoringFlags(options: ScoringOptions): Flags {
  const { mcpConfig, chromaUrl } = options;
  return {
    domain: options.domains?.join(",") || undefined,
    exclude: options.exclude,
    output: options.resultsPath,
    scoring: options.scoring === "vakra" ? "vakra" : undefined,
    "vakra-version": options.vakraVersion,
    k: options.groundednessK,
    "policy-judge-path": options.policyJudgePath,
    "mcp-config": mcpConfig && (URL.canParse(mcpConfig) ? publicUrl(mcpConfig) : mcpConfig),
    "chroma-url": chromaUrl && publicUrl(chromaUrl),
    retriever: options.retriever,
    embedder: options.embedder,
    "tool-timeout": options.toolTimeoutSeconds,
  };
}

function judgeFlags({ journal }: EvaluationSource, judge: JudgeOptions | undefined): Flags {
  if (judge) {
    return {
      judge: judge.provider,
      "judge-model": judge.model,
      "judge-base-url": judge.baseUrl && publicUrl(judge.baseUrl),
      "judge-votes": judge.votes,
    };
  }
  const { settings, server } = journal?.header ?? {};
  if (!settings?.provider) return { judge: USUAL_JUDGE };
  return { judge: "self", "judge-base-url": server && !isLoopbackUrl(server) ? server : undefined };
}
