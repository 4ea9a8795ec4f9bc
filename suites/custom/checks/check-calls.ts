import { isInjectedFault } from "../../../environment/faults.js";
import { fail, pass, type Verdict } from "../../../evaluator/verdict.js";
import type { RecordedCall } from "../../../formats/journal.js";
import type { FailureCause } from "../../../formats/report.js";
import type { ToolCall } from "../../../formats/tools.js";
import { holds } from "./match.js";
import { pairUp } from "./pair-up.js";
import { shown, shownCall } from "./shown.js";

export interface CallsVerdict {
  verdict: Verdict;
  cause?: FailureCause;
}

const hasSucceeded = ({ result }: RecordedCall): boolean => result?.is_error === false;

function fits(wanted: ToolCall, call: RecordedCall): boolean {
  const takesAny = Object.keys(wanted.arguments).length === 0;
  return call.name === wanted.name && (takesAny || holds(call.arguments, wanted.arguments));
}

/** Each expected call needs a successful call of its own. `solution` names the other tools that are no detour. */
export function checkCalls(expected: ToolCall[], calls: RecordedCall[], solution: ToolCall[]): CallsVerdict {
  const partners = pairUp(expected, calls, (wanted, call) => hasSucceeded(call) && fits(wanted, call));
  const missing = expected[partners.indexOf(undefined)];
  if (!missing) return { verdict: pass("Every expected call was made.") };
  const others = calls.filter(
    ({ result }, position) => !partners.includes(position) && !isInjectedFault(result?.text ?? ""),
  );
  const failed = (found: string, cause: FailureCause): CallsVerdict => ({
    verdict: fail(`Expected a call of ${shownCall(missing.name, missing.arguments)}, but ${found}.`),
    cause,
  });
  const refused = others.findLast((call) => fits(missing, call));
  if (refused?.result) return failed(`it failed: ${shown(refused.result.text)}`, "wrong_argument");
  if (refused) return failed("the task ended before its result came", "stopped_early");
  const namesake = others.findLast(({ name }) => name === missing.name);
  if (namesake) return failed(`its arguments were ${shown(namesake.arguments)}`, "wrong_argument");
  const needed = new Set([...expected, ...solution].map(({ name }) => name));
  const stray = others.findLast(({ name }) => !needed.has(name));
  if (stray) return failed(`the agent called ${shown(stray.name)}`, "wrong_tool");
  return failed("the agent stopped without a successful one", "stopped_early");
}
