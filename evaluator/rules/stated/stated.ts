// Whether a stated answer is gold. Data is compared exactly. So is a line of text, unless it is a sentence.

import { DECLINED } from "../../../formats/stated-answer.js";
import { answerText } from "../../../formats/task.js";
import { isRecord } from "../../../util/json.js";
import { fail, pass, undecided, type Verdict } from "../../verdict.js";
import { judgeCorrectness } from "../correctness.js";
import { mentionDoubt } from "../doubts/doubts.js";
import { otherQuantity } from "../doubts/quantity.js";
import { otherUnit } from "../doubts/unit.js";
import type { Case } from "../reading/case.js";
import { isFreeText, readAnswer } from "../reading/reading.js";
import { toGoldTable, toValue } from "../reading/values.js";
import { declines, isRefusal, judgeRefusal } from "../refusal.js";
import { keysOf } from "../text/tokens.js";
import { truthOf } from "../yes-or-no.js";
import { compareData, EQUALS_GOLD } from "./as-data.js";
import { compareLine } from "./as-line.js";
import { checkLabels, labelledCells } from "./labels.js";

export interface StatedVerdict {
  verdict: Verdict;
  /** True when it was read by the rules for prose, because it or gold is a sentence. */
  isProse: boolean;
}

type Task = Omit<Case, "answer">;

const PLAIN_REFUSAL = /^(sorry )?i (am )?(can not|unable to) answer( (that|this|it))?( question)?$/;

const MAX_FIELDS = 20;

const exact = (verdict: Verdict): StatedVerdict => ({ verdict, isProse: false });
const asProse = (verdict: Verdict): StatedVerdict => ({ verdict, isProse: true });

/** `isDeclining` says that gold is a refusal. */
export function judgeStated(given: unknown, task: Task, isDeclining: boolean): StatedVerdict {
  const value = withoutEchoes(unwrapped(given), task);
  if (isDeclining) return judgeDeclining(value, task);
  const { gold, question } = task;
  // "27%" and "€27" are numbers with a unit, which the question must bear out.
  const hasUnit = typeof value === "string" && /[%$€£]/.test(value) && gold.values[0]?.number !== undefined;
  const asData = compareData(value, gold, question);
  if (asData.result !== "fail" && !(hasUnit && value !== gold.values[0]?.text))
    return exact(withLabels(asData, value, task));
  if (isRefusal(value)) return exact(fail("The answer declines, and gold does not."));
  const truth = truthOf(gold, question);
  const asTruth = truth === undefined ? undefined : compareData(value, toGoldTable(truth), question);
  if (asTruth?.result === "pass") return exact(asTruth);

  const isSentence = isFreeText(task);
  const text = isSentence ? answerText(value) : onlyText(value);
  // "No, he did not" is a sentence. Anything shorter has been compared already.
  if (text === undefined || (truth !== undefined && keysOf(text).length < 3)) return exact(asData);
  const reading = readAnswer({ ...task, answer: text });
  const asLine = truth === undefined && !isSentence ? compareLine(reading) : undefined;
  return asLine ? exact(asLine) : asProse(judgeCorrectness(reading));
}

/** A line may hold what an agent returns, or a number beside its unit. */
function unwrapped(given: unknown): unknown {
  if (!isRecord(given)) return given;
  const { declined, value, unit, ...rest } = given;
  if (Object.keys(rest).length > 0) return given;
  if (declined === true) return DECLINED;
  return typeof unit === "string" && typeof value === "number" ? `${value} ${unit}` : (value ?? given);
}

/** In {"player": "Ada", "goals": 27}, a name from the question says whom the value is about. */
function withoutEchoes(value: unknown, { question, gold }: Task): unknown {
  if (!isRecord(value)) return value;
  const asked = ` ${keysOf(question).join(" ")} `;
  const isEcho = (cell: unknown): boolean => {
    const { id, text = "" } = (typeof cell === "object" ? undefined : toValue(cell)) ?? {};
    return asked.includes(` ${keysOf(text).join(" ")} `) && !gold.values.some((other) => other.id === id);
  };
  const entries = Object.entries(value);
  return entries.length > MAX_FIELDS ? value : Object.fromEntries(entries.filter(([, cell]) => !isEcho(cell)));
}

/** The values are gold's. An object's keys may still say that they are other things. */
function withLabels(verdict: Verdict, value: unknown, task: Task): Verdict {
  const cells = labelledCells(value);
  const [[label, cell] = []] = cells;
  if (task.gold.values.length === 1 && cell?.number !== undefined) {
    const reading = readAnswer({ ...task, answer: `${cell.text} ${label}` });
    const unit = mentionDoubt(reading, [otherUnit]);
    if (unit) return fail(unit);
    const isOther = keysOf(label ?? "").some((key) => task.evidence.observations.at(-1)?.measures?.has(key));
    const quantity = isOther ? mentionDoubt(reading, [otherQuantity]) : undefined;
    return quantity ? undecided(quantity) : verdict;
  }
  const labels = checkLabels(cells, task);
  if (labels === "swapped") return fail("The stated answer has gold's values under each other's names.");
  return labels === "confirmed" ? pass(EQUALS_GOLD) : verdict;
}

function judgeDeclining(value: unknown, task: Task): StatedVerdict {
  const text = onlyText(value) ?? "";
  const keys = keysOf(text);
  if (PLAIN_REFUSAL.test(keys.join(" "))) return exact(pass("The answer declines, as gold does."));
  if (declines(keys)) return asProse(judgeRefusal(readAnswer({ ...task, answer: text })));
  const isBlank = value === null || /^(unknown|unavailable|n\/a|none|declined?)\.?$/i.test(text);
  return isBlank
    ? asProse(undecided("It is unclear whether the answer declines."))
    : exact(fail("Gold declines, and the answer states a value."));
}

function onlyText(value: unknown): string | undefined {
  const cells = [value].flat(2);
  return cells.length === 1 && typeof cells[0] === "string" ? cells[0] : undefined;
}
