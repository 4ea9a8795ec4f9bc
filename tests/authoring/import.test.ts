import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importVakra } from "../../authoring/vakra/import-vakra.js";
import { toolChecksum } from "../../formats/vakra/checksums.js";
import { evaluateRun, verify } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { put, readText, scratch } from "../support/files.js";
import { connect, run, zoo } from "../support/zoo.js";
import { checkout, handler, ROUTES } from "./checkout.js";

const ZOO_ROUTES = "environment/m3/rest/server/zoo.py";

/** The zoo's database and tasks, with the tools of a checkout. */
async function imported(changes = {}) {
  const data = zoo();
  rmSync(join(data, "catalogs"), { recursive: true });
  return { data, report: await importVakra(checkout(changes), data) };
}

test("every part of a checkout is read, and reading it again changes nothing", async () => {
  const { data, report } = await imported();
  expect(report).toMatchObject({
    endpoints: 9,
    imported: 9,
    universes: 1,
    retrieverSets: 1,
    recruitingTools: 1,
    judgePrompts: 2,
    problems: [],
  });
  const before = readText(data, "catalogs/zoo.json");
  await importVakra(checkout({ [ZOO_ROUTES]: `\uFEFF${ROUTES.replaceAll("\n", "\r\n")}` }), data);
  expect(readText(data, "catalogs/zoo.json")).toBe(before);
  const table = await (await connect({ data, capability: 1 })).call("get_data", { tool_universe_id: "u1" });
  expect(table.text).toMatch(/"retrieved_animals_1", "num_records": 7.*"keepers_last"/);
});

test("handlers give Python's text, and broken ones are listed and fail", async () => {
  const client = await connect({ data: (await imported()).data });
  expect((await client.call("get_weight", { name: "Zoë" })).text).toBe('{\n  "weight": 5.0\n}');
  for (const [name, args, expected] of [
    ["get_weight", { name: "' OR 1=1 --" }, { nothing: [] }],
    ["card", { name: "Moss" }, { card: { title: "Moss the yak", rest: [12] } }],
    [
      "yaks",
      {},
      {
        rows: [
          ["Moss", 12],
          ["Tulip", 9],
        ],
      },
    ],
    [
      "yak_rows",
      {},
      {
        rows: [
          ["Moss", 12],
          ["Tulip", 9],
        ],
      },
    ],
    [
      "ranked",
      {},
      {
        r: [
          { place: 1, name: "Moss" },
          { place: 2, name: "Tulip" },
        ],
      },
    ],
    ["search", { part: "ip" }, { names: ["Pip"] }],
    ["search", { part: "ip", most: 5 }, { names: ["Pip", "Tulip"] }],
    ["ages", { years: "2,12" }, { names: ["Moss", "Quill"] }],
    ["no_mapping", { name: "nobody" }, { nothing: [] }],
  ])
    expect(JSON.parse((await client.call(name, args)).text), name).toEqual(expected);
  for (const [name, args] of [
    ["short_of_one", { name: "Moss" }],
    ["no_mapping", { name: "Moss" }],
    ["card", { name: "Basil" }],
    ["ages", { years: "a,b" }],
  ])
    expect((await client.call(name, args)).text, name).toMatch(/^Error calling API: 500/);
});

test("a domain also lists the tools of those whose name starts with its own", async () => {
  const { data } = await imported();
  const namesOf = async (domain) => (await (await connect({ data, domain })).list()).map(({ name }) => name);
  expect((await namesOf("zoo")).slice(-2)).toEqual(["no_mapping", "price"]);
  const shop = await connect({ data, domain: "zoo_shop" });
  expect(await namesOf("zoo_shop")).toEqual(["price"]);
  await expect(shop.call("price").then(({ text }) => Promise.reject(new Error(text)))).rejects.toThrow(
    /database of "zoo_shop" is missing/,
  );
});

