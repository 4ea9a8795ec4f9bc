// biome-ignore-all lint/suspicious/noTemplateCurlyInString: settings name variables in this way
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import type { JsonSchema, ToolDefinition } from "../../../formats/tools.js";
import { readGivenServers } from "../../../suites/custom/init/given-servers.js";
import { draftSuite } from "../../../suites/custom/init/init-suite.js";
import { moveEntry } from "../../../suites/custom/init/move-entry.js";
import { reviewTools } from "../../../suites/custom/init/review-tools.js";
import { toolgauge } from "../../support/cli.js";
import { attempt, calling, notesFolder, suiteAt, suiteOf } from "../../support/custom-suite.js";
import { put, readText, scratch } from "../../support/files.js";
import { startRemoteNotes } from "./remote-notes.js";

const tool = (name: string, description: string, schema: JsonSchema = { properties: {} }): ToolDefinition => ({
  name,
  description,
  inputSchema: { type: "object", ...schema },
});

test("the file that it writes for a command runs as it stands, and is never replaced unasked", async () => {
  const cwd = notesFolder();
  const words = ["init", "--output", "evals/notes.yaml", "--env", `NOTES_LOG=${cwd}/log`, "--"];
  const first = await toolgauge([...words, "node", "server.js", "--db_path"], { cwd });
  expect(first, first.stderr).toMatchObject({ code: 0, stdout: expect.stringContaining("Found 8 tool(s)") });
  expect(first.stdout).toContain("add_note: No description for the parameter(s) text.");
  expect(readText(cwd, "log")).toBe("start\n");
  const written = readText(cwd, "evals/notes.yaml");
  expect(written).toContain("args: [../server.js, --db_path]");
  const suite = suiteAt(join(cwd, "evals/notes.yaml"));
  expect([...suite.tasks(suite.id).keys()]).toEqual(["list_notes", "count_notes"]);
  expect((await attempt(suite, "list_notes", calling("list_notes"))).status).toBe("passed");

  const second = await toolgauge([...words, "node", "other.js"], { cwd });
  expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining("--overwrite") });
  expect(readText(cwd, "evals/notes.yaml")).toBe(written);
});

test("a URL's keys become variables, and its file is refused until a reset is chosen", async () => {
  const { url, calls, requests } = await startRemoteNotes();
  const given = { words: [`${url}?api_key=first-secret`], header: ["Authorization: Bearer second"] };
  const { text, todo } = await draftSuite(given, join(scratch(), "suite.yaml"), "shop");
  expect([calls, requests[0]?.authorization]).toEqual([[], "Bearer second"]);
  expect(parse(text).mcpServers.server).toEqual({
    url: `${url}?api_key=\${SERVER_KEY}`,
    headers: { Authorization: "Bearer ${SERVER_AUTHORIZATION}" },
  });
  expect(todo.join("\n")).toMatch(/Set SERVER_KEY.*\nSet SERVER_AUTHORIZATION.*\nChoose a `reset`/);
  expect(() => suiteOf(text)).toThrow("a remote server needs `reset`");
  expect(suiteOf(text.replace("# reset: [{ call: clear }]", "reset: [{ call: clear }]")).id).toBe("shop");
});

