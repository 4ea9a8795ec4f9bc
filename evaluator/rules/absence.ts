// The first of the two sure fails: a gold value is absent in every form.

import { fail, quoted, undecided, type Verdict } from "../verdict.js";
import { mayBeMeant } from "./other-forms.js";
import { describe } from "./reading/descriptions.js";
import { shareColumn } from "./reading/evidence.js";
import type { Reading } from "./reading/reading.js";
import { kindOf, type Value } from "./reading/values.js";
import { coverage, gapAt, keyAt } from "./text/tokens.js";

/** An answer that lacks more values than this has not merely reworded them. */
const MAX_REWORDED = 5;

/** Undefined when every gold value is there. */
export function judgeAbsence(reading: Reading): Verdict | undefined {
  const missing = missingValues(reading);
  if (!missing[0]) return undefined;
  const more = missing.length > 1 ? ` and ${missing.length - 1} more` : "";
  const reason = `The answer does not give ${quoted(missing[0].text)}${more}`;
  const ranges = reading.gold.rows.length > 1 ? rangesIn(reading) : [];
  const isInRange = ({ number = Number.NaN }: Value): boolean =>
    ranges.some(([low, high]) => low < number && number < high);
  let reworded = 0;
  const mayBeReworded = missing.every(
    (value) =>
      isInRange(value) ||
      isDispensable(value, reading) ||
      (++reworded <= MAX_REWORDED && mayBeMeant(value, reading)),
  );
  return mayBeReworded ? undecided(`${reason}, unless in other words.`) : fail(`${reason}.`);
}

export function missingValues(reading: Reading): Value[] {
  const stated = new Set(statedValues(reading));
  const symbols = reading.gold.values.some(isSymbol) ? reading.answer.split(/[\s"'`*,;]|\.$/) : [];
  return reading.gold.values.filter(
    (value) => !stated.has(value) && !(isSymbol(value) && symbols.includes(value.text)),
  );
}

/** Gold such as "+" or "-" has no word to look for. */
const isSymbol = (value: Value): boolean => value.keys.length === 0 && kindOf(value) === "text";

/** A gold value that is only part of a longer cell of its own column ("Guinea" in "New Guinea") is not given. */
function statedValues({ mentions, claims, evidence, tokens }: Reading): Value[] {
  const cellAt = new Map<number, (typeof claims)[number]>();
  const inMention = coverage(tokens, mentions);
  for (const claim of claims.filter(({ fact }) => fact))
    for (let at = claim.start; at < claim.end; at++) if (inMention[at]) cellAt.set(at, claim);
  return mentions
    .filter(({ start, end, value }) => {
      const around = cellAt.get(start);
      if (!around || around.end < end) return true;
      const fact = evidence.facts.get(value.id);
      return fact !== undefined && !shareColumn(around.fact, fact);
    })
    .map(({ value }) => value);
}

const MAX_RANGES = 20;

/** The pairs of numbers in "from 1982 through 2003". */
function rangesIn({ quantities, tokens }: Reading): [number, number][] {
  const ranges = quantities.flatMap((low, index): [number, number][] => {
    const high = quantities[index + 1];
    const isRange =
      high &&
      (high.start === low.end
        ? /^[-–]$/.test(gapAt(tokens, high.start))
        : high.start === low.end + 1 && /^(to|through)$/.test(keyAt(tokens, low.end)));
    return isRange ? [[low.value, high.value]] : [];
  });
  return ranges.slice(0, MAX_RANGES);
}

/** One cell of several that the question gave, or an id that it did not ask for, may go unsaid. */
function isDispensable(value: Value, { gold, given, evidence, question, mentions }: Reading): boolean {
  if (gold.values.length === 1 || mentions.length === 0) return false;
  if (given.has(value)) return true;
  if (value.number === undefined || question.words.has("id") || (gold.rows[0]?.length ?? 0) < 3) return false;
  const isInEveryRow = gold.rows.length > 1 && gold.rows.every((row) => row.includes(value));
  return isInEveryRow || /(\b|_)id$|I[dD]$/.test(describe([value], evidence).columns);
}
