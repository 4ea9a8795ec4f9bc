// Refuses a check that could never fail, since it would give every agent the point.
import { isRecord } from "../../util/json.js";
import type { Expectation, StateCheck } from "./schema.js";
import type { Place, SuiteSource } from "./source.js";

/** In an expected value, a mapping with one of these as its only key is a test, and not data. */
export const CONTAINS = "$contains";
export const EQUALS = "$equals";

const RESULT_TESTS = ["matches", "equals", "lacks", "unchanged"] as const;

export function checkExpectation(source: SuiteSource, place: Place, expect: Expectation): void {
  if (Object.keys(expect).length === 0)
    throw source.mistake(place, "the task has no check.", "Add answer, calls, policy, state or rubric.");
  const { limits = {}, ...rules } = expect.policy ?? {};
  if (expect.policy && Object.keys({ ...limits, ...rules }).length === 0)
    throw source.mistake([...place, "policy"], "the policy has no rule.", "Add one, or remove the key.");
  for (const [position, call] of (expect.calls ?? []).entries())
    checkTests(source, [...place, "calls", position, "arguments"], call.arguments);
  for (const [position, check] of (expect.state ?? []).entries())
    checkStateCheck(source, [...place, "state", position], check);
}

function checkStateCheck(source: SuiteSource, place: Place, check: StateCheck): void {
  const testsResult = RESULT_TESTS.some((key) => check[key] !== undefined);
  if (!testsResult && !check.error)
    throw source.mistake(place, "this state call checks nothing.", `Add ${RESULT_TESTS.join(", ")} or error.`);
  if (testsResult && check.error)
    throw source.mistake(
      [...place, "error"],
      "a call that fails has no result to check.",
      "Keep `error` alone, and give it the text that the error must hold.",
    );
  if (isBlank(check.matches))
    throw source.mistake(
      [...place, "matches"],
      "`matches` is empty, so any result would pass.",
      "Say what the result holds, or use `equals` for an empty result.",
    );
  if (isBlank(check.lacks) || [check.lacks].flat().some(isBlank))
    throw source.mistake([...place, "lacks"], "`lacks` is or has an empty value.", "Say what must be gone.");
  if ([check.lacks].flat().some(hasLongList))
    throw source.mistake(
      [...place, "lacks"],
      "a list inside `lacks` would pass when just one of its items is gone.",
      "Write `lacks: [first, second]`. Each is looked for at any depth.",
    );
  checkTests(source, [...place, "matches"], check.matches);
  checkTests(source, [...place, "lacks"], check.lacks);
}

function isBlank(value: unknown): boolean {
  if (typeof value === "string") return value.trim() === "";
  return value === null || (typeof value === "object" && Object.keys(value).length === 0);
}

function hasLongList(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 1 || value.some(hasLongList);
  return isRecord(value) && !(EQUALS in value) && Object.values(value).some(hasLongList);
}

function checkTests(source: SuiteSource, place: Place, value: unknown): void {
  if (typeof value !== "object" || value === null) return;
  const test = [CONTAINS, EQUALS].find((key) => key in value);
  if (!test) {
    for (const [key, item] of Object.entries(value)) checkTests(source, [...place, key], item);
    return;
  }
  if (Object.keys(value).length > 1)
    throw source.mistake(
      [...place, test],
      `${test} must be the only key of its mapping.`,
      "Remove the others.",
    );
  const operand = (value as Record<string, unknown>)[test];
  if (test === CONTAINS && (typeof operand !== "string" || isBlank(operand)))
    throw source.mistake([...place, test], `${test} needs a text.`, "Give it one, in quotes.");
}
