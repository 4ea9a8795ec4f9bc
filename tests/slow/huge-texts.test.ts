import { expect, test } from "vitest";
import { call, modelServer, run, zoo } from "../support/zoo.js";

test("the model is told a single turn's policy, and sees only a marked excerpt of huge texts", async () => {
  const huge = [
    "all",
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 250000) SELECT 'row' || i AS label FROM n",
  ];
  const history = [{ query: "List them.", answer: Array.from({ length: 250_000 }, (_, at) => [at]) }];
  const tasks = [
    {
      query: "Which is last?",
      answer: "row250000",
      calls: [call("get_rows")],
      instructions: "Be brief.",
      gold: { policy: {} },
    },
  ];
  const server = await modelServer(({ results }) =>
    results[0] ? { text: "row250000" } : { calls: [call("get_rows")] },
  );
  const data = zoo({ tools: { get_rows: huge }, tasks: [tasks[0], { ...tasks[0], history }] });
  const { summary } = await run({ data, provider: "openai", baseUrl: server.url, concurrency: 1 });
  expect(server.requests[0].system).toContain("Be brief.");
  const shown = server.requests[3].body.messages.map(({ content }) => content ?? "");
  expect(shown.filter((text) => /\[Excerpt: only the first 20000 of \d+/.test(text))).toHaveLength(2);
  expect(Math.max(...shown.map(({ length }) => length))).toBeLessThan(20_100);
  expect(summary.n_correct).toBe(2);
});
