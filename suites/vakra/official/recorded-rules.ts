import type { Judged } from "../../../evaluator/scorer.js";
import type { Results } from "../../../formats/report.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { readJudgePrompts } from "../../../formats/vakra/judge-prompts.js";
import { HarnessFault } from "../../../util/errors.js";
import { BUILT_IN_POLICY, builtInPolicy, type PolicyJudge } from "./policy-judge.js";
import type { VakraRules } from "./rules.js";

/** The name of the policy plug-in that a report was scored with, if any. */
export function pluginOf({ vakra }: Results): string | undefined {
  return vakra?.policy_judge === BUILT_IN_POLICY ? undefined : vakra?.policy_judge;
}

/** VAKRA's scoring as a report names it. A plug-in is code, and a report is no reason to run any. */
export function recordedRules(dataset: Dataset, summary: Results, judged: Map<string, Judged>): VakraRules {
  const plugin = pluginOf(summary);
  const builtIn = summary.vakra?.policy_judge ? builtInPolicy : undefined;
  return {
    prompts: readJudgePrompts(dataset.root),
    choices: summary.vakra,
    policy: plugin ? recordedPolicy(plugin, judged) : builtIn,
  };
}

function recordedPolicy(name: string, judged: Map<string, Judged>): PolicyJudge {
  return {
    name,
    async judge({ domain, gold }) {
      const task = judged.get(`${domain}/${gold.uuid}`);
      if (task?.cause === "harness_fault") throw new HarnessFault(task.reason);
      return task?.checks?.policy;
    },
  };
}
