// A server that fails as real ones do, in ways that follow from a seed, in front of a model that is right.
import { sha256 } from "../../util/json.js";
import type { Failure, Reply, Script, Seen } from "./model-server.js";

type Fault = (right: Reply, seen: Seen) => Reply | Failure;

const at = (seen: Seen, reasons: Record<string, string>): string => reasons[seen.api] ?? "error";
const NO_WAIT = { "retry-after-ms": "1" };

/** Trying again cures these. */
const PASSING: Fault[] = [
  () => ({ status: 500, headers: NO_WAIT }),
  () => ({ status: 502, body: "<html><h1>Bad Gateway</h1></html>", headers: NO_WAIT }),
  () => ({ status: 503, message: "No replica with that context window is free.", headers: NO_WAIT }),
  () => ({ status: 529, type: "overloaded_error", message: "Overloaded", headers: NO_WAIT }),
  () => ({ status: 429, message: "You exceeded your current quota. Please retry in 2ms." }),
  () => ({ hangUp: true }),
  () => ({ body: { error: { code: 502, message: "Provider returned error" } }, headers: NO_WAIT }),
  () => ({ body: "" }),
  (right) => ({ ...right, breakOff: "drop" }),
  (right) => ({ ...right, breakOff: "error" }),
  (right) => ({ ...right, breakOff: "end" }),
  (_, seen) => ({ text: "", finish: at(seen, { chat: "insufficient_system_resource", responses: "failed" }) }),
  (_, seen) => ({ text: "It is", finish: at(seen, { chat: "abort", responses: "cancelled" }) }),
  () => ({ text: "", tokens: { output: 0 }, finish: null }),
  (right) => ({ ...right, usage: null }),
];

/** These cost the task its attempt, or stop the run. */
const LASTING: Fault[] = [
  () => ({ status: 400, message: "Something is wrong with the request." }),
  () => ({ status: 400, code: "content_filter", message: "The prompt was filtered." }),
  (_, seen) => ({ text: "", finish: seen.api === "messages" ? "refusal" : "content_filter" }),
  () => ({ status: 400, message: "Your credit balance is too low." }),
  () => ({ status: 401, message: "The key was revoked." }),
  () => ({ status: 404, code: "model_not_found", message: "The model does not exist." }),
  () => ({ status: 429, headers: { "retry-after": "3600" } }),
];

export interface Chances {
  seed: number;
  passing: number;
  lasting: number;
}

/** A request's fate follows from the seed, the request and how often it came before, never from timing. */
export function failing(
  right: (seen: Seen) => Reply,
  { seed, passing, lasting }: Chances,
): Script & { faults: number } {
  const attempts = new Map<string, number>();
  const script = (seen: Seen): Reply | Failure => {
    const key = `${seen.question} ${seen.results.length}`;
    attempts.set(key, (attempts.get(key) ?? 0) + 1);
    const hash = sha256(`${seed} ${key} ${attempts.get(key)}`);
    const chance = Number.parseInt(hash.slice(0, 8), 16) / 2 ** 32;
    const faults = chance < lasting ? LASTING : chance < lasting + passing ? PASSING : [];
    const fault = faults[Number.parseInt(hash.slice(8, 16), 16) % faults.length];
    if (fault) script.faults++;
    return fault ? fault(right(seen), seen) : right(seen);
  };
  script.faults = 0;
  return script;
}
