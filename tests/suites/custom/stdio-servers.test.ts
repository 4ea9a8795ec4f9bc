// biome-ignore-all lint/suspicious/noTemplateCurlyInString: suite files name variables in this way
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Suite } from "../../../benchmark/suite.js";
import { isAlive, until } from "../../support/cli.js";
import {
  attempt,
  CONTEXT,
  calling,
  episodeOf,
  NOTES,
  NOTES_SUITE,
  notesFolder,
  suiteOf,
} from "../../support/custom-suite.js";
import { put, readText } from "../../support/files.js";

const ADD: [string, { text: string }] = ["add_note", { text: "milk" }];
const ADDS_MILK = {
  id: "a",
  ask: "Note milk.",
  expect: { state: [{ call: "list_notes", equals: [{ text: "milk" }] }] },
};
const FAULT = { name: "HarnessFault" };

const withServer = (entry: object, rest: object = {}, folder?: string): Suite =>
  suiteOf({ mcpServers: { notes: { ...NOTES, ...entry } }, ...rest }, folder);

test("the manual's first suite is scored as it is written", async () => {
  const suite = suiteOf(NOTES_SUITE);
  expect((await suite.prepare?.(CONTEXT))?.notices).toEqual([]);
  const { checks, entry } = await attempt(suite, "archive-old", suite.oracle?.() ?? calling());
  const results = Object.entries(checks ?? {}).map(([name, verdict]) => `${name} ${verdict?.result}`);
  expect(results).toEqual(["policy pass", "calls pass", "state pass", "correct pass", "rubric undecided"]);
  expect(entry.state).toMatchObject([{ call: "count_notes", end: { texts: ['{"active":4,"archived":3}'] } }]);
});

describe("fresh state", () => {
  test("a file that the arguments name is copied for each task, and the user's own is never written", async () => {
    const folder = notesFolder();
    put(join(folder, "data/notes.json"), [{ text: "tea" }]);
    const suite = withServer({ args: ["server.js", "data/notes.json"] }, {}, folder);
    const [first, second] = await Promise.all([episodeOf(suite), episodeOf(suite)]);
    await first.call(...ADD);
    expect((await first.call("list_notes", {})).text).toBe('[{"text":"tea"},{"text":"milk"}]');
    expect((await second.call("list_notes", {})).text).toBe('[{"text":"tea"}]');
    expect(readText(folder, "data/notes.json")).toBe('[{"text":"tea"}]');
  });

  test("a task's files lie over the suite's, under a path that is the same each time", async () => {
    const folder = notesFolder();
    for (const name of ["a", "b", "c"]) put(join(folder, "seed", name), "seed");
    const tasks = [{ id: "a", ask: "Read {scratch}/c.", files: { c: "in {scratch}" }, expect: { answer: 1 } }];
    const suite = suiteOf({ seed: "seed", files: { b: "suite", c: "suite" }, tasks }, folder);
    const episode = await episodeOf(suite);
    const read = (name: string) =>
      episode.call("misbehave", { how: "read", value: `/toolgauge/scratch/${name}` });
    const results = await Promise.all(["a", "b", "c"].map(read));
    expect(results.map(({ text }) => text)).toEqual(["seed", "suite", "in /toolgauge/scratch"]);
    expect(suite.tasks("notes").get("a")?.query).toBe("Read /toolgauge/scratch/c.");
    const before = suite.fingerprint([]);
    put(join(folder, "seed/a"), "other");
    expect(suite.fingerprint([])).not.toBe(before);
  });

  test("`release` settles when the server has ended, and leaves no process and no folder", async () => {
    const episode = await episodeOf(suiteOf({}));
    const { pids, folder } = JSON.parse((await episode.call("misbehave", { how: "linger" })).text);
    expect([...pids.map(isAlive), existsSync(Buffer.from(folder, "hex"))]).toEqual([true, true, true]);
    await episode.release();
    expect([isAlive(pids[0]), existsSync(Buffer.from(folder, "hex"))]).toEqual([false, false]);
    expect(await until(() => !isAlive(pids[1]), 5000)).toBe(true);
  });

  test.each([
    ["keeps", "", "list_notes still shows what a task did"],
    ["clears", "wipe", "starting another server undid"],
  ])("a server that %s a store outside its folder stops the run", async (_, start, evidence) => {
    const suite = withServer({ env: { NOTES_FILE: "{suite}/db", NOTES_START: start } }, { tasks: [ADDS_MILK] });
    const fault = { ...FAULT, fatal: true, message: expect.stringContaining(evidence) };
    await expect(attempt(suite, "a", calling(ADD))).rejects.toMatchObject(fault);
    await expect(episodeOf(suite)).rejects.toMatchObject(fault);
  });
});

