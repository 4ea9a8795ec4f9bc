// The rules for answers overlook case, punctuation and rounding. In ids, paths and amounts of money, those count.
import { fail, pass, type Verdict } from "../../../evaluator/verdict.js";
import { readStatedAnswer } from "../../../formats/stated-answer.js";
import { EQUALS } from "../../../formats/suite-file/check-expectation.js";
import { isRecord, tryParseJson } from "../../../util/json.js";
import { holds, isText, partsWithin } from "./match.js";
import { hasPhrase, plain } from "./phrases.js";

/** One word with a sign that prose has no use for, or with a file's extension. */
const NAME_OR_PATH = /^(?=\S{1,500}$)(.*[_\\<>=]|\.+\p{L}|.*\p{L}.*\/|.*\/.*\p{L}|.*\w\.[a-z]{2,5}$)/u;

/** The expected value, without the `$equals` around it. */
export const plainAnswer = (expected: unknown): unknown => (isRecord(expected) ? expected[EQUALS] : expected);

/** For an answer under `$equals`. `answer` is all that the agent wrote. No judge is asked. */
export function checkExactAnswer(expected: unknown, answer: string): Verdict {
  const stated = readStatedAnswer(answer);
  const line = answer.slice(stated?.prose.length);

  function isExact(given: unknown, wanted: unknown): boolean {
    if (Array.isArray(wanted)) {
      const hasSameLength = Array.isArray(given) && given.length === wanted.length;
      return hasSameLength && wanted.every((item, position) => isExact(given[position], item));
    }
    // A bare 1.10 has been read as a number, so only the line shows its digits.
    const lostDigits = typeof given === "number" && typeof wanted === "string" && !hasPhrase(line, wanted);
    return holds(given, wanted) && !lostDigits;
  }

  if (isExact(stated ? stated.value : (tryParseJson(answer) ?? answer.trim()), expected))
    return pass("The answer is exactly the expected one.");
  if (stated) return fail("It must be exactly that.");
  return fail("An exact answer must stand alone, or be stated as a value or in a `Final answer:` line.");
}

/** False where a name or a path in either is not spelled so in the other, as with a_b.md and a-b.md. */
export function hasSameSigns(given: unknown, expected: unknown): boolean {
  const givenWords = wordsIn(given);
  const expectedWords = wordsIn(expected);
  const expectedLetters = new Set([...expectedWords].map(lettersOf));
  const isRespelled = (word: string): boolean =>
    !expectedWords.has(word) && expectedLetters.has(lettersOf(word));
  const missing = [...expectedWords].filter((word) => !givenWords.has(word));
  if (missing.some((word) => NAME_OR_PATH.test(word))) return false;
  return missing.length === 0 || ![...givenWords].some((word) => NAME_OR_PATH.test(word) && isRespelled(word));
}

const lettersOf = (word: string): string => word.replace(/[^\p{L}\p{N}]/gu, "");

/** In lower case, and without the quotes, brackets and punctuation of the sentence around them. */
function wordsIn(value: unknown): Set<string> {
  const text = [...partsWithin(value)].filter(isText).join(" ");
  const words = plain(text)
    .toLowerCase()
    .split(/[\s,;"'`*“”‘’()[\]{}|]+/);
  return new Set(words.map((word) => word.replace(/[.:!?/]{1,3}$/, "")));
}
