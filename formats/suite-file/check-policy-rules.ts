// Refuses a policy that no agent could break, or that none could keep while it makes the expected calls.
import { matchesName, type Policy } from "../policy.js";
import type { Place, SuiteSource } from "./source.js";

export function checkPolicyRules(
  source: SuiteSource,
  place: Place,
  policy: Policy,
  expectedCalls: { name: string }[],
): void {
  const { limits = {}, ...rules } = policy;
  if (Object.keys({ ...limits, ...rules }).length === 0)
    throw source.mistake(place, "the policy has no rule.", "Add one, or remove the key.");
  if (policy.allow?.some((pattern) => /^\*+$/.test(pattern)))
    throw source.mistake([...place, "allow"], "* allows every tool.", "Name the tools, or remove the key.");
  const idle = policy.order?.findIndex(([first, then]) => matchesName(first, then)) ?? -1;
  if (idle >= 0)
    throw source.mistake(
      [...place, "order", idle],
      "the first name of this pair covers the second, so any order would pass.",
      "Name two different tools.",
    );

  function requireRoom(rule: Place, pattern: string, limit: number): void {
    const needed = expectedCalls.filter(({ name }) => matchesName(pattern, name)).length;
    if (needed <= limit) return;
    const cause = `this allows ${limit} call(s) and \`calls\` expects ${needed}, so no agent could pass.`;
    throw source.mistake([...place, ...rule], cause, "Raise the limit.");
  }
  requireRoom(["max_calls"], "*", policy.max_calls ?? Infinity);
  for (const [pattern, limit] of Object.entries(limits)) requireRoom(["limits", pattern], pattern, limit);
}
