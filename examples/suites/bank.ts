import { indexOfQuestions, type Suite, scoreOfChecks, type ToolDefinition, type Verdict } from "toolgauge";

const START: Record<string, number> = { current: 100, savings: 500 };
const TASKS = [
  { uuid: "save", query: "Move 40 from current to savings.", from: "current", to: "savings", amount: 40 },
  { uuid: "top-up", query: "Bring current up to 250.", from: "savings", to: "current", amount: 150 },
  { uuid: "empty", query: "Move all of savings to current.", from: "savings", to: "current", amount: 500 },
];
const account = { type: "string", enum: Object.keys(START) };
const properties = { from: account, to: account, amount: { type: "number" } };
const TOOLS: ToolDefinition[] = [
  { name: "balances", description: "Each account's balance.", inputSchema: { type: "object" } },
  { name: "transfer", description: "Moves money.", inputSchema: { type: "object", properties } },
];

export default {
  id: "bank",
  replayable: true, // The state is in memory, so `verify` may send the calls again.
  domains: () => ["accounts"],
  tasks: (domain) => indexOfQuestions(domain, TASKS),
  fingerprint: () => JSON.stringify([START, TOOLS]),

  async open() {
    const held = new Map(Object.entries(START));
    return {
      list: async () => TOOLS,
      async call(name, { from, to, amount }) {
        if (name === "balances") return { text: JSON.stringify([...held]), isError: false };
        const available = held.get(String(from)) ?? 0;
        const isValid = name === "transfer" && held.has(String(to)) && typeof amount === "number";
        if (!isValid || amount <= 0 || amount > available) return { text: "Refused.", isError: true };
        held.set(String(from), available - amount);
        held.set(String(to), (held.get(String(to)) ?? 0) + amount);
        return { text: "Moved.", isError: false };
      },
      snapshot: async () => held.get("current"),
      release() {},
    };
  },

  async score({ uuid }, { state }) {
    const { to, amount = 0 } = TASKS.find((task) => task.uuid === uuid) ?? {};
    const wanted = Number(START.current) + (to === "current" ? amount : -amount);
    const reason = `Current holds ${state}, and should hold ${wanted}.`;
    const balance: Verdict = { result: state === wanted ? "pass" : "fail", reason };
    return scoreOfChecks({ balance }, { balance: "wrong_state" });
  },

  oracle: () => ({
    async run(_question, { task, tools }) {
      const { from, to, amount } = TASKS.find(({ uuid }) => uuid === task?.uuid) ?? {};
      return { content: (await tools.call("transfer", { from, to, amount })).text };
    },
  }),
} satisfies Suite;
