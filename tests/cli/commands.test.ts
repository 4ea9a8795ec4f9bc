import { expect, test } from "vitest";
import { toolgauge } from "../support/cli.js";
import { zoo } from "../support/zoo.js";

test("tools and call work on a dataset's only domain", async () => {
  const data = ["--data", zoo()];
  expect((await toolgauge(["tools", ...data])).stdout).toContain("get_older_than(age: integer)");
  expect((await toolgauge(["call", ...data, "get_older_than", "age=10"])).stdout).toBe(
    '{\n  "name": [\n    "Moss"\n  ]\n}\n',
  );
  expect(await toolgauge(["call", ...data, "get_older_than", '{"age": "x"}'])).toMatchObject({
    code: 1,
    stdout: "",
  });
  expect(await toolgauge(["call", ...data, "get_elder_than"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"get_older_than"'),
  });
  const count = ["aggregate_data", "data_label=retrieved_data_1", "aggregation_operation=count"];
  expect((await toolgauge(["call", ...data, "--capability", "1", "--task", "t1", ...count])).stdout).toBe(
    "7\n",
  );
});

test("the stdio server takes VAKRA's variables, survives a bad line, and answers what a pipe asked", async () => {
  const request = {
    jsonrpc: "2.0",
    id: 1,
    method: "tools/call",
    params: { name: "get_capital", arguments: { country: "Peru" } },
  };
  const { code, stdout } = await toolgauge(["mcp"], {
    env: { CAPABILITY_ID: "3", MCP_DOMAIN: "countries" },
    input: `oops\n${JSON.stringify(request)}\r\n`,
  });
  expect([code, JSON.parse(stdout).result.content[0].text]).toEqual([0, expect.stringContaining("Lima")]);
  expect(await toolgauge(["mcp", "--domain", "hokey"])).toMatchObject({
    code: 2,
    stderr: 'error: There is no domain "hokey" in starter. Did you mean "hockey"?\n',
  });
});

test("every command has help, and a mistyped one is corrected", async () => {
  const names = [...(await toolgauge(["--help"])).stdout.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name);
  expect(names).toContain("evaluate");
  for (const name of names)
    expect(await toolgauge([name, "--help"])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Usage: toolgauge ${name}`),
    });
  expect(await toolgauge(["evalute"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"evaluate"'),
  });
});
