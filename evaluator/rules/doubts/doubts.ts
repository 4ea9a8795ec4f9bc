// Why an answer that holds every gold value may still not be giving them as the answer to this question.
import { quoted } from "../../verdict.js";
import type { Mention } from "../reading/mentions.js";
import type { Reading } from "../reading/reading.js";
import type { Value } from "../reading/values.js";
import { textOf } from "../text/tokens.js";
import { choiceDoubt } from "./choice.js";
import { apartFromList } from "./lists.js";
import { opposite, otherRank, otherWayRound } from "./opposite.js";
import { bounded, denied, hedged, negated, partOfName, takenBack } from "./qualified.js";
import { otherQuantity, otherSuperlative } from "./quantity.js";
import { rivalDoubt } from "./rivals.js";
import { rowDoubt } from "./rows.js";
import { subjectDoubt } from "./subjects.js";
import { otherUnit } from "./unit.js";

/** What is doubtful about one mention, worded to follow "The answer has 27, but". */
export type MentionDoubt = (mention: Mention, reading: Reading) => string | undefined;

/** One of these on any mention of a value puts the value in doubt. */
const ON_ANY_MENTION: MentionDoubt[] = [denied, hedged, otherUnit];
/** A value needs one mention that is free of these. */
const ON_EVERY_MENTION: MentionDoubt[] = [
  bounded,
  negated,
  partOfName,
  opposite,
  otherWayRound,
  otherRank,
  otherSuperlative,
  otherQuantity,
  apartFromList,
];

/** The first doubt, as a sentence. Undefined when gold is plainly given. */
export function doubtAbout(reading: Reading): string | undefined {
  return (
    mentionDoubt(reading, ON_ANY_MENTION, ON_EVERY_MENTION) ??
    rivalDoubt(reading) ??
    subjectDoubt(reading) ??
    rowDoubt(reading) ??
    choiceDoubt(reading) ??
    takenBack(reading)
  );
}

export function mentionDoubt(
  reading: Reading,
  onAny: MentionDoubt[],
  onEvery: MentionDoubt[] = [],
): string | undefined {
  const { mentions, tokens, isValue } = reading;
  const isBareList =
    mentions.length > 1 && tokens.every(({ key }, at) => isValue[at] || key === "" || key === "and");
  if (isBareList) return undefined;
  const firstOf = (doubts: MentionDoubt[], mention: Mention): string | undefined => {
    for (const doubt of doubts) {
      const found = doubt(mention, reading);
      if (found) return `The answer has ${quoted(textOf(tokens, mention))}, but ${found}.`;
    }
    return undefined;
  };
  const plain = new Set<Value>();
  const doubted = new Map<Value, string>();
  for (const mention of mentions) {
    const spoiled = firstOf(onAny, mention);
    if (spoiled) return spoiled;
    if (plain.has(mention.value)) continue;
    const doubt = firstOf(onEvery, mention);
    if (doubt) doubted.set(mention.value, doubt);
    else plain.add(mention.value);
  }
  return [...doubted].find(([value]) => !plain.has(value))?.[1];
}
