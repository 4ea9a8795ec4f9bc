import type { ToolDefinition } from "../formats/tools.js";
import { searchTerms } from "../util/words.js";

const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.75;

/** For each term, the BM25 weight that it gives to each tool that has it. */
type Postings = Map<string, [position: number, weight: number][]>;

const indexes = new WeakMap<readonly ToolDefinition[], Postings>();
const termsByTool = new WeakMap<ToolDefinition, string[]>();

/** How well each tool's name, description and parameter names match a text, by BM25. */
export function lexicalScores(text: string, tools: readonly ToolDefinition[]): number[] {
  const postings = indexes.get(tools) ?? buildIndex(tools);
  indexes.set(tools, postings);
  const scores = tools.map(() => 0);
  for (const term of new Set(searchTerms(text))) {
    for (const [position, weight] of postings.get(term) ?? [])
      scores[position] = (scores[position] ?? 0) + weight;
  }
  return scores;
}

function termsOf(tool: ToolDefinition): string[] {
  const parameters = Object.keys(tool.inputSchema.properties ?? {}).join(" ");
  const terms =
    termsByTool.get(tool) ?? searchTerms(`${tool.name} ${tool.name} ${tool.description} ${parameters}`);
  termsByTool.set(tool, terms);
  return terms;
}

function buildIndex(tools: readonly ToolDefinition[]): Postings {
  const documents = tools.map(termsOf);
  const averageLength = documents.reduce((sum, terms) => sum + terms.length, 0) / documents.length;
  const postings: Postings = new Map();
  documents.forEach((terms, position) => {
    const counts = new Map<string, number>();
    for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
    const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * terms.length) / averageLength);
    for (const [term, count] of counts) {
      if (!postings.has(term)) postings.set(term, []);
      postings.get(term)?.push([position, (count * (SATURATION + 1)) / (count + damping)]);
    }
  });
  for (const entries of postings.values()) {
    const rarity = Math.log(1 + (tools.length - entries.length + 0.5) / (entries.length + 0.5));
    for (const entry of entries) entry[1] *= rarity;
  }
  return postings;
}
