import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { MAX_SESSIONS } from "../../tools-explorer/server/vakra/explored-capability.js";
import { toJsonText } from "../../tools-explorer/web/tools/arguments.js";
import { asCode, asCommand } from "../../tools-explorer/web/tools/snippets.js";
import { PACKAGE_ROOT } from "../../util/package-info.js";
import { start, TOOLGAUGE } from "../support/cli.js";
import { call, WEIGHTS, zoo } from "../support/zoo.js";
import { explorer } from "./support.js";

const OTTERS = {
  data_label: "retrieved_data_1",
  key_name: "kind",
  value: "otter",
  condition: "equal_to",
};

async function session(api, capability, uuid) {
  const opened = await api.post("session", { capability, domain: "zoo", uuid });
  const use = async (tool, args, view = {}) => {
    const { steps } = await api.post("session/call", { session: opened.id, tool, args: JSON.stringify(args) });
    const result = await api.get("session/result", {
      session: opened.id,
      step: `${steps.length - 1}`,
      ...view,
    });
    return { ...steps.at(-1), result };
  };
  return { ...opened, use };
}

describe("VAKRA's routes", () => {
  it("list capabilities, domains and tools, and call one", async () => {
    const api = await explorer();
    expect((await api.get("capabilities"))[1]).toMatchObject({
      id: 2,
      container_name: "capability_2_dashboard_apis",
    });
    expect(await api.get("domains", { capability_id: 2 })).toEqual(["zoo"]);
    const [tool] = await api.get("tools", { capability_id: 2, domain: "zoo" });
    expect(Object.keys(tool)).toEqual(["name", "description", "inputSchema"]);
    const invoke = (args) => api.post("invoke", { capability_id: 2, domain: "zoo", tool: tool.name, args });
    expect(await invoke({ name: "Moss" })).toEqual({
      content: [{ type: "json", data: { weight: 545 } }],
      isError: false,
    });
    expect(await invoke({})).toMatchObject({ content: [{ type: "text" }], isError: true });
  });

  it("keep capability 1's handles between calls", async () => {
    const api = await explorer();
    const invoke = async (tool, args) =>
      (await api.post("invoke", { capability_id: 1, domain: "zoo", tool, args })).content[0].data;
    await invoke("get_data", {});
    expect(await invoke("filter_data", OTTERS)).toMatchObject({ num_records: 2 });
  });
});

describe("a session", () => {
  it("shows SQL, and a result as a table or as text", async () => {
    const { tools, use } = await session(await explorer(), 2);
    expect(tools[0].sql).toMatch(/^SELECT weight FROM animals/);
    const { result, duration_ms } = await use("get_animals", {});
    expect(result).toMatchObject({ as: "table", columns: ["name", "kind", "weight"], rows: { total: 7 } });
    expect(result.rows.items[2]).toEqual(["Moss", "yak", "545"]);
    expect(duration_ms).toBeGreaterThan(0);
    expect((await use("get_animals", {}, { as: "text" })).result.characters.items[0]).toContain("545.0");
  });

  it("has handles of its own, and shows the rows behind one", async () => {
    const api = await explorer();
    const [first, second] = [await session(api, 1, "t0"), await session(api, 1, "t0")];
    const { handle, result } = await first.use("filter_data", OTTERS);
    expect(result.rows.items.map(([name]) => name)).toEqual(["Zoë", "Pip"]);
    const count = { data_label: handle, aggregation_operation: "count" };
    expect((await first.use("aggregate_data", count)).result.characters.items).toEqual(["2"]);
    expect((await second.use("aggregate_data", count)).isError).toBe(true);
  });

  it("shows a retriever's passages", async () => {
    const { result } = await (await session(await explorer(), 4)).use("query_zoo", { question: "herring" });
    expect(result.passages.items[0]).toMatchObject({
      id: "otters_1",
      text: expect.stringContaining("herring"),
    });
  });

  it("pages a long result without losing a character", async () => {
    const sql =
      "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4000) SELECT i FROM n";
    const api = await explorer({ data: zoo({ tools: { get_many: ["all", sql] } }) });
    const { id, use } = await session(api, 2);
    const { result, characters } = await use("get_many", {}, { page: 80 });
    expect([result.rows.items.length, result.rows.items.at(-1)]).toEqual([50, ["4000"]]);
    let text = "";
    for (let page = 1; text.length < characters; page++)
      text += (await api.get("session/result", { session: id, step: "0", as: "text", page })).characters
        .items[0];
    expect(text).toBe((await api.ask("GET", "session/result.txt", { session: id, step: "0" })).text);
  });

  it("lists tools without the database, and says so on a call", async () => {
    const data = zoo();
    rmSync(join(data, "databases"), { recursive: true });
    const api = await explorer({ data });
    const { id, tools } = await session(api, 2);
    expect(tools).toHaveLength(6);
    expect((await api.post("session/call", { session: id, tool: "get_animals", args: "{}" })).detail).toMatch(
      /database of "zoo" is missing/,
    );
    expect((await api.get("gold", { capability: 2, domain: "zoo", uuid: "t0" })).answer).toBe("545");
  });

  it("refuses bad arguments, and ends when too many newer ones are open", async () => {
    const api = await explorer();
    const { id } = await session(api, 2);
    const attempt = (args) => api.ask("POST", "session/call", {}, { session: id, tool: "get_animals", args });
    expect((await attempt("{,}")).body.detail).toMatch(/not valid JSON/);
    expect((await attempt("[]")).status).toBe(400);
    for (let more = 0; more < MAX_SESSIONS; more++) await session(api, 2);
    expect(await attempt("{}")).toMatchObject({
      status: 404,
      body: { detail: expect.stringContaining("Start over") },
    });
  });
});

