import { tryParseJson } from "../../util/json.js";
import { searchTerms } from "../../util/words.js";
import type { AgentTools } from "../agent-interface.js";
import type { Literals } from "../literals.js";

/** Answers with the clause of the top passage that shares most words with the question. */
export async function searchDocuments(
  question: string,
  literals: Literals,
  retriever: string,
  tools: AgentTools,
): Promise<string | undefined> {
  const { text } = await tools.call(retriever, {
    question: `${question} ${literals.texts.join(" ")}`,
    n_results: 1,
  });
  const passage = (tryParseJson(text) as { results?: { text: string }[] } | undefined)?.results?.[0]?.text;
  const names = searchTerms(literals.texts.join(" "));
  const wanted = searchTerms(question).filter((term) => !names.includes(term));
  const overlap = (clause: string): number =>
    searchTerms(clause).filter((term) => wanted.includes(term)).length;
  const [best] = (passage?.split(/[.;,] | and /) ?? []).sort((left, right) => overlap(right) - overlap(left));
  return best && overlap(best) > 0 ? best : undefined;
}
