import { isRetriever, type ToolDefinition } from "../formats/tools.js";
import { lexicalScores } from "./tool-search.js";

/** Scores each tool's relevance to a question; higher is better. */
export type ToolRanker = (question: string, tools: readonly ToolDefinition[]) => number[] | Promise<number[]>;

/**
 * The `topK` tools that best match the question, with retrievers always among them. 0 keeps all.
 * They stay in listing order, so that position gives no hint.
 */
export async function shortlist(
  question: string,
  tools: ToolDefinition[],
  topK: number,
  rank: ToolRanker = lexicalScores,
): Promise<ToolDefinition[]> {
  if (topK === 0 || tools.length <= topK) return tools;
  const scores = await rank(question, tools);
  const ranked = tools
    .map((tool, position) => ({ tool, pinned: isRetriever(tool.name) ? 1 : 0, score: scores[position] ?? 0 }))
    .sort((left, right) => right.pinned - left.pinned || right.score - left.score);
  const kept = new Set(ranked.slice(0, topK).map(({ tool }) => tool));
  return tools.filter((tool) => kept.has(tool));
}
