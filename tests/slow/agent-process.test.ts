import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runBenchmark, verify } from "../../index.js";
import { isAlive, startToolgauge, toolgauge, until } from "../support/cli.js";
import { journalTasks, put, readText, scratch } from "../support/files.js";
import { expectOnlyGuiltyFail, misbehaving } from "../support/misbehaving.js";
import { modelServer, run, WEIGHTS, weighs, zoo } from "../support/zoo.js";

const flagsFor = ({ data, agent }, output) => [
  "run",
  "--capability=2",
  "--data",
  data,
  "--agent",
  agent,
  "--output",
  output,
];
const agentFile = (source, name = "agent.mjs") => put(join(scratch(), name), source);
const oneOfSix = (kind) => ["good", "good", kind, "good", "good", "good"];

test.each(["reject", "timer", "lateCall", "exit", "retry", "block", "flood"])(
  "%s in one task of six fails that task and no other",
  async (kind) => {
    const output = scratch();
    const timeout = kind === "block" ? 3 : 60;
    const flags = [
      ...flagsFor(misbehaving(oneOfSix(kind)), output),
      "--fail-under=0.9",
      `--timeout=${timeout}`,
    ];
    expect(await toolgauge(flags)).toMatchObject({ code: 1, stdout: expect.stringContaining("(5 of 6)") });
    expectOnlyGuiltyFail(output, oneOfSix(kind));
  },
);

test("one loaded module serves every task of every capability, and ends with its own exit handlers", async () => {
  const log = join(scratch(), "log");
  const agent = agentFile(
    `import { appendFileSync } from "node:fs";
    let served: number = 0;
    setInterval(() => {}, 1000);
    process.on("exit", () => appendFileSync(${JSON.stringify(log)}, served + " " + process.pid));
    export default class {
      maxTools = 3;
      async run(_input: unknown, context: any) {
        served++;
        return { content: JSON.stringify([Object.keys(context).sort(), (await context.tools.list()).length]) };
      }
    }`,
    "agent.ts",
  );
  const options = { capability: [1, 2], domains: ["countries"], maxSamplesPerDomain: 4, evaluate: false };
  const [{ folder }] = await runBenchmark({ ...options, agent, output: scratch(), model: "house" });
  const [served, pid] = readText(log).split(" ").map(Number);
  expect([served, pid === process.pid, isAlive(pid)]).toEqual([8, false, false]);
  const inProcess = {
    run: async (_, context) => ({ content: JSON.stringify([Object.keys(context).sort(), 3]) }),
  };
  const [same] = await runBenchmark({ ...options, agent: inProcess, output: scratch(), model: "house" });
  expect(journalTasks(folder)[0].answer).toBe(journalTasks(same.folder)[0].answer);
});

test("after a crash, the tasks in flight are tried one at a time, and the rest together again", async () => {
  const kinds = ["slow", "slow", "exit", "slow", ...Array(8).fill("slow")];
  const { data, agent, events } = misbehaving(kinds);
  const { folder } = await run({ data, agent });
  expectOnlyGuiltyFail(folder, kinds);
  const tries = (uuid) => events().filter(({ event }) => event === uuid).length;
  expect(kinds.map((_, at) => tries(`t${at}`))).toEqual([2, 2, 2, 2, ...Array(8).fill(1)]);
  expect(tries("load")).toBe(3);
  // Each line of the log as a letter: a load, a task's start, or its end.
  const story = events()
    .map(({ event }) => ({ load: "L", end: "e" })[event] ?? "s")
    .join("");
  expect(story).toMatch(/^LssssL(se)*sL(se)*ss/);
  expect(
    story
      .slice(5)
      .match(/^L(se)*sL(se)*/)[0]
      .match(/se/g),
  ).toHaveLength(3);
});

test("a task that is handed to a process which is blocked already is not blamed for it", async () => {
  const agent = agentFile(`import { setImmediate as nextTurn } from "node:timers/promises";
    export default { async run(_, { task }) {
      if (task.uuid === "t0") {
        await new Promise((done) => { globalThis.go = done; setTimeout(done, 500); });
        await nextTurn().then(nextTurn);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
      }
      if (task.uuid === "t1") globalThis.go?.();
      return { content: "545" };
    } };`);
  const { folder } = await run({
    data: zoo({ tasks: WEIGHTS.slice(0, 3) }),
    agent,
    concurrency: 2,
    timeoutSeconds: 2,
  });
  const outcomes = Object.fromEntries(journalTasks(folder).map(({ uuid, outcome }) => [uuid, outcome]));
  expect(outcomes).toEqual({ t0: "time_limit", t1: "answered", t2: "answered" });
});

