// Which of VAKRA's evaluators to follow.

import { type Scoring, VAKRA_VERSIONS, type VakraChoices, type VakraVersion } from "../../../formats/report.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { type JudgePrompts, readJudgePrompts } from "../../../formats/vakra/judge-prompts.js";
import { InputError } from "../../../util/errors.js";
import { BUILT_IN_POLICY, builtInPolicy, type PolicyJudge } from "./policy-judge.js";

export interface VakraOptions {
  /** The commit of IBM/vakra whose evaluator to follow. The default is a mix of the two. */
  vakraVersion?: string;
  /** How many times groundedness is judged. The first verdict gives the score. */
  groundednessK?: number;
  /** A Python file with VAKRA's `PolicyAdherenceJudge`, or "builtin" for Toolgauge's own check. */
  policyJudgePath?: string;
}

export interface VakraRules {
  prompts: JudgePrompts;
  /** Absent for the mix. */
  choices?: VakraChoices;
  policy?: PolicyJudge;
}

/** The first version with repeated groundedness and a policy plug-in. */
export const LATER_VERSION: VakraVersion = "2f9f5a8";
const MAX_K = 99;

/**
 * Undefined for strict scoring. Close its policy judge when done.
 * @throws InputError unless VAKRA's scoring can be done as asked.
 */
export async function openVakraRules(
  dataset: Dataset,
  options: VakraOptions & { scoring?: Scoring; hasJudge?: boolean },
): Promise<VakraRules | undefined> {
  const version = chosenVersion(options);
  if (version && options.scoring === "strict")
    throw new InputError(
      "--vakra-version, --k and --policy-judge-path belong to VAKRA's scoring.",
      "Leave them out, or use --scoring vakra.",
    );
  if (!version && options.scoring !== "vakra") return undefined;
  if (!options.hasJudge)
    throw new InputError(
      "--scoring vakra needs a model judge.",
      "Add --judge-provider, or set API_KEY to use VAKRA's own judge on Groq.",
    );
  const prompts = readJudgePrompts(dataset.root);
  if (version !== LATER_VERSION) return { prompts, choices: version && { version } };
  const policy = await openPolicyJudge(options.policyJudgePath);
  return { prompts, policy, choices: { version, k: options.groundednessK ?? 1, policy_judge: policy?.name } };
}

function chosenVersion({
  vakraVersion,
  groundednessK,
  policyJudgePath,
}: VakraOptions): VakraVersion | undefined {
  const k = groundednessK ?? 1;
  if (!Number.isInteger(k) || k < 1 || k > MAX_K)
    throw new InputError(`Groundedness cannot be judged ${k} times.`, `Give --k from 1 to ${MAX_K}.`);
  const needsLater = groundednessK !== undefined || policyJudgePath !== undefined;
  if (vakraVersion === undefined) return needsLater ? LATER_VERSION : undefined;
  const version = VAKRA_VERSIONS.find((known) => vakraVersion.toLowerCase().startsWith(known));
  if (!version)
    throw new InputError(
      `Toolgauge does not know VAKRA's evaluator at "${vakraVersion}".`,
      `Choose from: ${VAKRA_VERSIONS.join(", ")}.`,
    );
  if (needsLater && version !== LATER_VERSION)
    throw new InputError(
      `VAKRA at ${version} has neither --k nor --policy-judge-path.`,
      `Leave them out, or use --vakra-version ${LATER_VERSION}.`,
    );
  return version;
}

async function openPolicyJudge(path: string | undefined): Promise<PolicyJudge | undefined> {
  if (path === undefined) return undefined;
  return path === BUILT_IN_POLICY ? builtInPolicy : (await import("./policy-plugin.js")).openPolicyPlugin(path);
}
