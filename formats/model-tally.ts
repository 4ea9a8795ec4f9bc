import type { Exchange } from "./model-records.js";

/** What the metered requests of a run showed. Counts are of requests, over all attempts. */
export interface ModelFacts {
  /** By the model that was asked. */
  requests: Record<string, number>;
  finish_reasons: Record<string, number>;
  repairs: Record<string, number>;
  adaptations: Record<string, number>;
  /** The models that have no price, and so are missing from the cost. */
  unpriced: string[];
  /** Replies that ended in a thought, or rambled, under no limit. */
  cut_by_model: number;
  unread_calls: number;
  short_prompts: number;
}

class Counts extends Map<string, number> {
  count(names: string[] = []): void {
    for (const name of names) this.set(name, (this.get(name) ?? 0) + 1);
  }
}

export class ModelTally {
  private readonly requests = new Counts();
  private readonly finishReasons = new Counts();
  private readonly repairs = new Counts();
  private readonly adaptations = new Counts();
  private cutByModel = 0;
  private readonly unpriced = new Set<string>();
  private unreadCalls = 0;
  private shortPrompts = 0;

  add({ exchanges = [] }: { exchanges?: Exchange[] }): void {
    for (const {
      model,
      finish_reason,
      repairs,
      adaptations,
      cut_by,
      short_prompt,
      unread_call,
      usage,
    } of exchanges) {
      this.requests.count([model]);
      if (finish_reason) this.finishReasons.count([finish_reason]);
      this.repairs.count(repairs);
      this.adaptations.count(adaptations);
      if (cut_by === "model") this.cutByModel++;
      if (usage.cost_usd === undefined) this.unpriced.add(model);
      if (unread_call) this.unreadCalls++;
      if (short_prompt) this.shortPrompts++;
    }
  }

  /** Undefined when no request was metered. */
  facts(): ModelFacts | undefined {
    if (this.requests.size === 0) return undefined;
    return {
      requests: Object.fromEntries(this.requests),
      finish_reasons: Object.fromEntries(this.finishReasons),
      repairs: Object.fromEntries(this.repairs),
      adaptations: Object.fromEntries(this.adaptations),
      cut_by_model: this.cutByModel,
      unpriced: [...this.unpriced],
      unread_calls: this.unreadCalls,
      short_prompts: this.shortPrompts,
    };
  }
}
