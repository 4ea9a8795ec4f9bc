import { isInjectedFault } from "../../environment/faults.js";
import type { Status, ToolFigures } from "../../formats/report.js";
import type { ToolCall } from "../../formats/tools.js";
import { canonicalJson } from "../../util/json.js";
import type { ToolUse } from "../scorer.js";

/** An agent can invent any number of names, of any length. */
const MAX_UNKNOWN_TOOLS = 50;
const MAX_NAME_LENGTH = 128;

interface Counts {
  calls: number;
  errors: number;
  isListed: boolean;
  mistakenFor: Map<string, number>;
}

/** Each tool's calls and errors, and the tools in whose place it was called. */
export class ToolTally {
  private readonly byName = new Map<string, Counts>();
  private unknownNames = 0;

  add(status: Status, { calls, needed = [], listed }: ToolUse): void {
    if (!listed) return;
    for (const name of listed) {
      const counts = this.byName.get(name) ?? noCounts();
      counts.isListed = true;
      this.byName.set(name, counts);
    }
    for (const { name, text, isError } of calls) {
      const counts = this.countsOf(name);
      if (!counts) continue;
      counts.calls++;
      if (isError && !isInjectedFault(text)) counts.errors++;
    }
    if (status !== "failed") return;
    for (const { called, missed } of mistakesIn(calls, needed)) {
      const mistakenFor = this.countsOf(called)?.mistakenFor;
      mistakenFor?.set(missed, (mistakenFor.get(missed) ?? 0) + 1);
    }
  }

  /** The most called first. Undefined when no task named its tools. */
  figures(): ToolFigures[] | undefined {
    if (this.byName.size === 0) return undefined;
    const rows = [...this.byName].map(([name, { calls, errors, isListed, mistakenFor }]) => ({
      name,
      calls,
      errors,
      mistaken_for: [...mistakenFor]
        .map(([missed, tasks]) => ({ name: missed, tasks }))
        .sort((left, right) => right.tasks - left.tasks),
      unknown: isListed ? undefined : true,
    }));
    return rows.sort((left, right) => right.calls - left.calls);
  }

  private countsOf(name: string): Counts | undefined {
    const shown = this.byName.has(name) ? name : name.slice(0, MAX_NAME_LENGTH);
    if (!this.byName.has(shown) && this.unknownNames++ < MAX_UNKNOWN_TOOLS) this.byName.set(shown, noCounts());
    return this.byName.get(shown);
  }
}

const noCounts = (): Counts => ({ calls: 0, errors: 0, isListed: false, mistakenFor: new Map() });

/** Pairs each needed tool that was never called with the unneeded call that is most like it. */
function mistakesIn(calls: ToolCall[], needed: ToolCall[]): { called: string; missed: string }[] {
  const unneeded = calls.filter(({ name }) => !needed.some((call) => call.name === name));
  const missedByName = new Map(needed.map((call) => [call.name, call]));
  for (const { name } of calls) missedByName.delete(name);
  return [...missedByName.values()].flatMap((missed) => {
    const likeness = unneeded.map((call) => likenessOf(call, missed));
    // Among equals the last is taken, since an agent looks around before it acts.
    const closest = unneeded[likeness.lastIndexOf(Math.max(...likeness))];
    return closest ? { called: closest.name, missed: missed.name } : [];
  });
}

/** How many words of their names, and values of their arguments, two calls share. */
function likenessOf(left: ToolCall, right: ToolCall): number {
  const inRight = traitsOf(right);
  return [...traitsOf(left)].filter((trait) => inRight.has(trait)).length;
}

function traitsOf({ name, arguments: args }: ToolCall): Set<string> {
  const words = name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u);
  return new Set([...words.filter(Boolean), ...Object.values(args).map((value) => `=${canonicalJson(value)}`)]);
}
