import { type ToolArguments, type ToolDefinition, type ToolResult, toolError } from "../../formats/tools.js";
import { toPythonJson } from "../../util/python-json.js";
import { QueryLimitError } from "../sql/query-pool.js";
import type { Hit, Retriever } from "./retriever.js";

export const DEFAULT_RESULTS = 10;
const MAX_RESULTS = 100;
const MAX_QUESTION_CHARACTERS = 8000;

/** VAKRA's checksums cover this schema, so it has no key to spare. */
export function retrieverDefinition(collection: string, description?: string): ToolDefinition {
  return {
    name: `query_${collection}`,
    description:
      description ||
      `Document retriever: searches the ${collection.replaceAll("_", " ")} collection and returns the passages nearest to a question.`,
    inputSchema: {
      type: "object",
      properties: {
        question: { type: "string", title: "Question" },
        n_results: { type: "integer", title: "N Results", default: DEFAULT_RESULTS },
      },
      required: ["question"],
    },
  };
}

function hitsAsText(hits: readonly Hit[]): string {
  const results = hits.map(({ id, text, distance, metadata }) => ({ id, text, distance, metadata }));
  return toPythonJson({ results }, 2);
}

export async function callRetriever(
  retriever: Retriever,
  collection: string,
  { question, n_results }: ToolArguments,
  signal?: AbortSignal,
): Promise<ToolResult> {
  const refuse = (reason: string): ToolResult =>
    toolError(`Error calling API: 422 Unprocessable Entity: ${reason}`);
  const count = typeof n_results === "string" ? Number(n_results) : (n_results ?? DEFAULT_RESULTS);
  if (typeof question !== "string" || question.trim() === "" || question.length > MAX_QUESTION_CHARACTERS) {
    return refuse(`"question" must be text of 1 to ${MAX_QUESTION_CHARACTERS} characters`);
  }
  if (typeof count !== "number" || !Number.isInteger(count) || count < 1 || count > MAX_RESULTS) {
    return refuse(`"n_results" must be a whole number from 1 to ${MAX_RESULTS}`);
  }
  try {
    return { text: hitsAsText(await retriever.search(collection, question, count, signal)), isError: false };
  } catch (error) {
    if (!(error instanceof QueryLimitError)) throw error;
    return toolError(`Error calling API: 504 Gateway Timeout: the search was ${error.message}`);
  }
}
