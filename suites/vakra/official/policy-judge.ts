import type { Verdict } from "../../../formats/report.js";
import type { ToolCall } from "../../../formats/tools.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { judgePolicy } from "../scoring/check-policy.js";

export interface PolicyCase {
  domain: string;
  topic?: string;
  gold: Gold;
  goldAnswer: string;
  goldResponses: string[];
  answer: string;
  calls: ToolCall[];
  responses: string[];
}

/** The check that VAKRA's later evaluator puts before all others in capability 4. */
export interface PolicyJudge {
  /** As a report gives it. */
  name: string;
  /** @throws HarnessFault when it can give no verdict. */
  judge(task: PolicyCase): Promise<Verdict | undefined>;
  close?(): void;
}

export const BUILT_IN_POLICY = "builtin";

export const builtInPolicy: PolicyJudge = {
  name: BUILT_IN_POLICY,
  judge: async ({ gold, calls, topic }) => judgePolicy(gold, calls, topic),
};
