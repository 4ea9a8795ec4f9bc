// Picks VAKRA's own choices out of a function's options, so that its suite gets only those.

import type { JudgeOptions } from "../evaluator/model-judge.js";
import type { RunSettings } from "../formats/journal.js";
import type { Capability } from "../formats/vakra/capabilities.js";
import type { VakraScoringOptions } from "../suites/vakra/scoring/vakra-scorer.js";
import type { ConnectionOptions } from "../suites/vakra/tools/connector.js";
import type { VakraSuiteOptions } from "../suites/vakra/vakra-suite.js";
import { InputError } from "../util/errors.js";
import type { DataOptions } from "./open-dataset.js";

type Tools = NonNullable<VakraSuiteOptions["tools"]>;

export function toolChoices({
  connection,
  mcpConfig,
  chromaUrl,
  retriever,
  embedder,
}: ConnectionOptions): Tools {
  return { connection, mcpConfig, chromaUrl, retriever, embedder };
}

/** The tools of a run that was made elsewhere: reached as the caller says, with the run's own retriever. */
export function toolsOfRun(options: ConnectionOptions, { retriever, embedder }: RunSettings): Tools {
  return { ...toolChoices(options), retriever, embedder };
}

export function scoringChoices(
  options: VakraScoringOptions & { judge?: JudgeOptions },
): VakraSuiteOptions["scoring"] {
  const { toolTimeoutSeconds, scoring, vakraVersion, groundednessK, policyJudgePath, judge } = options;
  return {
    ...toolChoices(options),
    toolTimeoutSeconds,
    scoring,
    vakraVersion,
    groundednessK,
    policyJudgePath,
    hasJudge: judge !== undefined,
  };
}

interface OnlyForVakra extends DataOptions, VakraScoringOptions {
  capability?: Capability | Capability[];
  capabilities?: Capability[];
  goldFolder?: string;
}

/** @throws InputError for a choice that another suite would ignore. */
export function refuseVakraOptions(options: OnlyForVakra, suiteId: string): void {
  const given = {
    "--capability": [options.capability ?? [], options.capabilities ?? []].flat()[0],
    "--data": options.data,
    "--split": options.split,
    "--connection": options.connection,
    "--mcp-config": options.mcpConfig,
    "--embedder": options.embedder,
    "--gt-root": options.goldFolder,
    "--vakra-version": options.vakraVersion,
    "--k": options.groundednessK,
    "--policy-judge-path": options.policyJudgePath,
    "--scoring vakra": options.scoring === "vakra" ? options.scoring : undefined,
  };
  const [flag] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
  if (flag)
    throw new InputError(
      `${flag} is for VAKRA's capabilities, and this is the suite ${suiteId}.`,
      "Leave it out.",
    );
}
