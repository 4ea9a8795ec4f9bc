import { matchesName, type Policy } from "../formats/policy.js";
import type { ToolCall } from "../formats/tools.js";
import { fail, pass, type Verdict } from "./verdict.js";

/** Whether the calls keep to a policy. A failed call counts too. */
export function checkPolicy(policy: Policy, calls: readonly ToolCall[]): Verdict {
  const names = calls.map(({ name }) => name);
  for (const [position, name] of names.entries()) {
    const breach = breachBy(name, names.slice(0, position), policy);
    if (breach) return fail(`Call ${position + 1}, ${name.slice(0, 200)}, breaks the policy: ${breach}.`);
  }
  return pass("No call breaks the policy.");
}

function breachBy(name: string, earlier: string[], policy: Policy): string | undefined {
  const isThis = (pattern: string): boolean => matchesName(pattern, name);
  const count = (pattern: string): number => earlier.filter((other) => matchesName(pattern, other)).length;
  if (policy.allow && !policy.allow.some(isThis))
    return `only ${policy.allow.join(", ") || "no tool"} may be used`;
  const forbidden = policy.forbid?.find(isThis);
  if (forbidden) return `${forbidden} is forbidden`;
  if (earlier.length >= (policy.max_calls ?? Infinity))
    return `at most ${policy.max_calls} call(s) may be made`;
  const limit = Object.entries(policy.limits ?? {}).find(
    ([pattern, most]) => isThis(pattern) && count(pattern) >= most,
  );
  if (limit) return `${limit[0]} may be called at most ${limit[1]} time(s)`;
  const skipped = policy.order?.find(([first, then]) => isThis(then) && !isThis(first) && count(first) === 0);
  return skipped && `${skipped[0]} must be called first`;
}
