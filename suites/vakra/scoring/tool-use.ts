import { Evidence } from "../../../evaluator/rules/reading/evidence.js";
import type { GoldTable, Value } from "../../../evaluator/rules/reading/values.js";
import { nearlyEqual } from "../../../evaluator/rules/text/quantities.js";
import { fail, pass, quoted } from "../../../evaluator/verdict.js";
import type { ToolUseVerdict } from "../../../formats/report.js";
import { findsExtreme, hasOtherRoute } from "./other-routes.js";
import { observationsOf, type Replay, type ReplayedCall, signature } from "./replay.js";

/** Whether the agent's results hold what the gold calls return, or give it by another route. */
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
  const needed = unmatched.length === 0 ? [] : [...new Evidence(telling).facts.values()];
  const isHeld = (value: Value): boolean =>
    isComputed({ start, calls: gold })
      ? evidence.holdsOutsideTables(value)
      : evidence.facts.has(value.id) || holdsNearly(evidence, value.number);
  const lacking = needed.find(({ value }) => !isHeld(value));
  if (!lacking) return { ...pass("The results hold the gold evidence."), ...rates };
  if (hasOtherRoute({ start, calls: gold }, predicted, answer))
    return { ...pass("The results give the gold evidence by another route."), ...rates };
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
