import { join } from "node:path";
import { expect, test } from "vitest";
import { crashIn } from "../../benchmark/command/crash-in-stderr.js";
import { createAgent, verify } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { journalTasks, put, readLines, scratch } from "../support/files.js";
import { run, WEIGHTS, zoo } from "../support/zoo.js";

const twelve = () => zoo({ tasks: Array.from({ length: 12 }, (_, at) => WEIGHTS[at % 5]) });
const node = (file) => `"${process.execPath}" ${file}`;

test("a mistyped script stops the run as an agent error, and the mended command resumes it", async () => {
  const cwd = scratch();
  put(join(cwd, "my_agent.mjs"), 'console.log("545");');
  const flags = ["run", "--capability=2", "--data", twelve(), "--output=out"];
  const broken = await toolgauge([...flags, "--agent-cmd", node("my_agnet.mjs")], { cwd });
  expect(broken).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/7 did not run.*Failures: 5 agent error/s),
    stderr: expect.stringMatching(
      /first 5 tasks .* Cannot find module '.*my_agnet.mjs'.*--keep-going.*\n.*--resume out/,
    ),
  });
  expect(await verify(join(cwd, "out"))).toMatchObject([{ problem: undefined }]);
  expect((await toolgauge(["run", "--resume", "out"], { cwd })).code).toBe(1);

  const mended = await toolgauge(["run", "--resume", "out", "--agent-cmd", node("my_agent.mjs")], { cwd });
  expect([mended.code, mended.stdout]).toEqual([0, expect.not.stringContaining("agent error")]);
  expect(readLines(cwd, "out/journal.jsonl")[0].settings.agent_command).toBe(node("my_agent.mjs"));
  expect(await verify(join(cwd, "out"))).toMatchObject([{ problem: undefined, unchecked: [] }]);
  const other = await toolgauge(["run", "--resume", "out", "--agent-cmd", "echo 545"], { cwd });
  expect([other.code, other.stderr]).toEqual([2, expect.stringContaining("different settings")]);
});

test("a file whose first tasks all crash alike can be edited and resumed, to the hash of a clean run", async () => {
  const [data, agent] = [twelve(), join(scratch(), "agent.ts")];
  put(
    agent,
    'export default {\n  run(question: string) {\n    throw new Error("No tool for " + JSON.stringify(question));\n  },\n};',
  );
  const first = await run({ data, agent });
  expect(first).toMatchObject({ finished: 0, stopped: expect.stringMatching(/No tool for .*agent\.ts:3\)/) });
  put(agent, 'export default { run: () => ({ content: "545" }) };');
  const resumed = await run({ data, output: first.folder, resume: true });
  expect(resumed).toMatchObject({ finished: 12, content_sha256: (await run({ data, agent })).content_sha256 });
});

const failing = (errorOf) => ({
  async run(_, { task }) {
    const error = errorOf(Number(task.uuid.slice(1)));
    if (error) throw new Error(error);
    await new Promise((done) => setTimeout(done, 200));
    return { content: "545" };
  },
});

test.each([
  ["crashes that differ", (at) => `no ${"abcdefghijkl"[at]}`, {}, 12],
  ["crashes of other kinds about one name", (at) => `The agent's ${"ABCDEFGHIJKL"[at]}Error: 'x'`, {}, 12],
  ["quick crashes beside one slow answer", (at) => at !== 1 && "boom", {}, 11],
  ["crashes alike, with keepGoing", () => "boom", { keepGoing: true }, 12],
])("%s are results", async (_, errorOf, options, crashes) => {
  const { stopped, summary } = await run({ data: twelve(), agent: failing(errorOf), ...options });
  expect([stopped, summary.failed_by_cause.agent_error]).toEqual([undefined, crashes]);
});

test("crashes that differ only in a quoted name are alike", async () => {
  const agent = failing((at) => `The agent's KeyError: '${"abcdefghijkl"[at]}'`);
  expect((await run({ data: twelve(), agent })).stopped).toMatch(/first 5 tasks/);
});

