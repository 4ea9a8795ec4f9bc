import { isRetrieverIn, type SuiteKey } from "../formats/suite-key.js";
import type { ToolDefinition } from "../formats/tools.js";
import { type Literals, literalsOf } from "./literals.js";
import { lexicalScores } from "./tool-search.js";

/** Scores each tool's relevance to a question; higher is better. */
export type ToolRanker = (question: string, tools: readonly ToolDefinition[]) => number[] | Promise<number[]>;

export interface ShortlistOptions {
  rank?: ToolRanker;
  /** The suite that says which tools are retrievers. */
  suite?: SuiteKey;
}

/**
 * The `topK` tools that best match the question, with retrievers always among them. 0 keeps all.
 * They stay in listing order, so that position gives no hint.
 */
export async function shortlist(
  question: string,
  tools: ToolDefinition[],
  topK: number,
  { rank = lexicalScores, suite }: ShortlistOptions = {},
): Promise<ToolDefinition[]> {
  if (topK === 0 || tools.length <= topK) return tools;
  const scores = await rank(question, tools);
  const literals = literalsOf(question);
  const ranked = tools
    .map((tool, position) => ({
      tool,
      pinned: isRetrieverIn(suite, tool.name) ? 1 : 0,
      score: scores[position] ?? 0,
      misfit: misfit(tool, literals),
    }))
    .sort(
      (left, right) => right.pinned - left.pinned || right.score - left.score || left.misfit - right.misfit,
    );
  const kept = new Set(ranked.slice(0, topK).map(({ tool }) => tool));
  return tools.filter((tool) => kept.has(tool));
}

/** Most tools share no word with a question. Among those, the ones whose parameters its values could fill come first. */
function misfit({ inputSchema }: ToolDefinition, { numbers, texts }: Literals): number {
  const parameters = Object.values(inputSchema.properties ?? {});
  const numeric = parameters.filter(({ type }) => type === "integer" || type === "number").length;
  return Math.abs(numeric - numbers.length) + Math.abs(parameters.length - numeric - texts.length);
}
