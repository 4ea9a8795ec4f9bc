import type { Episode } from "../../../environment/episode.js";
import { withFaults } from "../../../environment/faults.js";
import type { Observation } from "../../../evaluator/rules/reading/observation.js";
import type { RunSettings } from "../../../formats/journal.js";
import type { ToolCall, ToolResult } from "../../../formats/tools.js";
import { GoldReferences } from "../../../formats/vakra/gold-calls.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { canonicalJson, tryParseJson } from "../../../util/json.js";
import type { DomainSessions } from "../tools/sessions.js";
import { isPeek, observe } from "./observation.js";

export interface ReplayedCall extends ToolCall, ToolResult {
  /** What the call showed, for the judges. Absent when it failed. */
  observation?: Observation;
}

export interface Replay {
  /** Capability 1: the peek that the task starts with, which no agent has to ask for. */
  start?: ReplayedCall;
  calls: ReplayedCall[];
}

/** Runs one task's calls against live tools in fresh state. */
export class Replayer {
  private readonly results = new Map<string, Promise<ToolResult>>();
  private goldReplay?: Promise<Replay>;

  /** With a run's settings, the agent's calls meet the faults that they met in the run. */
  constructor(
    private readonly sessions: DomainSessions,
    private readonly uuid: string,
    private readonly settings?: Pick<RunSettings, "faults" | "seed">,
  ) {}

  /** Where tools have no state, a call that gold and the agent share is run once. */
  async open(): Promise<Episode> {
    const session = await this.sessions.open(this.uuid);
    if (this.sessions.haveState) return session;
    const call: Episode["call"] = (name, args) => {
      const key = canonicalJson([name, args]);
      const result = this.results.get(key) ?? session.call(name, args);
      this.results.set(key, result);
      return result;
    };
    return { ...session, call };
  }

  gold({ calls, start }: Gold): Promise<Replay> {
    this.goldReplay ??= this.play(calls, (session) => session, start?.label ?? "");
    return this.goldReplay;
  }

  attempt(calls: readonly ToolCall[], adapt = (session: Episode): Episode => session): Promise<Replay> {
    return this.play(calls, (session) =>
      withFaults(adapt(session), this.settings?.faults, this.settings?.seed ?? 0, this.uuid),
    );
  }

  /** Calls as they stand, with no fault injected and no reference filled in. */
  verbatim(calls: readonly ToolCall[], adapt: (session: Episode) => Episode): Promise<Replay> {
    return this.play(calls, adapt);
  }

  /** Only gold, which has a `startLabel`, may refer to earlier results. */
  private async play(
    calls: readonly ToolCall[],
    wrap: (session: Episode) => Episode,
    startLabel?: string,
  ): Promise<Replay> {
    if (calls.length === 0 && this.sessions.capability !== 1) return { calls: [] };
    const session = wrap(await this.open());
    const observed = async (call: ToolCall, result: ToolResult): Promise<ReplayedCall> => ({
      ...call,
      ...result,
      observation: await observe(call, result, session),
    });
    try {
      const { initialData } = session;
      const peek = initialData && tryParseJson(initialData);
      const references =
        startLabel === undefined
          ? undefined
          : new GoldReferences(startLabel, isPeek(peek) ? peek.handle : undefined);
      const played: Replay = { calls: [] };
      if (initialData)
        played.start = await observed(
          { name: "get_data", arguments: {} },
          { text: initialData, isError: false },
        );
      for (const given of calls) {
        const call = references?.resolve(given) ?? given;
        const result = await session.call(call.name, call.arguments);
        references?.note(given, result.text);
        played.calls.push(await observed(call, result));
      }
      return played;
    } finally {
      session.release();
    }
  }
}

export function observationsOf(calls: readonly (ReplayedCall | undefined)[]): Observation[] {
  return calls.flatMap((call) => call?.observation ?? []);
}

/** Two calls match when the same tool gave the same values, however the arguments were spelt. */
export function signature({ name, observation, arguments: args }: ReplayedCall): string {
  return `${name} ${canonicalJson(observation ? observation.data : args)}`;
}
