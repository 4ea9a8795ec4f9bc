// Units of measure. Their names and sizes come from the `convert` package.
import { convert, getMeasureKind, MeasureKind, type Unit } from "convert";
import type { Quantity } from "./quantities.js";
import { gapAt, keyAt, type Span, type Token } from "./tokens.js";

export interface UnitMention extends Span {
  name: Unit;
  kind: MeasureKind;
}

/** A number with its unit. "6 ft 2 in" is one measure, in inches. */
export interface Measure extends Span {
  value: number;
  step: number;
  unit: UnitMention;
}

const KINDS = new Set([
  MeasureKind.Length,
  MeasureKind.Area,
  MeasureKind.Volume,
  MeasureKind.Mass,
  MeasureKind.Time,
  MeasureKind.Data,
  MeasureKind.Temperature,
]);
/** The package knows these as units, but in an answer they are nearly always words. */
const EVERYDAY_WORD =
  /^([^mghl]|in|ares?|as|am|pm|ca|st|md|mo|pt|points?|cups?|moments?|bits?|second|grains?)$/;
const SPELLINGS = new Map(
  Object.entries({ hr: "h", hrs: "h", mins: "min", yrs: "yr", kilos: "kg", kgs: "kg", kms: "km" }),
);

function unitNamed(name: string, span: Span): UnitMention | undefined {
  const spelling = SPELLINGS.get(name) ?? (/^[kmgt]b$/.test(name) ? name.toUpperCase() : name);
  const kind = spelling in Object.prototype ? undefined : getMeasureKind(spelling);
  return kind !== undefined && KINDS.has(kind) ? { ...span, name: spelling as Unit, kind } : undefined;
}

export function unitAt(tokens: readonly Token[], start: number): UnitMention | undefined {
  const key = keyAt(tokens, start);
  if (key === "sq" || key === "square") {
    const side = keyAt(tokens, start + 1);
    const span = { start, end: start + 2 };
    return unitNamed(`square ${side}`, span) ?? unitNamed(`${side}2`, span);
  }
  const span = { start, end: start + 1 };
  if (/^[cf]$/.test(key) && gapAt(tokens, start).includes("°")) return unitNamed(key.toUpperCase(), span);
  return EVERYDAY_WORD.test(key) ? undefined : unitNamed(key, span);
}

export function unitsIn(tokens: readonly Token[]): UnitMention[] {
  const units: UnitMention[] = [];
  for (let at = 0; at < tokens.length; at = Math.max(at + 1, units.at(-1)?.end ?? 0)) {
    const unit = unitAt(tokens, at);
    if (unit) units.push(unit);
  }
  return units;
}

export function converted(
  value: number,
  from: Pick<UnitMention, "name">,
  to: Pick<UnitMention, "name">,
): number {
  // The package's types want both units to be known at compile time.
  return convert(value, from.name as "m").to(to.name as "m");
}

export const isSameUnit = (left: UnitMention, right: UnitMention): boolean =>
  left.kind === right.kind && Math.abs(converted(1, left, right) - 1) < 1e-9;

/** The unit that stands straight after a number. */
export function unitAfter(tokens: readonly Token[], { end }: Span): UnitMention | undefined {
  const gap = gapAt(tokens, end);
  const mark = /^['′]\s?$/.test(gap) && /^\d/.test(keyAt(tokens, end)) ? "ft" : undefined;
  if (mark) return unitNamed(mark, { start: end, end });
  return /^[\s°-]{0,3}$/.test(gap) && !gap.includes("\n") ? unitAt(tokens, end) : undefined;
}

/** The quantities that have a unit. */
export function measuresOf(tokens: readonly Token[], quantities: readonly Quantity[]): Measure[] {
  const measures: Measure[] = [];
  for (const quantity of quantities) {
    const { start, value, step } = quantity;
    const previous = measures.at(-1);
    const followsOn =
      previous !== undefined && start - previous.end <= Number(keyAt(tokens, start - 1) === "and");
    const isInches = followsOn && /^(ft|feet|foot)$/.test(previous.unit.name) && value < 12;
    const unit = isInches ? unitNamed("in", quantity) : unitAfter(tokens, quantity);
    if (!unit) continue;
    const end = isInches ? quantity.end + Number(/^in(ch|ches)?$/.test(keyAt(tokens, quantity.end))) : unit.end;
    if (followsOn && previous.unit.kind === unit.kind && converted(1, previous.unit, unit) > value) {
      const whole = converted(previous.value, previous.unit, unit) + value;
      measures[measures.length - 1] = { start: previous.start, end, value: whole, step, unit };
    } else measures.push({ start, end, value, step, unit });
  }
  return measures;
}

/** What a number may be in, where nothing says. */
export const USUAL_UNITS: readonly UnitMention[] = "cm m km in ft mi km2 mi2 kg lb min h d wk mo yr MB GB C F"
  .split(" ")
  .flatMap((name) => unitNamed(name, { start: 0, end: 0 }) ?? []);

/** Whether a measure is another one in other units, rounded to the digits given. */
export function isConversionOf(measure: Measure, source: Pick<Measure, "value" | "unit">): boolean {
  if (measure.unit.kind !== source.unit.kind) return false;
  const exact = converted(source.value, source.unit, measure.unit);
  const isSame = isSameUnit(measure.unit, source.unit);
  // Models convert in their heads, and months and years have no one length.
  const slack = isSame ? 0 : Math.abs(exact) * (measure.unit.kind === MeasureKind.Time ? 0.02 : 0.005);
  return Math.abs(exact - measure.value) <= measure.step / 2 + slack;
}