describe("a server's failure is a harness fault", () => {
  test("when it crashes in a call, and then when the end state is read", async () => {
    const episode = await episodeOf(suiteOf({ tasks: [ADDS_MILK] }));
    await expect(episode.call("misbehave", { how: "crash" })).rejects.toMatchObject(FAULT);
    await expect(episode.snapshot?.()).rejects.toMatchObject(FAULT);
  });

  test("when it does not answer", async () => {
    const episode = await episodeOf(suiteOf({}), "a", { seed: 0, toolTimeoutSeconds: 0.01 });
    await expect(episode.call("misbehave", { how: "hang" })).rejects.toThrow(/did not answer.*--tool-timeout/);
  });

  test.each([
    [
      { setup: [{ call: "load_fixture", arguments: { name: "x" } }] },
      /set-up call load_fixture failed: No such/,
    ],
    [{ mcpServers: { notes: { command: "no-such-program" } } }, /line 4: the server "notes" did not start/],
    [{ mcpServers: { notes: { ...NOTES, args: ["sever.js"] } } }, /Check the paths in `args`/],
  ])("when it cannot be set up: %j", async (content, message) => {
    const fault = { ...FAULT, message: expect.stringMatching(message) };
    await expect(episodeOf(suiteOf(content))).rejects.toMatchObject(fault);
  });

  test("but a failed call is the agent's to see, and only the server says that it failed", async () => {
    const episode = await episodeOf(suiteOf({}));
    const said = await episode.call("misbehave", { how: "say", value: "Error: 0 found" });
    expect(said).toEqual({ text: "Error: 0 found", isError: false });
    const thrown = await episode.call("misbehave", { how: "throw", value: "no such note" });
    expect(thrown).toMatchObject({ text: expect.stringContaining("no such note"), isError: true });
  });
});

test("`unchanged` blames the agent for its write, and not for a clock in the result", async () => {
  const keeping = (id: string, call: object): object => ({
    id,
    ask: "Only look.",
    expect: { state: [{ ...call, unchanged: true }] },
  });
  const clock = { call: "misbehave", arguments: { how: "clock" } };
  const suite = suiteOf({ tasks: [keeping("notes", { call: "list_notes" }), keeping("clock", clock)] });
  const waiting = { run: () => sleep(1050, { content: "Done." }) };
  const scores = await Promise.all([attempt(suite, "notes", calling(ADD)), attempt(suite, "clock", waiting)]);
  expect(scores).toMatchObject([
    { status: "failed", cause: "wrong_state" },
    { status: "unscored", cause: "invalid_task", reason: expect.stringContaining("a clock") },
  ]);
});

test("hidden tools serve the set-up and the checks, and the agent can neither see nor call them", async () => {
  const setup = [{ call: "add_note", arguments: { text: "milk" } }];
  const episode = await episodeOf(
    suiteOf({ hidden: ["add_*", "list_notes", "clear"], setup, tasks: [ADDS_MILK] }),
  );
  expect((await episode.list()).map(({ name }) => name).join()).not.toMatch(/add_note|list_notes|clear/);
  expect(await episode.call("clear", {})).toMatchObject({
    isError: true,
    text: expect.stringMatching(/^Unknown/),
  });
  expect((await episode.call("add_not", {})).text).not.toContain("add_note");
  expect(await episode.snapshot?.()).toMatchObject([{ end: { texts: ['[{"text":"milk"}]'] } }]);
});

test("of several servers, each gets its own calls, and only a name that two have gets a prefix", async () => {
  const only = (...names: string[]): object => {
    const tools = names.map((name) => ({ name, inputSchema: { type: "object" } }));
    return { ...NOTES, env: { NOTES_LIST: JSON.stringify(tools) } };
  };
  const mcpServers = { home: only("add_note", "list_notes"), work: only("add_note", "count_notes") };
  const episode = await episodeOf(suiteOf({ mcpServers }));
  const names = (await episode.list()).map(({ name }) => name);
  expect(names).toEqual(["home__add_note", "list_notes", "work__add_note", "count_notes"]);
  await episode.call("work__add_note", { text: "milk" });
  expect((await episode.call("list_notes", {})).text).toBe("[]");
  expect((await episode.call("count_notes", {})).text).toBe('{"active":1,"archived":0}');
});

