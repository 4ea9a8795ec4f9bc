import { checkPolicy } from "../../../evaluator/policy.js";
import { pass, quoted, undecided, type Verdict } from "../../../evaluator/verdict.js";
import type { ToolCall } from "../../../formats/tools.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { readPolicy } from "./read-policy.js";

/** Whether the calls keep to the task's policy. Undefined when it has none. A failed call counts too. */
export function judgePolicy(
  gold: Gold,
  calls: readonly ToolCall[],
  topic: string | undefined,
): Verdict | undefined {
  if (!gold.policy && gold.additionalInstructions.trim() === "") return undefined;
  const policy = gold.policy ?? readPolicy(gold.additionalInstructions, topic);
  if ("unknown" in policy) {
    return undecided(`The policy ${quoted(gold.additionalInstructions)} cannot be checked: ${policy.unknown}.`);
  }
  const verdict = checkPolicy(policy, calls);
  return Object.keys(policy).length > 0 ? verdict : pass("The policy is about another topic.");
}
