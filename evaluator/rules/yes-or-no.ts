// Tasks whose gold is a yes or a no.
import { fail, pass, undecided, type Verdict } from "../verdict.js";
import { contentWords, wholeOf } from "./reading/own-words.js";
import { asksYesOrNo } from "./reading/question.js";
import type { Reading } from "./reading/reading.js";
import type { GoldTable } from "./reading/values.js";
import { cannotAnswer, isNegation, yesOrNo } from "./text/stance.js";
import { keysIn } from "./text/tokens.js";

/** Undefined for any other gold. A 0 or a 1 counts where the question asks yes or no. */
export function truthOf({ values }: GoldTable, question: string): boolean | undefined {
  const [value] = values;
  if (!value || values.length > 1) return undefined;
  const isFlag = (value.number === 0 || value.number === 1) && asksYesOrNo(question);
  return isFlag ? value.number === 1 : value.truth;
}

export function judgeYesOrNo(reading: Reading): Verdict | undefined {
  const { gold, tokens, question, mentions } = reading;
  const truth = truthOf(gold, question.text);
  if (truth === undefined) return undefined;
  const said = yesOrNo(tokens);
  if (said === "both") return undecided("The answer says both yes and no.");
  if (said === truth) return pass("The answer agrees with gold.");
  if (said !== undefined) return fail(`The answer says ${said ? "yes" : "no"}, and gold does not.`);
  const keys = keysIn(tokens, wholeOf(reading));
  const givesFlag = gold.values[0]?.truth === undefined && (mentions.length > 0 || keys.length <= 1);
  if (givesFlag) return undefined;
  if (!truth && deniesQuestion(reading, keys))
    return pass("The answer denies what the question asks, as gold does.");
  const saysNothing =
    keys.join(" ") === question.keys.join(" ") || keys.every((key) => /\d/.test(key)) || cannotAnswer(keys);
  return saysNothing
    ? fail("The answer says neither yes nor no.")
    : undecided("The answer has no plain yes or no.");
}

/** "He has not been inducted": the question's own words, with one negation. */
function deniesQuestion(reading: Reading, keys: string[]): boolean {
  const { question } = reading;
  const words = contentWords(reading, wholeOf(reading));
  const restates = words.length >= 2 && words.filter((key) => !question.words.has(key)).length <= 1;
  const isAboutKnowing = keys.some((key) => /^(i|whether|if)$/.test(key));
  return restates && !isAboutKnowing && !question.isNegated && keys.filter(isNegation).length === 1;
}