test("one task's flood of slow calls does not hold up another's", async () => {
  const slow = [
    "one",
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 5000) SELECT COUNT(*) AS total FROM n",
  ];
  let flooded = 0;
  const agent = {
    async run(_, { task, tools }) {
      if (task.uuid === "t0")
        await Promise.all(Array.from({ length: 1000 }, () => tools.call("slow").then(() => flooded++)));
      else await tools.call("get_animals");
      return { content: String(flooded) };
    },
  };
  const { folder } = await run({
    data: zoo({ tools: { slow }, tasks: WEIGHTS.slice(0, 2) }),
    agent,
    evaluate: false,
  });
  expect(Number(journalTasks(folder).find(({ uuid }) => uuid === "t1").answer)).toBeLessThan(100);
});

test("Ctrl-C ends a run whose tool server never says hello", async () => {
  const mute = put(join(scratch(), "config.yaml"), {
    tasks: { 2: { command: "sh", args: ["-c", "cat > /dev/null"] } },
  });
  const runner = startToolgauge([
    "run",
    "--capability=2",
    "--data",
    zoo(),
    "--mcp-config",
    mute,
    "--tool-timeout=600",
  ]);
  await runner.printed(/Running/);
  expect(await runner.stop("SIGINT")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("interrupted"),
  });
});

test.each(["await new Promise(() => {});", 'throw new Error("boom");'])(
  "a task that does %s with a lock held does not fail those that wait for it",
  async (misdeed) => {
    const agent = agentFile(`let lock = Promise.resolve();
      export default { async run(_, { task }) {
        const before = lock;
        let release;
        lock = new Promise((done) => { release = done; });
        await before;
        if (task.uuid === "t1") { ${misdeed} }
        release();
        return { content: "545" };
      } };`);
    const { folder } = await run({ data: zoo(), agent, timeoutSeconds: 2 });
    const failed = journalTasks(folder).filter(({ outcome }) => outcome !== "answered");
    expect(failed.map(({ uuid }) => uuid)).toEqual(["t1"]);
  },
);

test("a task may edit its tools' definitions, in a file or an object, and no other task sees it", async () => {
  const source = `async run(_, { tools }) {
    const [tool] = await tools.list();
    tool.name += "!";
    tool.inputSchema.required.push("more");
    return { content: tool.name + tool.inputSchema.required };
  }`;
  for (const agent of [agentFile(`export default { ${source} };`), new Function(`return { ${source} }`)()]) {
    const { folder } = await run({ data: zoo(), agent, concurrency: 2, evaluate: false });
    expect(journalTasks(folder).map(({ answer }) => answer)).toEqual(Array(5).fill("get_weight!name,more"));
  }
});

test("what an earlier task left behind is not held against the one that happens to run", async () => {
  const agent = agentFile(`let leftover;
    export default { async run(_, { task }) {
      if (task.uuid === "t0") leftover = setInterval(() => { if (globalThis.due) throw new Error("old"); }, 5).unref();
      if (task.uuid === "t1") { globalThis.due = true; await new Promise((done) => setTimeout(done, 200)); }
      return { content: "545" };
    } };`);
  const { folder } = await run({ data: zoo({ tasks: WEIGHTS.slice(0, 2) }), agent, concurrency: 1 });
  expect(journalTasks(folder).map(({ outcome }) => outcome)).toEqual(["answered", "answered"]);
});

