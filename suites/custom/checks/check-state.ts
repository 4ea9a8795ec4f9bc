import { fail, pass, undecided, type Verdict } from "../../../evaluator/verdict.js";
import { CONTAINS, EQUALS } from "../../../formats/suite-file/check-expectation.js";
import type { StateCheck } from "../../../formats/suite-file/schema.js";
import { isRecord, tryParseJson } from "../../../util/json.js";
import { type EndState, keyOfStep, type Reading } from "../end-state.js";
import { checkAbsence } from "./check-absence.js";
import { equals, holds, isText } from "./match.js";
import { hasPhrase, plain } from "./phrases.js";
import { dataOf, hasData, looseDataOf, mainValue, partsOf, textOf } from "./reading-data.js";
import { shown, shownCall } from "./shown.js";

const UNSTEADY =
  "gave another result each time, as with a clock in it, so `unchanged` cannot tell. Use `matches` on what must stay";
/** Some servers report a failure as an ordinary result. It lacks everything, and never changes. */
const ERROR_IN_WORDS = /^(\w+ )?\w*(error|exception):[^\n]*$/i;
const ONLY_PROSE = "gave only sentences, which are no mapping and no number. Look for a text in them";

/** Checks the journalled end state. */
export function checkState(checks: StateCheck[], state: EndState): Verdict {
  const verdicts = checks.map((check) => {
    const call = shownCall(check.call, check.arguments);
    const read = state.find((other) => keyOfStep(other) === keyOfStep(check));
    if (!read) return undecided(`The run did not record ${call}. Run the task again.`);
    const verdict = checkReading(check, read);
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
function checkReading(check: StateCheck, read: EndState[number]): Verdict {
  const { end, start = end, unsteady: isUnsteady } = read;
  const found = shown(mainValue(end));
  if (check.error) {
    if (!end.is_error) return fail(`should fail, but gave ${found}`);
    if (check.error === true || hasPhrase(textOf(end), check.error)) return pass("failed");
    return fail(`should fail with ${shown(check.error)}, but its error is ${found}`);
  }
  const asksForNothing = check.matches === undefined && check.equals === undefined;
  if (end.is_error) {
    // With nothing there before or after, the check says nothing about the agent.
    if (asksForNothing && start.is_error) return undecided(`failed, as it did at the start: ${found}`);
    return fail(`should give a result, but failed: ${found}`);
  }
  const mismatch = checkValues(check, end, start);
  if (mismatch) return mismatch;
  const hasChanged = check.unchanged && !equals(end, start);
  if (hasChanged && !isUnsteady) return fail(`should still give ${shown(mainValue(start))}, but gave ${found}`);
  const absence = check.lacks === undefined ? undefined : checkAbsence([check.lacks].flat(), end, start);
  if (hasChanged && absence?.result !== "fail") return undecided(UNSTEADY);
  if (absence?.result !== "fail" && asksForNothing && ERROR_IN_WORDS.test(textOf(end).trim()))
    return undecided(
      `gave ${found}, which shows no state. Mend the call, or expect that text with \`matches\``,
    );
  return absence ?? pass("is as expected");
}

/** Undefined where `matches` and `equals` are met. */
function checkValues(check: StateCheck, end: Reading, start: Reading): Verdict | undefined {
  // Where plain JSON has turned into something else, the agent has broken it, as in a file that it edited.
  const wasJson = Object.keys(tryParseJson(textOf(start)) ?? {}).length > 0 && !start.is_error;
  const loose = wasJson ? [] : looseDataOf(end);
  const found = loose[0] ?? mainValue(end);
  const needsData = (wanted: unknown): boolean =>
    typeof wanted === "number" ? hasPhrase(textOf(end), String(wanted)) : [wanted].flat().some(isMapping);
  const missed = (wanted: unknown, reason: string): Verdict =>
    needsData(wanted) && changedAsProse(end, start) ? undecided(ONLY_PROSE) : fail(reason);
  if (check.matches !== undefined && !matches(end, loose, check.matches))
    return missed(
      check.matches,
      `should hold ${shown(check.matches)}, but ${difference(found, check.matches)}`,
    );
  // What was not there at the start may be the agent's own text, and then all of it counts.
  if (check.equals !== undefined && !isExactly(end, start.is_error ? [] : loose, check.equals))
    return missed(check.equals, `should equal ${shown(check.equals)}, but gave ${shown(mainValue(end))}`);
  return undefined;
}

const isMapping = (value: unknown): boolean => isRecord(value) && !(CONTAINS in value || EQUALS in value);

/** Whether the call reports its state in sentences, so that no agent could make it give data. */
function changedAsProse(end: Reading, start: Reading): boolean {
  const isProse = (reading: Reading): boolean =>
    !reading.is_error &&
    textOf(reading).trim() !== "" &&
    !hasData(reading) &&
    looseDataOf(reading).length === 0;
  return isProse(start) && isProse(end) && textOf(start) !== textOf(end);
}

function matches(reading: Reading, loose: unknown[], wanted: unknown): boolean {
  if (isRecord(wanted) && CONTAINS in wanted) return partsOf(reading).some((part) => holds(part, wanted));
  if (typeof wanted !== "string")
    return [...dataOf(reading), ...loose, plain(textOf(reading))].some((view) => holds(view, wanted));
  return partsOf(reading).some((part) => isText(part) && hasPhrase(String(part), wanted));
}

function isExactly(reading: Reading, loose: unknown[], wanted: unknown): boolean {
  const hasText = reading.texts.length > 0 || reading.structured === undefined;
  if (typeof wanted === "string" && hasText && plain(textOf(reading)) === plain(wanted)) return true;
  return [...dataOf(reading), ...loose].some((view) => equals(view, wanted));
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
