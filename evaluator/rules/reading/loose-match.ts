import { isStopWord, stem } from "../../../util/words.js";
import { isCapitalised, keyAt, type Span, type Token } from "../text/tokens.js";
import type { Value } from "./values.js";

/** A code such as "IN" or "A" is told from the everyday word by its case. */
export function isOrdinaryWord({ keys, text }: Value): boolean {
  return keys.length === 1 && isStopWord(keys[0] ?? "") && /^[A-Z]+$/.test(text);
}

/** The value without its article, in the plural, spaced differently, or with its words in another order. */
export function findLoosely(tokens: readonly Token[], value: Value, anyOrder: boolean): Span | undefined {
  const content = value.keys.filter((key) => !/^(the|a|an|and|of)$/.test(key));
  if (content.length === 0 || isOrdinaryWord(value)) return undefined;
  const squeezed = value.keys.join("").replace(/^the(?=.{4})/, value.keys[0] === "the" ? "" : "the");
  const hasDigits = /\d/.test(squeezed);
  const singular = (position: number): string => {
    const key = keyAt(tokens, position);
    // Robert is not Roberts, but "defenders" are "Defender".
    const isCommonNoun = !isCapitalised(tokens[position]) || value.text === value.text.toLowerCase();
    return (isCommonNoun && content.find((word) => word.length > 3 && stem(word) === stem(key))) || key;
  };
  for (let start = 0; start < tokens.length - 1; start++) {
    let joined = "";
    for (let end = start; end < tokens.length - 1 && !hasDigits && squeezed.startsWith(joined); end++) {
      joined += singular(end);
      if (joined === squeezed && (joined.length > 3 || isCapitalised(tokens[start])))
        return { start, end: end + 1 };
    }
    if (hasDigits || content.length < 2 || !content.includes(singular(start))) continue;
    const waiting = new Set(content);
    const take = (word: string): boolean =>
      (anyOrder || word === waiting.values().next().value) && waiting.delete(word);
    for (let end = start; end < start + 2 * value.keys.length; end++) {
      if (!take(singular(end)) && (end === start || !/^(the|a|an|and|of)$/.test(keyAt(tokens, end)))) break;
      if (waiting.size === 0) return { start, end: end + 1 };
    }
  }
  return undefined;
}
