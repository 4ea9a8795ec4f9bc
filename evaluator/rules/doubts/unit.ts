// The number is right, and its unit is not: "692 metres" where feet were asked for.
import { MeasureKind } from "convert";
import { quoted } from "../../verdict.js";
import type { Mention } from "../reading/mentions.js";
import type { Reading } from "../reading/reading.js";
import { gapAt, keyAt, textOf } from "../text/tokens.js";
import { isSameUnit, type UnitMention, unitAfter, unitAt } from "../text/units.js";

const PERCENTAGE = /percent|%|\b(rates?|pct|much of)\b/i;
const RATIO = /\b(share|ratio|proportion|fraction|chances?)\b/i;
const CURRENCIES = [/\$|\b(dollars?|usd)\b/i, /€|\b(euros?|eur)\b/i, /£|\bgbp\b/i, /\bcents?\b/i];
/** How many words after a number its "per month" may stand. */
const RATE_REACH = 4;

export function otherUnit(mention: Mention, reading: Reading): string | undefined {
  if (!mention.quantity || mention.quantity.weak) return undefined;
  // Gold such as "15%" or "€20" has its unit with it.
  const sign = /[%$€£]/.exec(mention.value.text)?.[0];
  const around = gapAt(reading.tokens, mention.start) + gapAt(reading.tokens, mention.end);
  if (sign && around.includes(sign)) return undefined;
  if (mention.quantity.percent && !mayBePercentage(mention, reading)) return "as a percentage";
  if (isOtherCurrency(mention, reading)) return "in another currency";
  const per = unaskedRate(mention, reading);
  if (per) return `per ${quoted(per)}`;
  const unit = conflictingUnit(mention, reading);
  return unit && `in ${quoted(textOf(reading.tokens, unit))}, which is not the unit asked for`;
}

/** The "season" of "778,500 per season", where the question has no such rate. */
function unaskedRate({ end }: Mention, { tokens, question }: Reading): string | undefined {
  const noun = keyAt(tokens, end + 1);
  if (keyAt(tokens, end) !== "per" || gapAt(tokens, end) !== " " || noun === "cent" || unitAt(tokens, end + 1))
    return undefined;
  const asksForTotal =
    question.keys.some((key) => /^(total|altogether|combined)$/.test(key)) && !question.keys.includes("per");
  return asksForTotal || !(question.words.has(noun) || question.described.has(noun)) ? noun : undefined;
}

function mayBePercentage({ quantity, value }: Mention, { question, gold }: Reading): boolean {
  const isDescribedAs = (words: string[]): boolean => words.some((word) => question.described.hasForm(word));
  if (PERCENTAGE.test(question.text) || isDescribedAs(["percent", "percentage", "pct"]) || value.number === 0)
    return true;
  // The ratio 0.41 is 41%, and not 0.41%.
  if (Math.abs(quantity?.value ?? 0) <= 1) return false;
  return (
    gold.values.length > 1 ||
    question.focus.size === 0 ||
    RATIO.test(question.text) ||
    isDescribedAs(["rate", "ratio", "share"])
  );
}

function isOtherCurrency({ start, end }: Mention, { tokens, question }: Reading): boolean {
  // In "$27$" the signs are LaTeX.
  if (gapAt(tokens, end).startsWith("$")) return false;
  const written = CURRENCIES.find((signs) => signs.test(`${gapAt(tokens, start)} ${keyAt(tokens, end)}`));
  const asked = CURRENCIES.find((signs) => signs.test(question.text));
  if (written && !asked && /^how many (?!of )/i.test(question.text)) return true;
  // Where no currency is named, models write dollars.
  const isDescribed = ["eur", "euro", "gbp", "cent"].some((word) => question.described.hasForm(word));
  return written !== undefined && (asked ? written !== asked : written !== CURRENCIES[0] && !isDescribed);
}

function conflictingUnit(mention: Mention, { tokens, question, gold }: Reading): UnitMention | undefined {
  /** Undefined where neither the question nor a tool names a unit of this kind. */
  const isExpected = (unit: UnitMention): boolean | undefined =>
    question.units
      .map((units) => units.filter(({ kind }) => kind === unit.kind))
      .find(({ length }) => length > 0)
      ?.some((expected) => isSameUnit(unit, expected));

  const own = unitAfter(tokens, mention);
  const mayBeAnyKind = gold.values.length > 1 || !question.askedUnit;
  if (own && !(isExpected(own) ?? mayBeAnyKind)) return own;
  for (let at = mention.end; at < mention.end + RATE_REACH && !/[,(.;]/.test(gapAt(tokens, at)); at++) {
    const isRate = /^(per|a|each)$/.test(keyAt(tokens, at - 1)) || gapAt(tokens, at) === "/";
    const unit = isRate ? unitAt(tokens, at) : undefined;
    // A sum with no period named is taken to be for a year.
    if (unit && !(isExpected(unit) ?? (unit.kind !== MeasureKind.Time || unit.name.startsWith("y"))))
      return unit;
  }
  return undefined;
}
