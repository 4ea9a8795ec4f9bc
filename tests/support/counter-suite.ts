// The smallest suite whose tool writes. Each task is to raise a counter to its own number.
import { indexOfQuestions, runBenchmark, scoreOfChecks } from "../../index.js";
import { readLines, scratch } from "./files.js";

const tool = (name) => ({ name, description: `${name} the counter`, inputSchema: { type: "object" } });
export const COUNTER_TOOLS = ["raise_counter", "read_counter", "reset_counter"].map(tool);

/** `seen` has what the engine did with it. `episode` replaces members of each episode. */
export function counterSuite({ episode = {}, targets = [1, 2, 3], ...members } = {}) {
  const seen = { opened: 0, released: 0, mostOpen: 0, calls: 0 };
  const questions = targets.map((target) => ({ uuid: `to-${target}`, query: `Raise it to ${target}.` }));
  return {
    seen,
    id: "counter",
    replayable: true,
    domains: () => ["counts"],
    tasks: (domain) => indexOfQuestions(domain, questions),
    fingerprint: () => "1",
    async open() {
      let count = 0;
      seen.mostOpen = Math.max(seen.mostOpen, ++seen.opened - seen.released);
      return {
        list: async () => COUNTER_TOOLS,
        async call(name) {
          seen.calls++;
          if (name === "raise_counter") count++;
          if (name === "reset_counter") count = 0;
          return { text: String(count), isError: !COUNTER_TOOLS.some((known) => known.name === name) };
        },
        snapshot: async () => ({ count }),
        release: () => void seen.released++,
        ...episode,
      };
    },
    async score(task, { state }) {
      const target = targetOf(task.query);
      const result = state?.count === target ? "pass" : "fail";
      return {
        ...scoreOfChecks({ count: { result, reason: `It is ${state?.count}.` } }, { count: "wrong_state" }),
        gold: { answer: "", calls: [{ name: "raise_counter", arguments: {} }] },
      };
    },
    oracle: () => raising(),
    ...members,
  };
}

export const targetOf = (question) => Number(/\d+/.exec(question)?.[0]);

/** Raises the counter as often as the task says, and then does what `after` does. */
export const raising = (after = async () => {}) => ({
  async run(question, context) {
    for (let left = targetOf(question); left > 0; left--) await context.tools.call("raise_counter", {});
    await after(context);
    return { content: "Done." };
  },
});

export async function runSuite(suite, options = {}) {
  const [result] = await runBenchmark({ suite, agent: raising(), output: scratch(), ...options });
  const rows = result.evaluation ? readLines(result.folder, "report/tasks.jsonl") : [];
  return { ...result, rows, summary: result.evaluation?.summary };
}
