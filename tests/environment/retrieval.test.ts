import { expect, test } from "vitest";
import { retrieverContract } from "../support/retriever-contract.js";
import { connect, run, zoo } from "../support/zoo.js";

retrieverContract(() => connect({ capability: 4, data: zoo() }));

test("scripts without spaces are searched too", async () => {
  const client = await connect({
    capability: 4,
    data: zoo({
      passages: [
        { id: 1, text: "東京の動物園" },
        { id: 2, text: "大阪の水族館" },
      ],
    }),
  });
  expect(JSON.parse((await client.call("query_zoo", { question: "水族館" })).text).results[0].id).toBe("2_1");
});

test("a run stops before it starts when a collection is missing", async () => {
  const data = zoo({ capability: 4, catalog: { retrievers: ["zoo", "farm"] } });
  await expect(run({ capability: 4, data })).rejects.toThrow(/farm.json are missing/);
});