test("recruiting tools work their figures out from the Parquet table, in the checkout's wording", async () => {
  const client = await connect({ data: (await imported()).data, capability: 3, domain: "bpo" });
  const hires = async (requisition_id) =>
    (await client.call("candidate_source_total_hires_by_source", { requisition_id })).text;
  expect(await hires("R100")).toBe(
    '{"job_id":"R100","metrics":[{"source_name":"Web","total_hires":2},{"source_name":"Fair","total_hires":1}],"total_hires":3}',
  );
  expect(JSON.parse(await hires("R109"))).toMatchObject({
    message: "No opening R109.",
    suggested_requisition_ids: expect.arrayContaining(["R100"]),
  });
});

test("what cannot be understood is named with file and line, and the rest is imported", async () => {
  const odd = handler("odd", "", '"SELECT 1"', "fetchone", '{"x": os.system("true")}');
  const [data, source] = [scratch(), checkout({ [ZOO_ROUTES]: odd + ROUTES })];
  const { code, stdout, stderr } = await toolgauge(["import", "vakra", source, "--data", data]);
  expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/zoo\.py:8: odd: /)]);
  expect(stdout).toContain("9 of 10");
  await expect(importVakra(scratch(), data)).rejects.toThrow(/not a VAKRA checkout/);
  await expect(importVakra(source, zoo())).rejects.toThrow(/not made by an import/);
});

test("a checksum is over names and schemas, sorted, as compact JSON", () => {
  const tool = (name) => ({
    name,
    description: "unhashed",
    inputSchema: { type: "object", properties: { é: {} } },
  });
  const entry = (name) => `{"inputSchema":{"properties":{"\\u00e9":{}},"type":"object"},"name":"${name}"}`;
  expect(toolChecksum([tool("b"), tool("a")])).toBe(
    createHash("sha256")
      .update(`[${entry("a")},${entry("b")}]`)
      .digest("hex"),
  );
});

test("a run accepts matching and stale checksums, and refuses others", async () => {
  const { data } = await imported();
  const tools = await (await connect({ data })).list();
  const record = (listed) => put(join(data, "tool_checksums.json"), { 2: { zoo: toolChecksum(listed) } });
  record(tools);
  expect((await run({ data, agent: "oracle" })).summary.n_correct).toBe(5);
  record(tools.map((tool) => (tool.name === "yaks" ? { ...tool, name: "yak_rows" } : tool)));
  expect(readText((await run({ data, agent: "oracle" })).folder, "run.log")).toMatch(/stale.*renamed: yaks/);
  record(tools.slice(1));
  await expect(run({ data, agent: "oracle" })).rejects.toThrow(/do not match their checksum/);
  expect((await toolgauge(["checksums", "--data", data])).code).toBe(1);
  await toolgauge(["checksums", "--write", "--data", data]);
  expect((await toolgauge(["checksums", "--data", data])).stdout).toContain("1 of 1 checksums match");
});

test("retrievers get VAKRA's descriptions, and a run from before they were imported still verifies", async () => {
  const data = zoo({ capability: 4 });
  rmSync(join(data, "catalogs"), { recursive: true });
  put(join(data, "documents/zoo_shop.json"), [{ id: "hours", text: "The shop opens at nine." }]);
  await importVakra(checkout(), data);
  const before = await run({ data, capability: 4, agent: "oracle" });
  const file = "environment/retrievers/domain_description_dict.json";
  const describing = (description) =>
    importVakra(checkout({ [file]: { zoo: { description }, zoo_shop: {} } }), data);
  expect((await describing("Notes on animals.")).retrieverDescriptions).toBe(1);
  const tools = await (await connect({ data, capability: 4 })).list();
  expect(tools.slice(-2).map(({ description }) => description)).toEqual([
    "Notes on animals.",
    expect.stringContaining("searches the zoo shop collection"),
  ]);
  expect(await verify(before.folder)).toMatchObject([{ problem: undefined }]);

  const after = await run({ data, capability: 4, agent: "oracle" });
  await describing("Other notes.");
  await expect(evaluateRun(after.folder)).rejects.toThrow(/the descriptions of the collections/);
  expect((await describing(7)).problems).toMatchObject([
    { reason: expect.stringContaining("zoo.description") },
  ]);
});