test("nothing that the agent prints reaches --json, or the terminal as a control character or a key", async () => {
  const agent = agentFile(`import { execSync } from "node:child_process";
    import { writeSync } from "node:fs";
    console.log("loading");
    export default { async run() {
      process.stdout.write("\\x1b[31mred\\x1b[0m\\x1b[2J " + process.env.MY_TOKEN + "\\n");
      writeSync(1, "raw\\n");
      execSync("echo child", { stdio: "inherit" });
      return { content: "545" };
    } };`);
  const flags = [...flagsFor({ data: zoo(), agent }, scratch()), "--json"];
  const { stdout, stderr } = await toolgauge(flags, { env: { MY_TOKEN: "tok-12345678" } });
  expect(JSON.parse(stdout).finished).toBe(5);
  expect(stderr).toMatch(/^loading$.*^red \[2J \[redacted\]$.*^raw$.*^child$/ms);
});

test.each(["SIGINT", "SIGKILL"])("%s ends a run whose agent spins, and leaves no process", async (signal) => {
  const setup = misbehaving(["spinOnce", "good"]);
  const flags = flagsFor(setup, scratch());
  const runner = startToolgauge(flags);
  await until(() => existsSync(`${setup.log}.spun`));
  expect((await runner.stop(signal)).code).toBe(signal === "SIGINT" ? 1 : null);
  await until(() => !isAlive(setup.events()[0].pid));
  expect((await toolgauge([...flags, "--resume"])).stdout).toContain("(2 of 2)");
});

test("Ctrl-C ends a run whose agent never finishes loading", async () => {
  const agent = agentFile('console.log("loading"); for (;;);');
  const runner = startToolgauge(flagsFor({ data: zoo(), agent }, scratch()));
  await runner.printed(/loading/);
  expect((await runner.stop("SIGINT")).code).toBe(1);
});

test.each([
  ["process.exit(0);", /could not be loaded: The agent called process.exit\(0\) \(.*agent.mjs:1\)/],
  ['\nthrow new TypeError("no key");', /could not be loaded: TypeError: no key \(.*agent.mjs:2\)/],
  [
    'Promise.reject(new Error("no")); export default { run() {} };',
    /could not be loaded: Unhandled rejection: no/,
  ],
  ["export const answer = 1;", /does not export an agent/],
])("a module that does %s is bad input", async (source, message) => {
  const { code, stderr } = await toolgauge(flagsFor({ data: zoo(), agent: agentFile(source) }, scratch()));
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("a file that is edited during a run is not loaded in the old one's name", async () => {
  const agent = agentFile(`import { appendFileSync } from "node:fs";
    export default { run(_, { task }) {
      if (task.uuid !== "t1") return { content: "545" };
      appendFileSync(new URL(import.meta.url), "// mended");
      process.exit(1);
    } };`);
  const { stopped, summary } = await run({ data: zoo(), agent, concurrency: 1 });
  expect([stopped, summary.n_unscored]).toEqual([expect.stringContaining("edited during the run"), 3]);
});

test("the built-in agent does the same from a file, through the meter, and a spoiled try is paid for", async () => {
  const [data, server] = [zoo(), await modelServer(weighs, { delayMs: 20 })];
  const model = { provider: "openai", model: "house", baseUrl: `${server.url}/v1` };
  const wrapping = (after) =>
    agentFile(`import { createAgent } from "toolgauge";
    const react = await createAgent(${JSON.stringify(model)});
    export default { async run(input, context) { const response = await react.run(input, context); ${after} return response; } };`);
  const hashes = ({ folder }) =>
    journalTasks(folder)
      .map(({ sha256 }) => sha256)
      .sort();
  const agent = wrapping("");
  const apart = await run({ data, agent, requestsPerMinute: 6000 });
  expect(hashes(apart)).toEqual(hashes(await run({ data, ...model })));
  const asked = server.requests.length;
  expect((await run({ data, agent, replay: apart.folder })).content_sha256).toBe(apart.content_sha256);
  expect(server.requests).toHaveLength(asked);
  expect((await run({ data, agent, maxSteps: 1 })).summary.failed_by_cause).toEqual({ budget: 5 });

  const crashing = await run({ data, agent: wrapping('if (context.task.uuid === "t0") process.exit(1);') });
  expect(crashing.summary.n_correct).toBe(4);
  expect(crashing.usage).toMatchObject({ model_calls: 10, discarded_tokens: expect.any(Number) });
  expect(await verify(crashing.folder)).toMatchObject([{ problem: undefined }]);
});

test("a HarnessFault and the agent's own objects cross the process unchanged", async () => {
  const agent = agentFile(`import { HarnessFault } from "toolgauge";
    class Reply { text() { return "545"; } }
    export default { async run(_, { task, meter, signal }) {
      const request = { model: "house", content: task.uuid };
      if (task.uuid === "t1") throw new HarnessFault("My server is down.");
      if (task.uuid === "t2") await new Promise((_, fail) => signal.addEventListener("abort", () => fail(new HarnessFault("It hung."))));
      const failure = await meter.request(request, async () => { throw new URIError(); }).catch((error) => error);
      const reply = await meter.request(request, async () => ({ reply: new Reply(), usage: { input_tokens: 3, model_calls: 1 } }));
      return { content: reply.text() + (failure instanceof URIError) };
    } };`);
  const { folder } = await run({
    data: zoo({ tasks: WEIGHTS.slice(0, 3) }),
    agent,
    timeoutSeconds: 3,
    concurrency: 1,
  });
  expect(journalTasks(folder)).toMatchObject([
    { answer: "545true", usage: { input_tokens: 3 } },
    { outcome: "harness_fault", error: "My server is down." },
    { outcome: "harness_fault", error: "It hung." },
  ]);
});

test("an agent object that catches every error, or floods, ends at its limit in this process too", async () => {
  const behaviours = [
    async (tools) => {
      for (;;) await tools.call("get_animals").catch(() => undefined);
    },
    async (tools) => {
      for (;;) await tools.call(undefined).catch(() => undefined);
    },
    (tools) => Promise.all(Array.from({ length: 100_000 }, () => tools.call("get_animals"))),
  ];
  const agent = { run: (_, { task, tools }) => behaviours[task.uuid[1]](tools) };
  const { folder } = await run({ data: zoo({ tasks: WEIGHTS.slice(0, 3) }), agent, maxToolCalls: 20 });
  expect(journalTasks(folder).map(({ outcome }) => outcome)).toEqual(Array(3).fill("tool_call_limit"));
});
