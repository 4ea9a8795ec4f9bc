// Joins plans end to end: the phrase for one call's result takes the place of the next call's argument.
import type { Random } from "../../../util/random.js";
import type { ChainTemplate } from "../../pipeline/domain-source.js";
import { interleaved, type Picks, type Plan, templateOf, turnOf, worded } from "./plan.js";
import { isFilter } from "./traits.js";

type Route = [Plan, ...Plan[]];

const lastOf = (route: Route): Plan => route.at(-1) as Plan;
const isSearch = ({ tool }: Plan): boolean => tool === undefined;

export class Chains {
  constructor(
    private readonly picks: Picks,
    private readonly random: Random,
    /** How many templates a capability needs. */
    private readonly most: number,
  ) {}

  singleCalls(tools: Plan[]): ChainTemplate[] {
    return this.spread(tools.map((plan) => [plan])).map((route) => this.question(route));
  }

  hops(tools: Plan[]): ChainTemplate[] {
    const pairs = this.extended(
      tools.map((plan) => [plan]),
      tools,
    );
    // A phrase inside a phrase stays readable only if both are plain look-ups.
    const plain = pairs.filter((route) => route.every(({ family }) => family === "look-up"));
    return this.spread([...pairs, ...this.extended(plain.slice(0, this.most), tools)]).map((route) =>
      this.question(route),
    );
  }

  /** `searches` find moved facts. Each of `twins` finds a fact that a tool gives too. */
  dialogues(tools: Plan[], searches: Plan[], twins: { tool: Plan; search: Plan }[]): ChainTemplate[] {
    const plans = [...tools, ...searches];
    const pairs = this.extended(
      plans.map((plan) => [plan]),
      plans,
    );
    const mixed = this.spread(pairs.filter((route) => route.some(isSearch)));
    const share = Math.ceil(this.most / 3);
    const plain = this.spread(pairs.filter((route) => !route.some(isSearch)));
    return [
      ...searches.map((search) => this.question([search])),
      ...twins.map(({ tool, search }) => ({ ...this.question([tool]), otherRoute: [{ name: search.step }] })),
      ...mixed.slice(0, share).map((route) => this.question(route)),
      ...mixed.slice(-share).map((route) => this.followUp(route)),
      ...plain.slice(0, Math.max(4, Math.min(mixed.length, share) / 2)).map((route) => this.followUp(route)),
    ];
  }

  private extended(routes: Route[], plans: Plan[]): Route[] {
    return this.random.shuffled(
      routes.flatMap((route) =>
        plans.filter((next) => canFollow(route, next)).map((next): Route => [...route, next]),
      ),
    );
  }

  private spread(routes: Route[]): Route[] {
    const byFirst = interleaved(this.random.shuffled(routes), ([first]) => first);
    const kindOf = (route: Route): string => `${route.length} ${route[0].family} ${lastOf(route).family}`;
    return interleaved(byFirst, kindOf, weightOf).slice(0, this.most);
  }

  private question(route: Route): ChainTemplate {
    let phrase: string | undefined;
    for (const plan of route.slice(0, -1)) phrase = worded(plan, plan.gives?.phrase ?? "", phrase);
    const last = lastOf(route);
    return templateOf(route[0], [turnOf(worded(last, this.random.pick(last.asks), phrase), route)], this.picks);
  }

  private followUp(route: Route): ChainTemplate {
    const first = route[0];
    const next = lastOf(route);
    const that =
      next.inputs[0] === next.subject.label
        ? `that ${first.gives?.field.names ?? next.subject.noun}`
        : "that one";
    const turns = [
      turnOf(worded(first, this.random.pick(first.asks)), [first]),
      turnOf(worded(next, this.random.pick(next.asks), that), [next]),
    ];
    return templateOf(first, turns, this.picks);
  }
}

/** People ask about the publisher of a book more often than about the commonest year of something. */
function weightOf([first, next]: Route): number {
  if (!next) return 1;
  return (first.inputs[0] === first.subject.label ? 4 : 1) * (first.gives?.field.names ? 2 : 1);
}

function canFollow(route: Route, next: Plan): boolean {
  const field = lastOf(route).gives?.field;
  const [input, second] = next.inputs;
  if (!field || !input || second || !isFilter(field)) return false;
  if (field.variable !== input.variable || field.type !== input.type) return false;
  // Two tables' columns may share a word, such as "status" or "year", and nothing else.
  if (!field.names && field.columns[0] !== input.columns[0]) return false;
  // Asking for what an earlier call went by leads back to the start, or to a result that one call gives.
  const used = route.flatMap(({ inputs, reads, gives }) => [
    ...inputs,
    ...reads.filter((read) => read !== gives?.field),
  ]);
  return ![input, ...next.reads.slice(0, 1)].some(({ variable }) =>
    used.some((other) => other.variable === variable),
  );
}
