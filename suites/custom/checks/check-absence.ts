// `lacks`. A value that is missed here passes the task, so a doubtful match counts as present.
import { fail, pass, undecided, type Verdict } from "../../../evaluator/verdict.js";
import { CONTAINS, EQUALS } from "../../../formats/suite-file/check-expectation.js";
import { isRecord } from "../../../util/json.js";
import type { Reading } from "../end-state.js";
import { holds, isText } from "./match.js";
import { hasData, mainValue, partsOf, textOf } from "./reading-data.js";
import { shown } from "./shown.js";

/** The reason continues a sentence whose subject is the call. */
export function checkAbsence(unwanted: unknown[], end: Reading, start: Reading): Verdict {
  const parts = partsOf(end);
  const present = unwanted.find((value) => isAmong(parts, value));
  if (present !== undefined) return fail(`should lack ${shown(present)}, but has it: ${shown(mainValue(end))}`);
  // Where the start was data, a sentence such as "No notes." at the end shows that the data is gone.
  const isBlind = (value: unknown): boolean =>
    typeof value === "object" && !isTextTest(value) && !couldShow(end, value) && !couldShow(start, value);
  if (unwanted.some(isBlind) && textOf(end) + textOf(start) !== "")
    return undecided("gave no JSON with the keys that `lacks` names. Check them, or look for a text");
  return pass("is as expected");
}

function isAmong(parts: unknown[], value: unknown): boolean {
  const tests = [value, withFlagsAsNumbers(value)];
  if (isText(value)) tests.push({ [CONTAINS]: String(value) });
  // 12.5 is in "costs 12.50".
  const trimmed = typeof value === "number" ? parts.filter(isText).map(withoutLastZeros) : [];
  return [...parts, ...trimmed].some((part) => tests.some((test) => holds(part, test)));
}

const withoutLastZeros = (text: string | number): string => String(text).replace(/(\.\d*[1-9])0+\b/g, "$1");

/** SQLite and MySQL give 1 and 0 for true and false. */
function withFlagsAsNumbers(value: unknown): unknown {
  if (!isRecord(value) || EQUALS in value) return value;
  const converted = (item: unknown): unknown =>
    typeof item === "boolean" ? Number(item) : withFlagsAsNumbers(item);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, converted(item)]));
}

const isTextTest = (value: unknown): boolean =>
  isRecord(value) && (CONTAINS in value || typeof value[EQUALS] === "string");

/** Data among sentences may be a mere detail of them, so it counts only if it has a key that is looked for. */
function couldShow(reading: Reading, value: unknown): boolean {
  if (reading.is_error) return false;
  if (hasData(reading)) return true;
  const keys = isRecord(value) ? Object.keys(value) : [];
  return partsOf(reading).some((part) => isRecord(part) && keys.some((key) => Object.hasOwn(part, key)));
}
