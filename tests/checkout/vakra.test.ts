// Checks against a user's own VAKRA checkout at commit a44036a, which is only ever read as data.
import { readdirSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { sha256 } from "../../util/json.js";
import { toolgauge } from "../support/cli.js";
import { readLines, scratch } from "../support/files.js";
import { referenceData } from "../support/reference-data.js";
import { connect, run } from "../support/zoo.js";
import { importRealTasks } from "./support.js";

const data = scratch();
let report = {};

beforeAll(async () => {
  report = await importRealTasks(data);
});

test("all of it is imported", async () => {
  expect(report).toMatchObject({
    endpoints: 7087,
    imported: 7087,
    universes: 2085,
    recruitingTools: 32,
    problems: [],
  });
  expect(await (await connect({ data, domain: "movie" })).list()).toHaveLength(706);
});

test("91 checksums match and 4 are stale", async () => {
  expect((await toolgauge(["checksums", "--data", data])).stdout).toContain(
    "91 of 95 checksums match, 4 are stale",
  );
});

test("the 469 recorded answers are reproduced", async () => {
  const rounded = (text) => text.replace(/\d+\.\d{9,}/g, (number) => Number(number).toPrecision(10));
  let count = 0;
  for (const file of readdirSync(referenceData("responses")).filter((name) => name.endsWith(".jsonl"))) {
    const client = await connect({ data, domain: file.replace(".jsonl", ""), connection: "stdio" });
    for (const recorded of readLines(referenceData("responses", file))) {
      const { text, isError } = await client.call(recorded.tool, recorded.arguments);
      if (recorded.error_status) expect(isError, recorded.tool).toBe(true);
      else if (recorded.sha256) expect(sha256(text), recorded.tool).toBe(recorded.sha256);
      else expect(rounded(text), recorded.tool).toBe(rounded(recorded.text));
      count++;
    }
  }
  expect(count).toBe(469);
});

test("the oracle passes the 425 real tasks", async () => {
  expect((await run({ data, agent: "oracle" })).summary).toMatchObject({ n_samples: 425, n_correct: 425 });
});
