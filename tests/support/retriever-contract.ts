import { expect, test } from "vitest";
import { PASSAGES } from "./zoo.js";

/** What every back end must do. `open` gives a client on the zoo's capability 4 tools. */
export function retrieverContract(open) {
  const search = async (args) => JSON.parse((await (await open()).call("query_zoo", args)).text).results;

  test("the retriever is listed after the APIs, in VAKRA's schema", async () => {
    expect((await (await open()).list()).at(-1).inputSchema).toEqual({
      type: "object",
      properties: {
        question: { type: "string", title: "Question" },
        n_results: { type: "integer", title: "N Results", default: 10 },
      },
      required: ["question"],
    });
  });

  test("the nearest passage comes first, in VAKRA's shape", async () => {
    const hits = await search({ question: "What are the otters of the zoo fed each day?" });
    expect(hits[0]).toEqual({
      id: "otters_1",
      text: PASSAGES[1].text,
      distance: expect.any(Number),
      metadata: { doc_id: "otters", from_clapnq: false },
    });
    expect(hits.length).toBeGreaterThan(1);
    expect(hits.map(({ distance }) => distance)).toEqual(
      hits.map(({ distance }) => distance).sort((a, b) => a - b),
    );
    expect(await search({ question: "What are the otters of the zoo fed each day?", n_results: 1 })).toEqual([
      hits[0],
    ]);
  });

  test("accents, case and query syntax make no difference", async () => {
    const [hit] = await search({ question: 'CREPES" AND NOT (cafe* NEAR text:' });
    expect(hit.metadata.doc_id).toBe("café");
  });

  test("bad arguments are error results", async () => {
    const client = await open();
    for (const args of [
      {},
      { question: " " },
      { question: "a", n_results: 0 },
      { question: "a", n_results: 101 },
    ]) {
      expect(await client.call("query_zoo", args)).toEqual({
        isError: true,
        text: expect.stringContaining("422"),
      });
    }
  });
}
