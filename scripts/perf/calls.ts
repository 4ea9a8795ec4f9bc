import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { bindQuery } from "../../environment/catalog/run-query.js";
import { openDatabase } from "../../environment/sql/open-database.js";
import { connectTools } from "../../library/connect-tools.js";
import { openDataset } from "../../library/open-dataset.js";
import { type Figure, median, ms, TOOLGAUGE, timed } from "./measure.js";

const REPEATS = 5;

/** Every capability 2 gold call of the dataset, over MCP stdio and as a bare prepared statement. */
export async function benchCalls(): Promise<Figure[]> {
  const dataset = await openDataset();
  const [bare, served]: [number[], number[]] = [[], []];
  for (const domain of dataset.taskDomains(2)) {
    const database = openDatabase(dataset.requireDatabase(domain));
    const client = await connectTools({ data: dataset.root, domain, connection: "stdio" });
    const calls = [...(dataset.gold(2, domain)?.values() ?? [])].flatMap((gold) => gold.calls);
    const samples = calls.flatMap((call) => {
      const tool = dataset.catalog(domain).tools.find(({ name }) => name === call.name);
      if (!tool) return [];
      const { sql, values } = bindQuery(tool, call.arguments);
      const statement = database.prepare(sql).raw();
      const direct = (): unknown => (tool.fetch === "one" ? statement.get(values) : statement.all(values));
      return { call, direct, bare: [] as number[], served: [] as number[] };
    });
    for (let pass = 0; pass < REPEATS; pass++) {
      for (const sample of samples) sample.bare.push(await timed(sample.direct));
      for (const { call, served } of samples)
        served.push(await timed(() => client.call(call.name, call.arguments)));
    }
    bare.push(...samples.map((sample) => median(sample.bare)));
    served.push(...samples.map((sample) => median(sample.served)));
    await client.close();
    database.close();
  }
  const { name, starter } = dataset.manifest;
  const note = starter
    ? ". The starter's statements are too quick for the target of 4: set TOOLGAUGE_DATA to real data"
    : "";
  return [
    {
      name: "median call over MCP stdio, to the bare statement",
      value: median(served) / median(bare),
      unit: "x",
      atMost: starter ? undefined : 4,
      detail: `${ms(median(served))} and ${ms(median(bare))}, over ${bare.length} calls of ${name}${note}`,
    },
  ];
}

const REQUESTS = [
  {
    id: 1,
    method: "initialize",
    params: { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "bench", version: "1" } },
  },
  { method: "notifications/initialized" },
  { id: 2, method: "tools/list" },
];

export async function benchStart(): Promise<Figure[]> {
  const dataset = await openDataset();
  const domain =
    dataset.catalogDomains().find((name) => name === "hockey") ?? dataset.catalogDomains()[0] ?? "";
  const [empty, listed]: [number[], number[]] = [[], []];
  for (let round = 0; round < 15; round++) {
    empty.push(await timed(() => once(spawn(process.execPath, ["-e", "0"]), "close")));
    const started = performance.now();
    const server = spawn(process.execPath, [TOOLGAUGE, "mcp", "--capability", "2", "--domain", domain]);
    server.stdin.end(REQUESTS.map((request) => `${JSON.stringify({ jsonrpc: "2.0", ...request })}\n`).join(""));
    for await (const line of createInterface(server.stdout)) {
      if (JSON.parse(line).result?.tools?.length > 0) listed.push(performance.now() - started);
    }
  }
  const detail = `${ms(median(listed))} and ${ms(median(empty))}, for ${domain}`;
  return [
    {
      name: "start to tool list, to node -e 0",
      value: median(listed) / median(empty),
      unit: "x",
      atMost: 10,
      detail,
    },
  ];
}
