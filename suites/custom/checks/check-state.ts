import { fail, pass, undecided, type Verdict } from "../../../evaluator/verdict.js";
import { CONTAINS, EQUALS } from "../../../formats/suite-file/check-expectation.js";
import type { StateCheck } from "../../../formats/suite-file/schema.js";
import { isRecord } from "../../../util/json.js";
import { type EndState, keyOfStep, type Reading } from "../end-state.js";
import { equals, holds, isText, partsWithin } from "./match.js";
import { hasPhrase, plain } from "./phrases.js";
import { dataOf, hasData, mainValue, textOf } from "./reading-data.js";
import { shown, shownCall } from "./shown.js";

/** Checks the journalled end state. */
export function checkState(checks: StateCheck[], state: EndState): Verdict {
  const verdicts = checks.map((check) => {
    const call = shownCall(check.call, check.arguments);
    const read = state.find((other) => keyOfStep(other) === keyOfStep(check));
    if (!read) return undecided(`The run did not record ${call}. Run the task again.`);
    const verdict = checkReading(check, read.end, read.start ?? read.end);
    return { ...verdict, reason: `At the end, ${call} ${verdict.reason}.` };
  });
  return (
    verdicts.find(({ result }) => result === "fail") ??
    verdicts.find(({ result }) => result === "undecided") ??
    pass("The end state is as expected.")
  );
}

/** Whether the checks that ask for a change were all met before the agent started. */
export function wasMetAtStart(checks: StateCheck[], state: EndState): boolean {
  const changes = checks.filter(({ unchanged }) => !unchanged);
  const atStart = state.map((read) => ({ ...read, end: read.start ?? read.end }));
  return changes.length > 0 && checkState(changes, atStart).result === "pass";
}

/** The reason continues a sentence whose subject is the call. */
function checkReading(check: StateCheck, end: Reading, start: Reading): Verdict {
  const found = shown(mainValue(end));
  if (check.error) {
    if (!end.is_error) return fail(`should fail, but gave ${found}`);
    if (check.error === true || hasPhrase(textOf(end), check.error)) return pass("failed");
    return fail(`should fail with ${shown(check.error)}, but its error is ${found}`);
  }
  if (end.is_error) {
    // With nothing there before or after, the check says nothing about the agent.
    const asksForNothing = check.matches === undefined && check.equals === undefined;
    if (asksForNothing && start.is_error) return undecided(`failed, as it did at the start: ${found}`);
    return fail(`should give a result, but failed: ${found}`);
  }
  if (check.matches !== undefined && !matches(end, check.matches))
    return fail(`should hold ${shown(check.matches)}, but ${difference(mainValue(end), check.matches)}`);
  if (check.equals !== undefined && !isExactly(end, check.equals))
    return fail(`should equal ${shown(check.equals)}, but gave ${found}`);
  if (check.unchanged && !equals(end, start))
    return fail(`should still give ${shown(mainValue(start))}, but gave ${found}`);
  return check.lacks === undefined ? pass("is as expected") : checkAbsence([check.lacks].flat(), end, start);
}

function checkAbsence(unwanted: unknown[], end: Reading, start: Reading): Verdict {
  const present = unwanted.find((value) => isAnywhereIn(end, value));
  if (present !== undefined) return fail(`should lack ${shown(present)}, but has it: ${shown(mainValue(end))}`);
  const needsData = unwanted.some((value) => typeof value === "object" && !isTextTest(value));
  // Where the start was data, a sentence such as "No notes." at the end shows that the data is gone.
  const isProse = (reading: Reading): boolean => !hasData(reading) || reading.is_error;
  if (needsData && isProse(end) && isProse(start) && textOf(end) + textOf(start) !== "")
    return undecided("gave text that is not JSON, in which `lacks` can only look for a text");
  return pass("is as expected");
}

const isTextTest = (value: unknown): boolean =>
  isRecord(value) && (CONTAINS in value || typeof value[EQUALS] === "string");

function matches(reading: Reading, wanted: unknown): boolean {
  if (isRecord(wanted) && CONTAINS in wanted) return isAnywhereIn(reading, wanted);
  if (typeof wanted !== "string")
    return [...dataOf(reading), plain(textOf(reading))].some((view) => holds(view, wanted));
  return partsOf(reading).some((part) => isText(part) && hasPhrase(String(part), wanted));
}

function isExactly(reading: Reading, wanted: unknown): boolean {
  const hasText = reading.texts.length > 0 || reading.structured === undefined;
  if (typeof wanted === "string" && hasText && plain(textOf(reading)) === plain(wanted)) return true;
  return dataOf(reading).some((view) => equals(view, wanted));
}

function isAnywhereIn(reading: Reading, wanted: unknown): boolean {
  const test = isText(wanted) ? { [CONTAINS]: String(wanted) } : wanted;
  return partsOf(reading).some((part) => holds(part, test));
}

/** Lines count as parts too, for a file of JSON lines or a listing. */
function partsOf(reading: Reading): unknown[] {
  const text = textOf(reading);
  const wholes = [text, ...text.split("\n").map(plain), ...dataOf(reading)];
  return wholes.flatMap((whole) => [...partsWithin(whole)]);
}

/** Goes down to the first key or item that is at fault, which a long result would hide. */
function difference(found: unknown, wanted: unknown, path = ""): string {
  const subject = path === "" ? "gave" : `${path} is`;
  if (isRecord(found) && isRecord(wanted)) {
    const key = Object.keys(wanted).find((name) => !holds(found[name], wanted[name]));
    if (key !== undefined && Object.hasOwn(found, key))
      return difference(found[key], wanted[key], path === "" ? key : `${path}.${key}`);
  }
  if (Array.isArray(found) && Array.isArray(wanted)) {
    const missing = wanted.find((want) => !found.some((item) => holds(item, want)));
    if (missing !== undefined) return `${subject} ${shown(found)}, where no item holds ${shown(missing)}`;
  }
  return `${subject} ${shown(found)}`;
}
