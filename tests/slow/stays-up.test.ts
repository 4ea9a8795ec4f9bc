import { join } from "node:path";
import { expect, test } from "vitest";
import { responseIn } from "../../benchmark/command/exchange.js";
import { verify } from "../../index.js";
import { isAlive, toolgauge } from "../support/cli.js";
import { journalTasks, put, scratch } from "../support/files.js";
import { modelServer, run, WEIGHTS, zoo } from "../support/zoo.js";

/** A command that runs `body` for each line, with the right `weight` at hand and a model's client made only once. */
function standing(body) {
  const from = (name) => JSON.stringify(import.meta.resolve(name));
  const source = `
    import { createInterface } from "node:readline";
    import OpenAI from ${from("openai")};
    import { Client } from ${from("@modelcontextprotocol/sdk/client/index.js")};
    import { StreamableHTTPClientTransport } from ${from("@modelcontextprotocol/sdk/client/streamableHttp.js")};
    const model = new OpenAI();
    for await (const line of createInterface({ input: process.stdin })) {
      const task = JSON.parse(line);
      const reply = (fields) => console.log(JSON.stringify({ uuid: task.uuid, ...fields }));
      const tools = new Client({ name: "agent", version: "1" });
      await tools.connect(new StreamableHTTPClientTransport(new URL(process.env.TOOLGAUGE_MCP_URL)));
      const { content } = await tools.callTool({ name: "get_weight", arguments: { name: /is (.*)\\?/.exec(task.query)[1] } });
      const { weight } = JSON.parse(content[0].text);
      await tools.close();
      ${body}
    }`;
  return {
    agentCommand: `"${process.execPath}" "${put(join(scratch(), "agent.mjs"), source)}"`,
    agentStaysUp: true,
  };
}

const ten = () => zoo({ tasks: [...WEIGHTS, ...WEIGHTS] });
const byId = (folder) => journalTasks(folder).sort((left, right) => left.uuid.localeCompare(right.uuid));

test("a few processes take all the tasks, each with its own calls, requests and log", async () => {
  const server = await modelServer(() => ({ text: "hello" }));
  const agent = standing(`
    await model.chat.completions.create({ model: "house", messages: task.messages });
    console.log("about", task.uuid);
    console.log(JSON.stringify({ level: "info", content: "a log line" }));
    reply({ answer: String(process.pid), value: weight });`);
  const data = ten();
  const { folder, summary } = await run({
    data,
    ...agent,
    concurrency: 2,
    provider: "openai",
    baseUrl: `${server.url}/v1`,
  });
  expect(summary.n_correct).toBe(10);
  const pids = new Set(journalTasks(folder).map(({ answer }) => Number.parseInt(answer, 10)));
  expect([pids.size, [...pids].filter(isAlive)]).toEqual([2, []]);
  for (const { uuid, calls, usage, messages } of journalTasks(folder)) {
    expect([calls.length, usage.model_calls]).toEqual([1, 1]);
    expect(messages.at(-1).content).toMatch(new RegExp(`^about ${uuid}\\n.*a log line"}$`));
  }
  expect(await verify(folder)).toMatchObject([{ problem: undefined }]);
  expect(await run({ data, output: folder, resume: true })).toMatchObject({
    settings: { agent_stays_up: true },
  });
});

test("a crash, a hang, an error or a reply too many costs only its own task", async () => {
  const agent = standing(`
    if (task.uuid === "t1") null.weight;
    if (task.uuid === "t3") for (;;);
    if (task.uuid === "t4") { reply({ error: "No tool fits." }); continue; }
    if (task.uuid === "t5") { console.log(JSON.stringify({ answer: weight })); continue; }
    reply({ value: weight });
    if (task.uuid === "t6") { await new Promise((done) => setTimeout(done, 100)); reply({ value: weight }); }
    if (task.uuid === "t7") process.exit(1);`);
  const { folder, summary } = await run({ data: ten(), ...agent, concurrency: 1, timeoutSeconds: 8 });
  expect(byId(folder).map(({ error }) => error)).toEqual([
    "",
    expect.stringMatching(/TypeError.*agent\.mjs:\d+\)$/),
    "",
    "No answer within the time limit of 8 s.",
    "No tool fits.",
    expect.stringContaining('has no "uuid"'),
    ...Array(4).fill(""),
  ]);
  expect(summary.n_correct).toBe(6);
});

test("a process that blocks after its reply does not fail the next task", async () => {
  const agent = standing(`
    process.stdout.write("working...");
    reply({ value: weight });
    if (task.uuid === "t0") for (;;);`);
  const data = zoo({ tasks: WEIGHTS.slice(0, 2) });
  expect((await run({ data, ...agent, concurrency: 1, timeoutSeconds: 8 })).summary.n_correct).toBe(2);
});

test("a command that waits for the end of its input is told so, and the flag needs a command", async () => {
  const options = { data: zoo({ tasks: WEIGHTS.slice(0, 1) }), agentStaysUp: true };
  const { folder } = await run({ ...options, agentCommand: "cat > /dev/null", timeoutSeconds: 1 });
  expect(journalTasks(folder)[0].error).toMatch(/time limit.*must read a line at a time/);
  expect(await toolgauge(["run", "--capability=2", "--agent-stays-up"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Add --agent-cmd"),
  });
});

test.each([
  ['loading…\n{"answer": "545"}', { content: "545" }],
  ['{"answer": "a draft"}\r\n{"answer": "", "value": 545}', { content: "", value: 545 }],
  ['{"level": "info"}\n{\n  "answer": [1, 2]\n}', { content: "[1,2]" }],
  ['log\n{"content": "545"}', { content: "545" }],
  ['545\n{"answer": ""}\r\nFinished in 2.5 s', { content: "" }],
  ['working...{"answer": "545"}', { content: "545" }],
  ['{"value": 1}\nIt is 545.', { content: '{"value": 1}\nIt is 545.' }],
  ['{"answer": "a draft"}\nFinal answer: 545', { content: '{"answer": "a draft"}\nFinal answer: 545' }],
  ['{"answer": null}', { content: "" }],
  ['It is:\n{"weight": 545}', { content: 'It is:\n{"weight": 545}' }],
])("a command that prints %j answers %j", (stdout, response) => expect(responseIn(stdout)).toEqual(response));

test("an answer as a last line of JSON is scored, whatever was logged before it", async () => {
  const agent = standing(
    'console.log("Loaded 3 tools in 12 ms"); reply({ answer: "It weighs " + weight + " kg." });',
  );
  expect((await run({ data: zoo(), agentCommand: agent.agentCommand })).summary.n_correct).toBe(5);
});
