import { sha256 } from "../../util/json.js";
import type { Random } from "../../util/random.js";
import type { Scope } from "./cell.js";
import type { Template } from "./domain-source.js";
import { type Draft, type Flaw, Rejection } from "./draft.js";
import type { ValuePools } from "./value-pools.js";

const DRAWS_PER_TASK = 30;
/** Under the 5% that the audit allows an agent that always gives the same answer. */
const MAX_SHARE_OF_AN_ANSWER = 0.04;
const MAX_SHARE_OF_REFUSALS = 0.1;

export interface Recipe extends Template {
  /** The template's text, from which its id and its random stream come. */
  wording: string;
  variables: string[];
  make(scope: Scope, random: Random): Omit<Draft, "template"> | Promise<Omit<Draft, "template">>;
}

/** Draws tasks from templates, and counts the draws that it had to drop. */
export class Sampler {
  readonly dropped: Partial<Record<Flaw, number>> = {};
  /** The wordings that gave no task at all. */
  readonly unusedTemplates: string[] = [];
  private readonly asked = new Set<string>();

  constructor(
    private readonly pools: ValuePools,
    private readonly random: Random,
  ) {}

  async sample(recipe: Recipe, uses: number): Promise<Draft[]> {
    const random = this.random.fork(recipe.wording);
    const template = sha256(recipe.wording).slice(0, 10);
    const tried = new Set<string>();
    const answers = new Set<string>();
    const drafts: Draft[] = [];
    for (let draws = 0; draws < uses * DRAWS_PER_TASK && drafts.length < uses; draws++) {
      const scope = this.pools.draw(recipe.variables, recipe, random);
      if (!scope || tried.size === tried.add(JSON.stringify(scope)).size) continue;
      try {
        const draft = await recipe.make(scope, random);
        const questions = draft.turns.map(({ query }) => query.toLowerCase()).join("\n");
        // Tasks of one template get different answers, so that no fixed reply serves them.
        const answer = JSON.stringify(draft.turns.at(-1)?.answer);
        if (this.asked.has(questions) || answers.has(answer)) throw new Rejection("duplicate");
        this.asked.add(questions);
        answers.add(answer);
        drafts.push({ template, ...draft });
      } catch (error) {
        if (!(error instanceof Rejection)) throw error;
        this.dropped[error.flaw] = (this.dropped[error.flaw] ?? 0) + 1;
      }
    }
    if (drafts.length === 0) this.unusedTemplates.push(recipe.wording);
    return drafts;
  }

  /** The first `most` drafts, without those that would make one answer, such as a count of 1, a good guess. */
  varied(drafts: Draft[], most: number): Draft[] {
    const times = new Map<string, number>();
    const kept = drafts.filter(({ turns }) => {
      const answer = turns.at(-1)?.answer;
      const key = String(answer).toLowerCase();
      times.set(key, (times.get(key) ?? 0) + 1);
      const share = typeof answer === "string" ? MAX_SHARE_OF_REFUSALS : MAX_SHARE_OF_AN_ANSWER;
      return (times.get(key) as number) <= Math.max(1, Math.floor(share * most));
    });
    if (kept.length < drafts.length)
      this.dropped["common answer"] = (this.dropped["common answer"] ?? 0) + drafts.length - kept.length;
    return kept.length < most ? this.varied(kept, kept.length) : kept.slice(0, most);
  }
}
