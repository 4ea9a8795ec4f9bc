import { expect, test } from "vitest";
import { isInjectedFault } from "../../environment/faults.js";
import { journalTasks } from "../support/files.js";
import { run, zoo } from "../support/zoo.js";

test("faults can be kept to some tools and kinds", async () => {
  const options = { data: zoo(), agent: "oracle", faultRate: 1, faultKinds: ["rate_limit"] };
  const texts = async (faultTools) =>
    journalTasks((await run({ ...options, faultTools })).folder).map(({ calls }) => calls[0].result.text);
  expect(await texts(["get_w*"])).toEqual(Array(5).fill(expect.stringContaining("429")));
  expect((await texts(["get_kind"])).filter(isInjectedFault)).toEqual([]);
  await expect(run({ ...options, faultKinds: ["flood"] })).rejects.toThrow(/rate_limit/);
});
