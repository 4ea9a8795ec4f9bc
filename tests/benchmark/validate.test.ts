import { join } from "node:path";
import { expect, test } from "vitest";
import { validateOutput } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { put, scratch } from "../support/files.js";
import { call, zoo } from "../support/zoo.js";

const record = (uuid, turn = {}, rest = {}) => ({
  uuid,
  domain: "zoo",
  status: "success",
  error: "",
  duration_s: 1,
  output: [{ turn_id: 0, query: "?", answer: "5", sequence: { tool_call: [] }, ...turn }],
  ...rest,
});
const check = async (content) =>
  (await validateOutput([put(join(scratch(), "zoo.json"), content)], { data: zoo() })).files[0];

test("errors name the record and the field", async () => {
  const { errors } = await check([
    record("t0", { answer: 5 }),
    record("t1", { turn_id: "0" }, { extra: 1 }),
    record("t2", {}, { status: "ok", error: undefined }),
  ]);
  expect(errors).toEqual([
    { record: 0, uuid: "t0", field: "output[0].answer", message: "must be text, not 5" },
    { record: 2, uuid: "t2", field: "status", message: 'must be "success" or "error", not "ok"' },
    { record: 2, uuid: "t2", field: "error", message: "is missing; it must be text" },
  ]);
});

test.each([
  ["[]", /empty/],
  ["{}", /JSON array/],
  ["[1,", /not valid JSON/],
  [`\ufeff${JSON.stringify([record("t0")])}`, /byte-order mark/],
])("what VAKRA cannot read is an error (%#)", async (content, message) => {
  expect((await check(content)).errors).toEqual([{ message: expect.stringMatching(message) }]);
});

test("what would lose points silently is a warning", async () => {
  const wrongTool = { sequence: { tool_call: [call("get_wieght")] } };
  const { errors, warnings } = await check([
    record("t0"),
    record("t0"),
    record("t9"),
    record("t1", { turn_id: 1 }),
    record("t2", wrongTool),
  ]);
  expect(errors).toEqual([]);
  expect(warnings.map(({ message }) => message)).toEqual(
    [
      /duplicate of record 0/,
      /no task of the dataset/,
      /turn that is scored is 0/,
      /Did you mean "get_weight"/,
      /2 of 5 .*t3, t4/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("the runner's own output passes under VAKRA's flags, and no files is a failure", async () => {
  const { cwd } = await toolgauge([
    "run",
    "--capability",
    "1",
    "2",
    "3",
    "4",
    "--agent",
    "oracle",
    "--max-samples-per-domain",
    "2",
    "--no-evaluate",
  ]);
  expect(await toolgauge(["validate", "--all"], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("PASSED: 16 file(s), 0 error(s), 16 warning(s)"),
  });
  expect((await toolgauge(["validate", "-c", "2", "--strict"], { cwd })).code).toBe(1);
  expect((await toolgauge(["validate", "--all", "--output-dir", "elsewhere"], { cwd })).code).toBe(1);
});
