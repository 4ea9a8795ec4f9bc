import type { FaultSettings } from "../formats/journal.js";
import { matchesName } from "../formats/policy.js";
import { toolError } from "../formats/tools.js";
import { canonicalJson } from "../util/json.js";
import { Random } from "../util/random.js";
import type { Episode } from "./episode.js";

const FAULT_TEXTS: Record<FaultSettings["kinds"][number], string> = {
  error:
    "Error calling API: 503 Service Unavailable: a passing fault. The same call may work if it is made again.",
  rate_limit: "Error calling API: 429 Too Many Requests: the rate limit was reached. Make the call again.",
  timeout: "Error calling API: 504 Gateway Timeout: no reply came in time. The call had no effect.",
};

export const isInjectedFault = (text: string): boolean => Object.values(FAULT_TEXTS).includes(text);

/**
 * A session in which some calls fail without being run. Whether one does follows from the seed, the task,
 * the call and how often that very call came before, and so not from timing or from other calls.
 */
export function withFaults(
  session: Episode,
  faults: FaultSettings | undefined,
  seed: number,
  uuid: string,
): Episode {
  if (!faults) return session;
  const attempts = new Map<string, number>();
  return {
    ...session,
    call: async (name, args, signal) => {
      const call = canonicalJson([name, args]);
      attempts.set(call, (attempts.get(call) ?? 0) + 1);
      const random = new Random(`${seed} ${uuid} ${attempts.get(call)} ${call}`);
      const isTarget = faults.tools?.some((pattern) => matchesName(pattern, name)) ?? true;
      return isTarget && random.chance(faults.rate)
        ? toolError(FAULT_TEXTS[random.pick(faults.kinds)])
        : session.call(name, args, signal);
    },
  };
}
