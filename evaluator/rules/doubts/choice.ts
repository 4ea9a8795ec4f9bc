// A question that offers its answers to choose from.
import type { Reading } from "../reading/reading.js";
import { isDenied } from "../text/stance.js";
import { coverage, keysIn, keysOf, PhraseIndex } from "../text/tokens.js";

/** When the question offers "Ada or Bo", both are its words. The answer must name gold first, and not beside the other. */
export function choiceDoubt({ gold, given, question, tokens, mentions }: Reading): string | undefined {
  const [value] = gold.values;
  const [first] = mentions;
  if (
    !value ||
    !first ||
    gold.values.length > 1 ||
    !given.has(value) ||
    !/\b(or|between)\b/i.test(question.text)
  )
    return undefined;
  const name = /(?<=\S )(\p{Lu}[\p{L}'’-]{0,40}( \p{Lu}[\p{L}'’-]{0,40}){0,6}|\d{1,20})/u.source;
  const listing = new RegExp(`${name}(,? (or |and )?(the |in )?${name}){1,10}`, "gu");
  const offered = [...question.text.matchAll(listing)]
    .map(([text]) => text)
    .find((text) => keysOf(text).join(" ").includes(keysOf(value.text).join(" ")));
  const options = new PhraseIndex<true>();
  for (const option of offered?.split(/,? (?:or|and) (?:the |in )?|, /) ?? [])
    options.set(keysOf(option), true);
  const inGold = coverage(tokens, mentions);
  const other = options.find(tokens).find(({ start }) => !inGold[start]);
  if (!other || isDenied(tokens, other)) return undefined;
  const between = keysIn(tokens, { start: first.end, end: other.start });
  const isComparison =
    between.includes("than") &&
    between.every((key) => question.words.hasForm(key) || /^(\d|than|is|was|has|had|the)/.test(key));
  return isComparison ? undefined : "The answer names more than one of the options.";
}
