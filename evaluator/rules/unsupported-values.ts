// The numbers, dates and names in an answer that nothing bears out.
import { combinations, indexOfNumbers } from "./reading/arithmetic.js";
import type { Claim } from "./reading/claims.js";
import { isKnown } from "./reading/own-words.js";
import { type Reading, sourcesOf } from "./reading/reading.js";
import { type Quantity, trailingZeros } from "./text/quantities.js";
import { coverage, gapAt, keyAt, keysIn, type Span } from "./text/tokens.js";
import { converted, isConversionOf, type Measure, unitsIn } from "./text/units.js";

/** Conversions are checked against this many of the answer's measures. */
const MAX_MEASURES = 20;

const MAX_SHARED = 8;
const FRACTIONS = ["thirds", "quarters", "fifths"];

type IsSupported = (span: Span) => boolean;

/** Those that no source holds or yields, and that the answer does not work out from its own supported numbers. */
export function unsupportedClaims(reading: Reading): Claim[] {
  const unheld = reading.claims.filter((claim) => !isHeld(claim, reading));
  if (!unheld.some(({ quantity }) => quantity)) return unheld;
  const isUnheld = coverage(reading.tokens, unheld);
  const isSupported: IsSupported = ({ start, end }) => !isUnheld.subarray(start, end).includes(1);
  const workedOut = indexOfNumbers(numbersWorkedOut(reading, isSupported));
  const isConverted = coverage(reading.tokens, conversions(reading, isSupported));
  const follows = (quantity: Quantity): boolean =>
    isConverted[quantity.start] === 1 || workedOut.find(quantity).length > 0 || isHarmless(quantity, reading);
  return unheld.filter(({ quantity }) => !quantity || !follows(quantity));
}

function isHeld(claim: Claim, reading: Reading): boolean {
  const { fact, quantity, dates } = claim;
  if (fact) return true;
  const sources = sourcesOf(reading);
  if (quantity)
    return sources.some(
      (source) =>
        source.passedOn.has(`#${quantity.value}`) ||
        source.holdsQuantity(quantity) ||
        source.yields(quantity) ||
        source.hasSubtotal(quantity),
    );
  if (dates) return sources.some((source) => dates.some((date) => source.holdsDate(date)));
  const keys = keysIn(reading.tokens, claim);
  return reading.evidence.passedOn.has(keys.join(" ")) || keys.every((key) => isKnown(key, reading));
}

/** The supported numbers, one step of arithmetic on them, and what is left of a percentage. */
function numbersWorkedOut(reading: Reading, isSupported: IsSupported): number[] {
  const supported = reading.quantities.filter((quantity) => !quantity.weak && isSupported(quantity));
  const numbers = [...new Set(supported.map(({ value }) => value))];
  const rests = supported.filter(({ percent }) => percent).map(({ value }) => 100 - value);
  // A sum that has gold as one of its parts may be the answer that is really given. A share of it is not.
  const others = numbers.filter((number) => number !== goldNumber(reading));
  const isRestSaid = reading.tokens.some(({ key }) => /^(other|remaining|rest|leaving)$/.test(key));
  const shares =
    numbers.length > MAX_SHARED
      ? []
      : numbers.flatMap((part) => numbers.flatMap((whole) => [part / whole, (100 * part) / whole]));
  return [
    ...numbers,
    ...rests,
    ...shares,
    ...combinations(isRestSaid ? numbers : others),
    ...otherRates(reading),
  ];
}

const goldNumber = ({ gold }: Reading): number | undefined =>
  gold.values.length === 1 ? gold.values[0]?.number : undefined;

/** Gold per square kilometre as so many per square mile, and the like. */
function otherRates(reading: Reading): number[] {
  const { tokens } = reading;
  const number = goldNumber(reading);
  const [first, ...others] = unitsIn(tokens).filter(
    ({ start }) => keyAt(tokens, start - 1) === "per" || gapAt(tokens, start) === "/",
  );
  if (number === undefined || !first) return [];
  return others.filter(({ kind }) => kind === first.kind).map((unit) => number * converted(1, unit, first));
}

/** The measures that are gold, or another supported measure, in other units. */
function conversions(reading: Reading, isSupported: IsSupported): Measure[] {
  const { question, measures } = reading;
  const value = goldNumber(reading);
  const ofGold = value === undefined ? [] : question.units.flat().map((unit) => ({ value, unit }));
  const originals = [...ofGold, ...measures.filter(isSupported)].slice(0, MAX_MEASURES);
  return measures.filter((measure) =>
    originals.some((original) => isConversionOf({ ...measure, step: roughStep(measure) }, original)),
  );
}

/** A converted 103,000 is given to the thousand. Two digits always count. */
function roughStep({ value, step }: Measure): number {
  if (step !== 1 || Math.abs(value) < 100) return step;
  return 10 ** Math.min(trailingZeros(value), Math.floor(Math.log10(Math.abs(value))) - 1);
}

/** The 100 of "39 / 146 × 100", the three of "four in all: Ada and three others", and "two-thirds" beside 66.7%. */
function isHarmless({ value, start, end }: Quantity, reading: Reading): boolean {
  const { tokens } = reading;
  const gold = goldNumber(reading) ?? Number.NaN;
  if (/^others?$/.test(keyAt(tokens, end))) return gold === value + 1;
  const parts = FRACTIONS.indexOf(keyAt(tokens, end)) + 3;
  if (parts >= 3) return [gold, gold / 100].some((share) => Math.abs(share - value / parts) < 0.03);
  const isFactor = /[×·]/.test(gapAt(tokens, start)) || /^(x|times|by)$/.test(keyAt(tokens, start - 1));
  return value === 100 && isFactor;
}
