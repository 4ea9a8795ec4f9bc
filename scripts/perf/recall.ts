// How often a retriever finds the starter's gold passages. It needs an index, so `make bench` leaves it out.
// npx jiti scripts/perf/recall.ts [CHROMA_URL]
import { percent } from "../../formats/figures.js";
import { connectTools } from "../../library/connect-tools.js";
import { openDataset } from "../../library/open-dataset.js";

const chromaUrl = process.argv[2];
const dataset = await openDataset({ data: "starter" });
const found = { passages: 0, byGoldQuery: 0, single: 0, byQuestion: 0 };
for (const domain of dataset.taskDomains(4)) {
  const retriever = chromaUrl ? "chroma" : "fts5";
  const tools = await connectTools({ data: "starter", capability: 4, domain, retriever, chromaUrl });
  const search = async (question: unknown): Promise<string[]> => {
    const { results } = JSON.parse((await tools.call(`query_${domain}`, { question, n_results: 10 })).text);
    return results.map((hit: { metadata: { doc_id: string } }) => hit.metadata.doc_id);
  };
  for (const { passages = [], calls, query, history } of dataset.gold(4, domain)?.values() ?? []) {
    const searches = calls.filter(({ name }) => name === `query_${domain}`);
    const hits = (await Promise.all(searches.map(({ arguments: args }) => search(args.question)))).flat();
    found.passages += passages.length;
    found.byGoldQuery += passages.filter((id) => hits.includes(id)).length;
    // Only a question that stands alone and needs one search can be searched for as it is.
    if (calls.length > 1 || history.length > 0 || !passages[0]) continue;
    found.single++;
    found.byQuestion += Number((await search(query)).includes(passages[0]));
  }
  await tools.close();
}
console.log(
  `recall@10 with gold's queries: ${percent(found.byGoldQuery / found.passages)} of ${found.passages}`,
);
console.log(`with the question as the query: ${percent(found.byQuestion / found.single)} of ${found.single}`);
