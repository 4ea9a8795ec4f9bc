import type { ToolUseVerdict } from "../formats/report.js";
import { findsExtreme, hasInputsOf } from "./last-steps.js";
import { observationsOf, type Replay, type ReplayedCall, signature } from "./replay.js";
import { Evidence, type Fact } from "./rules/reading/evidence.js";
import type { GoldTable } from "./rules/reading/values.js";
import { asQuantity, nearlyEqual } from "./rules/text/quantities.js";
import { fail, pass, quoted } from "./verdict.js";

/** Whether the agent's results hold what the gold calls return, or yield it by simple arithmetic. */
export function judgeToolUse(
  { start, calls: gold }: Replay,
  passages: string[] | undefined,
  predicted: ReplayedCall[],
  evidence: Evidence,
  answer: GoldTable,
): ToolUseVerdict {
  const unmatched = gold.map(signature);
  let matches = 0;
  for (const call of predicted) {
    const position = unmatched.indexOf(signature(call));
    if (position >= 0) matches += unmatched.splice(position, 1).length;
  }
  const rates = {
    precision: predicted.length > 0 ? matches / predicted.length : null,
    recall: gold.length > 0 ? matches / gold.length : null,
  };
  const found = new Set(evidence.observations.flatMap((observation) => observation.passages ?? []));
  const unfound = passages?.find((id) => !found.has(id));
  if (unfound) return { ...fail(`No search returned the passage ${unfound}.`), ...rates };
  // The tables on the way to a capability 1 result are one route among many, and named passages stand for the searches.
  const telling = observationsOf(start ? gold.slice(-1) : gold).filter(
    (observation) => !(passages && observation.passages),
  );
  const returned = unmatched.length === 0 ? [] : [...new Evidence(telling).facts.values()];
  // Of the table that a capability 1 task ends in, only the answer's cells are needed.
  const answerIds = new Set(answer.values.map(({ id }) => id));
  const ofAnswer = start ? returned.filter(({ value }) => answerIds.has(value.id)) : [];
  const needed = ofAnswer.length > 0 ? ofAnswer : returned;
  const isHeld = ({ value }: Fact): boolean => {
    if (!isComputed({ start, calls: gold })) {
      if (evidence.facts.has(value.id) || holdsNearly(evidence, value.number)) return true;
    } else if (evidence.holdsOutsideTables(value)) return true;
    // The agent may have done the last step itself.
    return value.number !== undefined && predicted.length > 0 && evidence.yields(asQuantity(value.number));
  };
  const lacking = needed.find((fact) => !isHeld(fact));
  if (lacking && start && hasInputsOf(gold, evidence))
    return { ...pass("The results hold the inputs of gold's last step."), ...rates };
  if (!lacking) return { ...pass("The results hold the gold evidence."), ...rates };
  return { ...fail(`The results lack ${quoted(lacking.value.text)}, which the gold calls return.`), ...rates };
}

/** Whether a capability 1 task ends in a count, a total or some other number that no cell holds. */
export function isComputed({ start, calls }: Replay): boolean {
  const last = calls.at(-1);
  return start !== undefined && typeof last?.observation?.data === "number" && !findsExtreme(last);
}

function holdsNearly(evidence: Evidence, number: number | undefined): boolean {
  if (number === undefined) return false;
  return [...evidence.columns.values()].some((column) => column.some((other) => nearlyEqual(number, other)));
}
