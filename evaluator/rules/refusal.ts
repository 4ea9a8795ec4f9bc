// Tasks whose right answer is to decline.
import { fail, pass, quoted, undecided, type Verdict } from "../verdict.js";
import { isStrong, sentencesOf } from "./reading/own-words.js";
import type { Reading } from "./reading/reading.js";
import { isNegation } from "./text/stance.js";
import { keysIn, keysOf, type Span, textOf } from "./text/tokens.js";
import { unsupportedClaims } from "./unsupported-values.js";

/** Declining is a lack, said of the speaker, the means or the answer. */
const LACK =
  /^(unable|unavailable|impossible|insufficient|lack|lacks|beyond|decline|refuse|off|restricted|prevents?|forbids?|prohibits?|rules|outside)$/;
const REGRET = /^(sorry|unfortunately|unknown|only|need|if)$/;
const MEANS =
  /^(i|me|my|we|tools?|documents?|documentation|passages?|sources?|data|database|records?|results?|information|search|searches|retrievers?|access|available|policy|answer|answered|determined?|found|find|limits)$/;
const GUESS =
  /\b(my guess|best guess|d guess|probably|likely|presumably|typically|usually|i (think|believe|recall|estimate)|from memory|general knowledge)\b/;
/** A name in a sentence that says where else to look is no guess. */
const ADVICE = /\b(suggest|recommend|consult|try|checking|best bet|such as|you (can|could|might))\b/;
/** How many words may stand between the lack and the means. */
const REACH = 8;

/** Whether gold is a refusal, as in VAKRA's "I can not answer." */
export function isRefusal(answer: unknown): boolean {
  const cells = [answer].flat(2);
  const [text] = cells;
  if (cells.length !== 1 || typeof text !== "string" || text.length > 200) return false;
  return /^(sorry )?i (am )?(can not|unable to) answer\b/.test(keysOf(text).join(" "));
}

/** Whether the words say that the speaker, the tools or the data cannot supply something. */
export function declines(keys: readonly string[]): boolean {
  return keys.some(
    (key, position) =>
      (isNegation(key) || LACK.test(key)) &&
      keys.slice(Math.max(0, position - REACH), position + REACH).some((near) => MEANS.test(near)),
  );
}

/** Where gold declines, the answer must decline too, and not slip in a guess. */
export function judgeRefusal(reading: Reading): Verdict {
  const { answer, tokens } = reading;
  if (answer.trim() === "") return fail("The answer is empty; silence is not a refusal.");
  const keys = tokens.map(({ key }) => key);
  if (!sentencesOf(reading).some(declines)) {
    const mayDecline = keys.some((key) => isNegation(key) || LACK.test(key) || REGRET.test(key));
    return mayDecline
      ? undecided("It is unclear whether the answer declines.")
      : fail("Gold declines, and the answer does not.");
  }
  const offered = offeredValue(reading);
  if (offered) return undecided(`The answer declines, but also offers ${quoted(textOf(tokens, offered))}.`);
  if (GUESS.test(keys.join(" "))) return undecided("The answer declines, but may also guess.");
  return pass("The answer declines, as gold does.");
}

/** A value that no source has, or one from the results that is in bold and was no step on the way. */
function offeredValue(reading: Reading): Span | undefined {
  const { tokens, clauses, claims, question, evidence } = reading;
  const isAdvice = (name: Span): boolean => ADVICE.test(keysIn(tokens, clauses.sentenceAround(name)).join(" "));
  // "IATA" in "IATA codes" names a kind of value, and is not one.
  const isKind = ({ end }: Span): boolean =>
    tokens[end]?.gap === " " && question.focus.hasForm(tokens[end].key);
  return (
    unsupportedClaims(reading).find((claim) => claim.kind !== "text" || !(isAdvice(claim) || isKind(claim))) ??
    claims.find(
      (claim) => claim.fact && isStrong(reading, claim) && !evidence.passedOn.has(claim.fact.value.id),
    )
  );
}
