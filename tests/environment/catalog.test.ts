import { readdirSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isAlive, startToolgauge, until } from "../support/cli.js";
import { put, readJson, readText } from "../support/files.js";
import { call, connect, RUNAWAY, zoo } from "../support/zoo.js";

const HUGE = [
  "all",
  "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 24000) SELECT printf('%.1000c', 'x') AS text FROM n",
];

describe.each(["in-process", "stdio", "http"])("over %s", (connection) => {
  test("tools are listed in VAKRA's schema, and results come in its text", async () => {
    const client = await connect({
      connection,
      data: zoo({ tools: { get_big: ["one", "SELECT 9007199254740993 AS big, :age AS age"] } }),
    });
    expect((await client.list())[0]).toEqual({
      name: "get_weight",
      description: "get weight",
      inputSchema: {
        type: "object",
        properties: { name: { type: "string", description: "An animal" } },
        required: ["name"],
      },
    });
    expect(await client.call("get_weight", { name: "Zoë" })).toEqual({
      text: '{\n  "weight": 5.0\n}',
      isError: false,
    });
    expect((await client.call("get_names_by_kind", { kind: "otter" })).text).toBe(
      '{\n  "name": [\n    "Zo\\u00eb",\n    "Pip"\n  ]\n}',
    );
    expect((await client.call("get_big", { age: "3", other: 1 })).text).toBe(
      '{\n  "big": 9007199254740993,\n  "age": 3\n}',
    );
    expect((await client.call("get_weight", { name: "Nobody" })).text).toBe('{\n  "weight": []\n}');
  });

  test("a 24 MB result arrives whole", async () => {
    const client = await connect({ connection, data: zoo({ tools: { get_huge: HUGE } }) });
    const { text } = await client.call("get_huge");
    expect(text.length).toBeGreaterThan(24e6);
    expect(JSON.parse(text).text).toHaveLength(24000);
  });
});

test("a caller's mistake is an error result that says what to change", async () => {
  const client = await connect({ data: zoo() });
  expect(await client.call("get_wieght")).toEqual({
    isError: true,
    text: expect.stringContaining('Did you mean "get_weight"?'),
  });
  expect((await client.call("get_weight")).text).toMatch(/^Error calling API: 422.*"name" is required/);
  expect((await client.call("get_older_than", { age: 1.5 })).text).toMatch(/422.*must be an integer/);
});

test("arguments stay values, and no tool can write", async () => {
  const data = zoo();
  const catalog = readJson(data, "catalogs/zoo.json");
  catalog.tools.push({ ...catalog.tools[5], name: "wipe", sql: "DELETE FROM animals RETURNING *" });
  put(join(data, "catalogs/zoo.json"), catalog);
  const client = await connect({ data });
  expect(JSON.parse((await client.call("get_names_by_kind", { kind: "' OR 1=1 --" })).text)).toEqual({
    name: [],
  });
  expect((await client.call("wipe")).text).toMatch(/may only read/);
  expect(JSON.parse((await client.call("get_animals")).text).rows).toHaveLength(7);
});

test("a runaway query is stopped at its limit, and holds up no other call", async () => {
  const client = await connect({ data: zoo({ tools: { spin: RUNAWAY } }), toolTimeoutSeconds: 5 });
  const order = [];
  const note = async (name, args) => order.push(await client.call(name, args));
  await Promise.all([note("spin"), note("get_kind", { name: "Pip" })]);
  expect(order.map(({ text }) => text)).toEqual([
    expect.stringContaining("otter"),
    expect.stringMatching(/504.*time limit of 5 s/),
  ]);
  expect((await client.call("get_kind", { name: "Moss" })).text).toContain("yak");
});

test.runIf(process.platform === "linux")("a runaway query does not outlive a killed parent", async () => {
  const { child, stop } = startToolgauge(["call", "spin", "--data", zoo({ tools: { spin: RUNAWAY } })]);
  const query = Number(await until(() => readText(`/proc/${child.pid}/task/${child.pid}/children`).trim()));
  // Its CPU time shows that it is inside the query.
  await until(() => Number(readText(`/proc/${query}/stat`).split(" ")[13]) > 40);
  await stop("SIGKILL");
  expect(await until(() => !isAlive(query))).toBe(true);
});

test("a WAL database is read without leaving files beside it", async () => {
  const data = zoo({ sql: "PRAGMA journal_mode = WAL;" });
  expect((await (await connect({ data })).call("get_kind", { name: "Pip" })).text).toContain("otter");
  expect(readdirSync(join(data, "databases/zoo"))).toEqual(["zoo.sqlite"]);
});

test("tools are listed without their database, and calling them names what is wrong with it", async () => {
  const data = zoo();
  const path = join(data, "databases/zoo/zoo.sqlite");
  const attempt = async () => (await connect({ data })).call(...Object.values(call("get_animals")));
  truncateSync(path, 5000);
  await expect(attempt()).rejects.toMatchObject({
    name: "HarnessFault",
    message: expect.stringContaining("malformed"),
  });
  put(path, "version https://git-lfs.github.com/spec/v1");
  await expect(attempt()).rejects.toThrow(/Git LFS pointer/);
  rmSync(path);
  await expect(attempt()).rejects.toThrow(/database of "zoo" is missing/);
  expect(await (await connect({ data })).list()).toHaveLength(6);
});