describe("keys", () => {
  const env = {
    MY_TOKEN: "${MY_SOURCE}",
    MY_DB_PASS: "correct-horse",
    MY_DB: "postgres://ada:pw4f9a8b7c6d5e4f3a@db/x",
    MY_HEADERS: '{"Authorization":"Bearer ntn_77e1b2c3d4e5f6a7"}',
    MY_SPACE_ID: "0123456789abcdef0123456789abcdef",
  };
  const KEYS = /tok-51d2|correct-horse|pw4f9a|ntn_77|sk-model/;
  function setKeys(): void {
    vi.stubEnv("MY_SOURCE", "tok-51d2e3f4").stubEnv("OPENAI_API_KEY", "sk-model-0123456789");
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  test("are hidden where a server prints them, ids are not, and the model's key never reaches it", async () => {
    setKeys();
    const episode = await episodeOf(withServer({ env }));
    for (const value of ["as a result", "as an error"]) {
      const { text } = await episode.call("misbehave", { how: "settings", value });
      expect(text).toContain('["MY_TOKEN","[redacted]"]');
      expect(text).toContain(env.MY_SPACE_ID);
      expect(text).not.toMatch(KEYS);
      expect(text).not.toContain("OPENAI_API_KEY");
    }
  });

  test("are hidden where they were given as arguments", async () => {
    const given = ["--api-key", "first-key", "--token=second-key", "-e", "DB_PASSWORD=third-key"];
    const args = ["server.js", "db", ...given, "--sort-key", "created_at"];
    const episode = await episodeOf(withServer({ args }));
    const { text } = await episode.call("misbehave", { how: "arguments" });
    expect(text.match(/\[redacted\]|created_at/g)).toEqual([...Array(3).fill("[redacted]"), "created_at"]);
  });

  test("are hidden in the last words of a server that does not start", async () => {
    setKeys();
    const message = await episodeOf(withServer({ env: { ...env, NOTES_START: "die" } })).catch(String);
    expect(message).toContain("Bad settings");
    expect(message).not.toMatch(KEYS);
  });

  test("one that is not set is named with its line", async () => {
    await expect(withServer({ env }).prepare?.(CONTEXT)).rejects.toThrow(
      /line 10: .* MY_SOURCE, which is not set/,
    );
  });
});

describe("before the run", () => {
  test("each tool and parameter that the file names is checked, and no tool is called", async () => {
    const folder = notesFolder();
    const text = `name: notes
mcpServers: { notes: { command: node, args: [server.js], env: { NOTES_LOG: "{suite}/log" } } }
hidden: [clear, "load-*"]
tasks:
  - id: a
    ask: Do it.
    setup: [{ call: add_note }]
    solution: [{ call: clear }]
    expect:
      state: [{ call: list_note, unchanged: true }]
      calls:
        - { name: archive_notes, arguments: { yaer: 2023 } }
        - { name: delete_note }
      policy:
        forbid: ["delete_*", "remove_*"]
        order: [[clear, add_note]]
`;
    const message = await suiteOf(text, folder).prepare?.(CONTEXT).catch(String);
    expect(String(message).match(/line \d+: .*?\./g)).toEqual([
      'line 3: "load-*" matches no tool.',
      'line 7: add_note needs the argument "text".',
      'line 10: there is no tool "list_note".',
      "line 8: the agent cannot call clear.",
      'line 12: archive_notes has no parameter "yaer".',
      "line 13: the task's policy rules out delete_note, so no agent could pass.",
      'line 15: "remove_*" matches no tool.',
      'line 16: "clear" matches only hidden tools, which no agent can call.',
    ]);
    expect(readText(folder, "log")).toBe("start\n");
  });

  test("a folder that tasks would share, and a task that asks for no work, are pointed out", async () => {
    const tasks = [{ id: "idle", ask: "Do it.", expect: { policy: { max_calls: 2 } } }];
    expect((await withServer({ cwd: "." }, { tasks }).prepare?.(CONTEXT))?.notices).toEqual([
      expect.stringMatching(/"notes" works in .*, not in a copy/),
      expect.stringMatching(/need not do the work: idle/),
    ]);
  });

  test.each([
    [".", "it holds the suite file"],
    ["none", "cannot be read"],
    ["server.js", "does not name a folder"],
  ])("the seed %s is refused", async (seed, cause) => {
    await expect(suiteOf({ seed }).prepare?.(CONTEXT)).rejects.toThrow(new RegExp(`line 20: .*${cause}`));
  });
});