describe("a task", () => {
  const id = { capability: 2, domain: "zoo", uuid: "t1" };

  it("comes without its gold until that is asked for", async () => {
    const api = await explorer();
    const seen = [await api.get("tasks", { ...id, q: "heavy TULIP" }), await api.get("task", id)];
    expect(seen[0].items).toMatchObject([{ uuid: "t1", question: WEIGHTS[1].query }]);
    expect(JSON.stringify(seen)).not.toMatch(/410|get_weight/);
    expect(await api.get("gold", id)).toMatchObject({
      answer: "410.25",
      calls: [{ result: expect.stringContaining("410.25") }],
    });
  });

  it("is scored as an agent's attempt would be", async () => {
    const api = await explorer();
    const score = (answer, calls) => api.post("score", { ...id, answer, calls });
    expect(await score("410.25 kg", WEIGHTS[1].calls)).toMatchObject({ status: "passed" });
    expect(await score("410.25 kg", [])).toMatchObject({ status: "failed", cause: "ungrounded" });
    expect(await score("545 kg", WEIGHTS[0].calls)).toMatchObject({
      cause: "wrong_argument",
      first_difference: 0,
    });
  });
});

describe("what is typed and copied", () => {
  const name = `O'Neil "$(echo no)" \`echo no\` \\ ; é\n`;
  const data = () => zoo({ tools: { echo: ["one", "SELECT :name AS said"] } });
  const target = { capability: 2, domain: "zoo" };

  it("a command gives the shell the same arguments", async () => {
    const command = asCommand({ data: data() }, target, call("echo", { name }));
    const script = `toolgauge() { "${process.execPath}" "${TOOLGAUGE}" "$@"; }; ${command}`;
    expect(JSON.parse((await start("sh", ["-c", script]).ended).stdout)).toEqual({ said: name });
  });

  it("code runs, with the calls that made its handle", async () => {
    const code = asCode({ data: data() }, { ...target, capability: 1 }, [
      call("get_data"),
      call("filter_data", OTTERS),
    ]);
    const { stdout } = await start(process.execPath, ["--input-type=module", "-e", code], { cwd: PACKAGE_ROOT })
      .ended;
    expect(stdout).toContain('"num_records": 2');
  });

  it.each([
    [{ type: "string" }, "007", '"007"'],
    [{ type: "string" }, "12", '"12"'],
    [{ type: "integer" }, "9007199254740993", "9007199254740993"],
    [{ anyOf: [{ type: "string" }, { type: "number" }, { type: "null" }] }, "null", "null"],
    [{ type: ["string", "array"] }, '["a"]', '["a"]'],
    [{ type: "number" }, '1, "other": 2', '"1, \\"other\\": 2"'],
  ])("a field of %j sends %s as %s", (schema, text, json) => {
    expect(toJsonText({ x: text }, { properties: { x: schema, left_out: {} } })).toBe(`{\n  "x": ${json}\n}`);
  });
});
