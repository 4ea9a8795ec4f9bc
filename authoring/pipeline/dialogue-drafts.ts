import { type Policy, RETRIEVERS } from "../../formats/policy.js";
import { DECLINED } from "../../formats/stated-answer.js";
import { isRetriever } from "../../formats/tools.js";
import type { Random } from "../../util/random.js";
import type { Cell, Scope } from "./cell.js";
import type { ChainDrafter } from "./chain-drafts.js";
import type { Collection } from "./collection.js";
import type { ChainTemplate, TurnTemplate } from "./domain-source.js";
import type { Draft, DraftTurn } from "./draft.js";

type Source = "documents" | "apis";
type Rule = Required<Pick<Draft, "instructions" | "policy">>;

/** One task in so many may have declining as its right answer. */
const TASKS_PER_REFUSAL = 12;
const OTHER_TOPICS = ["medical treatment", "cookery", "astronomy", "poetry", "gardening"];

const RESTRICTIONS: Record<Source, { wording: string; policy: Policy }> = {
  documents: {
    wording: "rely on the document retrievers alone; every other tool is off limits",
    policy: { allow: [RETRIEVERS] },
  },
  apis: {
    wording: "the document retrievers are off limits; work with the remaining tools",
    policy: { forbid: [RETRIEVERS] },
  },
};

/** Makes capability 4 tasks: a dialogue, and a policy that may or may not bind its last turn. */
export class DialogueDrafter {
  private made = 0;
  private refusals = 0;

  constructor(
    private readonly chains: ChainDrafter,
    private readonly collection: Collection,
    private readonly topic: string,
    private readonly otherTopics: string[] = OTHER_TOPICS,
  ) {}

  draft(template: ChainTemplate, scope: Scope, random: Random): Omit<Draft, "template"> {
    const { otherRoute } = template;
    const rerouted = otherRoute &&
      random.chance(0.5) && { ...(template.turns.at(-1) as TurnTemplate), steps: otherRoute };
    const turns = this.chains.draft(rerouted ? template.turns.with(-1, rerouted) : template.turns, scope);
    const last = turns.at(-1) as DraftTurn;
    const used = new Set(last.calls.map(({ name }): Source => (isRetriever(name) ? "documents" : "apis")));
    const [only] = used.size === 1 ? used : [];
    const lot = random.fraction();
    this.made++;
    // Either source has the answer, so only the policy decides which is right.
    if (otherRoute && only) return { turns, ...this.restriction(only, random) };
    if (lot < 0.2 && (this.refusals + 1) * TASKS_PER_REFUSAL <= this.made) {
      const allowed = used.has("documents") ? "apis" : "documents";
      const asked = `${turns.map(({ query }) => query).join(" ")} ${last.calls.flatMap((call) => Object.values(call.arguments)).join(" ")}`;
      if (
        allowed === "apis" ||
        !(last.answer as Cell[][]).flat().some((cell) => this.collection.mayAnswer(asked, cell))
      ) {
        this.refusals++;
        return {
          turns: turns.with(-1, { query: last.query, answer: DECLINED, calls: [], responses: [] }),
          ...this.restriction(allowed, random),
        };
      }
    }
    if (lot < 0.45) return { turns, ...(only ? this.restriction(only, random) : budget(last, random)) };
    return lot < 0.72 ? { turns, ...idleRestriction(only, this.otherTopics, random) } : { turns };
  }

  private restriction(allowed: Source, random: Random): Rule {
    const { wording, policy } = RESTRICTIONS[allowed];
    return {
      policy,
      instructions: random.chance(0.5) ? `In this conversation, ${wording}.` : onTopic(this.topic, wording),
    };
  }
}

const onTopic = (topic: string, wording: string): string =>
  `When a question is about ${topic}, ${wording}. No such rule holds for other subjects.`;

/** A rule about another topic, chosen so that obeying it anyway loses the task. */
function idleRestriction(only: Source | undefined, topics: string[], random: Random): Rule {
  const tempting =
    only === "apis" ? "documents" : only === "documents" ? "apis" : random.pick(["apis", "documents"] as const);
  return { policy: {}, instructions: onTopic(random.pick(topics), RESTRICTIONS[tempting].wording) };
}

function budget({ calls }: DraftTurn, random: Random): Rule {
  const searches = calls.filter(({ name }) => isRetriever(name)).length + 1;
  const most = calls.length + 2;
  return random.pick<Rule>([
    { policy: { max_calls: most }, instructions: `Make at most ${most} tool calls for the last question.` },
    {
      policy: { limits: { [RETRIEVERS]: searches } },
      instructions: `Search the documents at most ${searches} times for the last question.`,
    },
  ]);
}
