// Refuses a check that could never fail, since it would give every agent the point.
import { isRecord } from "../../util/json.js";
import { checkPolicyRules } from "./check-policy-rules.js";
import type { Expectation, StateCheck } from "./schema.js";
import type { Place, SuiteSource } from "./source.js";

/** In an expected value, a mapping with one of these as its only key is a test, and not data. */
export const CONTAINS = "$contains";
export const EQUALS = "$equals";

const RESULT_TESTS = ["matches", "equals", "lacks", "unchanged"] as const;

/** The keys that hold an expected value. */
type ValueKey = "arguments" | "matches" | "equals" | "lacks";

export function checkExpectation(source: SuiteSource, place: Place, expect: Expectation): void {
  if (Object.keys(expect).length === 0)
    throw source.mistake(place, "the task has no check.", "Add answer, calls, policy, state or rubric.");
  if (expect.policy) checkPolicyRules(source, [...place, "policy"], expect.policy, expect.calls ?? []);
  for (const [position, call] of (expect.calls ?? []).entries())
    checkTests(source, [...place, "calls", position, "arguments"], call.arguments, "arguments");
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
  for (const key of ["matches", "equals", "lacks"] as const)
    checkTests(source, [...place, key], check[key], key);
}

function isBlank(value: unknown): boolean {
  if (typeof value === "string") return value.trim() === "";
  return value === null || (typeof value === "object" && Object.keys(value).length === 0);
}

function hasLongList(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 1 || value.some(hasLongList);
  return isRecord(value) && !(EQUALS in value) && Object.values(value).some(hasLongList);
}

function checkTests(source: SuiteSource, place: Place, value: unknown, under: ValueKey): void {
  if (typeof value !== "object" || value === null) return;
  for (const [key, item] of Object.entries(value)) {
    const refuse = (cause: string, remedy: string): Error => source.mistake([...place, key], cause, remedy);
    if (key !== CONTAINS && key !== EQUALS) {
      // A test that we lack would be looked for as data and never found. Arguments do have such keys, as in a filter.
      if (key.startsWith("$") && (under === "matches" || under === "lacks"))
        throw refuse(
          `the only tests are ${CONTAINS} and ${EQUALS}.`,
          `If this key is data, put it under ${EQUALS}.`,
        );
      checkTests(source, [...place, key], item, under);
    } else if (under === "equals") throw refuse(`${key} has no meaning in \`equals\`.`, "Use `matches`.");
    else if (Object.keys(value).length > 1)
      throw refuse(`${key} must be the only key of its mapping.`, "Remove the others.");
    else if (key === CONTAINS && (typeof item !== "string" || isBlank(item)))
      throw refuse(`${key} needs a text.`, "Give it one, in quotes.");
  }
}
