import { expect, test } from "vitest";
import { shortlist } from "../../agents/shortlist.js";
import { openDataset } from "../../index.js";
import { connect } from "../support/zoo.js";

test("the default shortlist hides the right tool in under 1% of the starter's hockey tasks", async () => {
  const tools = await (await connect({ domain: "hockey" })).list();
  const gold = [...(await openDataset()).gold(2, "hockey").values()];
  const hidden = [];
  for (const { query, calls } of gold) {
    const offered = await shortlist(query, tools, 128);
    expect(offered).toHaveLength(128);
    if (!offered.some(({ name }) => name === calls[0].name)) hidden.push(query);
  }
  console.log(hidden);
  expect(hidden.length / gold.length).toBeLessThan(0.01);
});
