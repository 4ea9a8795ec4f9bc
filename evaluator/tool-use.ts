import type { ToolUseVerdict } from "../formats/report.js";
import { observationsOf, type Replay, type ReplayedCall, signature } from "./replay.js";
import { Evidence } from "./rules/evidence.js";
import { nearlyEqual } from "./rules/quantities.js";
import { fail, pass, quoted } from "./verdict.js";

/** Whether the agent's results hold what the gold calls return, compared as values. */
export function judgeToolUse(
  { start, calls: gold }: Replay,
  passages: string[] | undefined,
  predicted: ReplayedCall[],
  evidence: Evidence,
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
  const lacking = needed.find(
    ({ value }) => !evidence.facts.has(value.id) && !holdsNearly(evidence, value.number),
  );
  if (!lacking) return { ...pass("The results hold the gold evidence."), ...rates };
  return { ...fail(`The results lack ${quoted(lacking.value.text)}, which the gold calls return.`), ...rates };
}

function holdsNearly(evidence: Evidence, number: number | undefined): boolean {
  if (number === undefined) return false;
  return [...evidence.columns.values()].some((column) => column.some((other) => nearlyEqual(number, other)));
}
