import pLimit from "p-limit";
import type { ToolArguments } from "../../formats/tools.js";
import type { Step } from "../api.js";
import { type ExploredSuite, findTask, requireDomain } from "./explored-suite.js";
import type { KeptResult } from "./kept-result.js";
import { NotFound } from "./requests.js";
import { Bench } from "./workbench.js";

const MAX_KEPT_CHARACTERS = 64_000_000;

/** The open sessions and their results. When there are too many of either, the oldest go. */
export class Benches {
  private readonly benches = new Map<string, Bench>();
  private readonly results = new Map<Step, KeptResult>();
  /** Sessions open and close in turn, so that a suite's limit holds even for a moment. */
  private readonly inTurn = pLimit(1);
  private isClosed = false;

  /** The session of this id, which is opened unless it is open and works. */
  open(id: string, suite: ExploredSuite, domain: string, uuid?: string): Promise<Bench> {
    return this.inTurn(async () => {
      const known = this.benches.get(id);
      if (known && !known.tools.isBroken?.()) return this.get(id);
      // A mistaken request must not end another session.
      const { toolDomains, hasState } = suite.listing();
      requireDomain(domain, toolDomains);
      if (hasState && uuid !== undefined) findTask(suite, domain, uuid);
      await this.end(id);
      for (const oldest of [...this.benches.keys()]) {
        if (this.benches.size >= suite.maxSessions) await this.end(oldest);
      }
      if (!this.isClosed) this.benches.set(id, new Bench(suite.key, await suite.open(domain, uuid)));
      if (this.isClosed) await this.end(id);
      return this.get(id);
    });
  }

  get(id: string): Bench {
    const bench = this.benches.get(id);
    if (!bench) throw new NotFound("This session has ended.", "Start over.");
    this.benches.delete(id);
    this.benches.set(id, bench);
    return bench;
  }

  async step(id: string, name: string, args: ToolArguments): Promise<Step> {
    const { step, result } = await this.get(id).step(name, args);
    let kept = [...this.results.keys()].reduce((sum, { characters }) => sum + characters, step.characters);
    for (const old of this.results.keys()) {
      if (kept <= MAX_KEPT_CHARACTERS) break;
      kept -= old.characters;
      this.results.delete(old);
    }
    this.results.set(step, result);
    return step;
  }

  result(id: string, position: number): KeptResult {
    const step = this.get(id).steps[position];
    const result = step && this.results.get(step);
    if (!result) throw new NotFound("This result is no longer kept.", "Make the call again.");
    return result;
  }

  close(id: string): Promise<void> {
    return this.inTurn(() => this.end(id));
  }

  /** Does not wait for a session that is still opening. That one ends as soon as it has opened. */
  async closeAll(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.benches.keys()].map((id) => this.end(id)));
  }

  private async end(id: string): Promise<void> {
    const bench = this.benches.get(id);
    this.benches.delete(id);
    for (const step of bench?.steps ?? []) this.results.delete(step);
    await bench?.tools.close();
  }
}