describe("from a client's settings", () => {
  const folder = notesFolder();
  const output = join(folder, "suite.yaml");
  const notes = { command: "node", args: [join(folder, "server.js")] };
  const settings = (servers: object): string => put(join(folder, "mcp.json"), { servers });

  test("the chosen server is taken, without its keys", async () => {
    vi.stubEnv("MY_TOKEN", "set");
    onTestFinished(() => void vi.unstubAllEnvs());
    const env = {
      API_KEY: "short",
      DB: "postgres://ada:first-secret@db/x",
      TOKEN: "${input:my-token}",
      MODE: "007",
    };
    const entry = { ...notes, args: [...notes.args, "--api-key", "second-secret"], env, autoApprove: [] };
    const path = settings({ other: { command: "no-such-program" }, notes: entry });
    const { text } = await draftSuite({ words: [`${path}#notes`] }, output);
    expect(parse(text).mcpServers).toEqual({
      notes: {
        command: "node",
        args: [...notes.args, "--api-key", "${NOTES_KEY}"],
        env: {
          API_KEY: "${NOTES_API_KEY}",
          DB: "postgres://ada:${NOTES_DB}@db/x",
          TOKEN: "${MY_TOKEN}",
          MODE: "007",
        },
      },
    });
    await expect(draftSuite({ words: [`${path}#note`] }, output)).rejects.toThrow('Did you mean "notes"?');
  });

  test("no name or description can break the file, and a draft needs only its `ask`", async () => {
    const tools = [
      tool("list: #all", '"Lists": [all] #1 \u2028\u0085\r\n- id: x'),
      tool("get\nall", "{a}, *b"),
      tool("007", "x\ntasks: []", { properties: { "a\nb": {} }, required: ["a\nb"] }),
      tool("a.b", ""),
      tool("a/b", ""),
    ];
    const path = settings({ "my notes": { ...notes, env: { NOTES_LIST: JSON.stringify(tools) } } });
    const { text } = await draftSuite({ words: [path] }, output);
    const uncommented = text.replace(/^ {2}# /gm, "  ");
    expect(() => suiteOf(uncommented)).toThrow(/line \d+: `ask` is empty.*Fill it in/);
    const filled = uncommented.replace(/ask:$/gm, "ask: Do it.");
    expect(suiteOf(filled).tasks("my-notes").size).toBe(5);
    const called = parse(filled).tasks.map((task: { expect: { calls: object[] } }) => task.expect.calls[0]);
    expect(called).toEqual(tools.map(({ name }) => ({ name })));
  });

  test("a tool list that breaks MCP's own rules is refused in plain words", async () => {
    const tools = [tool("a", "b"), { name: "c", inputSchema: {} }];
    const path = settings({ notes: { ...notes, env: { NOTES_LIST: JSON.stringify(tools) } } });
    await expect(draftSuite({ words: [path] }, output)).rejects.toThrow(/^[^{]*tool 2.*inputSchema.type[^{]*$/);
  });
});

test.each([
  ["npx -y @scope/server-memory@1.0", "memory"],
  ["bin/mcp-server-sqlite --db-path shop.db", "sqlite"],
  ["mcp run weather.py", "weather"],
  ["node billing/server.js", "billing"],
])("the server of `%s` is named %s", (command, name) => {
  expect(Object.keys(readGivenServers({ words: command.split(" ") }))).toEqual([name]);
});

test("paths follow the file to its folder", () => {
  const moved = (entry: object): object => moveEntry(entry, join(process.cwd(), "tests/suites"));
  expect(
    moved({ command: "node", args: ["${workspaceFolder}/index.ts", "--db=docs", ".", "tests/suites/custom"] }),
  ).toEqual({
    command: "node",
    args: ["../../index.ts", "--db=../../docs", ".", "./custom"],
  });
  expect(moved({ command: "./run", args: ["docs"], cwd: "." })).toEqual({
    command: "./run",
    args: ["docs"],
    cwd: "../..",
  });
});

describe("the review", () => {
  const taking = (schema: unknown): ToolDefinition =>
    tool("ship", "Sends an order.", { properties: { p: { description: "d", anyOf: [schema] } } });

  test.each<[ToolDefinition, string]>([
    [tool("files.read", "Gives text."), "OpenAI refuses this name"],
    [tool("a".repeat(65), "Gives text."), "OpenAI refuses this name"],
    [tool("2fa", "Gives a code."), "Gemini refuses this name"],
    [tool("ship", "Sends an order.", {}), "no properties"],
    [tool("ship", "Sends an order.", { oneOf: [{}] }), "oneOf at the top"],
    [tool("ship", "Sends an order.", { properties: { $top: { description: "d" } } }), "name(s) $top"],
    [taking({ type: ["array", "null"] }), "`p.anyOf` is an array with no `items`"],
    [taking({ enum: [1, 2] }), "Gemini"],
    [taking({ type: "int" }), 'has the type "int"'],
    [taking({ type: "string", required: true }), "no list of names"],
    [taking({ type: "array", items: [{}] }), "a list as its `items`"],
    [taking({ properties: { type: "object" } }), "`p.anyOf.type` is no object"],
    [tool("ship", " "), "no description"],
    [tool("list_orders", "Lists the orders."), "only repeats its name"],
  ])("finds one problem in %j", (flawed, problem) => {
    expect(reviewTools([flawed])).toMatchObject([
      { tool: flawed.name, message: expect.stringContaining(problem) },
    ]);
  });

  test("finds tools that are alike, and none among those that only share a pattern", () => {
    const tools = [
      tool("get_user", "Gives one user, by id."),
      tool("get_order", "Gives one order, by id."),
      tool("to_csv", "Writes a table."),
      tool("from_csv", "Parses rows."),
      tool("fetchUsers", "Everyone in the team."),
      tool("purchase", "Gives one order by its id"),
    ];
    expect(reviewTools(tools).map(({ tool, message }) => `${tool}: ${message.split(".")[0]}`)).toEqual([
      "fetchUsers: Its name is nearly that of get_user",
      "purchase: Its description is nearly that of get_order",
    ]);
  });

  test("counts the tools", () => {
    const tools = Array.from({ length: 129 }, (_, n) => tool(`t${n}`, `Does w${n}.`));
    expect(reviewTools(tools)).toMatchObject([{ message: expect.stringContaining("at most 128") }]);
    expect(reviewTools(tools.slice(1))).toEqual([]);
  });
});
