// An agent file that answers the zoo's weight questions, and misbehaves in the tasks that it is told to.
import { join } from "node:path";
import { expect } from "vitest";
import { journalTasks, put, readLines, scratch } from "./files.js";
import { WEIGHTS, zoo } from "./zoo.js";

/** For each kind: what the agent does after its call, and the outcome and error that its task must end with. */
export const MISDEEDS = {
  throw: ["null.weight;", "agent_error", /^TypeError: .* \(.*agent\.mjs:\d+\)$/],
  reject: [
    'Promise.reject(new RangeError("stray"));',
    "agent_error",
    /^Unhandled rejection: RangeError: stray \(.*agent\.mjs:\d+\)$/,
  ],
  timer: [
    'setTimeout(() => { throw new Error("late"); }, 150);',
    "agent_error",
    /^Uncaught error: late \(.*agent\.mjs:\d+\)$/,
  ],
  lateCall: [
    'setTimeout(() => tools.call("get_animals"), 100);',
    "agent_error",
    /called a tool after it had returned \(.*agent\.mjs:\d+\)$/,
  ],
  lateChain: [
    'tools.call("get_animals").then(() => tools.call("get_animals"));',
    "agent_error",
    /after it had returned/,
  ],
  exit: ["process.exit(0);", "agent_error", /called process\.exit\(0\) \(.*agent\.mjs:\d+\)$/],
  kill: ['process.kill(process.pid, "SIGKILL"); await never;', "agent_error", /ended with SIGKILL/],
  spin: ["for (;;);", "time_limit", /time limit/],
  block: ["Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4000);", "time_limit", /time limit/],
  hang: ["await never;", "time_limit", /time limit/],
  retry: [
    'for (;;) await tools.call("get_wait").catch(() => {});',
    "tool_call_limit",
    /limit of \d+ tool call/,
  ],
  flood: [
    'await Promise.all(Array.from({ length: 10000 }, () => tools.call("get_kind", { name })));',
    "tool_call_limit",
    /limit of \d+ tool call/,
  ],
  throwOdd: ["throw Object.create(null);", "agent_error", /^The agent threw \[Object: null prototype\]/],
  returnOdd: [
    "return { value: { weight: Number.NaN } };",
    "agent_error",
    /cannot be written as JSON: it holds NaN/,
  ],
  returnNothing: ["return;", "agent_error", /must return \{ content/],
  fakeOutcome: [
    'throw Object.assign(new Error("x"), { name: "BudgetError", outcome: "answered" });',
    "agent_error",
    /^BudgetError: x/,
  ],
};

/** Odd, but no reason to fail. */
export const QUIRKS = {
  good: "",
  slow: "await sleep(300);",
  noisy: 'for (let line = 0; line < 3000; line++) process.stdout.write("\\x1b[2J{".repeat(200) + "\\n");',
  oddLog:
    "const loop = {}; loop.self = loop; record(loop, { input_tokens: Infinity }); record(5n); await tools.call(7, new Date());",
  race: 'await Promise.race([sleep(50).then(() => tools.call("get_animals")), sleep(60000), 1]);',
  spinOnce: 'if (!existsSync(LOG + ".spun")) { appendFileSync(LOG + ".spun", ""); for (;;); }',
};

export function misbehaving(kinds) {
  const folder = scratch();
  const log = join(folder, "log");
  const cases = Object.entries({ ...MISDEEDS, ...QUIRKS }).map(
    ([kind, code]) => `      case "${kind}": { ${[code].flat()[0]} break; }`,
  );
  const source = `import { appendFileSync, existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
const LOG = ${JSON.stringify(log)};
const never = new Promise(() => {});
const note = (event) => appendFileSync(LOG, JSON.stringify({ event, pid: process.pid }) + "\\n");
note("load");
export default {
  async run(question, { tools, task, record }) {
    note(task.uuid);
    const name = /is (.*)\\?/.exec(question)[1];
    const { weight } = JSON.parse((await tools.call("get_weight", { name })).text);
    const kind = ${JSON.stringify(kinds)}[task.uuid.slice(1)];
    if (kind === "good") await sleep(100);
    switch (kind) {
${cases.join("\n")}
    }
    note("end");
    return { content: "", value: weight };
  },
};`;
  const data = zoo({ tasks: kinds.map((_, at) => WEIGHTS[at % WEIGHTS.length]) });
  return { data, log, agent: put(join(folder, "agent.mjs"), source), events: () => readLines(log) };
}

export function expectOnlyGuiltyFail(folder, kinds) {
  const entries = journalTasks(folder);
  const rows = readLines(folder, "report/tasks.jsonl");
  expect(entries).toHaveLength(kinds.length);
  kinds.forEach((kind, at) => {
    const { outcome, error } = entries.find(({ uuid }) => uuid === `t${at}`);
    const seen = { kind, outcome, error, status: rows[at].status, cause: rows[at].cause };
    const [, expected = "answered", message = /^$/] = MISDEEDS[kind] ?? [];
    expect(seen, kinds.join()).toEqual({
      kind,
      outcome: expected,
      error: expect.stringMatching(message),
      status: expected === "answered" ? "passed" : "failed",
      cause: expected.endsWith("_limit") ? "budget" : MISDEEDS[kind] && "agent_error",
    });
  });
}