test("a resumed run whose agent has broken since stops too, and keeps what it had", async () => {
  const options = { data: twelve(), output: scratch(), resume: true, concurrency: 1 };
  const interrupt = new AbortController();
  const onProgress = ({ finished }) => finished === 2 && interrupt.abort();
  await run({ ...options, agent: failing(() => false), signal: interrupt.signal, onProgress });
  expect(await run({ ...options, agent: failing(() => "no key") })).toMatchObject({ finished: 2 });
  const { finished, summary } = await run({ ...options, concurrency: 10, agent: failing(() => false) });
  expect([finished, summary.failed_by_cause.agent_error]).toEqual([12, undefined]);
});

test.each([
  ["\nnull.weight;", /ended with 1\. TypeError: Cannot read properties of null .*\(.*agent\.mjs:2\)$/],
  [
    'console.error("Error: retrying");\nawait Promise.reject(Object.assign(new Error("401"), { body: "x".repeat(9000) }));',
    /Error: 401 \(.*agent\.mjs:2\)$/,
  ],
  ["\n\nconst = 1;", /SyntaxError: Unexpected token '=' \(.*agent\.mjs:3\)$/],
  ['import "no-such-package";', /ERR_MODULE_NOT_FOUND.*Cannot find package 'no-such-package'/],
  ['console.error("Error: retrying\\ngiving up"); process.exit(4);', /ended with 4\. giving up$/],
])("a Node program that does %j is told by its real error", async (source, error) => {
  const agentCommand = node(put(join(scratch(), "agent.mjs"), source));
  const { folder, tasks } = await run({ data: zoo({ tasks: WEIGHTS.slice(0, 1) }), agentCommand });
  expect([journalTasks(folder)[0].error, tasks.t0.cause]).toEqual([
    expect.stringMatching(error),
    "agent_error",
  ]);
});

test.each([
  [
    'Traceback (most recent call last):\r\n  File "/srv/a.py", line 9, in <module>\r\n    main()\r\n  File "/srv/a.py", line 4, in main\r\n    ask()\r\n  File "/v/site-packages/openai/c.py", line 77, in ask\r\n    raise error\r\nopenai.AuthenticationError: Error code: 401',
    "openai.AuthenticationError: Error code: 401 (/srv/a.py:4)",
  ],
  [
    '  File "/srv/a.py", line 3\n    def f(:\n          ^\nSyntaxError: invalid syntax',
    "SyntaxError: invalid syntax (/srv/a.py:3)",
  ],
  [
    '  + Exception Group Traceback (most recent call last):\n  |   File "/srv/a.py", line 20, in <module>\n  | ExceptionGroup: unhandled errors in a TaskGroup (1 sub-exception)\n  +-+---------------- 1 ----------------\n    | Traceback (most recent call last):\n    |   File "/srv/a.py", line 12, in main\n    |     task["question"]\n    | KeyError: \'question\'\n    +------------------------------------',
    "KeyError: 'question' (/srv/a.py:12)",
  ],
  [
    "python3: can't open file '/srv/my_agnet.py': [Errno 2] No such file or directory",
    "python3: can't open file '/srv/my_agnet.py': [Errno 2] No such file or directory",
  ],
  [
    "panic: no tools\n\ngoroutine 1 [running]:\nmain.main()\n\t/srv/a.go:8 +0x25\nexit status 2",
    "panic: no tools (/srv/a.go:8)",
  ],
  ["", ""],
])("the crash in %j is found", (stderr, crash) => expect(crashIn(stderr)).toBe(crash));

test("a program in another language that is given to --agent gets the command to use", async () => {
  const path = put(join(scratch(), "my_agent.py"), "print(1)");
  const { code, stderr } = await toolgauge(["run", "--capability=2", "--agent", path]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(`--agent-cmd "python3 ${path}"`)]);
  await expect(createAgent({ agent: "uv run a.py" })).rejects.toThrow('--agent-cmd "uv run a.py"');
  await expect(createAgent({ agent: "a.sh" })).rejects.toThrow('--agent-cmd "sh a.sh"');
  const script = put(join(scratch(), "agent"), "#!/usr/bin/env python3\n");
  await expect(createAgent({ agent: script })).rejects.toThrow(`--agent-cmd "${script}"`);
  await expect(createAgent({ agent: scratch() })).rejects.toThrow(/is a folder/);
});
