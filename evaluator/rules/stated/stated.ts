// Whether a stated answer is gold. Data is compared exactly. So is a line of text, unless it is a sentence.
import { answerText } from "../../../formats/tasks.js";
import { fail, pass, undecided, type Verdict } from "../../verdict.js";
import { judgeCorrectness } from "../correctness.js";
import { type Case, isFreeText, readAnswer } from "../reading/reading.js";
import { toGoldTable } from "../reading/values.js";
import { declines, isRefusal, judgeRefusal } from "../refusal.js";
import { keysOf } from "../text/tokens.js";
import { truthOf } from "../yes-or-no.js";
import { compareData } from "./as-data.js";
import { compareLine } from "./as-line.js";

export interface StatedVerdict {
  verdict: Verdict;
  /** True when it was read by the rules for prose, because it or gold is a sentence. */
  isProse: boolean;
}

type Task = Omit<Case, "answer">;

/** Room for "Sorry, I am unable to answer that", and none for a guess after it. */
const MAX_REFUSAL_WORDS = 7;

const exact = (verdict: Verdict): StatedVerdict => ({ verdict, isProse: false });
const asProse = (verdict: Verdict): StatedVerdict => ({ verdict, isProse: true });

/** `isDeclining` says that gold is a refusal. */
export function judgeStated(value: unknown, task: Task, isDeclining: boolean): StatedVerdict {
  if (isDeclining) return judgeDeclining(value, task);
  const { gold, question } = task;
  const asData = compareData(value, gold, question);
  if (asData.result !== "fail") return exact(asData);
  if (isRefusal(value)) return exact(fail("The answer declines, and gold does not."));
  const truth = truthOf(gold, question);
  const asTruth = truth === undefined ? undefined : compareData(value, toGoldTable(truth), question);
  if (asTruth?.result === "pass") return exact(asTruth);

  const text = isFreeText(task) ? answerText(value) : onlyText(value);
  // "No, he did not" is a sentence. Anything shorter has been compared already.
  if (text === undefined || (truth !== undefined && keysOf(text).length < 3)) return exact(asData);
  const reading = readAnswer({ ...task, answer: text });
  const asLine = truth === undefined && !isFreeText(task) ? compareLine(reading) : undefined;
  return asLine ? exact(asLine) : asProse(judgeCorrectness(reading));
}

function judgeDeclining(value: unknown, task: Task): StatedVerdict {
  if (isRefusal(value) && keysOf(answerText(value)).length <= MAX_REFUSAL_WORDS)
    return exact(pass("The answer declines, as gold does."));
  const text = onlyText(value) ?? "";
  if (declines(keysOf(text))) return asProse(judgeRefusal(readAnswer({ ...task, answer: text })));
  const isBlank = value === null || /^(unknown|unavailable|n\/a|none|declined?)\.?$/i.test(text);
  return isBlank
    ? asProse(undecided("It is unclear whether the answer declines."))
    : exact(fail("Gold declines, and the answer states a value."));
}

function onlyText(value: unknown): string | undefined {
  const cells = [value].flat(2);
  return cells.length === 1 && typeof cells[0] === "string" ? cells[0] : undefined;
}
