import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { firstBlockText, fromMcpResult } from "../../environment/mcp/results.js";
import { writeJudgePrompts } from "../../formats/vakra/judge-prompts.js";
import { verify } from "../../index.js";
import { journalTasks, put, scratch } from "../support/files.js";
import { holds } from "../support/property.js";
import { call, connect, modelServer, run, scripted, zoo } from "../support/zoo.js";

const texts = (...items) => items.map((text) => ({ type: "text", text }));
const NAMES = ["Ada", "Bo", "Cy"];
const PICTURE = { type: "image", mimeType: "image/png", data: "AAEC" };

test.each([
  [{ content: texts(...NAMES) }, "Ada\nBo\nCy"],
  [{ content: texts(...NAMES), structuredContent: { result: NAMES } }, "Ada\nBo\nCy"],
  [{ content: texts('{\n "a": 1.0\n}'), structuredContent: { a: 1 } }, '{\n "a": 1.0\n}'],
  [{ content: texts("85"), structuredContent: { result: 85 } }, "85"],
  [
    { content: texts('{"id": 9007199254740993}'), structuredContent: { id: 2 ** 53 } },
    '{"id": 9007199254740993}',
  ],
  [
    { content: texts("Found 3."), structuredContent: { names: NAMES } },
    'Found 3.\n{"names":["Ada","Bo","Cy"]}',
  ],
  [{ content: texts("Ada"), structuredContent: { result: NAMES } }, 'Ada\n{"result":["Ada","Bo","Cy"]}'],
  [{ content: [], structuredContent: { result: [] } }, '{"result":[]}'],
  [{ content: [], structuredContent: 0 }, "0"],
  [{ content: [] }, ""],
  [{ content: [PICTURE, ...texts("A yak")] }, "[image: image/png, 3 bytes, SHA-256 ae4b3280e56e2faf]\nA yak"],
  [{ content: [{ type: "resource", resource: { uri: "note://1", text: "Feed at nine" } }] }, "Feed at nine"],
  [
    { content: [{ type: "resource_link", name: "plan", uri: "file:///plan" }] },
    "[resource_link: plan, file:///plan]",
  ],
])("the result %j reads %j", (result, text) => {
  expect(fromMcpResult(result)).toEqual({ ...result, text, isError: false });
});

test("no text and no structured value is ever lost, and one plain text stays as it is", () => {
  const structured = fc.option(fc.dictionary(fc.constantFrom("result", "a"), fc.string()), { nil: undefined });
  holds(fc.tuple(fc.array(fc.string(), { maxLength: 3 }), structured), ([items, structuredContent]) => {
    const result = fromMcpResult({ content: texts(...items), structuredContent });
    expect(result.text.startsWith(items.join("\n"))).toBe(true);
    for (const value of Object.values(structuredContent ?? {}))
      expect(result.text.includes(value) || result.text.includes(JSON.stringify(value))).toBe(true);
    expect(firstBlockText(result)).toBe(items[0] ?? "");
  });
  expect(fromMcpResult({ content: texts("one") })).toStrictEqual({ text: "one", isError: false });
});

/** Someone else's server, whose one tool gives this result. Its output schema is one that the result breaks. */
function serverGiving(result) {
  const source = `
    import { Server } from ${JSON.stringify(import.meta.resolve("@modelcontextprotocol/server"))};
    import { serveStdio } from ${JSON.stringify(import.meta.resolve("@modelcontextprotocol/server/stdio"))};
    serveStdio(() => {
      const server = new Server({ name: "other", version: "1" }, { capabilities: { tools: {} } });
      const outputSchema = { type: "object", required: ["missing"] };
      server.setRequestHandler("tools/list", () => ({ tools: [{ name: "get_keepers", inputSchema: { type: "object" }, outputSchema }] }));
      server.setRequestHandler("tools/call", () => (${JSON.stringify(result)}));
      return server;
    });`;
  const other = { command: process.execPath, args: [put(join(scratch(), "server.mjs"), source)] };
  return put(join(scratch(), "mcp.json"), { mcpServers: { other } });
}

const keepers = (answer = NAMES) =>
  zoo({ tasks: [{ query: "Who are the keepers?", answer, calls: [call("get_keepers")] }] });
const agent = scripted([call("get_keepers")], "Ada, Bo and Cy.");

test.each([
  { content: texts(...NAMES) },
  { content: texts(...NAMES.map((name) => JSON.stringify({ name }))) },
  { content: texts("Found them."), structuredContent: { names: NAMES } },
])("an answer rests on all of %j", async (result) => {
  const mcpConfig = serverGiving(result);
  const { summary, folder } = await run({ data: keepers(), mcpConfig, agent });
  expect(summary.n_correct).toBe(1);
  expect(journalTasks(folder)[0].calls[0].result.text).toContain("Cy");
  expect(await verify(folder, { mcpConfig })).toMatchObject([{ problem: undefined }]);
});

test("a library's client, an agent file and a command agent get the blocks themselves", async () => {
  const result = { content: [...texts("Ada"), PICTURE], structuredContent: { names: NAMES } };
  const [data, mcpConfig] = [keepers(), serverGiving(result)];
  const client = await connect({ data, mcpConfig });
  await client.list();
  expect(await client.call("get_keepers")).toMatchObject(result);

  const file = `export default { async run(_input, { tools }) {
    return { content: JSON.stringify(await tools.call("get_keepers", {})) };
  } };`;
  const command = `
    import { Client, StreamableHTTPClientTransport } from ${JSON.stringify(import.meta.resolve("@modelcontextprotocol/client"))};
    const tools = new Client({ name: "agent", version: "1" });
    await tools.connect(new StreamableHTTPClientTransport(new URL(process.env.TOOLGAUGE_MCP_URL)));
    console.log(JSON.stringify({ answer: JSON.stringify(await tools.callTool({ name: "get_keepers" })) }));
    await tools.close();`;
  for (const choice of [
    { agent: put(join(scratch(), "agent.mjs"), file) },
    { agentCommand: `"${process.execPath}" "${put(join(scratch(), "agent.mjs"), command)}"` },
  ]) {
    const { folder } = await run({ data, mcpConfig, evaluate: false, ...choice });
    expect(JSON.parse(journalTasks(folder)[0].answer)).toMatchObject(result);
  }
});

test("VAKRA's scoring shows its judge only the first block", async () => {
  const [data, judge] = [keepers(), await modelServer(() => ({ text: "yes" }))];
  writeJudgePrompts(data, { correctness: "", groundedness: "{doc}" });
  const mcpConfig = serverGiving({ content: texts(...NAMES), structuredContent: { count: 3 } });
  await run({ data, mcpConfig, agent, scoring: "vakra", judge: { provider: "openai", baseUrl: judge.url } });
  expect(judge.requests.map(({ question }) => question)).toEqual(["QUERY: Who are the keepers? ada"]);
});

test("a journal that holds only the first text of a result, as the first release kept it, still verifies", async () => {
  const data = keepers();
  const { folder } = await run({
    data,
    mcpConfig: serverGiving({ content: texts("Ada") }),
    agent,
    evaluate: false,
  });
  const whole = serverGiving({ content: texts(...NAMES) });
  expect(await verify(folder, { mcpConfig: whole })).toMatchObject([{ problem: undefined }]);
  const other = serverGiving({ content: texts("Bo", "Ada") });
  expect((await verify(folder, { mcpConfig: other }))[0].problem).toMatch(/now gives/);
});
